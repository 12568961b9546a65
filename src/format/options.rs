//! What a caller can say about an input.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use itertools::Itertools;

use crate::error::{Error, quoted};

/// A format that [`read`](super::read) takes. It parses from, and prints as, its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF, with XOR and cardinality lines.
    Dimacs,
    /// DDDMP 1.0 to 3.0, text or binary.
    Dddmp,
    /// The dumps of BuDDy and JavaBDD.
    Buddy,
    /// The text form of biodivine-lib-bdd.
    BiodivineString,
    /// The binary form of biodivine-lib-bdd.
    BiodivineBytes,
    /// The JSON of Python's `dd`.
    DdJson,
    /// A formula over named variables.
    Formula,
    /// A truth table.
    Table,
    /// Linear pseudo-Boolean constraints.
    Opb,
    /// A sentential decision diagram.
    Sdd,
    /// An if-then-else graph.
    Ite,
    /// A feature model in the Universal Variability Language.
    Uvl,
    /// A feature model in FeatureIDE's XML, plain or extended.
    FeatureIde,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Dimacs,
        Self::Dddmp,
        Self::Buddy,
        Self::BiodivineString,
        Self::BiodivineBytes,
        Self::DdJson,
        Self::Formula,
        Self::Table,
        Self::Opb,
        Self::Sdd,
        Self::Ite,
        Self::Uvl,
        Self::FeatureIde,
    ];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dimacs => "dimacs",
            Self::Dddmp => "dddmp",
            Self::Buddy => "buddy",
            Self::BiodivineString => "biodivine-string",
            Self::BiodivineBytes => "biodivine-bytes",
            Self::DdJson => "dd-json",
            Self::Formula => "formula",
            Self::Table => "table",
            Self::Opb => "opb",
            Self::Sdd => "sdd",
            Self::Ite => "ite",
            Self::Uvl => "uvl",
            Self::FeatureIde => "featureide",
        }
    }

    pub(super) fn is_dump(self) -> bool {
        matches!(
            self,
            Self::Dddmp | Self::Buddy | Self::BiodivineString | Self::BiodivineBytes | Self::DdJson
        )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let canonical = match lower.as_str() {
            "cnf" | "cnf+" | "knf" => "dimacs",
            "xml" => "featureide",
            "json" => "dd-json",
            other => other,
        };
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == canonical)
            .ok_or_else(|| {
                Error::Usage(format!(
                    "{} is not a format; choose one of {}",
                    quoted(name),
                    Self::ALL.iter().join(", ")
                ))
            })
    }
}

/// How much a file may depart from its format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strictness {
    /// Every departure is an error.
    Strict,
    /// Harmless departures pass. Signs of a cut-off file are errors.
    #[default]
    Normal,
    /// A file that may be cut off is read too, with a warning.
    Relaxed,
}

/// Options for [`read`](super::read).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it should not be detected.
    pub format: Option<Format>,
    /// How much the file may depart from its format.
    pub strictness: Strictness,
    /// Which function of a dump to read: its name, or its position counted from 0.
    pub root: Option<String>,
    /// The number of variables, where the file has lost it or gives a mere marker.
    pub var_count: Option<usize>,
    /// An SDD's vtree, if it does not lie beside the SDD.
    pub vtree: Option<PathBuf>,
    /// Read DIMACS as a solver does, so that nothing is skipped or mended: a last lone `0` is the
    /// empty clause, and an end mark or a last clause without its `0` is an error.
    pub verbatim: bool,
}
