//! A line of the variables on which neighbours stay close, whatever their numbers.
//!
//! Each component is crossed from a far end, after Sloan ("An Algorithm for Profile and Wavefront
//! Reduction", 1986): next comes the variable that is furthest from the other end and has the
//! smallest share of clauses yet to open.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use super::search::Search;
use super::tuning::*;
use crate::cnf::{Cnf, Lists, Var};

/// The variables that occur.
pub(crate) fn sweep(cnf: &Cnf, clauses_of: &Lists<u32>) -> Vec<Var> {
    let (vars, clauses) = (cnf.var_count(), cnf.clause_count());
    let mut search = Search::new(cnf, clauses_of);
    let (mut order, mut placed, mut opened) = (Vec::new(), vec![false; vars], vec![false; clauses]);
    let mut closed: Vec<usize> = (0..vars).map(|var| clauses_of[var].len()).collect();
    let mut priorities = vec![i64::MIN; vars];
    for var in Var::first(vars).filter(|var| !clauses_of[var.index()].is_empty()) {
        if placed[var.index()] {
            continue;
        }
        let end = search.across(var).pop().unwrap_or(var);
        let mut frontier = BinaryHeap::from([(0, Reverse(0), end)]);
        while let Some((_, _, var)) = frontier.pop() {
            if replace(&mut placed[var.index()], true) {
                continue;
            }
            order.push(var);
            let fresh = clauses_of[var.index()]
                .iter()
                .filter(|&&index| !replace(&mut opened[index as usize], true));
            for other in fresh
                .flat_map(|&index| cnf.clause(index as usize))
                .map(|lit| lit.var())
            {
                let at = other.index();
                closed[at] -= 1;
                let penalty = CLOSED_PENALTY * closed[at] / clauses_of[at].len();
                let priority = i64::from(search.visits[at].1) - penalty as i64;
                if !placed[at] && replace(&mut priorities[at], priority) != priority {
                    frontier.push((priority, Reverse(order.len()), other));
                }
            }
        }
    }
    order
}
