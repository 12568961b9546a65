//! `longedge extend`

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use longedge::format::{self, Input};
use longedge::solve::Answer;
use longedge::{Error, Result};
use serde_json::json;

use super::args::{self, Destination};
use super::solve::{satisfiable, status_of};
use super::status::verdict;
use super::{Context, Status};

/// Turn a solver's answer for a simplified formula into an answer for the original
///
/// A model is printed only if it satisfies the original clauses, which the witness holds.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge simplify in.cnf --witness w | kissat | longedge extend w"
)]
pub struct Args {
    /// The file that `simplify --witness` wrote
    #[arg(value_name = "WITNESS")]
    witness: PathBuf,
    /// The solver's `s` and `v` lines, or MiniSat's result file [default: standard input]
    #[arg(value_name = "SOLVER_OUTPUT")]
    answer: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let stdin = Path::new("-");
    let path = args.answer.as_deref().unwrap_or(stdin);
    if path == stdin && args.witness == stdin {
        return Err(Error::Usage(
            "the witness and the solver's output cannot both be standard input".to_owned(),
        ));
    }
    let out = args.destination.create()?;
    // In a pipe, the witness is in place only by the time the solver has finished.
    let name = if path == stdin {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    };
    let mut output = Vec::new();
    let read = if path == stdin {
        io::stdin().read_to_end(&mut output).map(drop)
    } else {
        std::fs::read(path).map(|bytes| output = bytes)
    };
    read.map_err(|error| Error::io(&name, error))?;

    let witness = format::read_witness(args::open(Some(&args.witness))?)?;
    let answer =
        match format::read_answer(Input::from_reader(&name, &output[..]), witness.var_count())? {
            Answer::Satisfiable(model) => {
                Answer::Satisfiable(witness.extend(&model).map_err(|error| named(error, name))?)
            }
            other => other,
        };
    context.write_stats(json!({ "command": "extend", "satisfiable": satisfiable(&answer) }))?;
    verdict(
        status_of(&answer),
        out.write_whole(|out| format::write_answer(out, &answer)),
    )
}

fn named(mut error: Error, name: String) -> Error {
    if let Error::Input(fault) = &mut error {
        fault.file = Some(name);
    }
    error
}
