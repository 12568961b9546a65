//! `longedge completions` and `longedge man`, both made from the definitions of the options.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use longedge::{Error, Result};

use super::args::Destination;
use super::{Cli, Status};

/// Write a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge completions bash -o ~/.local/share/bash-completion/completions/longedge"
)]
pub struct CompletionsArgs {
    /// The shell
    shell: Shell,
    #[command(flatten)]
    destination: Destination,
}

/// Write the man page of longedge or of one command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  longedge man encode | man -l -")]
pub struct ManArgs {
    /// The command [default: longedge itself]
    command: Option<String>,
    #[command(flatten)]
    destination: Destination,
}

pub fn completions(args: CompletionsArgs) -> Result<Status> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "longedge", &mut script);
    args.destination
        .create()?
        .write_whole(|out| out.write_all(&script))?;
    Ok(Status::Done)
}

pub fn man(args: ManArgs) -> Result<Status> {
    let mut all = Cli::command().disable_help_subcommand(true);
    all.build();
    let page = match &args.command {
        None => all,
        Some(name) => all
            .find_subcommand(name)
            .ok_or_else(|| Error::Usage(format!("{name:?} is no command")))?
            .clone(),
    };
    args.destination
        .create()?
        .write_whole(|out| Man::new(page).render(out))?;
    Ok(Status::Done)
}
