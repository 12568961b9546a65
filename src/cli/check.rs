//! `longedge check`

use std::io::Write;
use std::path::{Path, PathBuf};

use longedge::check::{self, Certificate, Outcome};
use longedge::encode::Encoding;
use longedge::format::Format;
use longedge::{Error, Result};
use serde_json::json;

use super::args::{Compiling, Destination, Reading, open};
use super::encode::Style;
use super::placing::Placing;
use super::{Context, Status};

/// Prove that an encoding has the input's models, each once, and is domain consistent
///
/// With the certificate that `encode` wrote, all three are proved at any size. Without one, the
/// input is encoded again, so give the --order and --max-nodes that ENCODED was made with. Any
/// other CNF is searched for counterexamples, and sampled where that does not finish.
/// Exit status: 0 passed, 3 failed, 4 undecided.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge check model.dimacs model.dc.cnf --certificate model.cert --require-proof"
)]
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
    /// The proof that `encode --certificate` wrote for ENCODED
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Exit 4 if a claim is only sampled
    #[arg(long)]
    require_proof: bool,
    /// Do not ask for domain consistency, as for another tool's encoding
    #[arg(long)]
    no_consistency: bool,
    /// Do not ask that each model extends in only one way
    #[arg(long)]
    no_count: bool,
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
    placing: Placing,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    compiling: Compiling,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let is_stdin = |path: &Option<PathBuf>| path.as_deref() == Some(Path::new("-"));
    let paths = [&args.input, &args.encoded, &args.certificate];
    if paths.into_iter().filter(|path| is_stdin(path)).count() > 1 {
        return Err(Error::Usage(
            "only one of INPUT, ENCODED and the certificate can be standard input".to_owned(),
        ));
    }
    let encoded_path = if args.formula.is_some() {
        &args.input
    } else {
        &args.encoded
    };
    if args.certificate.is_some() && encoded_path.is_none() {
        return Err(Error::Usage(
            "--certificate needs the ENCODED that it was written with".to_owned(),
        ));
    }
    (args.placing).check_stdin(args.input.as_deref(), args.formula.is_some(), &paths)?;
    let out = args.destination.create()?;
    let input = match &args.formula {
        Some(formula) => args.reading.read_formula(formula, context)?,
        None => args.reading.read(open(args.input.as_deref())?, context)?,
    };
    let settings = (&args.reading, &args.style, &args.compiling);
    let placed = args.placing.place(input, settings, context)?;
    let mut options = check::Options::default();
    options.consistency = !args.no_consistency && args.style.encoding != Some(Encoding::Tseitin);
    (options.samples, options.seed, options.max_steps) = (args.samples, args.seed, args.max_steps);
    (options.whole, options.project) = (args.style.whole, args.style.project);
    options.count = !args.no_count;
    options.require_proof = args.require_proof;
    options.compile = args.compiling.options(placed.problem(), context)?;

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
            let encoded = reading.read(open(Some(path))?, context)?;
            match &args.certificate {
                Some(path) => {
                    let certificate = Certificate::read(open(Some(path))?)?;
                    placed.check(&encoded, Some(&certificate), &options)?
                }
                None => placed.check(&encoded, None, &options)?,
            }
        }
        None => {
            let style = args.style.options(options.compile.clone());
            let (encoded, certificate) = check::certify(placed.problem(), &style)?;
            placed.check(&placed.join(&encoded), Some(&certificate), &options)?
        }
    };
    let (outcome, status) = match report.outcome() {
        Outcome::Passed => ("passed", Status::Done),
        Outcome::Failed => ("failed", Status::Failed),
        Outcome::Undecided => ("undecided", Status::Undecided),
    };
    let counterexample = report
        .counterexample()
        .map(|lits| lits.iter().map(|lit| lit.to_dimacs()).collect::<Vec<_>>());
    let verdicts = report.verdicts().iter();
    let claims: serde_json::Map<_, _> = verdicts
        .map(|(claim, verdict)| (claim.name().to_owned(), verdict.to_string().into()))
        .collect();
    context.write_stats(
        json!({ "command": "check", "outcome": outcome, "claims": claims, "counterexample": counterexample }),
    )?;
    super::status::verdict(status, out.write_whole(|out| write!(out, "{report}")))
}
