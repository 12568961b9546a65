//! Truth tables.

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Asked before DIMACS without a header, of input without a known extension.
pub(super) fn recognises(_head: &str) -> bool {
    false
}

pub(super) fn read(_text: &str) -> Result<Problem> {
    Err(Error::input("this format is not read yet"))
}
