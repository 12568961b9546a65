//! Probabilities in the prime field of 2^61 − 1 elements, after Blum, Chandra and Wegman,
//! "Equivalence of Free Boolean Graphs Can Be Decided Probabilistically in Polynomial Time" (1980).
//!
//! A function's probability is a multilinear polynomial in those of its variables, and equal
//! polynomials mean equal functions. Two different ones over n variables agree at a random
//! point with a chance of at most n / (2^61 − 1).

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::{Arithmetic, Gate, GateId, Gates};
use crate::cnf::Var;

const PRIME: u64 = (1 << 61) - 1;

/// An element of the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(u64);

impl Residue {
    /// The field has more than 2 to this power elements.
    pub(crate) const BITS: u32 = 60;

    pub(crate) fn of(value: bool) -> Self {
        Self(u64::from(value))
    }

    /// An endless supply of random elements. They depend on all of `subject`, so runs repeat,
    /// yet no input can be made to suit its own points.
    pub(crate) fn random(subject: impl Hash) -> impl Iterator<Item = Self> {
        let mut seed = Seed(Sha256::new());
        subject.hash(&mut seed);
        let mut rng = fastrand::Rng::with_seed(seed.finish());
        std::iter::repeat_with(move || Self(rng.u64(..PRIME)))
    }

    /// Reduces a number below twice the prime.
    fn reduced(number: u64) -> Self {
        Self(if number >= PRIME {
            number - PRIME
        } else {
            number
        })
    }
}

struct Seed(Sha256);

impl Hasher for Seed {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.clone().finalize()[..8]
            .iter()
            .fold(0, |seed, &byte| seed << 8 | u64::from(byte))
    }
}

/// A point of the field, as the value of each variable.
impl<F: Fn(Var) -> Residue> Arithmetic for F {
    type Value = Residue;

    fn constant(&self, value: bool) -> Residue {
        Residue::of(value)
    }

    fn variable(&self, var: Var) -> Residue {
        self(var)
    }

    fn complement(&self, p: &Residue) -> Residue {
        Residue::reduced(PRIME + 1 - p.0)
    }

    fn product(&self, p: &Residue, q: &Residue) -> Residue {
        let wide = u128::from(p.0) * u128::from(q.0);
        Residue::reduced((wide as u64 & PRIME) + (wide >> 61) as u64)
    }

    fn sum(&self, p: Residue, q: Residue) -> Residue {
        Residue::reduced(p.0 + q.0)
    }
}

impl Gates {
    /// The first `Cases` gate whose conditions overlap or leave a gap, that is, whose
    /// probabilities do not add up to 1. Conditions and branches must not share variables.
    pub(crate) fn first_unsound_cases(&self) -> Option<GateId> {
        let point: FxHashMap<Var, Residue> = self.variables().zip(Residue::random(self)).collect();
        let ring = |var| point[&var];
        let mut ids = (0..).map(GateId);
        let pass = self.fold(|gate, values| {
            let id = ids.next();
            if let Gate::Cases(cases) = gate {
                let total = cases.iter().fold(Residue::of(false), |sum, case| {
                    ring.sum(sum, values[case[0]])
                });
                if total != Residue::of(true) {
                    return Err(id);
                }
            }
            Ok(gate.probability(&ring, values))
        });
        pass.err().flatten()
    }
}
