//! Groups of options that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use itertools::Itertools;
use longedge::compile::{self, Order};
use longedge::format::{self, Format, Input, ReadOptions, Strictness};
use longedge::{Problem, Result, Var};

use super::Context;
use super::output::{OutputFile, check_distinct};
use super::status::advised;

/// Opens a file. No path, or `-`, is standard input.
pub fn open(path: Option<&Path>) -> Result<Input<'static>> {
    path.filter(|&path| path != Path::new("-"))
        .map_or_else(|| Ok(Input::stdin()), Input::open)
}

/// One problem: a file, standard input or a formula.
#[derive(clap::Args)]
pub struct Source {
    /// The input, in any format and perhaps compressed [default: standard input]
    #[arg(value_name = "INPUT")]
    pub input: Option<PathBuf>,
    /// A formula in place of a file, such as '(x & y) | !z'
    #[arg(
        short = 'e',
        long = "expr",
        value_name = "FORMULA",
        conflicts_with = "input",
        allow_hyphen_values = true
    )]
    pub formula: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Source {
    pub fn read(&self, context: &Context) -> Result<Problem> {
        match &self.formula {
            Some(formula) => self.reading.read_formula(formula, context),
            None => self.reading.read(open(self.input.as_deref())?, context),
        }
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let value = |&format: &Format| {
        let aliases = [
            (Format::Dimacs, "cnf"),
            (Format::Dimacs, "cnf+"),
            (Format::Dimacs, "knf"),
            (Format::DdJson, "json"),
            (Format::FeatureIde, "xml"),
        ];
        PossibleValue::new(format.name()).aliases(
            aliases
                .iter()
                .filter(|alias| alias.0 == format)
                .map(|alias| alias.1),
        )
    };
    PossibleValuesParser::new(Format::ALL.iter().map(value)).try_map(|name| name.parse())
}

/// What `--strict` and `--relaxed` ask for.
pub fn strictness(strict: bool, relaxed: bool) -> Strictness {
    match (strict, relaxed) {
        (true, _) => Strictness::Strict,
        (_, true) => Strictness::Relaxed,
        _ => Strictness::Normal,
    }
}

/// How inputs are read.
#[derive(clap::Args, Clone, Default)]
pub struct Reading {
    /// The input's format [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(), help_heading = "Input")]
    pub from: Option<Format>,
    /// Which root of a dump to read, counted from 0
    #[arg(long, value_name = "N|NAME", help_heading = "Input")]
    pub root: Option<String>,
    /// The number of variables, where the input has lost it or gives a mere marker
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub vars: Option<usize>,
    /// An SDD's vtree [default: the .vtree file beside it]
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub vtree: Option<PathBuf>,
    /// Make every departure from the format an error
    #[arg(long, conflicts_with = "relaxed", help_heading = "Input")]
    pub strict: bool,
    /// Read a file that may be cut off
    #[arg(long, help_heading = "Input")]
    pub relaxed: bool,
    /// Read DIMACS as a solver does.
    #[arg(skip)]
    pub verbatim: bool,
}

impl Reading {
    /// Reads a problem, and prints its warnings.
    pub fn read(&self, input: Input, context: &Context) -> Result<Problem> {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.verbatim = self.verbatim;
        options.root = self.root.clone();
        options.var_count = self.vars;
        options.vtree = self.vtree.clone();
        options.strictness = strictness(self.strict, self.relaxed);
        let name = input.name().to_owned();
        let problem = format::read(input, &options).map_err(|error| {
            let given = [
                self.root.as_ref().map(|_| "--root"),
                self.vars.map(|_| "--vars"),
            ];
            advised(
                error,
                format_args!("see {}", given.iter().flatten().format(" and ")),
            )
        })?;
        problem
            .warnings()
            .iter()
            .for_each(|warning| context.warn(format_args!("{name}: {warning}")));
        context.note(format_args!(
            "read {name}: {} variables",
            problem.var_count()
        ));
        Ok(problem)
    }

    /// Reads the text of `-e`: a formula, unless `--from` says otherwise.
    pub fn read_formula(&self, text: &str, context: &Context) -> Result<Problem> {
        Self {
            from: self.from.or(Some(Format::Formula)),
            ..self.clone()
        }
        .read(Input::from_text("-e", text), context)
    }
}

/// How BDDs are built.
#[derive(clap::Args)]
pub struct Compiling {
    /// The variable order: auto, input, a file, or a list such as y,x,z [default: input for dumps, else auto]
    #[arg(long, value_name = "auto|input|FILE", help_heading = "Compilation")]
    pub order: Option<PathBuf>,
    /// The most BDD nodes to hold at once; any limit on steps grows with it
    #[arg(long, value_name = "N", help_heading = "Compilation")]
    pub max_nodes: Option<usize>,
}

impl Compiling {
    pub fn options(&self, problem: &Problem, context: &Context) -> Result<compile::Options> {
        let mut options = self.without_order(context);
        options.order = self
            .order
            .as_deref()
            .map(|order| parse_order(order, problem))
            .transpose()?;
        Ok(options)
    }

    /// The options that do not depend on the problem.
    pub fn without_order(&self, context: &Context) -> compile::Options {
        let mut options = compile::Options::default();
        options.max_nodes = self.max_nodes;
        options.threads = context.threads();
        options.progress = context.progress();
        options
    }
}

fn parse_order(order: &Path, problem: &Problem) -> Result<Order> {
    let is_list =
        |text: &str| !order.exists() && (text.contains([',', ' ']) && !text.contains('/'));
    Ok(match order.to_str() {
        Some("auto") => Order::Auto,
        Some("input") => Order::Input,
        Some(list) if is_list(list) => Order::Given(format::read_order(
            Input::from_text("--order", list),
            problem,
        )?),
        _ => Order::Given(format::read_order(Input::open(order)?, problem)?),
    })
}

/// Where the result goes.
#[derive(clap::Args)]
pub struct Destination {
    /// Write the result to FILE, which is replaced only once the result is whole
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub fn create(&self) -> Result<OutputFile> {
        check_distinct(self.output.as_deref(), &[])?;
        OutputFile::for_result(self.output.as_deref())
    }
}

/// Where the variable order goes.
#[derive(clap::Args)]
pub struct SaveOrder {
    /// Write the variable order to FILE, for --order
    #[arg(long, value_name = "FILE", help_heading = "Compilation")]
    pub save_order: Option<PathBuf>,
}

impl SaveOrder {
    /// The written file, still to be committed. An order can take work, so it is asked for only then.
    pub fn write<'a>(
        &self,
        order: impl FnOnce() -> &'a [Var],
        problem: &Problem,
    ) -> Result<Option<OutputFile>> {
        let Some(path) = &self.save_order else {
            return Ok(None);
        };
        let mut file = OutputFile::create(Some(path))?;
        file.write_with(|out| format::write_order(out, order(), problem))?;
        Ok(Some(file))
    }
}
