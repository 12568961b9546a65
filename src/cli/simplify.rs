//! `longedge simplify`

use std::path::{Path, PathBuf};

use itertools::Itertools;
use longedge::proof::{self, Proof};
use longedge::simplify::{self, Report};
use longedge::{Error, Problem, Result, Var, format};
use serde_json::{Value, json};

use super::args::{Destination, Source};
use super::output::{OutputFile, check_distinct};
use super::{Context, Status};

/// Write DIMACS that is satisfiable exactly if the input is, and easier to solve
///
/// Runs Gaussian elimination, sums cardinality constraints, and eliminates variables with BDDs.
/// Where that gains little, the input's clauses pass through unchanged.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge simplify in.cnf --witness w | kissat | longedge extend w"
)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    /// Write what `extend` needs to turn a model of the output into one of the input
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write the proof's first part, which a solver's DRAT completes; LRAT if FILE ends in .lrat
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Write DRAT in binary, to go before a solver's binary proof
    #[arg(long, requires = "proof")]
    binary_proof: bool,
    /// Keep the input's models on these variables, given by number, range or name: 1,5-9,NAME
    #[arg(long, value_name = "VARS", value_delimiter = ',')]
    keep: Vec<String>,
    #[command(flatten)]
    techniques: Techniques,
}

/// How hard, and by what means, a formula is simplified.
#[derive(clap::Args)]
pub struct Techniques {
    /// A factor on every budget of steps
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = non_negative, help_heading = "Simplification")]
    effort: f64,
    /// The most BDD nodes that elimination holds at once [default: 16777216]
    #[arg(long, value_name = "N", help_heading = "Simplification")]
    max_nodes: Option<usize>,
    /// Take every gain, for a solver without a preprocessor of its own
    #[arg(long, help_heading = "Simplification")]
    eager: bool,
    /// Leave out techniques
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        ignore_case = true,
        help_heading = "Simplification"
    )]
    without: Vec<Technique>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Technique {
    Parity,
    Cardinality,
    Elimination,
}

pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .ok_or("expected a number, 0 or more")
}

impl Techniques {
    pub fn options(&self) -> simplify::Options {
        let mut options = simplify::Options::default();
        options.effort = self.effort;
        options.max_nodes = self.max_nodes.unwrap_or(options.max_nodes);
        options.eager = self.eager;
        options.parity = !self.without.contains(&Technique::Parity);
        options.cardinality = !self.without.contains(&Technique::Cardinality);
        options.elimination = !self.without.contains(&Technique::Elimination);
        options
    }
}

/// The file of `--proof`, still to be committed.
pub struct ProofFile {
    pub file: OutputFile,
    format: proof::Format,
    name: String,
}

impl ProofFile {
    pub fn create(path: &Path, binary: bool) -> Result<Self> {
        let format = match (proof::Format::of_path(path), binary) {
            (proof::Format::Lrat, true) => {
                return Err(Error::Usage(
                    "--binary-proof is for DRAT, not LRAT".to_owned(),
                ));
            }
            (_, true) => proof::Format::BinaryDrat,
            (format, false) => format,
        };
        Ok(Self {
            file: OutputFile::create(Some(path))?,
            format,
            name: path.display().to_string(),
        })
    }

    pub fn proof(&mut self) -> Proof<'_> {
        Proof::new(&mut self.file, self.format, &self.name)
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    check_distinct(
        args.destination.output.as_deref(),
        &[args.witness.as_deref(), args.proof.as_deref()],
    )?;
    let mut out = args.destination.create()?;
    let mut witness = args
        .witness
        .as_deref()
        .map(|path| OutputFile::create(Some(path)))
        .transpose()?;
    let mut proof = args
        .proof
        .as_deref()
        .map(|path| ProofFile::create(path, args.binary_proof))
        .transpose()?;
    let problem = args.source.read(context)?;
    let mut options = args.techniques.options();
    // A name such as `x[0,1]` has been split at its commas.
    let items = args.keep.iter().cloned().coalesce(|item, next| {
        match item.rfind('[') > item.rfind(']') && next.starts_with(|c: char| c.is_ascii_digit()) {
            true => Ok(format!("{item},{next}")),
            false => Err((item, next)),
        }
    });
    for item in items {
        options.keep.extend(parse_kept(item.trim(), &problem)?);
    }
    let simplified = simplify::simplify(&problem, &options, proof.as_mut().map(ProofFile::proof))?;

    if proof
        .as_ref()
        .is_some_and(|proof| proof.format == proof::Format::Lrat)
        && simplified.verdict().is_none()
    {
        context.warn(
            "no solver can complete an LRAT proof that is only begun; use DRAT, or `solve --proof`",
        );
    }
    if let Some(file) = &mut witness {
        file.write_with(|file| format::write_witness(file, simplified.witness()))?;
    }
    let cnf = simplified.problem().to_cnf()?;
    let mut figures = figures("simplify", simplified.report(), context);
    figures["input_variables"] = problem.var_count().into();
    figures["variables"] = cnf.var_count().into();
    figures["clauses"] = cnf.clause_count().into();
    figures["literals"] = cnf.literal_count().into();
    context.clear_progress();
    // The last step of a pipe may want the witness as soon as the solver has seen the formula.
    let mut beside = [witness, proof.map(|proof| proof.file)]
        .into_iter()
        .flatten();
    if args
        .destination
        .output
        .as_deref()
        .is_none_or(|path| !path.is_file() && path.exists() || path == "-")
    {
        beside.try_for_each(OutputFile::commit)?;
    }
    out.write_with(|out| format::write_dimacs(out, simplified.problem()))?;
    context.write_stats(figures)?;
    beside.chain([out]).try_for_each(OutputFile::commit)?;
    Ok(Status::Done)
}

/// The report as statistics, which `-v` shows too.
pub fn figures(command: &str, report: &Report, context: &Context) -> Value {
    let techniques = json!({
        "units": report.units,
        "parity": {
            "constraints": report.parity_constraints,
            "conclusions": report.parity_conclusions,
            "eliminated": report.parity_eliminated,
            "cut_short": report.parity_cut_short,
        },
        "cardinality": {
            "constraints": report.cardinality_constraints,
            "summed": report.cardinality_summed,
            "cut_short": report.cardinality_cut_short,
        },
        "elimination": {
            "eliminated": report.bdd_eliminated,
            "prime_covers": report.prime_covers,
            "encoded_bdds": report.encoded_bdds,
            "cut_short": report.elimination_cut_short,
        },
    });
    techniques
        .as_object()
        .into_iter()
        .flatten()
        .for_each(|(name, counts)| context.note(format_args!("{name}: {counts}")));
    json!({
        "command": command,
        "satisfiable": report.verdict,
        "unchanged": report.unchanged,
        "proof_clauses": report.proof_clauses,
        "techniques": techniques,
    })
}

fn parse_kept(item: &str, problem: &Problem) -> Result<Vec<Var>> {
    let count = problem.var_count();
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    let kept = match (first.parse::<usize>(), last.parse::<usize>()) {
        (Ok(first), Ok(last)) => {
            (1 <= first && first <= last && last <= count).then(|| first - 1..last)
        }
        _ => (0..count)
            .find(|&index| problem.name(Var::from_index(index)) == Some(item))
            .map(|index| index..index + 1),
    };
    let fault = || {
        format!("--keep: {item:?} is no variable's name, and no number or range from 1 to {count}")
    };
    Ok(kept
        .ok_or_else(|| Error::Usage(fault()))?
        .map(Var::from_index)
        .collect())
}
