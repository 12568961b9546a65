//! Arguments by cutting planes (Cook, Coullard and Turán, 1987): how one inequality follows from others.

use std::sync::Arc;

use super::Linear;
use crate::cnf::{Cnf, Lit};
use crate::problem::Constraint;

/// One of the two bounds of a linear constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// An inequality that an argument can add up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    Clause(Vec<Lit>),
    /// The sum keeps this bound, or else breaks it.
    Bound {
        linear: Arc<Linear>,
        side: Side,
        holds: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Summand {
    Times(u128, Fact),
    /// Cuts each weight of the sum so far down to what satisfies it alone.
    Saturate,
}

/// A sum of facts, and clauses that it implies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Combination {
    pub(crate) summands: Vec<Summand>,
    pub(crate) clauses: Cnf,
}

/// One step of an argument.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Combine(Combination),
    /// At most one literal of the sum holds, since no two can.
    Clique(Arc<Linear>),
    /// The constraint holds, by cases that the steps so far have covered.
    Holds(Arc<Linear>),
    /// So does one of the input's constraints, by its gates and under each of these literals.
    Unfold(Arc<dyn Constraint>, Vec<Lit>),
}

impl Fact {
    pub(crate) fn upper(linear: &Arc<Linear>) -> Self {
        Self::of(linear, Side::Upper)
    }

    /// # Panics
    /// If it is a clause.
    pub(crate) fn negated(&self) -> Self {
        match self.clone() {
            Self::Bound {
                linear,
                side,
                holds,
            } => Self::Bound {
                linear,
                side,
                holds: !holds,
            },
            Self::Clause(_) => panic!("the negation of a clause is no inequality"),
        }
    }

    pub(crate) fn of(linear: &Arc<Linear>, side: Side) -> Self {
        Self::Bound {
            linear: Arc::clone(linear),
            side,
            holds: true,
        }
    }
}
