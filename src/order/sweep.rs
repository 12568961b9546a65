//! A line of the variables on which neighbours stay close, whatever their numbers.
//!
//! Each component is crossed from a far end, after Sloan ("An Algorithm for Profile and Wavefront
//! Reduction", 1986): next comes the variable that is furthest from the other end and has the
//! smallest share of clauses yet to open.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use super::tuning::*;
use crate::cnf::{Cnf, Lists, Var};

/// The variables that occur.
pub(crate) fn sweep(cnf: &Cnf, clauses_of: &Lists<u32>) -> Vec<Var> {
    let (vars, clauses) = (cnf.var_count(), cnf.clause_count());
    let mut search = Search {
        cnf,
        clauses_of,
        visits: vec![(0, 0); vars],
        opened: vec![0; clauses],
        pass: 0,
    };
    let (mut order, mut placed, mut opened) = (Vec::new(), vec![false; vars], vec![false; clauses]);
    let mut closed: Vec<usize> = (0..vars).map(|var| clauses_of[var].len()).collect();
    let mut priorities = vec![i64::MIN; vars];
    for var in Var::first(vars).filter(|var| !clauses_of[var.index()].is_empty()) {
        if placed[var.index()] {
            continue;
        }
        let end = search.furthest(var);
        let mut frontier = BinaryHeap::from([(0, Reverse(0), search.furthest(end))]);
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

/// Breadth-first search from variable to variable through clauses.
struct Search<'a> {
    cnf: &'a Cnf,
    clauses_of: &'a Lists<u32>,
    /// The last pass that reached each variable, and at what distance.
    visits: Vec<(u32, u32)>,
    /// The last pass that went through each clause.
    opened: Vec<u32>,
    pass: u32,
}

impl Search<'_> {
    fn furthest(&mut self, root: Var) -> Var {
        self.pass += 1;
        self.visits[root.index()] = (self.pass, 0);
        let (mut queue, mut next) = (vec![root], 0);
        while let Some(&var) = queue.get(next) {
            next += 1;
            let clauses = self.clauses_of[var.index()]
                .iter()
                .map(|&index| index as usize);
            for index in
                clauses.filter(|&index| replace(&mut self.opened[index], self.pass) != self.pass)
            {
                for other in self.cnf.clause(index).iter().map(|lit| lit.var()) {
                    if self.visits[other.index()].0 != self.pass {
                        self.visits[other.index()] = (self.pass, self.visits[var.index()].1 + 1);
                        queue.push(other);
                    }
                }
            }
        }
        queue[next - 1]
    }
}
