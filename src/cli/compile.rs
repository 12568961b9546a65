//! `longedge compile`

use std::path::Path;

use clap::ValueEnum;
use longedge::{Result, compile};
use serde_json::json;

use super::args::{Compiling, Destination, SaveOrder, Source};
use super::emit::{Target, emit};
use super::output::{OutputFile, check_distinct};
use super::{Context, Status};

/// Write the input's reduced ordered BDD
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  longedge compile -e '(x & y) | (!y & z)' --order y,x,z --to svg -o bdd.svg"
)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    /// The output format [default: by the extension of -o, else dddmp]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// Label a picture's nodes with their c_N variables in `--encoding plain`
    #[arg(long)]
    numbers: bool,
    #[command(flatten)]
    compiling: Compiling,
    #[command(flatten)]
    save_order: SaveOrder,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let extension = args
        .destination
        .output
        .as_deref()
        .and_then(Path::extension)
        .and_then(|text| text.to_str());
    let target = args
        .to
        .or(extension.and_then(|text| Target::from_str(text, true).ok()))
        .unwrap_or(Target::Dddmp);
    check_distinct(
        args.destination.output.as_deref(),
        &[args.save_order.save_order.as_deref()],
    )?;
    let mut out = args.destination.create()?;
    let problem = args.source.read(context)?;
    let compiled = compile::whole(&problem, &args.compiling.options(&problem, context)?)?;
    let diagram = compiled.to_diagram()?;
    context.clear_progress();
    let order = args.save_order.write(|| compiled.order(), &problem)?;
    emit(&mut out, target, &diagram, &problem, args.numbers)?;
    context.write_stats(json!({
        "command": "compile",
        "constant": diagram.as_constant(),
        "input_variables": problem.var_count(),
        "levels": diagram.order().len(),
        "nodes": diagram.node_count(),
    }))?;
    [order, Some(out)]
        .into_iter()
        .flatten()
        .try_for_each(OutputFile::commit)?;
    Ok(Status::Done)
}
