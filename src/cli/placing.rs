//! The options that put a constraint inside the user's own formula.

use std::path::{Path, PathBuf};

use longedge::compose::{Condition, Placed, Placement};
use longedge::{Error, Lit, Problem, Result};

use super::Context;
use super::args::{Compiling, Reading, open};
use super::encode::Style;

/// Where the constraint goes.
#[derive(clap::Args)]
pub struct Placing {
    /// The literals that the input's variables stand for, in order, such as 7,-3,12
    #[arg(long, value_name = "LITS", allow_hyphen_values = true, value_parser = literals, help_heading = "Placement")]
    bind: Option<std::vec::Vec<Lit>>,
    /// The constraint must hold when LIT does
    #[arg(long = "if", value_name = "LIT", allow_negative_numbers = true, value_parser = literal, help_heading = "Placement")]
    condition: Option<Lit>,
    /// LIT is true exactly when the constraint holds
    #[arg(long, value_name = "LIT", conflicts_with = "condition", allow_negative_numbers = true, value_parser = literal, help_heading = "Placement")]
    iff: Option<Lit>,
    /// Added variables start at N, above all that are in use
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(i32).range(1..), help_heading = "Placement")]
    first_var: Option<i32>,
    /// BASE's clauses come first; without --bind, variables match by name, or else by number
    #[arg(long, value_name = "BASE", help_heading = "Placement")]
    into: Option<PathBuf>,
}

fn literal(text: &str) -> Result<Lit, String> {
    let lit = text.parse().ok().and_then(Lit::from_dimacs);
    lit.ok_or_else(|| format!("{text:?} is no literal, which is a 32-bit integer other than 0"))
}

fn literals(text: &str) -> Result<Vec<Lit>, String> {
    let items = text.split(',').filter(|_| !text.is_empty());
    let words = items.flat_map(|item| match item.trim() {
        "" => vec![""],
        item => item.split_whitespace().collect(),
    });
    words.map(literal).collect()
}

impl Placing {
    /// Refuses to read BASE from standard input if the input or one of `others` is read from there.
    pub fn check_stdin(
        &self,
        input: Option<&Path>,
        is_formula: bool,
        others: &[&Option<PathBuf>],
    ) -> Result<()> {
        let stdin = Some(Path::new("-"));
        let is_taken = input == stdin
            || (input.is_none() && !is_formula)
            || others.iter().any(|path| path.as_deref() == stdin);
        match is_taken && self.into.as_deref() == stdin {
            true => Err(Error::Usage(
                "--into: standard input is read for another file".to_owned(),
            )),
            false => Ok(()),
        }
    }

    pub fn place(
        &self,
        input: Problem,
        (reading, style, compiling): (&Reading, &Style, &Compiling),
        context: &Context,
    ) -> Result<Placed> {
        let reading = Reading {
            strict: reading.strict,
            relaxed: reading.relaxed,
            ..Reading::default()
        };
        let read = |path: &Path| reading.read(open(Some(path))?, context);
        let mut placement = Placement::default();
        placement.bind = self.bind.clone();
        placement.condition = self
            .condition
            .map(Condition::If)
            .or(self.iff.map(Condition::Iff));
        placement.first_var = self.first_var.and_then(Lit::from_dimacs).map(Lit::var);
        placement.into = self.into.as_deref().map(read).transpose()?;
        let options = style.options(compiling.without_order(context));
        let placed = placement
            .apply(input, &options)
            .map_err(|error| self.with_flag(error))?;
        placed
            .warnings()
            .iter()
            .for_each(|warning| context.warn(warning));
        Ok(placed)
    }

    /// The library's errors open with the name of a field.
    fn with_flag(&self, error: Error) -> Error {
        let Error::Usage(message) = error else {
            return error;
        };
        let (field, fault) = message.split_once(": ").unwrap_or_default();
        Error::Usage(match field {
            "bind" | "first_var" | "into" => format!("--{}: {fault}", field.replace('_', "-")),
            "condition" if self.iff.is_some() => format!("--iff: {fault}"),
            "condition" => format!("--if: {fault}"),
            _ => message,
        })
    }
}
