//! `longedge equiv`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use longedge::equiv::{self, Comparison, Matching, Method, Verdict};
use longedge::{Error, Problem, Result, Var};
use serde_json::json;

use super::args::{Compiling, Destination, Reading, open};
use super::solve::write_by_name;
use super::{Context, Status};

/// Decide whether two inputs have the same models
///
/// The output is `equivalent`, or an assignment on which they differ, with exit status 3.
/// Projections and weights play no part. To compare an encoding with its input, use `check`.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  longedge equiv model.cnf model.dddmp\n  longedge equiv -e 'a -> b' -e '!b -> !a'"
)]
pub struct Args {
    /// The inputs, in any formats; one may be `-`, standard input
    #[arg(value_names = ["A", "B"], num_args = 0..=2)]
    inputs: Vec<PathBuf>,
    /// A formula in place of a file; formulas count as coming after files
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "FORMULA",
        allow_hyphen_values = true
    )]
    formulas: Vec<String>,
    #[command(flatten)]
    destination: Destination,
    /// How to compare
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    method: MethodName,
    /// How to match the variables
    #[arg(
        long = "match",
        value_name = "HOW",
        value_enum,
        default_value = "auto",
        ignore_case = true
    )]
    matching: MatchingName,
    #[command(flatten)]
    reading: Reading,
    /// The root of B, if --root is for A alone
    #[arg(long, value_name = "N|NAME", help_heading = "Input")]
    second_root: Option<String>,
    /// The vtree of B, if --vtree is for A alone
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    second_vtree: Option<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Whatever suits the inputs, exact where the budget allows
    Auto,
    /// Both BDDs in one order
    Bdd,
    /// The embedded solver
    Solver,
    /// Random points of a prime field; for SDDs, dumps and variable-partitioned graphs
    Random,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MatchingName {
    /// By name where the inputs have the same names, else by number
    Auto,
    /// By name
    Name,
    /// By number
    Number,
}

impl Args {
    fn read(&self, context: &Context) -> Result<[Problem; 2]> {
        let given = self.inputs.len() + self.formulas.len();
        if given != 2 {
            return Err(Error::Usage(format!(
                "equiv compares two inputs, as files or with -e, but got {given}"
            )));
        } else if self
            .inputs
            .iter()
            .filter(|&path| path == Path::new("-"))
            .count()
            == 2
        {
            return Err(Error::Usage(
                "only one input can be standard input".to_owned(),
            ));
        }
        let mut second = self.reading.clone();
        second.root = self.second_root.clone().or(second.root);
        second.vtree = self.second_vtree.clone().or(second.vtree);
        let read = |index: usize, reading: &Reading| match self.inputs.get(index) {
            Some(path) => reading.read(open(Some(path))?, context),
            // Beside a file, the options for reading are about the file.
            None if self.inputs.is_empty() => reading.read_formula(&self.formulas[index], context),
            None => Reading::default().read_formula(&self.formulas[0], context),
        };
        Ok([read(0, &self.reading)?, read(1, &second)?])
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let out = args.destination.create()?;
    let [first, second] = args.read(context)?;
    let mut options = equiv::Options::default();
    options.compile = args.compiling.options(&first, context)?;
    options.method = match args.method {
        MethodName::Auto => Method::Auto,
        MethodName::Bdd => Method::Bdd,
        MethodName::Solver => Method::Solver,
        MethodName::Random => Method::Random,
    };
    options.matching = match args.matching {
        MatchingName::Auto => Matching::Auto,
        MatchingName::Name => Matching::Name,
        MatchingName::Number => Matching::Number,
    };
    let comparison = equiv::compare(&first, &second, &options)?;
    context.clear_progress();
    comparison
        .warnings
        .iter()
        .for_each(|warning| context.warn(format_args!("{warning}; see --match")));
    let different = matches!(comparison.verdict, Verdict::Different { .. });
    context.write_stats(json!({
        "command": "equiv",
        "equivalent": !different,
        "exact": !matches!(comparison.verdict, Verdict::ProbablyEquivalent { .. }),
        "matching": format!("{:?}", comparison.matching).to_lowercase(),
        "method": comparison.decided_by,
    }))?;
    let status = if different {
        Status::Failed
    } else {
        Status::Done
    };
    super::status::verdict(
        status,
        out.write_whole(|out| write_verdict(out, &comparison)),
    )
}

fn write_verdict(out: &mut impl Write, comparison: &Comparison) -> io::Result<()> {
    match &comparison.verdict {
        Verdict::Different {
            values,
            first_holds,
        } => {
            writeln!(
                out,
                "different: only the {} input holds under",
                if *first_holds { "first" } else { "second" }
            )?;
            let lits = values
                .iter()
                .enumerate()
                .map(|(index, &value)| Var::from_index(index).lit(value).to_dimacs());
            writeln!(out, "v {}", lits.chain([0]).format(" "))?;
            write_by_name(out, &comparison.names, values)
        }
        Verdict::ProbablyEquivalent { bits } => {
            writeln!(
                out,
                "equivalent\nc by evaluation at random points, with an error probability below 2^-{bits}"
            )
        }
        _ => writeln!(out, "equivalent"),
    }
}
