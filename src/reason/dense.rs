//! Numbers the variables that occur from 0 up, so that tables need no room for millions that do not.
//!
//! The numbering keeps their order, so sorted clauses stay sorted.

use itertools::Itertools;

use super::{Condition, Repair};
use crate::cnf::{Cnf, Lit, Var};

/// With fewer variables than this for each literal, the tables are small enough as they are.
const SPARSE: usize = 16;

pub(super) struct Dense {
    /// The original of each variable.
    pub(super) originals: Vec<Var>,
}

impl Dense {
    pub(super) fn if_sparse(cnf: &Cnf) -> Option<Self> {
        let occurring = || {
            cnf.literals()
                .iter()
                .map(|lit| lit.var())
                .sorted_unstable()
                .dedup()
                .collect()
        };
        (cnf.var_count() > SPARSE * cnf.literal_count()).then(|| Self {
            originals: occurring(),
        })
    }

    pub(super) fn var(&self, original: Var) -> Option<Var> {
        self.originals
            .binary_search(&original)
            .ok()
            .map(Var::from_index)
    }

    pub(super) fn cnf(&self, original: &Cnf) -> Cnf {
        renamed(original, 0, |lit| {
            Some(self.var(lit.var())?.lit(lit.is_positive()))
        })
    }

    pub(super) fn restore_cnf(&self, cnf: &Cnf, var_count: usize) -> Cnf {
        renamed(cnf, var_count, |lit| Some(self.original(lit)))
    }

    pub(super) fn restore_repair(&self, Repair { var, condition }: &mut Repair) {
        *var = self.originals[var.index()];
        match condition {
            Condition::Clause(lits) | Condition::Odd(lits) => {
                lits.iter_mut().for_each(|lit| *lit = self.original(*lit))
            }
            Condition::Decisions(tests) => tests
                .iter_mut()
                .for_each(|test| test.var = self.originals[test.var.index()]),
        }
    }

    fn original(&self, lit: Lit) -> Lit {
        self.originals[lit.var().index()].lit(lit.is_positive())
    }
}

fn renamed(cnf: &Cnf, var_count: usize, rename: impl Fn(Lit) -> Option<Lit>) -> Cnf {
    let mut renamed = Cnf::new(var_count);
    cnf.clauses()
        .for_each(|clause| renamed.add_clause(clause.iter().copied().filter_map(&rename)));
    renamed
}
