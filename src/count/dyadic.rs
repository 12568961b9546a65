//! Probabilities under fair coins, which are fractions over a power of two.
//!
//! Bryant's μ is this probability times 2^n. Reduced fractions keep the numbers as short as the
//! function allows, however many variables there are.

use num_bigint::BigUint;

use crate::cnf::Var;
use crate::problem::ite::{Arithmetic, IteGraph};

/// The number of models of a variable-partitioned graph over `var_count` variables.
pub(super) fn count(graph: &IteGraph, var_count: usize) -> BigUint {
    let Dyadic {
        numerator,
        exponent,
    } = graph.probability(&FairCoins);
    numerator << (var_count as u64 - exponent)
}

/// `numerator / 2^exponent`
struct Dyadic {
    numerator: BigUint,
    exponent: u64,
}

struct FairCoins;

impl Arithmetic for FairCoins {
    type Value = Dyadic;

    fn constant(&self, value: bool) -> Dyadic {
        Dyadic {
            numerator: value.into(),
            exponent: 0,
        }
    }

    fn variable(&self, _: Var) -> Dyadic {
        Dyadic {
            numerator: 1u8.into(),
            exponent: 1,
        }
    }

    fn complement(&self, p: &Dyadic) -> Dyadic {
        Dyadic {
            numerator: (BigUint::from(1u8) << p.exponent) - &p.numerator,
            exponent: p.exponent,
        }
    }

    fn product(&self, p: &Dyadic, q: &Dyadic) -> Dyadic {
        Dyadic {
            numerator: &p.numerator * &q.numerator,
            exponent: p.exponent + q.exponent,
        }
    }

    fn sum(&self, p: Dyadic, q: Dyadic) -> Dyadic {
        let exponent = p.exponent.max(q.exponent);
        let numerator =
            (p.numerator << (exponent - p.exponent)) + (q.numerator << (exponent - q.exponent));
        let twos = numerator.trailing_zeros().unwrap_or(exponent).min(exponent);
        Dyadic {
            numerator: numerator >> twos,
            exponent: exponent - twos,
        }
    }
}
