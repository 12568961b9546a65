//! Linear pseudo-Boolean constraints, with coefficients of any size.
//!
//! Invariant: a [`Linear`] has each variable once, positive coefficients in descending order,
//! and bounds with `0 <= lower <= upper <= total`.

mod adder;
mod argument;
mod interval;

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

pub(crate) use argument::{Argument, Combination, Fact, Side, Summand};

use crate::bdd::{Bdd, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;
use crate::problem::{Case, Constraint, Structure};

/// `lower <= Σ coefficient · variable <= upper`, as a source states it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inequality {
    /// Ascending by variable, each variable once, no coefficient zero, the first one positive.
    /// Two inequalities thus bound the same sum exactly when their terms are equal.
    terms: Vec<(Var, BigInt)>,
    lower: Option<BigInt>,
    upper: Option<BigInt>,
}

/// What an inequality comes to.
pub(crate) enum Normal {
    /// It says no more than these clauses.
    Clauses(Vec<Vec<Lit>>),
    Linear(Linear),
}

/// `lower <= Σ coefficient · literal <= upper`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    terms: Vec<(BigUint, Lit)>,
    lower: BigUint,
    upper: BigUint,
}

impl Inequality {
    /// Bounds a sum in which a variable may occur many times and with either sign.
    pub(crate) fn new(
        mut sum: Vec<(BigInt, Lit)>,
        lower: Option<BigInt>,
        upper: Option<BigInt>,
    ) -> Self {
        sum.sort_by_key(|&(_, lit)| lit);
        let mut constant = BigInt::ZERO;
        let mut terms: Vec<(Var, BigInt)> = Vec::with_capacity(sum.len());
        for (mut coefficient, lit) in sum {
            if !lit.is_positive() {
                // a·¬x = a − a·x
                constant += &coefficient;
                coefficient = -coefficient;
            }
            match terms.last_mut() {
                Some((var, earlier)) if *var == lit.var() => *earlier += coefficient,
                _ => terms.push((lit.var(), coefficient)),
            }
        }
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        let [lower, upper] = [lower, upper].map(|bound| bound.map(|bound| bound - &constant));
        if terms
            .first()
            .is_some_and(|(_, coefficient)| coefficient.is_negative())
        {
            let terms = terms
                .into_iter()
                .map(|(var, coefficient)| (var, -coefficient))
                .collect();
            return Self {
                terms,
                lower: upper.map(|bound| -bound),
                upper: lower.map(|bound| -bound),
            };
        }
        Self {
            terms,
            lower,
            upper,
        }
    }

    /// Takes over the bounds of `other` if it is about the same sum, and says whether it was.
    /// Converters write an equation as two inequalities, whose joint BDD is the smaller one.
    pub(crate) fn absorb(&mut self, other: &Self) -> bool {
        let same = self.terms == other.terms;
        if same {
            self.lower = self.lower.iter().chain(&other.lower).max().cloned();
            self.upper = self.upper.iter().chain(&other.upper).min().cloned();
        }
        same
    }

    pub(crate) fn normalize(self) -> Normal {
        let negative: BigInt = self
            .terms
            .iter()
            .map(|(_, a)| a)
            .filter(|a| a.is_negative())
            .sum();
        let divisor =
            self.terms.iter().fold(
                BigInt::ZERO,
                |gcd, (_, a)| if gcd.is_one() { gcd } else { gcd.gcd(a) },
            );
        let divisor = divisor.max(BigInt::one());
        let positive = |(var, a): &(Var, BigInt)| {
            (
                a.magnitude() / divisor.magnitude(),
                var.lit(a.is_positive()),
            )
        };
        let mut terms: Vec<(BigUint, Lit)> = self.terms.iter().map(positive).collect();
        terms.sort_by_cached_key(|(coefficient, _)| Reverse(coefficient.clone()));

        let total = BigInt::from(
            terms
                .iter()
                .map(|(coefficient, _)| coefficient)
                .sum::<BigUint>(),
        );
        let lower = self
            .lower
            .map(|bound| (bound - &negative).div_ceil(&divisor));
        let upper = self
            .upper
            .map(|bound| (bound - &negative).div_floor(&divisor));
        let lower = lower.unwrap_or_default().max(BigInt::ZERO);
        let upper = upper.into_iter().fold(total, BigInt::min);
        if lower > upper {
            return Normal::Clauses(vec![Vec::new()]);
        }
        let linear = Linear {
            terms,
            lower: lower.into_parts().1,
            upper: upper.into_parts().1,
        };
        linear
            .as_clauses()
            .map_or(Normal::Linear(linear), Normal::Clauses)
    }
}

