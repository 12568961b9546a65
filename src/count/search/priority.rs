//! Which variables to decide first: those near the centre of a tree decomposition, since the
//! clauses fall apart once they have values (Korhonen and Järvisalo, "Integrating Tree
//! Decompositions into Decision Heuristics of Propositional Model Counters", 2021).

use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::Cnf;
use crate::order;

/// Puts every counted variable before every hidden one.
const COUNTED: u64 = 1 << 62;

/// A priority for each variable, on the scale of the activities.
pub(super) fn rank(cnf: &Cnf, counted: &[bool], budget: &Budget) -> Vec<u64> {
    let schedule = order::narrowest(cnf, budget);
    let width = schedule.iter().map(|&(_, width)| width).fold(1, usize::max);
    // The narrower the decomposition, the more it is worth against the activities.
    let doublings = (cnf.var_count() / width).min(16);
    let is_affordable = order::cost(&schedule) < AFFORDABLE;
    let worth = if is_affordable { 256 } else { 4u64 } << doublings;
    let mut priorities = Vec::from_iter(counted.iter().map(|&is| u64::from(is) * COUNTED));
    for (place, (var, _)) in (0..).zip(schedule) {
        if let Some(priority) = priorities.get_mut(var.index()) {
            *priority += worth * place / width as u64;
        }
    }
    priorities
}
