//! Matches clauses of the encoding with the rules that should have given them.

use rustc_hash::FxHashMap;

use super::{Proof, ensure};
use crate::certificate::truth;
use crate::cnf::{Lit, normalize};

pub(super) struct Rules<'a> {
    /// Sorted clauses, and whether a rule has given each.
    given: FxHashMap<&'a [Lit], bool>,
    pub(super) left: usize,
    clause: Vec<Lit>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(sorted: impl Iterator<Item = &'a [Lit]>) -> Self {
        let given: FxHashMap<_, _> = Vec::from_iter(sorted.map(|clause| (clause, false)))
            .into_iter()
            .collect();
        Self {
            left: given.len(),
            given,
            clause: Vec::new(),
        }
    }

    /// Accepts the clause "`premise` ⇒ any of `conclusions`" as valid.
    /// Returns whether the encoding has it, or it says nothing.
    pub(super) fn allow(&mut self, premise: Lit, conclusions: &[Lit]) -> bool {
        self.clause.clear();
        self.clause.push(!premise);
        self.clause.extend(conclusions);
        self.clause.retain(|&lit| lit != !truth());
        if self.clause.contains(&truth()) || !normalize(&mut self.clause) {
            return true;
        }
        let Some(given) = self.given.get_mut(&self.clause[..]) else {
            return false;
        };
        self.left -= usize::from(!std::mem::replace(given, true));
        true
    }

    /// Like `allow`, for a clause that the encoding must have.
    pub(super) fn require(&mut self, premise: Lit, conclusions: &[Lit]) -> Proof {
        let is_there = self.allow(premise, conclusions);
        ensure!(is_there, "the encoding lacks the clause {:?}", self.clause)
    }

    pub(super) fn has_given(&self, sorted: &[Lit]) -> bool {
        self.given.get(sorted) == Some(&true)
    }
}
