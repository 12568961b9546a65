//! Cutting planes: a sum of inequalities, each times a natural number, holds if they all do.
//!
//! A variable whose value is known counts as that constant.

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::Rup;
use crate::cnf::{Lit, Var};
use crate::problem::linear::{Fact, Side};

/// `Σ weight · variable <= bound`.
#[derive(Default)]
pub(super) struct Total {
    weights: FxHashMap<Var, BigInt>,
    bound: BigInt,
}

impl Total {
    fn add_term(&mut self, weight: BigInt, lit: Lit, known: &Rup) {
        if known.holds(lit) {
            self.bound -= weight;
        } else if !known.holds(!lit) {
            self.bound -= &weight * i32::from(!lit.is_positive());
            *self.weights.entry(lit.var()).or_default() +=
                if lit.is_positive() { weight } else { -weight };
        }
    }

    /// `known` has all variables of the fact.
    pub(super) fn add(&mut self, times: u128, fact: &Fact, known: &mut Rup) {
        let times = BigInt::from(times);
        match *fact {
            Fact::Clause(ref clause) => {
                clause
                    .iter()
                    .for_each(|&lit| self.add_term(-&times, lit, known));
                self.bound -= times;
            }
            Fact::Bound {
                ref linear,
                side,
                holds,
            } => {
                let (terms, lower, upper) = linear.as_sum();
                let signed = if (side == Side::Upper) == holds {
                    times.clone()
                } else {
                    -&times
                };
                for (weight, lit) in terms {
                    self.add_term(&signed * BigInt::from(weight.clone()), *lit, known);
                }
                let bound = if side == Side::Upper { upper } else { lower };
                self.bound += signed * BigInt::from(bound.clone()) - times * i32::from(!holds);
                known.steps += 8 * terms.len() as u64;
            }
        }
    }

    /// By how much the least value of the sum is below the bound.
    pub(super) fn slack(&self) -> BigInt {
        &self.bound
            - self
                .weights
                .values()
                .filter(|it| it.is_negative())
                .sum::<BigInt>()
    }

    /// The greatest value of the sum passes the bound by some excess. A variable that can take off
    /// more than that still satisfies the inequality if it takes off just that.
    pub(super) fn saturate(&mut self) {
        let most = |this: &Self| {
            this.weights
                .values()
                .filter(|it| it.is_positive())
                .sum::<BigInt>()
        };
        let excess = most(self) - &self.bound;
        if excess.is_positive() {
            for weight in self.weights.values_mut() {
                *weight = weight.signum() * weight.abs().min(excess.clone());
            }
            self.bound = most(self) - excess;
        }
    }

    /// Whether the inequality, which has this `slack`, fails if all of these distinct literals do.
    pub(super) fn implies(&self, clause: &[Lit], slack: &BigInt) -> bool {
        let cost = |lit: &Lit| {
            let weight = self.weights.get(&lit.var())?;
            (weight.is_positive() != lit.is_positive()).then(|| weight.abs())
        };
        clause.iter().filter_map(cost).sum::<BigInt>() > *slack
    }
}
