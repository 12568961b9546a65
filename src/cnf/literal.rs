//! Variables and literals. Both count from 0 inside and print as DIMACS numbers.

use std::{fmt, ops::Not};

/// A Boolean variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The most variables that an input may have.
    pub const MAX_INPUT: usize = 1 << 26;

    /// The most variables in all, with those that an encoding adds.
    pub(crate) const MAX_COUNT: usize = i32::MAX as usize;

    /// The variable with the given index, counted from 0.
    ///
    /// # Panics
    /// If its DIMACS number would not fit an `i32`.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        assert!(index < Self::MAX_COUNT, "variable index out of range");
        Self(index as u32)
    }

    /// The index, counted from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that holds when this variable has `value`.
    #[inline]
    pub fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }

    /// The literal that holds when this variable is true.
    #[inline]
    pub fn positive(self) -> Lit {
        self.lit(true)
    }

    /// The literal that holds when this variable is false.
    #[inline]
    pub fn negative(self) -> Lit {
        self.lit(false)
    }

    /// The first `count` variables.
    pub(crate) fn first(
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::from_index)
    }
}

/// A variable or its negation. Literals sort by variable, the positive one first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The literal with the given DIMACS number. There is none for 0 and `i32::MIN`.
    #[inline]
    pub fn from_dimacs(number: i32) -> Option<Self> {
        let index = number.checked_abs()?.unsigned_abs().checked_sub(1)?;
        Some(Var(index).lit(number > 0))
    }

    /// The DIMACS number.
    #[inline]
    pub fn to_dimacs(self) -> i32 {
        let number = (self.0 >> 1) as i32 + 1;
        if self.is_positive() { number } else { -number }
    }

    /// The variable.
    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether the literal holds when its variable is true.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A dense index, below twice the number of variables.
    #[inline]
    pub(crate) fn code(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn from_code(code: usize) -> Self {
        Self(code as u32)
    }

    #[inline]
    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// Whether the literal holds under values indexed by variable. Missing values are false.
    #[inline]
    pub(crate) fn holds_under(self, values: &[bool]) -> bool {
        values.get(self.var().index()).is_some_and(|&value| value) == self.is_positive()
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&(self.0 + 1), f)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_dimacs(), f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
