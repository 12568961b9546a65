//! SVG.

use crate::bdd::Diagram;
use crate::error::{Error, Result};
use crate::problem::Problem;

/// A picture of a diagram of `problem`. `numbered` adds the c_N numbers of the plain encoding.
pub fn draw_svg(_diagram: &Diagram, _problem: &Problem, _numbered: bool) -> Result<String> {
    Err(Error::input("SVG is not written yet"))
}
