//! Finds the parity and cardinality constraints that a set of clauses spells out.
//!
//! Everything here goes by structure alone, so renaming variables, flipping signs and shuffling
//! clauses change at most which of several overlapping groups are found. Invariant: each one
//! follows from the clauses, and implies the clauses that it lists.

mod at_most;
mod cliques;
mod conflicts;
mod xor;

use rustc_hash::FxHashMap;

pub(crate) use at_most::at_most_k;
pub(crate) use cliques::at_most_one;
pub(crate) use conflicts::Reach;
pub(crate) use xor::{Xor, xors};

use super::{Cnf, Lit};

/// "At most `bound` of `lits` hold".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AtMost {
    /// Ascending, over distinct variables.
    pub(crate) lits: Vec<Lit>,
    pub(crate) bound: usize,
    /// The indices of the clauses that it stands for.
    pub(crate) clauses: Vec<usize>,
}

impl AtMost {
    /// A clause says that not all of its literals are false.
    pub(crate) fn of_clause(cnf: &Cnf, index: usize) -> Self {
        let lits = negated(cnf.clause(index));
        Self {
            bound: lits.len() - 1,
            lits,
            clauses: vec![index],
        }
    }
}

/// Pairs each of `groups` with the group or clause, if there is one, that makes its bound exact.
/// An at-most-one group with its partner is an exactly-one constraint.
pub(crate) fn exact_pairs(cnf: &Cnf, groups: &[AtMost]) -> Vec<(AtMost, AtMost)> {
    let mut open: FxHashMap<(&[Lit], usize), &AtMost> = FxHashMap::default();
    let mut pairs = Vec::new();
    for group in groups {
        match open.get(&(&negated(&group.lits)[..], group.lits.len() - group.bound)) {
            Some(&partner) => pairs.push((partner.clone(), group.clone())),
            None => drop(open.insert((&group.lits, group.bound), group)),
        }
    }
    let mut single: FxHashMap<_, _> = groups
        .iter()
        .filter(|group| group.bound == 1)
        .map(|group| (group.lits.clone(), group))
        .collect();
    let mut sorted = Vec::new();
    for (index, clause) in cnf
        .clauses()
        .enumerate()
        .filter(|(_, clause)| clause.len() > 2)
    {
        clause.clone_into(&mut sorted);
        sorted.sort_unstable();
        if let Some(group) = single.remove(&sorted) {
            pairs.push((group.clone(), AtMost::of_clause(cnf, index)));
        }
    }
    pairs
}

fn negated(lits: &[Lit]) -> Vec<Lit> {
    let mut negated: Vec<Lit> = lits.iter().map(|&lit| !lit).collect();
    negated.sort_unstable();
    negated
}

/// A hash of a set of numbers, in any order. Adding or dropping a member is one XOR.
fn signature(members: impl IntoIterator<Item = usize>) -> u64 {
    let mix = |member: usize| {
        let spread = (member as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (spread ^ spread >> 29)
            .wrapping_mul(0xD6E8_FEB8_6659_FD93)
            .rotate_left(31)
    };
    members.into_iter().fold(0, |sum, member| sum ^ mix(member))
}

/// Whether no variable occurs twice in a short clause.
fn has_distinct_vars(clause: &[Lit]) -> bool {
    (1..clause.len()).all(|at| clause[..at].iter().all(|lit| lit.var() != clause[at].var()))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use itertools::Itertools;

    use super::*;
    use crate::budget::Budget;

    #[test]
    fn cancelling_ends_each_recovery() {
        let mut cnf = Cnf::of(&[&[1, 2], &[-1, -2], &[-3, -4], &[-3, -5], &[-4, -5]]);
        for triple in (6..10).filter_map(Lit::from_dimacs).combinations(3) {
            cnf.add_clause(triple);
        }
        for (is_cancelled, expected) in [(false, [1; 4]), (true, [0; 4])] {
            let budget = Budget::until(Some(Arc::new(is_cancelled.into())));
            let found = [
                xors(&cnf, &budget).len(),
                at_most_one(&cnf, Reach::Direct, budget.clone()).len(),
                at_most_one(&cnf, Reach::Chains, budget.clone()).len(),
                at_most_k(&cnf, budget).len(),
            ];
            assert_eq!(found, expected);
        }
    }
}
