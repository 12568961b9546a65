//! How often propagation misses something.

use std::fmt;

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// A share of the partial assignments, in which each input variable is true, false or open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    missed: BigUint,
    among: Among,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Among {
    /// All assignments of this many variables.
    All(usize),
    Sample(usize),
}

impl Share {
    pub(super) fn exact(missed: BigUint, inputs: usize) -> Self {
        let among = Among::All(inputs);
        Self { missed, among }
    }

    pub(super) fn sampled(missed: BigUint, samples: usize) -> Self {
        let among = Among::Sample(samples);
        Self { missed, among }
    }

    /// The number of [`assignments`](Self::assignments) under which something is missed.
    pub fn missed(&self) -> &BigUint {
        &self.missed
    }

    /// The size of the sample, or else 3^n for the n input variables that the clauses have.
    pub fn assignments(&self) -> BigUint {
        match self.among {
            Among::All(inputs) => BigUint::from(3u8).pow(inputs as u32),
            Among::Sample(samples) => samples.into(),
        }
    }

    /// Whether all assignments were counted, and not only a sample.
    pub fn is_exact(&self) -> bool {
        matches!(self.among, Among::All(_))
    }

    /// The quotient of the two numbers. It is 0 only if nothing is missed.
    pub fn fraction(&self) -> f64 {
        let quotient = BigRational::new_raw(self.missed.clone().into(), self.assignments().into());
        let least = if self.missed.is_zero() {
            0.0
        } else {
            f64::MIN_POSITIVE
        };
        quotient.to_f64().unwrap_or(0.0).max(least)
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (missed, percent) = (&self.missed, 100.0 * self.fraction());
        match self.among {
            Among::All(inputs) => write!(f, "{missed} of all 3^{inputs} partial assignments")?,
            Among::Sample(size) => write!(f, "{missed} of a sample of {size} partial assignments")?,
        }
        match percent {
            0.0 => Ok(()),
            ..0.001 => write!(f, " ({percent:.1e}%)"),
            ..1.0 => write!(f, " ({percent:.4}%)"),
            _ => write!(f, " ({percent:.1}%)"),
        }
    }
}
