//! Linear constraints over Boolean variables: their sums and their BDDs.
//!
//! Invariant: a sum follows from its operands, since factors are positive.

use itertools::{EitherOrBoth, Itertools};

use crate::bdd::{Level, NodeId, Store};
use crate::cnf::recover::AtMost;
use crate::cnf::{Lit, Var};
use crate::error::Limit;

/// "The sum of the terms is at least the constant", or "is congruent to it".
#[derive(Clone, Debug)]
pub(super) struct Sum {
    /// Ascending by variable, with no coefficient zero.
    pub(super) terms: Vec<(Var, i32)>,
    pub(super) constant: i64,
    /// A small prime, for a congruence. All numbers are then reduced by it.
    modulus: Option<i32>,
}

impl Sum {
    fn new(terms: Vec<(Var, i32)>, constant: i64, modulus: Option<i32>) -> Self {
        let constant = modulus.map_or(constant, |by| constant.rem_euclid(by.into()));
        Self {
            terms,
            constant,
            modulus,
        }
    }

    pub(super) fn parity(vars: &[Var], odd: bool) -> Self {
        let terms = vars.iter().map(|&var| (var, 1)).collect();
        Self::new(terms, odd.into(), Some(2))
    }

    pub(super) fn at_most(group: &AtMost) -> Self {
        let term = |lit: &Lit| (lit.var(), if lit.is_positive() { -1 } else { 1 });
        let negative = group.lits.iter().filter(|lit| !lit.is_positive()).count();
        let constant = negative as i64 - group.bound as i64;
        Self::new(group.lits.iter().map(term).collect(), constant, None)
    }

    /// What follows modulo a prime if the group's bound is met exactly.
    pub(super) fn exactly(group: &AtMost, modulus: i32) -> Self {
        Self {
            modulus: Some(modulus),
            ..Self::at_most(group)
        }
        .times(1)
    }

    /// The inequality that holds for a lone term, whatever its variable's value.
    pub(super) fn trivial(var: Var, coefficient: i32) -> Self {
        Self::new(vec![(var, coefficient)], coefficient.min(0).into(), None)
    }

    #[inline]
    pub(super) fn reduced(&self, value: i32) -> i32 {
        match self.modulus {
            None => value,
            Some(2) => value & 1,
            Some(modulus) => value.rem_euclid(modulus),
        }
    }

    pub(super) fn coefficient(&self, var: Var) -> Option<i32> {
        self.terms
            .binary_search_by_key(&var, |term| term.0)
            .ok()
            .map(|at| self.terms[at].1)
    }

    /// The same constraint. `factor` must be positive, and below the modulus.
    pub(super) fn times(&self, factor: i32) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|&(var, by)| (var, self.reduced(by * factor)))
            .collect();
        Self::new(terms, self.constant * i64::from(factor), self.modulus)
    }

    /// Adds a multiple of `other`, and tells `changed` of each variable that comes (true) or goes.
    pub(super) fn plus(
        &self,
        factor: i32,
        other: &Self,
        mut changed: impl FnMut(Var, bool),
    ) -> Self {
        debug_assert_eq!(self.modulus, other.modulus);
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        for pair in self
            .terms
            .iter()
            .merge_join_by(&other.terms, |a, b| a.0.cmp(&b.0))
        {
            match pair {
                EitherOrBoth::Left(&term) => terms.push(term),
                EitherOrBoth::Right(&(var, by)) => {
                    changed(var, true);
                    terms.push((var, self.reduced(factor * by)));
                }
                EitherOrBoth::Both(&(var, a), &(_, b)) => match self.reduced(a + factor * b) {
                    0 => changed(var, false),
                    sum => terms.push((var, sum)),
                },
            }
        }
        let constant = self.constant + i64::from(factor) * other.constant;
        Self::new(terms, constant, self.modulus)
    }

    /// For an inequality, the weight of the literals that must hold, and of those that may fail.
    fn need_and_slack(&self) -> (i64, i64) {
        let extreme = |pick: fn(i32, i32) -> i32| {
            self.terms
                .iter()
                .map(|&(_, by)| i64::from(pick(by, 0)))
                .sum::<i64>()
        };
        (
            self.constant - extreme(i32::min),
            extreme(i32::max) - self.constant,
        )
    }

    /// Whether it is more like "at most one" than like "at least one".
    pub(super) fn is_limit(&self) -> bool {
        let (need, slack) = self.need_and_slack();
        need > slack + 1
    }

    /// Roughly how many pairs of nodes the proof of a sum visits.
    pub(super) fn cost_of_adding(&self, other: &Self) -> f64 {
        let width = |sum: &Self| {
            let (need, slack) = sum.need_and_slack();
            sum.modulus
                .map_or((need.min(slack + 1).max(0) + 1) as f64, f64::from)
        };
        (self.terms.len() + other.terms.len()) as f64 * width(self) * width(other)
    }

    pub(super) fn build(&self, store: &mut Store) -> Result<NodeId, Limit> {
        let mut bottom_up: Vec<(Level, i64)> = self
            .terms
            .iter()
            .map(|&(var, by)| (store.level_of(var), by.into()))
            .collect();
        bottom_up.sort_unstable_by(|a, b| b.cmp(a));
        match self.modulus {
            None => threshold(store, &bottom_up, self.need_and_slack().0),
            Some(modulus) => {
                congruence(store, &bottom_up, self.constant as usize, modulus as usize)
            }
        }
    }
}

/// Builds, level by level, a node for each residue that the levels from there down may have to supply.
fn congruence(
    store: &mut Store,
    bottom_up: &[(Level, i64)],
    residue: usize,
    modulus: usize,
) -> Result<NodeId, Limit> {
    let mut nodes: Vec<NodeId> = (0..modulus)
        .map(|residue| NodeId::sink(residue == 0))
        .collect();
    let mut below = nodes.clone();
    for &(level, coefficient) in bottom_up {
        std::mem::swap(&mut nodes, &mut below);
        for (residue, node) in nodes.iter_mut().enumerate() {
            *node = store.branch(
                level,
                below[residue],
                below[(residue + modulus - coefficient as usize) % modulus],
            )?;
        }
    }
    Ok(nodes[residue])
}

/// Builds, level by level, a node for each amount that the levels from there down may have to supply.
/// A negative coefficient counts as a positive one on the negated variable.
fn threshold(store: &mut Store, bottom_up: &[(Level, i64)], need: i64) -> Result<NodeId, Limit> {
    let total: i64 = bottom_up.iter().map(|&(_, by)| by.abs()).sum();
    let lookup = |(least, nodes): &(i64, Vec<NodeId>), amount: i64| match amount {
        ..=0 => NodeId::TRUE,
        _ => nodes
            .get((amount - least) as usize)
            .copied()
            .unwrap_or(NodeId::FALSE),
    };
    let (mut below, mut supply) = ((1, Vec::new()), 0);
    for &(level, coefficient) in bottom_up {
        supply += coefficient.abs();
        let least = (need - (total - supply)).max(1);
        let nodes = (least..=need.min(supply)).map(|amount| {
            store.step()?;
            let (without, with) = (
                lookup(&below, amount),
                lookup(&below, amount - coefficient.abs()),
            );
            if coefficient > 0 {
                store.branch(level, without, with)
            } else {
                store.branch(level, with, without)
            }
        });
        below = (least, nodes.collect::<Result<_, _>>()?);
    }
    Ok(lookup(&below, need))
}
