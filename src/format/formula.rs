//! Formulas.

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Asked last, of input without a known extension. A lone word or prose must not pass.
pub(super) fn recognises(_head: &str) -> bool {
    false
}

pub(super) fn read(_text: &str) -> Result<Problem> {
    Err(Error::input("this format is not read yet"))
}
