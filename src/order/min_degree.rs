//! Elimination by minimum degree (Tinney and Walker, 1967), which suits formulas shaped like trees.
//! Ties go to the variable that has waited longest, so gates are closed before they are joined.
//!
//! Invariant: each open candidate has a lower bound on its degree, and waits in that bound's queue
//! if it is within the width. No queue below `least` has one. A bound is made exact only when it is the least.

use std::collections::VecDeque;

use super::Scopes;
use crate::budget::Budget;
use crate::cnf::Var;
use crate::error::Limit;

/// Variables in the order of their elimination, each with the number of its neighbours then.
pub(crate) type Schedule = Vec<(Var, usize)>;

pub(crate) struct MinDegree {
    bounds: Vec<Option<usize>>,
    queues: Vec<VecDeque<Var>>,
    least: usize,
    max_width: usize,
    budget: Budget,
}

impl MinDegree {
    /// A candidate with more than `max_width` neighbours is not taken.
    pub(crate) fn new(candidates: &[Var], max_width: usize, budget: Budget) -> Self {
        let end = candidates.iter().max().map_or(0, |last| last.index() + 1);
        let mut bounds = vec![None; end];
        candidates
            .iter()
            .for_each(|var| bounds[var.index()] = Some(0));
        let mut queues = vec![VecDeque::new(); max_width + 1];
        queues[0].extend(candidates);
        Self {
            bounds,
            queues,
            least: 0,
            max_width,
            budget,
        }
    }

    /// The order on scopes alone, as far as the budget reaches.
    pub(crate) fn schedule(&mut self, mut scopes: Scopes) -> Schedule {
        let mut schedule = Schedule::new();
        while let Ok(Some((var, neighbours))) = self.next(&mut scopes) {
            self.update(&neighbours, &neighbours);
            schedule.push((var, neighbours.len()));
            scopes.eliminate(var, neighbours);
        }
        schedule
    }

    /// Takes the candidate with the fewest neighbours, and returns it with them.
    pub(crate) fn next(&mut self, scopes: &mut Scopes) -> Result<Option<(Var, Vec<Var>)>, Limit> {
        while self.least <= self.max_width {
            self.budget.spend(std::mem::take(&mut scopes.steps))?;
            let Some(var) = self.queues[self.least].pop_front() else {
                self.least += 1;
                continue;
            };
            if self.bounds[var.index()] != Some(self.least) {
                continue;
            }
            // Counting on past the width spares a busy variable a recount whenever a neighbour goes.
            // A recount reads all of its clauses, so the busier it is, the further this counts.
            let horizon = (2 * self.max_width).max(scopes.clause_count(var) / 8);
            match scopes.neighbours(var, horizon) {
                Some(neighbours) if neighbours.len() <= self.least => {
                    self.bounds[var.index()] = None;
                    return Ok(Some((var, neighbours)));
                }
                neighbours => self.enqueue(var, neighbours.map_or(horizon + 1, |all| all.len())),
            }
        }
        Ok(None)
    }

    /// Notes that a variable has gone, and left a factor over `scope`. That is all of its
    /// `neighbours`, or some of them, ascending.
    pub(crate) fn update(&mut self, neighbours: &[Var], scope: &[Var]) {
        let (degree, cancelled) = (neighbours.len(), neighbours.len() - scope.len());
        for &other in neighbours {
            if let Some(&Some(bound)) = self.bounds.get(other.index()) {
                let stays = cancelled == 0 || scope.binary_search(&other).is_ok();
                let lost = if stays { 1 + cancelled } else { degree };
                self.enqueue(other, bound.max(degree) - lost);
            }
        }
    }

    /// The open candidates, each with its bound.
    pub(super) fn rest(&self) -> impl Iterator<Item = (Var, usize)> {
        Var::first(self.bounds.len()).filter_map(|var| Some((var, self.bounds[var.index()]?)))
    }

    fn enqueue(&mut self, var: Var, bound: usize) {
        self.bounds[var.index()] = Some(bound);
        if let Some(queue) = self.queues.get_mut(bound) {
            queue.push_back(var);
        }
        self.least = self.least.min(bound);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::cnf::{Cnf, Numbering};

    #[test]
    fn each_variable_taken_has_the_fewest_neighbours() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let (vars, cnf) =
                Numbering::compact(Cnf::random(20, 16, &mut rng).clauses(), [].into_iter());
            let mut open = Vec::from_iter(Var::first(vars.len()));
            let schedule = MinDegree::new(&open, 20, Budget::default())
                .schedule(Scopes::new(&cnf, &cnf.clauses_by_var()));
            let mut sets: Vec<BTreeSet<Var>> = cnf
                .clauses()
                .map(|lits| lits.iter().map(|lit| lit.var()).collect())
                .collect();
            for (var, degree) in schedule {
                let bag = |var| {
                    BTreeSet::from_iter(
                        sets.iter()
                            .filter(|set| set.contains(&var))
                            .flatten()
                            .copied(),
                    )
                };
                assert_eq!(
                    open.iter().map(|&var| bag(var).len()).min(),
                    Some(degree + 1)
                );
                let mut joined = bag(var);
                assert!(joined.remove(&var) && joined.len() == degree);
                sets.retain(|set| !set.contains(&var));
                sets.push(joined);
                open.retain(|&other| other != var);
            }
            assert!(open.is_empty());
        }
    }
}
