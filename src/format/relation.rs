//! How a sum is compared with its bound.

use num_bigint::BigInt;

use crate::cnf::Lit;
use crate::problem::linear::Inequality;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

impl Relation {
    pub(super) fn between(self, sum: Vec<(BigInt, Lit)>, bound: BigInt) -> Inequality {
        let (lower, upper) = match self {
            Self::Less => (None, Some(bound - 1)),
            Self::AtMost => (None, Some(bound)),
            Self::Equal => (Some(bound.clone()), Some(bound)),
            Self::AtLeast => (Some(bound), None),
            Self::Greater => (Some(bound + 1), None),
        };
        Inequality::new(sum, lower, upper)
    }
}
