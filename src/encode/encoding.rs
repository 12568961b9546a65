//! The choice of encoding.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::sink::Sink;
use super::{compact, complete, plain, tseitin};
use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::error::{Error, Limit, quoted};

/// How a problem becomes clauses. All keep the models and the count.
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
    /// bundles of edges, or clauses that are proved propagation complete. The others always encode BDDs.
    #[default]
    Auto,
}

impl Encoding {
    /// Every encoding.
    pub const ALL: &[Self] = &[
        Self::Compact,
        Self::Plain,
        Self::Complete,
        Self::Tseitin,
        Self::Auto,
    ];

    /// The name that `--encoding` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compact => "compact",
            Self::Plain => "plain",
            Self::Complete => "complete",
            Self::Tseitin => "tseitin",
            Self::Auto => "auto",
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
            (None, Self::Compact | Self::Auto) => compact::encode(diagram, self == Self::Auto, out),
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
        Self::ALL
            .iter()
            .copied()
            .find(|encoding| encoding.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::Usage(format!(
                    "{} is not an encoding; choose one of {}",
                    quoted(name),
                    Self::ALL.iter().join(", ")
                ))
            })
    }
}
