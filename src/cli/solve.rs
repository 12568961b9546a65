//! `longedge solve`

use std::convert::Infallible;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use itertools::Itertools;
use longedge::solve::{self, Answer};
use longedge::{Error, Limit, Problem, Result, Var, format};
use serde_json::json;

use super::args::{Destination, Source};
use super::cleanup::{self, Guard};
use super::output::{OutputFile, check_distinct};
use super::simplify::{ProofFile, Techniques, figures, non_negative};
use super::status::verdict;
use super::{Context, Status};

/// How long a signal waits for an outside solver to be ended.
const GRACE: Duration = Duration::from_secs(2);

/// Decide the input, and print `s` and `v` lines
///
/// Simplifies first, and gives what is left to the embedded solver or to --solver. Each model is
/// checked against the input, and repeated by name in a comment if there are names.
/// Exits with 10 if satisfiable, 20 if not, and 0 if unknown.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge solve pigeons.cnf --proof pigeons.lrat\n  \
                        longedge solve in.cnf --solver 'kissat -q' --time-limit 60"
)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    /// Run this solver, without a shell, on the simplified formula
    ///
    /// The formula's path is appended, and then the proof's if there is to be one, unless {input}
    /// and {proof} say where they go. MiniSat needs 'minisat {input} {result}'.
    #[arg(long, value_name = "COMMAND", value_parser = split_command)]
    solver: Option<Words>,
    /// If unsatisfiable, write a refutation: LRAT if FILE ends in .lrat, otherwise DRAT
    #[arg(long, value_name = "FILE", conflicts_with = "all")]
    proof: Option<PathBuf>,
    /// Write DRAT in binary
    #[arg(long, requires = "proof")]
    binary_proof: bool,
    /// Print every model, each on one line; with a projection, one per assignment of it
    #[arg(long)]
    all: bool,
    /// Give up after this many seconds, with `s UNKNOWN`
    #[arg(long, value_name = "SECONDS", value_parser = non_negative)]
    time_limit: Option<f64>,
    #[command(flatten)]
    techniques: Techniques,
}

#[derive(Clone)]
struct Words(Vec<String>);

fn split_command(text: &str) -> Result<Words, &'static str> {
    shlex::split(text)
        .filter(|words| !words.is_empty())
        .map(Words)
        .ok_or("expected a command, with its quotes closed")
}

pub fn satisfiable(answer: &Answer) -> Option<bool> {
    (*answer != Answer::Unknown).then_some(*answer != Answer::Unsatisfiable)
}

pub fn status_of(answer: &Answer) -> Status {
    satisfiable(answer).map_or(Status::Done, |yes| {
        if yes {
            Status::Satisfiable
        } else {
            Status::Unsatisfiable
        }
    })
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let started = Instant::now();
    check_distinct(args.destination.output.as_deref(), &[args.proof.as_deref()])?;
    let mut out = args.destination.create()?;
    let mut proof = args
        .proof
        .as_deref()
        .map(|path| ProofFile::create(path, args.binary_proof))
        .transpose()?;
    let problem = args.source.read(context)?;
    let mut options = solve::Options::default();
    options.simplify = args.techniques.options();
    options.solver = args.solver.map(|words| words.0);
    let limit = args
        .time_limit
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    options.time_limit = limit.map(|limit| limit.saturating_sub(started.elapsed()));

    if args.all {
        let status = list_models(&problem, &mut options, &mut out, context)?;
        out.commit()?;
        return Ok(status);
    }
    let solved = {
        let _watch = end_solver_on_signal(&mut options);
        solve::solve(&problem, &options, proof.as_mut().map(ProofFile::proof))?
    };
    let mut figures = figures("solve", solved.report(), context);
    figures["satisfiable"] = satisfiable(solved.answer()).into();
    context.write_stats(figures)?;
    if let (Answer::Unsatisfiable, Some(proof)) = (solved.answer(), proof) {
        proof.file.commit()?;
    }
    verdict(
        status_of(solved.answer()),
        out.write_whole(|out| {
            format::write_answer(&mut *out, solved.answer())?;
            match solved.answer() {
                Answer::Satisfiable(model) => write_by_name(out, &names_of(&problem), model),
                _ => Ok(()),
            }
        }),
    )
}

fn names_of(problem: &Problem) -> Vec<(Var, &str)> {
    let vars = (0..problem.var_count()).map(Var::from_index);
    vars.filter_map(|var| Some((var, problem.name(var)?)))
        .collect()
}

/// Writes a comment such as `c sun=1 rain=0`, if there are names.
pub fn write_by_name(
    out: &mut impl Write,
    names: &[(Var, impl AsRef<str>)],
    values: &[bool],
) -> io::Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let pairs = names.iter().map(|(var, name)| {
        let name = name.as_ref().replace(char::is_control, " ");
        format!("{name}={}", u8::from(values[var.index()]))
    });
    writeln!(out, "c {}", pairs.format(" "))
}

fn list_models(
    problem: &Problem,
    options: &mut solve::Options,
    out: &mut OutputFile,
    context: &Context,
) -> Result<Status> {
    let (mut count, mut ended, names) = (0u64, Ok(()), names_of(problem));
    let watch = end_solver_on_signal(options);
    match solve::models(problem, options) {
        Err(error) => ended = Err(error),
        Ok(mut models) => out.write_with(|out| {
            while let Some(model) = models
                .next()
                .and_then(|model| model.map_err(|error| ended = Err(error)).ok())
            {
                if count == 0 {
                    writeln!(out, "s SATISFIABLE")?;
                }
                count += 1;
                format::write_model(&mut *out, &model)?;
                write_by_name(out, &names, &model)?;
            }
            Ok(())
        })?,
    }
    drop(watch);
    let complete = match ended {
        Err(Error::Budget(Limit::Cancelled | Limit::Steps)) => false,
        other => other.map(|()| true)?,
    };
    context.write_stats(json!({ "command": "solve", "models": count, "complete": complete }))?;
    let (last, status) = match (count, complete) {
        (0, true) => ("s UNSATISFIABLE".to_owned(), Status::Unsatisfiable),
        (0, false) => ("s UNKNOWN".to_owned(), Status::Done),
        (_, true) => (format!("c models: {count}"), Status::Satisfiable),
        (_, false) => (
            format!("c stopped early; models so far: {count}"),
            Status::Done,
        ),
    };
    out.write_with(|out| writeln!(out, "{last}"))?;
    Ok(status)
}

/// While the result lives, a signal cancels the work and waits for the library to end its child and
/// remove its files. The sender comes first, so that it is dropped before the guard has to wait.
fn end_solver_on_signal(options: &mut solve::Options) -> Option<(mpsc::Sender<()>, Guard)> {
    options.solver.as_ref()?;
    let cancel = Arc::new(AtomicBool::new(false));
    options.simplify.cancel = Some(Arc::clone(&cancel));
    let (working, done) = mpsc::channel();
    let undo = move || {
        cancel.store(true, Relaxed);
        let _ = done.recv_timeout(GRACE);
    };
    cleanup::guarded(|| Ok::<_, Infallible>((working, undo))).ok()
}
