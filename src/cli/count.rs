//! `longedge count`

use std::io::Write;

use longedge::Result;
use longedge::count::{self, Method};
use serde_json::json;

use super::args::{Compiling, Destination, Source};
use super::{Context, Status};

/// Print the exact number of models
///
/// The count honours the input's projection (`c p show`, `c ind`) and its weights (`c p weight`).
/// A weighted count is a fraction p/q.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  longedge count -e '(x & y) | (!y & z)'")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    /// Ignore the projection and the weights
    #[arg(long)]
    plain: bool,
    /// How to count
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    method: MethodName,
    #[command(flatten)]
    compiling: Compiling,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// One pass for SDDs, dumps and variable-partitioned graphs; else the others in turn
    Auto,
    /// One BDD per independent component
    Bdd,
    /// A search that splits into components and remembers their counts
    Search,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let mut out = args.destination.create()?;
    let problem = args.source.read(context)?;
    let mut options = count::Options::default();
    options.plain = args.plain;
    options.method = match args.method {
        MethodName::Auto => Method::Auto,
        MethodName::Bdd => Method::Bdd,
        MethodName::Search => Method::Search,
    };
    options.compile = args.compiling.options(&problem, context)?;
    let count = count::count(&problem, &options)?;
    context.clear_progress();
    count
        .warnings()
        .iter()
        .for_each(|warning| context.warn(warning));
    let text = count.to_string();
    out.write_with(|out| writeln!(out, "{text}"))?;
    context.write_stats(json!({
        "command": "count",
        "count": text,
        "input_variables": problem.var_count(),
        "projected": count.is_projected(),
        "weighted": count.is_weighted(),
    }))?;
    out.commit()?;
    Ok(Status::Done)
}
