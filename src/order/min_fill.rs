//! A narrow elimination order of all variables, and so a tree decomposition: the best of one by
//! minimum degree and several by minimum fill, with ties broken at random.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::tuning::*;
use super::{MinDegree, Schedule, Scopes};
use crate::budget::Budget;
use crate::cnf::{Cnf, Var};
use crate::error::Limit;

/// The neighbours of each vertex.
type Graph = Vec<FxHashSet<usize>>;

/// Long clauses appear in the result as further variables. The budget is for minimum fill.
pub(crate) fn narrowest(cnf: &Cnf, budget: &Budget) -> Schedule {
    let mut cliques = Cnf::new(cnf.var_count());
    for clause in cnf.clauses() {
        if clause.len() <= MAX_CLIQUE {
            cliques.add_clause(clause.iter().copied());
        } else {
            let hub = cliques.fresh();
            clause
                .iter()
                .for_each(|&lit| cliques.add_clause([lit, hub]));
        }
    }
    let vars = Var::first(cliques.var_count()).collect_vec();
    let mut greedy = MinDegree::new(&vars, vars.len(), budget.with_steps(ELIMINATION_STEPS));
    let mut best = greedy.schedule(Scopes::new(&cliques, &cliques.clauses_by_var()));
    // Where the steps run out, the rest of the order is a guess.
    best.extend(greedy.rest().sorted_by_key(|&(_, bound)| bound));

    let mut graph = vec![FxHashSet::default(); vars.len()];
    for (a, b) in cliques
        .clauses()
        .flat_map(|lits| lits.iter().cartesian_product(lits))
    {
        graph[a.var().index()].extend((a != b).then_some(b.var().index()));
    }
    let mut budget = budget.lend(ELIMINATION_STEPS);
    // Each try takes steps, unless there is no variable.
    for seed in (0..).take_while(|_| !graph.is_empty()) {
        // An order that is cheap to follow is not worth much more effort.
        budget = budget.lend(cost(&best) as u64);
        match min_fill(graph.clone(), Rng::with_seed(seed), &mut budget) {
            Ok(next) if cost(&next) < cost(&best) => best = next,
            Ok(_) => {}
            Err(_) => break,
        }
    }
    best
}

/// The assignments of all bags together.
pub(crate) fn cost(schedule: &Schedule) -> f64 {
    let widths = schedule.iter().map(|&(_, width)| width.min(1000) as i32);
    widths.map(|width| 2f64.powi(width)).sum()
}

fn min_fill(mut graph: Graph, mut ties: Rng, budget: &mut Budget) -> Result<Schedule, Limit> {
    let mut changed = vec![0; graph.len()];
    let (mut schedule, mut queue) = (Schedule::new(), BinaryHeap::new());
    let mut touched = (0..graph.len()).collect_vec();
    loop {
        for &vertex in &touched {
            let near = &graph[vertex];
            budget.spend(16 + near.len().pow(2) as u64)?;
            let missing = |&a: &usize| {
                near.iter()
                    .filter(|&&b| b < a && !graph[a].contains(&b))
                    .count()
            };
            let fill: usize = near.iter().map(missing).sum();
            changed[vertex] = schedule.len();
            queue.push(Reverse((fill, ties.u32(..), schedule.len(), vertex)));
        }
        let mut entries = std::iter::from_fn(|| queue.pop());
        let Some(Reverse((.., vertex))) =
            entries.find(|&Reverse((.., since, at))| since == changed[at])
        else {
            return Ok(schedule);
        };
        touched = graph[vertex].drain().sorted_unstable().collect();
        schedule.push((Var::from_index(vertex), touched.len()));
        budget.spend(touched.len().pow(2) as u64)?;
        for &other in &touched {
            graph[other].remove(&vertex);
            graph[other].extend(touched.iter().filter(|&&third| third != other));
        }
    }
}
