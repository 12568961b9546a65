//! Breadth-first search from variable to variable through clauses.
//!
//! Invariant: an entry counts only if it has the current pass, so no search clears a table.

use std::mem::replace;

use crate::cnf::{Cnf, Lists, Var};

pub(super) struct Search<'a> {
    cnf: &'a Cnf,
    clauses_of: &'a Lists<u32>,
    /// The last pass that reached each variable, and at what distance.
    pub(super) visits: Vec<(u32, u32)>,
    /// The last pass that went through each clause.
    opened: Vec<u32>,
    pass: u32,
}

impl<'a> Search<'a> {
    pub(super) fn new(cnf: &'a Cnf, clauses_of: &'a Lists<u32>) -> Self {
        Self {
            cnf,
            clauses_of,
            visits: vec![(0, 0); cnf.var_count()],
            opened: vec![0; cnf.clause_count()],
            pass: 0,
        }
    }

    /// The component of `var`, by distance from a far end.
    pub(super) fn across(&mut self, var: Var) -> Vec<Var> {
        let far_end = self.from(var).pop().unwrap_or(var);
        self.from(far_end)
    }

    fn from(&mut self, root: Var) -> Vec<Var> {
        self.pass += 1;
        self.visits[root.index()] = (self.pass, 0);
        let (mut queue, mut next) = (vec![root], 0);
        while let Some(at) = queue.get(next).map(|var| var.index()) {
            next += 1;
            let clauses = self.clauses_of[at].iter().map(|&index| index as usize);
            let fresh = clauses.filter(|&at| replace(&mut self.opened[at], self.pass) != self.pass);
            for lit in fresh.flat_map(|index| self.cnf.clause(index)) {
                if self.visits[lit.var().index()].0 != self.pass {
                    self.visits[lit.var().index()] = (self.pass, self.visits[at].1 + 1);
                    queue.push(lit.var());
                }
            }
        }
        queue
    }
}
