//! Clausal proofs, in LRAT and DRAT, for reasoning that was done with BDDs.
//!
//! Each BDD node gets an extension variable, and each operation a few resolution steps per
//! subproblem (Sinz and Biere, 2006; Bryant, "TBUDDY", 2022). Search and proof are kept apart:
//! the techniques first find out what they can conclude, and only that is proved.

mod drat;
mod import;
mod infer;
mod log;
mod prover;
mod split;
mod tracer;

use std::io::Write;
use std::path::Path;

pub(crate) use import::import;
pub(crate) use log::{ClauseId, Log};
pub(crate) use prover::{Fact, Prover};
pub(crate) use tracer::Tracer;

/// How a proof is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text LRAT, whose hints make checking linear.
    Lrat,
    /// Text DRAT.
    Drat,
    /// Binary DRAT, which is what most solvers write unless told otherwise.
    BinaryDrat,
}

impl Format {
    /// LRAT for a name that ends in `.lrat`, otherwise text DRAT.
    pub fn of_path(path: &Path) -> Self {
        if path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("lrat"))
        {
            Self::Lrat
        } else {
            Self::Drat
        }
    }
}

/// Where a proof goes.
pub struct Proof<'a> {
    out: &'a mut dyn Write,
    format: Format,
    name: String,
}

impl<'a> Proof<'a> {
    /// A proof written to `out`, which needs no buffer. Errors call it by `name`.
    pub fn new(out: &'a mut dyn Write, format: Format, name: impl Into<String>) -> Self {
        Self {
            out,
            format,
            name: name.into(),
        }
    }
}
