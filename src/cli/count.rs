//! `longedge count`

use std::io::Write;

use longedge::count::{self, Method};
use longedge::{Error, Result};
use serde_json::json;

use super::args::{Compiling, Destination, Source};
use super::status::verdict;
use super::{Context, Status};

/// Print the exact number of models
///
/// The count honours the input's projection (`c p show`, `c ind`), its weights (`c p weight`,
/// `c weights`) and its count factor (`c MUST MULTIPLY BY`). A weighted count is a fraction p/q.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  longedge count -e '(x & y) | (!y & z)'")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    /// Ignore the projection, the weights and the count factor
    #[arg(long)]
    plain: bool,
    /// Print the `s` and `c s` lines of the Model Counting Competition
    #[arg(long)]
    competition: bool,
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
    let counted = match args.competition {
        true => count::competition(&problem, &options)
            .map(|lines| (lines.to_string(), lines.count().clone())),
        false => count::count(&problem, &options).map(|count| (count.to_string(), count)),
    };
    if args.competition
        && args.destination.output.is_none()
        && matches!(counted, Err(Error::Budget(_)))
    {
        context.clear_progress();
        verdict(
            Status::Undecided,
            out.write_with(|out| writeln!(out, "s UNKNOWN")),
        )?;
    }
    let (text, count) = counted?;
    context.clear_progress();
    count
        .warnings()
        .iter()
        .for_each(|warning| context.warn(warning));
    out.write_with(|out| writeln!(out, "{text}"))?;
    context.write_stats(json!({
        "command": "count",
        "count": if args.competition { count.to_string() } else { text },
        "input_variables": problem.var_count(),
        "projected": count.is_projected(),
        "weighted": count.is_weighted(),
    }))?;
    out.commit()?;
    Ok(Status::Done)
}
