//! Integers as vectors of BDDs, in two's complement with the least significant bit first.
//!
//! A result is as wide as it needs to be, so nothing overflows.

use crate::bdd::{Bdd, Store};
use crate::error::Limit;

/// Repeated squaring doubles a width in each line of a model.
const MAX_WIDTH: usize = 256;

/// At least one bit. The last is the sign, and stands for all higher bits too.
#[derive(Clone)]
pub(super) struct Vector(Vec<Bdd>);

impl Vector {
    fn trimmed(mut bits: Vec<Bdd>) -> Self {
        while matches!(&bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Self(bits)
    }

    /// A Boolean is carried as bit 0.
    pub(super) fn of_truth(truth: Bdd) -> Self {
        Self(vec![truth])
    }

    pub(super) fn unsigned(store: &mut Store, mut bits: Vec<Bdd>) -> Self {
        bits.push(store.constant(false));
        Self::trimmed(bits)
    }

    pub(super) fn constant(store: &mut Store, value: i64) -> Self {
        let width = i64::BITS + 1 - (value ^ (value >> 63)).leading_zeros();
        let bits = (0..width).map(|place| store.constant(value >> place & 1 == 1));
        Self(bits.collect())
    }

    /// The entry of `values` at the place that `code` gives. Past their end it is any of them.
    pub(super) fn lookup(store: &mut Store, values: &[i64], code: &[Bdd]) -> Result<Self, Limit> {
        let Some((top, lower)) = code.split_last() else {
            return Ok(Self::constant(store, values[0]));
        };
        let (low, high) = values.split_at(values.len().min(1 << lower.len()));
        let low = Self::lookup(store, low, lower)?;
        if high.is_empty() {
            return Ok(low);
        }
        let high = Self::lookup(store, high, lower)?;
        Self::choose(store, top, &high, &low)
    }

    pub(super) fn bit(&self, place: usize) -> &Bdd {
        &self.0[place.min(self.0.len() - 1)]
    }

    fn sign(&self) -> &Bdd {
        self.bit(usize::MAX)
    }

    fn width_with(&self, other: &Self) -> usize {
        self.0.len().max(other.0.len())
    }

    pub(super) fn choose(store: &mut Store, test: &Bdd, a: &Self, b: &Self) -> Result<Self, Limit> {
        let bits = (0..a.width_with(b)).map(|place| store.ite(test, a.bit(place), b.bit(place)));
        bits.collect::<Result<_, _>>().map(Self::trimmed)
    }

    pub(super) fn equal(&self, store: &mut Store, other: &Self) -> Result<Bdd, Limit> {
        let mut same = store.constant(true);
        for place in 0..self.width_with(other) {
            let differs = store.xor(self.bit(place), other.bit(place))?;
            same = store.without(&same, &differs)?;
        }
        Ok(same)
    }

    /// The highest bit that differs decides.
    pub(super) fn less(&self, store: &mut Store, other: &Self) -> Result<Bdd, Limit> {
        let (mut less, width) = (store.constant(false), self.width_with(other));
        for place in 0..width {
            let differs = store.xor(self.bit(place), other.bit(place))?;
            let decider = if place + 1 == width { self } else { other };
            less = store.ite(&differs, decider.bit(place), &less)?;
        }
        Ok(less)
    }

    pub(super) fn add(&self, store: &mut Store, other: &Self) -> Result<Self, Limit> {
        self.ripple(store, other, false)
    }

    pub(super) fn subtract(&self, store: &mut Store, other: &Self) -> Result<Self, Limit> {
        self.ripple(store, other, true)
    }

    /// A sum with its carries, or a difference with its borrows.
    fn ripple(&self, store: &mut Store, other: &Self, subtracts: bool) -> Result<Self, Limit> {
        let width = self.width_with(other) + 1;
        if width > MAX_WIDTH {
            return Err(Limit::Size);
        }
        let (mut bits, mut carry) = (Vec::new(), store.constant(false));
        for place in 0..width {
            let differs = store.xor(self.bit(place), other.bit(place))?;
            bits.push(store.xor(&differs, &carry)?);
            carry = if subtracts {
                store.ite(&differs, other.bit(place), &carry)?
            } else {
                store.ite(&differs, &carry, other.bit(place))?
            };
        }
        Ok(Self::trimmed(bits))
    }

    /// Twice this, plus `bit`.
    fn shifted(&self, bit: Bdd) -> Self {
        Self::trimmed([bit].into_iter().chain(self.0.iter().cloned()).collect())
    }

    /// By Horner's rule over the bits of `other`, whose sign counts negatively.
    pub(super) fn multiply(&self, store: &mut Store, other: &Self) -> Result<Self, Limit> {
        let mut product = Self::constant(store, 0);
        for (done, bit) in other.0.iter().rev().enumerate() {
            let doubled = product.shifted(store.constant(false));
            let with_bit = doubled.ripple(store, self, done == 0)?;
            product = Self::choose(store, bit, &with_bit, &doubled)?;
        }
        Ok(product)
    }

    fn negated_if(&self, store: &mut Store, test: &Bdd) -> Result<Self, Limit> {
        if test.is_false() {
            return Ok(self.clone());
        }
        let negative = Self::constant(store, 0).subtract(store, self)?;
        Self::choose(store, test, &negative, self)
    }

    /// The quotient, rounded towards zero, and the remainder, by long division of the magnitudes.
    pub(super) fn divide(&self, store: &mut Store, other: &Self) -> Result<[Self; 2], Limit> {
        let dividend = self.negated_if(store, self.sign())?;
        let divisor = other.negated_if(store, other.sign())?;
        let (mut quotient, mut remainder) = (Self::constant(store, 0), Self::constant(store, 0));
        for bit in dividend.0.iter().rev() {
            let grown = remainder.shifted(bit.clone());
            let reduced = grown.subtract(store, &divisor)?;
            remainder = Self::choose(store, reduced.sign(), &grown, &reduced)?;
            quotient = quotient.shifted(store.not(reduced.sign())?);
        }
        let is_negative = store.xor(self.sign(), other.sign())?;
        Ok([
            quotient.negated_if(store, &is_negative)?,
            remainder.negated_if(store, self.sign())?,
        ])
    }
}
