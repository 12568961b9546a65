//! One-sided inequalities over machine integers, and their sums.
//!
//! Invariant: a [`Row`] has each variable once, in ascending order, with a positive weight.

use std::sync::Arc;

use itertools::Itertools;
use num_traits::ToPrimitive;

use crate::cnf::Lit;
use crate::problem::linear::{Linear, Side};

/// No row's weights add up to more, which leaves room in an `i64` for all that is done with them.
pub(super) const MAX_TOTAL: i64 = 1 << 56;

/// `Σ weight · literal <= bound`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Row<N = i64> {
    pub(super) terms: Vec<(N, Lit)>,
    pub(super) bound: N,
}

impl Row {
    /// One side of a linear constraint, unless its weights are too large.
    pub(super) fn of_side(linear: &Linear, side: Side) -> Option<Self> {
        let (terms, lower, upper) = linear.as_sum();
        let mut total = Total::default();
        let (sign, bound) = match side {
            Side::Lower => (-1, lower),
            Side::Upper => (1, upper),
        };
        for (weight, lit) in terms {
            total.add(sign * i128::from(weight.to_i64()?), *lit);
        }
        total.bound += sign * i128::from(bound.to_i64()?);
        total.into_row().narrowed()
    }

    /// At most one of these literals of distinct variables holds.
    pub(super) fn at_most_one(lits: impl IntoIterator<Item = Lit>) -> Self {
        let terms = lits.into_iter().sorted().map(|lit| (1, lit)).collect();
        Self { terms, bound: 1 }
    }

    /// Not all literals of a clause without a repeated variable are false.
    pub(super) fn of_clause(clause: &[Lit]) -> Self {
        Self {
            bound: clause.len() as i64 - 1,
            ..Self::at_most_one(clause.iter().map(|&lit| !lit))
        }
    }

    pub(super) fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.0).sum()
    }

    pub(super) fn lits(&self) -> impl ExactSizeIterator<Item = Lit> + Clone {
        self.terms.iter().map(|term| term.1)
    }

    pub(super) fn is_cardinality(&self) -> bool {
        self.terms.iter().all(|term| term.0 == 1)
    }

    pub(super) fn is_at_most_one(&self) -> bool {
        self.bound == 1 && self.is_cardinality()
    }

    pub(super) fn is_clause(&self) -> bool {
        self.bound + 1 == self.terms.len() as i64 && self.is_cardinality()
    }

    /// `Σ weight · literal >= least`, over this row's terms.
    pub(super) fn at_least(&self, least: i64) -> Self {
        Self {
            terms: self.terms.iter().map(|&(by, lit)| (by, !lit)).collect(),
            bound: self.total() - least,
        }
    }

    /// The same sum from `lower` up, as a constraint. Both bounds must be within its reach.
    pub(super) fn to_linear(&self, lower: i64) -> Arc<Linear> {
        let natural = |number: i64| number.unsigned_abs().into();
        let terms = self.terms.iter().map(|&(by, lit)| (natural(by), lit));
        let linear = Linear::new(terms.collect(), natural(lower), natural(self.bound));
        Arc::new(linear.expect("the bounds lie between zero and the total"))
    }
}

impl Row<i128> {
    pub(super) fn narrowed(&self) -> Option<Row> {
        let total: i128 = self.terms.iter().map(|term| term.0).sum();
        (total <= MAX_TOTAL.into()).then(|| Row {
            terms: (self.terms.iter().map(|&(by, lit)| (by as i64, lit))).collect(),
            bound: self.bound.clamp(-1, total) as i64,
        })
    }
}

/// An inequality that is being added up.
#[derive(Default)]
pub(super) struct Total {
    /// Over positive literals, with repeats and either sign.
    terms: Vec<(i128, Lit)>,
    pub(super) bound: i128,
}

impl Total {
    pub(super) fn add(&mut self, weight: i128, lit: Lit) {
        if lit.is_positive() {
            self.terms.push((weight, lit));
        } else {
            self.terms.push((-weight, !lit));
            self.bound -= weight;
        }
    }

    pub(super) fn add_row(&mut self, times: i128, row: &Row) {
        for &(weight, lit) in &row.terms {
            self.add(times * i128::from(weight), lit);
        }
        self.bound += times * i128::from(row.bound);
    }

    pub(super) fn into_row(mut self) -> Row<i128> {
        self.terms.sort_by_key(|term| term.1);
        let mut terms = Vec::new();
        for same in self.terms.chunk_by(|a, b| a.1 == b.1) {
            let weight: i128 = same.iter().map(|term| term.0).sum();
            if weight != 0 {
                terms.push((weight.abs(), same[0].1.negated_if(weight < 0)));
                self.bound -= weight.min(0);
            }
        }
        let bound = self.bound;
        Row { terms, bound }
    }
}
