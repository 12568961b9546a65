//! The constraints that the current clauses spell out.

use super::tuning::*;
use super::work::Work;
use crate::cnf::recover::{self, AtMost, Reach, Xor};

pub(super) struct Structure {
    pub(super) xors: Vec<Xor>,
    pub(super) groups: Vec<AtMost>,
    /// Pairs of bounds that meet, as in "exactly one".
    pub(super) exact: Vec<(AtMost, AtMost)>,
}

impl Structure {
    pub(super) fn of(work: &Work) -> Self {
        let (cnf, budget) = (&work.formula.cnf, work.budget(BRIEF));
        let mut groups = recover::at_most_one(cnf, Reach::Chains, budget.clone());
        groups.extend(recover::at_most_k(cnf, budget.clone()));
        Self {
            xors: recover::xors(cnf, &budget),
            exact: recover::exact_pairs(cnf, &groups),
            groups,
        }
    }
}