impl Linear {
    /// The constraint as it is stated, if that keeps the invariant once its terms are sorted.
    pub(crate) fn new(
        mut terms: Vec<(BigUint, Lit)>,
        lower: BigUint,
        upper: BigUint,
    ) -> Option<Self> {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        let linear = Self {
            terms,
            lower,
            upper,
        };
        let is_proper = linear.terms.iter().all(|term| !term.0.is_zero())
            && linear.support().iter().all_unique()
            && linear.lower <= linear.upper
            && linear.upper <= linear.total();
        is_proper.then_some(linear)
    }

    /// Whether each weight is one.
    pub(crate) fn is_count(&self) -> bool {
        self.terms.iter().all(|term| term.0.is_one())
    }

    /// Whether some assignment breaks this bound.
    pub(crate) fn has(&self, side: Side) -> bool {
        match side {
            Side::Lower => !self.lower.is_zero(),
            Side::Upper => self.upper < self.total(),
        }
    }

    /// The terms, and the least and greatest sum that it allows.
    pub(crate) fn as_sum(&self) -> (&[(BigUint, Lit)], &BigUint, &BigUint) {
        (&self.terms, &self.lower, &self.upper)
    }

    /// Adds gates that say whether the sum keeps its lower bound, and its upper.
    pub(crate) fn define_bounds(&self, circuit: &mut Circuit) -> [Lit; 2] {
        adder::define(self, circuit)
    }

    fn total(&self) -> BigUint {
        self.terms.iter().map(|(coefficient, _)| coefficient).sum()
    }

    /// The constraint as clauses, if each bound is void, one clause, or a set of units.
    fn as_clauses(&self) -> Option<Vec<Vec<Lit>>> {
        let total = self.total();
        let mut clauses = Vec::new();
        // The upper bound is a lower bound on the sum over the negated literals.
        for (needed, negate) in [(&self.lower, false), (&(&total - &self.upper), true)] {
            let lits = self.terms.iter().map(|(_, lit)| lit.negated_if(negate));
            match self.terms.last() {
                _ if needed.is_zero() => {}
                Some((least, _)) if needed <= least => clauses.push(lits.collect()),
                Some((least, _)) if needed + least > total => {
                    clauses.extend(lits.map(|lit| vec![lit]))
                }
                _ => return None,
            }
        }
        Some(clauses)
    }
}

impl Constraint for Linear {
    fn support(&self) -> Vec<Var> {
        self.terms.iter().map(|(_, lit)| lit.var()).collect()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        interval::build(self, store)
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let bounds = self.define_bounds(circuit);
        Ok(circuit.and(bounds))
    }

    fn structure(&self) -> Option<Structure> {
        let (conditions, holds) = (Vec::new(), true);
        Some(Structure::Sum {
            linear: Arc::new(self.clone()),
            cases: vec![Case { conditions, holds }],
        })
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let sum: BigUint = self
            .terms
            .iter()
            .filter(|(_, lit)| lit.holds_under(values))
            .map(|(a, _)| a)
            .sum();
        self.lower <= sum && sum <= self.upper
    }

    fn gates(&self) -> &'static str {
        "an adder"
    }
}
