//! What all commands share: threads, statistics, and everything that goes to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use longedge::Result;
use longedge::compile::Progress;
use serde_json::Value;

use super::output::{OutputFile, reserve_for_stats};
use super::spinner::Spinner;
use super::status::{Status, verdict};

const STATS_VERSION: u32 = 1;

#[derive(clap::Args)]
#[group(id = "global")]
#[command(next_help_heading = "General")]
pub struct Args {
    /// Threads to use; the output is the same on any number [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    /// Write figures about the run to FILE, as JSON
    #[arg(long, global = true, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// Print no warnings and no progress
    #[arg(short, long, global = true, overrides_with = "verbose")]
    quiet: bool,
    /// Describe the work on standard error
    #[arg(short, long, global = true, action = clap::ArgAction::Count, overrides_with = "quiet")]
    verbose: u8,
}

pub struct Context {
    args: Args,
    started: Instant,
    spinner: Option<Arc<Spinner>>,
}

impl Context {
    pub fn new(args: Args) -> Self {
        args.stats.iter().for_each(|path| reserve_for_stats(path));
        let shown = !args.quiet && args.verbose == 0 && io::stderr().is_terminal();
        Self {
            args,
            started: Instant::now(),
            spinner: shown.then(Spinner::start),
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.args.quiet
    }

    /// The number of threads, or 0 for one per core.
    pub fn threads(&self) -> usize {
        self.args.threads.map_or(0, usize::from)
    }

    /// Prints a line on standard error, even under `-q`.
    pub fn say(&self, message: impl Display) {
        self.clear_progress();
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(io::stderr(), "longedge: {message}");
    }

    pub fn warn(&self, message: impl Display) {
        if !self.args.quiet {
            self.say(format_args!("warning: {message}"));
        }
    }

    /// Prints a line under `-v`.
    pub fn note(&self, message: impl Display) {
        if self.args.verbose > 0 {
            self.say(message);
        }
    }

    /// Progress as a log under `-v`, and else as a spinner once the work has taken a while.
    pub fn progress(&self) -> Option<Progress> {
        let started = self.started;
        if self.args.verbose > 0 {
            return Some(Arc::new(move |message| {
                let _ = writeln!(
                    io::stderr(),
                    "longedge: {:.2} s: {message}",
                    started.elapsed().as_secs_f64()
                );
            }));
        }
        let spinner = self.spinner.clone()?;
        Some(Arc::new(move |message| spinner.show(message)))
    }

    /// Takes the spinner off the terminal, before anything else is printed there.
    pub fn clear_progress(&self) {
        self.spinner.iter().for_each(|spinner| spinner.clear());
    }

    /// Writes a JSON object to the `--stats` file, if there is one.
    pub fn write_stats(&self, mut figures: Value) -> Result<()> {
        self.clear_progress();
        let Some(path) = &self.args.stats else {
            return Ok(());
        };
        figures["version"] = STATS_VERSION.into();
        let written =
            OutputFile::for_result(Some(path))?.write_whole(|out| writeln!(out, "{figures:#}"));
        // The result is still wanted when nobody reads the figures to their end.
        verdict(Status::Done, written).map(drop)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        self.clear_progress();
    }
}
