//! If-then-else graphs.

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Whether the head is certainly an ITE graph.
pub(super) fn recognises(_head: &str) -> bool {
    false
}

pub(super) fn read(_text: &str, _options: &super::ReadOptions) -> Result<Problem> {
    Err(Error::input("this format is not read yet"))
}
