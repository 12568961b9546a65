//! `longedge check`

use std::io::Write;
use std::path::{Path, PathBuf};

use longedge::check::{self, Outcome};
use longedge::encode::{self, Encoding};
use longedge::format::Format;
use longedge::{Error, Result};
use serde_json::json;

use super::args::{Compiling, Destination, Reading, open};
use super::encode::Style;
use super::{Context, Status};

/// Prove with the embedded solver that an encoding has the input's models
///
/// Both directions are proved. One extension per model and domain consistency are tried under all
/// assignments of a small input, and sampled on a large one. Give the --order and --max-nodes that
/// ENCODED was made with, or a large proof may stay undecided. Exit status: 0 passed, 3 failed,
/// 4 undecided.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  longedge check model.dimacs model.dc.cnf")]
pub struct Args {
    /// The input, in any format; with -e, the encoding
    #[arg(value_name = "INPUT")]
    input: Option<PathBuf>,
    /// The encoding to judge, as DIMACS [default: encode INPUT now]
    #[arg(value_name = "ENCODED", conflicts_with = "formula")]
    encoded: Option<PathBuf>,
    /// A formula in place of INPUT
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "FORMULA",
        allow_hyphen_values = true
    )]
    formula: Option<String>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    style: Style,
    /// Do not ask for domain consistency, as for another tool's encoding
    #[arg(long)]
    no_consistency: bool,
    /// The most assignments to sample
    #[arg(long, value_name = "N", default_value_t = check::Options::default().samples)]
    samples: usize,
    /// The seed of the samples
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The budget of each proof, in steps
    #[arg(long, value_name = "N", default_value_t = check::Options::default().max_steps)]
    max_steps: u64,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    compiling: Compiling,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let is_stdin = |path: &Option<PathBuf>| path.as_deref() == Some(Path::new("-"));
    if is_stdin(&args.input) && is_stdin(&args.encoded) {
        return Err(Error::Usage(
            "only one of INPUT and ENCODED can be standard input".to_owned(),
        ));
    }
    let out = args.destination.create()?;
    let (input, encoded_path) = match &args.formula {
        Some(formula) => (args.reading.read_formula(formula, context)?, &args.input),
        None => (
            args.reading.read(open(args.input.as_deref())?, context)?,
            &args.encoded,
        ),
    };
    let mut options = check::Options::default();
    options.consistency = !args.no_consistency && args.style.encoding != Some(Encoding::Tseitin);
    (options.samples, options.seed, options.max_steps) = (args.samples, args.seed, args.max_steps);
    options.compile = args.compiling.options(&input, context)?;

    let report = match encoded_path {
        Some(path) => {
            let Reading {
                strict, relaxed, ..
            } = args.reading;
            let reading = Reading {
                from: Some(Format::Dimacs),
                strict,
                relaxed,
                verbatim: true,
                ..Reading::default()
            };
            check::check(&input, &reading.read(open(Some(path))?, context)?, &options)?
        }
        None => check::check(
            &input,
            encode::encode(&input, &args.style.options(options.compile.clone()))?.problem(),
            &options,
        )?,
    };
    let (outcome, status) = match report.outcome() {
        Outcome::Passed => ("passed", Status::Done),
        Outcome::Failed => ("failed", Status::Failed),
        Outcome::Undecided => ("undecided", Status::Undecided),
    };
    let counterexample = report
        .counterexample()
        .map(|lits| lits.iter().map(|lit| lit.to_dimacs()).collect::<Vec<_>>());
    context.write_stats(
        json!({ "command": "check", "outcome": outcome, "counterexample": counterexample }),
    )?;
    super::status::verdict(status, out.write_whole(|out| write!(out, "{report}")))
}
