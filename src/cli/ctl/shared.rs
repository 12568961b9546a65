//! What `ctl` and `reach` share: reading the model, and writing sets and paths.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use longedge::system::{Formula, Model, StateSet, System};
use longedge::{Result, format};
use serde_json::{Value, json};

use crate::cli::args::{Compiling, Destination, open, strictness};
use crate::cli::emit::{Target, emit};
use crate::cli::output::OutputFile;
use crate::cli::status::verdict;
use crate::cli::{Context, Status};

#[derive(Clone, Copy, ValueEnum)]
enum ModelFormat {
    Kripke,
    Smv,
}

#[derive(clap::Args)]
pub struct Shared {
    /// A Kripke structure or an SMV model, perhaps compressed [default: standard input]
    #[arg(value_name = "MODEL")]
    model: Option<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// Write the resulting set of states in this format
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// The initial states, in place of the model's own, which in a Kripke structure is state 0
    #[arg(long, value_name = "FORMULA")]
    init: Option<String>,
    /// The model's format [default: by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<ModelFormat>,
    /// Make every departure from NuSMV's language an error
    #[arg(long, conflicts_with = "relaxed")]
    strict: bool,
    /// Read an SMV model that may be cut off
    #[arg(long)]
    relaxed: bool,
    #[command(flatten)]
    compiling: Compiling,
}

impl Shared {
    /// Reads the model, and prints its warnings.
    pub fn read(&self, context: &Context) -> Result<Model> {
        let input = open(self.model.as_deref())?;
        let (name, strictness) = (
            input.name().to_owned(),
            strictness(self.strict, self.relaxed),
        );
        let model = match self.from {
            Some(ModelFormat::Kripke) => format::read_kripke(input),
            Some(ModelFormat::Smv) => format::read_smv_with(input, strictness),
            None => format::read_model_with(input, strictness),
        }?;
        for warning in model.warnings() {
            context.warn(format_args!("{name}: {warning}"));
        }
        Ok(model)
    }

    pub fn build(&self, model: &Model, context: &Context) -> Result<System> {
        let initial = self
            .init
            .as_deref()
            .map(|text| model.formula(text))
            .transpose()?;
        let mut system = System::new(model, &self.compiling.options(&model.orderable(), context)?)?;
        if let Some(initial) = initial {
            let states = system.satisfying(&initial)?;
            system.set_initial_states(&states);
        }
        if system.initial_states().is_empty() {
            context.warn(
                "there is no initial state, so nothing is reachable and every property holds",
            );
        }
        Ok(system)
    }

    /// The format of `--to`, or else the one that the extension of `-o` names.
    pub fn target(&self) -> Option<Target> {
        let extension = self.destination.output.as_deref().and_then(Path::extension);
        self.to
            .or_else(|| Target::from_str(extension?.to_str()?, true).ok())
    }
}

/// The result of a command, on its way out.
pub struct Report<'a> {
    pub command: &'static str,
    pub model: &'a Model,
    pub system: System,
    pub out: OutputFile,
}

impl Report<'_> {
    pub fn line(&mut self, text: impl std::fmt::Display) -> Result<()> {
        despite_closed_pipe(self.out.write_with(|out| writeln!(out, "{text}")))
    }

    /// One state to a line, each after its number of steps from the start. The path may show that `broken` fails.
    pub fn path(
        &mut self,
        indent: &str,
        path: &[Vec<bool>],
        broken: Option<&Formula>,
    ) -> Result<()> {
        let lines = self.system.describe_path(path, broken)?;
        let write = |out: &mut OutputFile| -> io::Result<()> {
            let mut steps = lines.iter().enumerate();
            steps.try_for_each(|(step, line)| writeln!(out, "{indent}{step}: {line}"))
        };
        despite_closed_pipe(self.out.write_with(write))
    }

    pub fn set(&mut self, states: &StateSet, target: Target) -> Result<()> {
        emit(
            &mut self.out,
            target,
            &self.system.diagram(states),
            &self.model.unconstrained(),
            false,
        )
    }

    pub fn figures_of(&self, states: &StateSet) -> Value {
        json!({ "states": self.system.count(states).to_string(), "nodes": self.system.diagram(states).node_count() })
    }

    pub fn finish(self, status: Status, mut figures: Value, context: &Context) -> Result<Status> {
        figures["command"] = self.command.into();
        figures["state_variables"] = self.model.variables().len().into();
        figures["peak_nodes"] = self.system.peak_nodes().into();
        context.write_stats(figures)?;
        verdict(status, self.out.commit())
    }
}

/// The exit status is a verdict too, so the work goes on when nobody reads the rest.
fn despite_closed_pipe(written: Result<()>) -> Result<()> {
    verdict(Status::Done, written).map(drop)
}

pub fn steps(path: &[Vec<bool>]) -> String {
    let count = path.len() - 1;
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}
