//! SDDs.

use crate::error::{Error, Result};
use crate::problem::Problem;

/// Whether the head is certainly an SDD or a vtree.
pub(super) fn recognises(_head: &str) -> bool {
    false
}

pub(super) fn read(_text: &str, _path: Option<&std::path::Path>, _options: &super::ReadOptions) -> Result<Problem> {
    Err(Error::input("this format is not read yet"))
}
