//! Orders in which to eliminate variables, tried out on scopes alone before any BDD is built.
//!
//! Least degree first suits formulas that are shaped like trees. A sweep suits strips and grids,
//! where it keeps a single frontier and so lets BDDs of a few nodes span many variables.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::scopes::Scopes;
use crate::cnf::Var;
use crate::reason::components::Components;

/// Variables in the order of their elimination, each with the number of its neighbours then.
pub(super) type Schedule = Vec<(Var, usize)>;

/// Takes the candidate with the fewest neighbours, for as long as that has at most `max_width`.
/// Ties go to the one that has waited longest, so gates are closed before they are joined.
pub(super) fn least_degree(
    mut scopes: Scopes,
    candidates: &[Var],
    max_width: usize,
    max_steps: u64,
) -> Schedule {
    // A lower bound on each open candidate's degree. It is made exact only when it is the least.
    let mut bounds: Vec<Option<usize>> =
        vec![None; candidates.iter().max().map_or(0, |last| last.index() + 1)];
    candidates
        .iter()
        .for_each(|var| bounds[var.index()] = Some(0));
    // Counting on past the width spares a busy variable a recount whenever a neighbour goes.
    let horizon = 2 * max_width;
    let mut queues = vec![VecDeque::new(); horizon + 2];
    queues[0].extend(candidates);
    let (mut schedule, mut least) = (Schedule::new(), 0);
    while least <= max_width && scopes.steps < max_steps {
        let Some(var): Option<Var> = queues[least].pop_front() else {
            least += 1;
            continue;
        };
        if bounds[var.index()] != Some(least) {
            continue;
        }
        match scopes.neighbours(var, horizon) {
            Some(neighbours) if neighbours.len() <= least => {
                bounds[var.index()] = None;
                for &other in &neighbours {
                    if let Some(Some(bound)) = bounds.get_mut(other.index()) {
                        // It loses one neighbour, and gains all the others.
                        *bound = (*bound).max(neighbours.len()) - 1;
                        queues[*bound].push_back(other);
                        least = least.min(*bound);
                    }
                }
                schedule.push((var, neighbours.len()));
                scopes.eliminate(var, neighbours);
            }
            neighbours => {
                let degree = neighbours.map_or(horizon + 1, |neighbours| neighbours.len());
                bounds[var.index()] = Some(degree);
                queues[degree].push_back(var);
            }
        }
    }
    schedule
}

/// Takes the variables in turn. A component is left at its first with more than `max_width` neighbours.
pub(super) fn in_turn(
    mut scopes: Scopes,
    order: &[Var],
    components: &Components,
    max_width: usize,
) -> Schedule {
    let (mut schedule, mut left) = (Schedule::new(), FxHashSet::default());
    for &var in order {
        match (!left.contains(&components.of(var)))
            .then(|| scopes.neighbours(var, max_width))
            .flatten()
        {
            Some(neighbours) => {
                schedule.push((var, neighbours.len()));
                scopes.eliminate(var, neighbours);
            }
            None => drop(left.insert(components.of(var))),
        }
    }
    schedule
}
