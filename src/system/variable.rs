//! A model's variables, and how their values are coded in bits.
//!
//! A value's code is its place in the domain, counted from 0, most significant bit first.

use std::ops::Range;
use std::sync::Arc;

use super::smv::parse::Role;
use super::term::Sort;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Boolean,
    /// From the first to the second, both included.
    Range(i64, i64),
    /// Distinct values, as numbers of the given sort.
    Listed(Arc<[i64]>, Sort),
}

impl Domain {
    pub(super) fn sort(&self) -> Sort {
        match *self {
            Self::Boolean => Sort::Boolean,
            Self::Range(..) => Sort::Integer,
            Self::Listed(_, sort) => sort,
        }
    }

    pub(super) fn last_code(&self) -> i64 {
        match self {
            Self::Boolean => 1,
            Self::Range(first, last) => last - first,
            Self::Listed(values, _) => values.len() as i64 - 1,
        }
    }

    pub(super) fn width(&self) -> usize {
        (i64::BITS - self.last_code().leading_zeros()) as usize
    }

    pub(super) fn code_of(&self, value: i64) -> Option<i64> {
        match self {
            Self::Boolean => Self::Range(0, 1).code_of(value),
            &Self::Range(first, last) => (first..=last).contains(&value).then(|| value - first),
            Self::Listed(values, _) => (0..).zip(&**values).find(|v| *v.1 == value).map(|v| v.0),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// With the names of the instances that it lies in.
    pub(super) name: String,
    pub(super) domain: Domain,
    pub(super) role: Role,
    /// The bits of all inputs come after those of the state.
    pub(super) bits: Range<usize>,
    /// The byte offset of its declaration.
    pub(super) at: usize,
}

impl Variable {
    /// The value that its bits stand for, or `?` for a code that is not in use.
    pub(super) fn shown(&self, bit: impl Fn(usize) -> bool, symbols: &[String]) -> String {
        let bits = self.bits.clone();
        let code = bits.fold(0, |code, place| code << 1 | i64::from(bit(place)));
        match &self.domain {
            domain if code > domain.last_code() => "?".to_owned(),
            Domain::Boolean => code.to_string(),
            Domain::Range(first, _) => (first + code).to_string(),
            Domain::Listed(values, sort) => match values[code as usize] {
                value if *sort == Sort::Integer => value.to_string(),
                value if value & 1 == 0 => (value >> 1).to_string(),
                value => symbols[(value >> 1) as usize].clone(),
            },
        }
    }

    /// A Boolean's own name, and otherwise `name.k` for the bit that is worth 2^k.
    pub(super) fn bit_names(&self) -> Vec<String> {
        if self.domain == Domain::Boolean {
            return vec![self.name.clone()];
        }
        let places = (0..self.bits.len()).rev();
        places.map(|k| format!("{}.{k}", self.name)).collect()
    }
}
