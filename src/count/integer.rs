//! Integers of any size that take no allocation while they are small, as most in a circuit are.

use std::borrow::Cow;
use std::ops::{Add, Mul};

use itertools::Itertools;
use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub(super) enum Integer {
    Small(i128),
    Big(BigInt),
}

use Integer::{Big, Small};

impl Integer {
    pub(super) const ZERO: Self = Small(0);
    pub(super) const ONE: Self = Small(1);

    pub(super) fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    pub(super) fn as_big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(small) => Cow::Owned((*small).into()),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// Multiplies as a balanced tree, which is far quicker than a chain when there are many factors.
    pub(super) fn product(factors: impl Iterator<Item = Self>) -> Self {
        factors.tree_reduce(|a, b| &a * &b).unwrap_or(Self::ONE)
    }
}

impl From<BigInt> for Integer {
    fn from(big: BigInt) -> Self {
        i128::try_from(&big).map_or(Big(big), Small)
    }
}

impl Add for &Integer {
    type Output = Integer;

    fn add(self, other: Self) -> Integer {
        match (self, other) {
            (Small(a), Small(b)) => a
                .checked_add(*b)
                .map_or_else(|| Big(BigInt::from(*a) + b), Small),
            (Small(small), Big(big)) | (Big(big), Small(small)) => Big(big + small),
            (Big(a), Big(b)) => Big(a + b),
        }
    }
}

impl Mul for &Integer {
    type Output = Integer;

    fn mul(self, other: Self) -> Integer {
        match (self, other) {
            (Small(0), _) | (_, Small(0)) => Integer::ZERO,
            (Small(1), factor) | (factor, Small(1)) => factor.clone(),
            (Small(a), Small(b)) => a
                .checked_mul(*b)
                .map_or_else(|| Big(BigInt::from(*a) * b), Small),
            (Small(small), Big(big)) | (Big(big), Small(small)) => Big(big * small),
            (Big(a), Big(b)) => Big(a * b),
        }
    }
}
