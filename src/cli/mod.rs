//! The command line: one file per command, on top of the public library.

mod args;
mod check;
mod cleanup;
mod compile;
mod configure;
mod context;
mod count;
mod ctl;
mod emit;
mod encode;
mod equiv;
mod extend;
mod manual;
#[cfg(unix)]
mod memory;
mod output;
mod place;
mod placing;
mod reach;
mod simplify;
mod solve;
mod spinner;
mod status;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
use longedge::Result;

use context::Context;
use status::Status;

/// Write CNF, BDD dumps and other constraints as CNF on which unit propagation finds every implied literal
#[derive(Parser)]
#[command(name = "longedge", version, max_term_width = 100, after_help = AFTER_HELP)]
#[command(
    override_usage = "longedge [encode] [OPTIONS] [INPUT]\n       longedge <COMMAND> [OPTIONS]"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: context::Args,
}

const AFTER_HELP: &str = "\
Without a command, longedge encodes. No INPUT, or `-`, is standard input.

Exit status: 0 done; 1 bad input or I/O; 2 bad usage; 3 a check, equivalence or property fails;
4 out of budget, or undecided. `solve` and `extend`: 10 satisfiable, 20 unsatisfiable, 0 unknown.

Example:
  longedge model.cnf | cadical";

#[derive(Subcommand)]
enum Command {
    Encode(encode::Args),
    Check(check::Args),
    Compile(compile::Args),
    Configure(configure::Args),
    Count(count::Args),
    Equiv(equiv::Args),
    Simplify(simplify::Args),
    Extend(extend::Args),
    Solve(solve::Args),
    Ctl(ctl::Args),
    Reach(reach::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

pub fn main() -> ExitCode {
    let Cli { command, global } =
        parse(std::env::args_os().collect()).unwrap_or_else(|error| error.exit());
    let context = Context::new(global);
    run(command, &context)
        .unwrap_or_else(|error| status::report(&error, &context))
        .into()
}

fn run(command: Command, context: &Context) -> Result<Status> {
    match command {
        Command::Encode(args) => encode::run(args, context),
        Command::Check(args) => check::run(args, context),
        Command::Compile(args) => compile::run(args, context),
        Command::Configure(args) => configure::run(args, context),
        Command::Count(args) => count::run(args, context),
        Command::Equiv(args) => equiv::run(args, context),
        Command::Simplify(args) => simplify::run(args, context),
        Command::Extend(args) => extend::run(args, context),
        Command::Solve(args) => solve::run(args, context),
        Command::Ctl(args) => ctl::run(args, context),
        Command::Reach(args) => reach::run(args, context),
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
    }
}

/// Parses the arguments, with `encode` as the command where they name none.
fn parse(mut words: Vec<OsString>) -> Result<Cli, clap::Error> {
    let waits_on_a_terminal = words.len() <= 1 && io::stdin().is_terminal();
    let error = match Cli::try_parse_from(&words) {
        Err(error) if error.use_stderr() && !waits_on_a_terminal => error,
        parsed => return parsed,
    };
    let lenient = Cli::command()
        .ignore_errors(true)
        .try_get_matches_from(&words);
    let names_a_command = lenient.is_ok_and(|matches| matches.subcommand().is_some());
    let is_misspelt_command = error.kind() == ErrorKind::InvalidSubcommand
        && error.get(ContextKind::SuggestedSubcommand).is_some()
        && error
            .get(ContextKind::InvalidSubcommand)
            .map(ToString::to_string)
            .is_some_and(|word| {
                word.chars().all(char::is_alphabetic) && !Path::new(&word).exists()
            });
    if names_a_command || is_misspelt_command {
        return Err(error);
    }
    words.insert(words.len().min(1), "encode".into());
    Cli::try_parse_from(words)
}
