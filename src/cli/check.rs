//! `longedge check`

use std::io::Write;
use std::path::{Path, PathBuf};

use longedge::check::{self, Certificate, Claim, Outcome, Report};
use longedge::encode::Encoding;
use longedge::format::Format;
use longedge::{Error, Lit, Result};
use serde_json::{Value, json};

use super::args::{Compiling, Destination, Reading, open};
use super::encode::Style;
use super::placing::Placing;
use super::{Context, Status};

/// Prove that an encoding has the input's models, each once, and is domain consistent
///
/// With the certificate that `encode` wrote, all three are proved at any size. Without one, the
/// input is encoded again, so give the --order and --max-nodes that ENCODED was made with. Any
/// other CNF is decided with BDDs, and sampled where that does not finish. If the input's variables
/// are not its first, --bind or the names in both files say which they are.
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
    let mut out = args.destination.create()?;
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

    let mut written = Ok(());
    let print = |lines: &str| {
        context.clear_progress();
        if written.is_ok() {
            written = out.write_with(|out| out.write_all(lines.as_bytes()));
        }
    };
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
            let read = |path: &Path| Certificate::read(open(Some(path))?);
            let certificate = args.certificate.as_deref().map(read).transpose()?;
            placed.check_aloud(&encoded, certificate.as_ref(), &options, print)?
        }
        None => {
            let style = args.style.options(options.compile.clone());
            let (encoded, certificate) = check::certify(placed.problem(), &style)?;
            placed.check_aloud(&placed.join(&encoded), Some(&certificate), &options, print)?
        }
    };
    let (outcome, status) = match report.outcome() {
        Outcome::Passed => ("passed", Status::Done),
        Outcome::Failed => ("failed", Status::Failed),
        Outcome::Undecided => ("undecided", Status::Undecided),
    };
    report
        .warnings()
        .iter()
        .for_each(|warning| context.warn(warning));
    context.clear_progress();
    let mut ending = String::new();
    if report.fails_only_the_count() {
        ending += "only the count fails; with --no-count, a model may extend in several ways\n";
    }
    let written = written
        .and_then(|()| out.write_with(|out| writeln!(out, "{ending}{}", report.conclusion())));
    let verdicts = report.verdicts().iter();
    let claims: serde_json::Map<_, _> = verdicts
        .map(|(claim, verdict)| (claim.name().to_owned(), verdict.to_string().into()))
        .collect();
    context.write_stats(json!({
        "command": "check",
        "outcome": outcome,
        "claims": claims,
        "counterexample": report.counterexample().map(numbers),
        "propagation": {
            "conflicts": grade(&report, Claim::Conflicts),
            "literals": grade(&report, Claim::Consistency),
        },
    }))?;
    super::status::verdict(status, written.and_then(|()| out.commit()))
}

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

/// One step of domain consistency, for `--stats`. The counts are strings, since they can be huge.
fn grade(report: &Report, claim: Claim) -> Value {
    let (verdict, share) = (report.verdict(claim), report.share(claim));
    let share = share.as_ref();
    json!({
        "verdict": verdict.unwrap_or(&check::Verdict::NotClaimed).to_string(),
        "counterexample": verdict.and_then(|it| it.counterexample()).map(numbers),
        "share": share.map(|it| it.fraction()),
        "exact": share.map(|it| it.is_exact()),
        "missed": share.map(|it| it.missed().to_string()),
        "assignments": share.map(|it| it.assignments().to_string()),
    })
}
