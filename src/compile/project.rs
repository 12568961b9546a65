//! Projection.

use super::Options;
use crate::error::{Error, Result};
use crate::problem::Problem;

/// The problem with the variables outside its projection quantified away.
pub fn project(_problem: &Problem, _options: &Options) -> Result<Problem> {
    Err(Error::input("projection is not built yet"))
}
