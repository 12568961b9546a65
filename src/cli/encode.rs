//! `longedge encode`

use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use longedge::encode::{self, BlockSummary, Encoded, Encoding};
use longedge::{Error, Problem, Result, check, format};
use serde_json::json;

use super::args::{Compiling, Destination, SaveOrder, Source};
use super::output::{OutputFile, check_distinct};
use super::placing::Placing;
use super::{Context, Status};

/// The log and the statistics tell of blocks with at least this many variables.
const LARGE_BLOCK: usize = 20;
/// An output with so many literals, and so many times those of the lean encoding, gets a warning.
/// Keeping the count alone takes about twice as many.
const LARGE_OUTPUT: usize = 100_000;
const FAR_MORE: usize = 4;

/// Write DIMACS with the input's models, on which propagation finds every implied literal (the default)
///
/// Input variables keep their numbers, and the number of models stays the same. The formula is cut
/// into blocks. One that does not fit the budget keeps its own clauses, without that guarantee.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  longedge encode --whole model.dimacs -o model.dc.cnf")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    style: Style,
    /// Write what each added variable stands for to FILE
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Write the proof of the guarantees, for `check --certificate`, to FILE
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    placing: Placing,
    #[command(flatten)]
    compiling: Compiling,
    #[command(flatten)]
    save_order: SaveOrder,
}

/// What kind of encoding is made.
#[derive(clap::Args)]
pub struct Style {
    /// How blocks become clauses: lean is for a solver, and gives up the count; all but it and auto encode BDDs [default: auto]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = encoding_parser())]
    pub encoding: Option<Encoding>,
    /// Try for longer, and exit 4 unless domain consistency holds for the whole formula
    #[arg(long)]
    pub whole: bool,
    /// Quantify away the variables outside `c p show` or `c ind` first
    #[arg(long)]
    pub project: bool,
}

fn encoding_parser() -> impl TypedValueParser<Value = Encoding> {
    PossibleValuesParser::new(Encoding::all().map(Encoding::name)).try_map(|name| name.parse())
}

impl Style {
    pub fn options(&self, compile: longedge::compile::Options) -> encode::Options {
        let mut options = encode::Options::default();
        options.encoding = self.encoding.unwrap_or_default();
        options.whole = self.whole;
        options.project = self.project;
        options.compile = compile;
        options
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    check_distinct(
        args.destination.output.as_deref(),
        &[
            args.map.as_deref(),
            args.certificate.as_deref(),
            args.save_order.save_order.as_deref(),
        ],
    )?;
    let mut out = args.destination.create()?;
    let create = |path: &Option<PathBuf>| {
        path.as_deref()
            .map(|path| OutputFile::create(Some(path)))
            .transpose()
    };
    let (mut map, mut certificate) = (create(&args.map)?, create(&args.certificate)?);
    let (source, placing) = (&args.source, &args.placing);
    placing.check_stdin(source.input.as_deref(), source.formula.is_some(), &[])?;
    let settings = (&source.reading, &args.style, &args.compiling);
    let placed = placing.place(source.read(context)?, settings, context)?;
    let problem = placed.problem();
    let mut options = args
        .style
        .options(args.compiling.options(problem, context)?);
    let (sender, summaries) = mpsc::channel();
    options.observer = Some(Arc::new(move |block: &BlockSummary| {
        _ = sender.send(block.clone())
    }));
    let result = match certificate {
        Some(_) => check::certify(problem, &options).map(|(encoded, proof)| (encoded, Some(proof))),
        None => encode::encode(problem, &options).map(|encoded| (encoded, None)),
    };
    let mut blocks = Vec::from_iter(summaries.try_iter());
    let guaranteed = blocks.iter().filter_map(|block| block.literals).sum();
    blocks.retain(|block| block.form.is_none() || block.variables >= LARGE_BLOCK);
    if let Some(log) = &options.compile.progress {
        blocks.iter().for_each(|block| log(&block.to_string()));
    }
    if let (Err(Error::Budget(_)), Some(block)) =
        (&result, blocks.iter().find(|block| block.form.is_none()))
    {
        context.warn(format!(
            "{block}; without --whole, it keeps its own clauses"
        ));
        context.write_stats(json!({
            "command": "encode",
            "encoding": options.encoding.name(),
            "whole": false,
            "stopped_by": block_stats(block),
            "blocks": Vec::from_iter(blocks.iter().map(block_stats)),
        }))?;
    }
    let (encoded, proof) = result?;

    let consistency = match (encoded.has_consistent_part(), encoded.is_whole()) {
        (false, _) => "none",
        (_, true) => "whole",
        (_, false) => "per part",
    };
    if !context.is_quiet()
        && let Some(advice) = advice(problem, &options, &encoded, guaranteed)
    {
        context.warn(advice);
    }
    if consistency == "per part" && options.encoding != Encoding::Lean {
        context
            .warn("a block does not fit the budget, so domain consistency holds only per part; --whole tries harder");
    }
    context.clear_progress();
    if let Some(map) = &mut map {
        map.write_with(|map| format::write_map(map, &encoded))?;
    }
    if let (Some(file), Some(proof)) = (&mut certificate, &proof) {
        if !proof.is_complete() {
            context.warn("a proof does not fit the budget, so the certificate lacks it");
        }
        file.write_with(|file| proof.write(file))?;
    }
    let order = args.save_order.write(|| encoded.order(), problem)?;
    out.write_with(|out| format::write_dimacs(out, &placed.join(&encoded)))?;
    context.write_stats(json!({
        "command": "encode",
        "encoding": options.encoding.name(),
        "whole": encoded.is_whole(),
        "domain_consistency": consistency,
        "same_count": encoded.keeps_count(),
        "inconsistent_constraints": encoded.inconsistent_constraints(),
        "constant": encoded.as_constant(),
        "diagrams": encoded.diagram_count(),
        "nodes": encoded.node_count(),
        "input_variables": problem.var_count(),
        "variables": encoded.cnf().var_count(),
        "clauses": encoded.cnf().clause_count(),
        "literals": encoded.cnf().literal_count(),
        "blocks": Vec::from_iter(blocks.iter().map(block_stats)),
    }))?;
    [map, certificate, order, Some(out)]
        .into_iter()
        .flatten()
        .try_for_each(OutputFile::commit)?;
    Ok(Status::Done)
}

/// Says so if the default has written far more for some sums than a solver needs. `guaranteed` are
/// the literals of the blocks that have the guarantee. In the others both encodings choose the same
/// forms, so the lean one is measured only if those literals are at least half of all.
fn advice(
    problem: &Problem,
    options: &encode::Options,
    encoded: &Encoded,
    guaranteed: usize,
) -> Option<String> {
    let literals = encoded.cnf().literal_count();
    let is_default = options.encoding == Encoding::Auto && !options.whole && !options.project;
    if !is_default || literals < LARGE_OUTPUT || 2 * guaranteed < literals || !problem.has_sums() {
        return None;
    }
    let mut lean = options.clone();
    (lean.encoding, lean.observer, lean.compile.progress) = (Encoding::Lean, None, None);
    let needed = encode::encode(problem, &lean).ok()?.cnf().literal_count();
    (literals >= FAR_MORE * needed).then(|| {
        format!("the output has {literals} literals; for a verdict or a model, --encoding lean writes {needed}")
    })
}

fn block_stats(block: &BlockSummary) -> serde_json::Value {
    json!({
        "variables": block.variables,
        "first_variable": block.first_variable.map(|var| var.index() + 1),
        "input_literals": block.input_literals,
        "form": block.form,
        "literals": block.literals,
    })
}
