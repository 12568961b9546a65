//! The choice of encoding.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::sink::Sink;
use super::{compact, complete, plain, tseitin};
use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::error::{Error, Limit, quoted};

/// How a problem becomes clauses. All keep the models, and all but `Lean` the count.
/// It parses from, and prints as, its `--encoding` name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Domain consistent, in near-linear size.
    Compact,
    /// Domain consistent, with the rules as written: one variable per node and per edge.
    Plain,
    /// Propagation complete: consistent on the added variables too.
    Complete,
    /// Six if-then-else clauses per node. Not domain consistent.
    Tseitin,
    /// Domain consistent: each block in its smallest form, be that a diagram's `Compact` encoding, with
    /// bundles of edges, or clauses that are proved propagation complete. The four above always encode BDDs.
    #[default]
    Auto,
    /// Whatever lets a solver finish soonest. A model may extend in several ways, and domain
    /// consistency holds only where it comes at no cost.
    Lean,
}

impl Encoding {
    /// Every encoding that keeps the count, which is all but `Lean`.
    pub const ALL: &[Self] = &[
        Self::Compact,
        Self::Plain,
        Self::Complete,
        Self::Tseitin,
        Self::Auto,
    ];

    /// Those, and `Lean`.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().chain([Self::Lean])
    }

    /// The name that `--encoding` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Plain => "plain",
            Self::Complete => "complete",
            Self::Tseitin => "tseitin",
            Self::Auto => "auto",
            Self::Lean => "lean",
        }
    }

    pub(super) fn write(self, diagram: &Diagram, out: &mut Sink) -> Result<(), Limit> {
        let start = out.cnf.clause_count();
        out.begin(diagram);
        match (diagram.as_constant(), self) {
            (Some(true), _) => {}
            // Some readers take an empty clause for the end of the file.
            (Some(false), _) => match Var::first(out.cnf.var_count()).next() {
                Some(var) => [var.positive(), var.negative()]
                    .into_iter()
                    .for_each(|lit| out.clause([lit])),
                None => out.clause([]),
            },
            (None, Self::Compact | Self::Auto | Self::Lean) => {
                compact::encode(diagram, self != Self::Compact, out)
            }
            (None, Self::Plain) => plain::encode(diagram, out)?,
            (None, Self::Complete) => complete::encode(diagram, out),
            (None, Self::Tseitin) => tseitin::encode(diagram, out),
        }
        if diagram.as_constant().is_none() && self != Self::Tseitin {
            out.end(diagram, start);
        }
        Ok(())
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all()
            .find(|encoding| encoding.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::Usage(format!(
                    "{} is not an encoding; choose one of {}",
                    quoted(name),
                    Self::all().join(", ")
                ))
            })
    }
}
