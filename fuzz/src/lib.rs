//! What the fuzz targets share. Besides not panicking, whatever is read must behave: its BDD has
//! its values, and so has each file that is written from it.

use longedge::bdd::Diagram;
use longedge::format::{self, Format, Input, ReadOptions, Strictness};
use longedge::system::{Formula, Model, System, Verdict};
use longedge::{Error, Problem, Result, compile};

/// Larger problems are only read, since all their assignments are tried.
const MAX_VARS: usize = 8;

pub fn input(bytes: &[u8]) -> Input<'_> {
    Input::from_reader("fuzz", bytes)
}

/// The parts before and after the first form feed, for targets that take two files.
pub fn halves(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes
        .iter()
        .position(|&byte| byte == 0x0C)
        .map_or((bytes, &[]), |at| (&bytes[..at], &bytes[at + 1..]))
}

/// The value, or `None` after an error that is safe to print on a terminal.
pub fn accepted<T>(result: Result<T>) -> Option<T> {
    let is_printable =
        |error: &Error| assert!(!error.to_string().contains(char::is_control), "{error:?}");
    result.inspect_err(is_printable).ok()
}

pub fn small_budget() -> compile::Options {
    let mut options = compile::Options::default();
    (options.max_nodes, options.threads) = (Some(10_000), 1);
    options
}

pub fn assignments(var_count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1usize << var_count)
        .map(move |row| (0..var_count).map(|place| row >> place & 1 == 1).collect())
}

/// Reads `bytes` in a format, or in the one that they seem to have.
pub fn source(format: Option<Format>, bytes: &[u8]) {
    let mut options = ReadOptions::default();
    options.format = format;
    source_with(options, bytes);
}

/// The length chooses the strictness and the root, so that seeds stay plain files.
pub fn source_with(mut options: ReadOptions, bytes: &[u8]) {
    options.strictness =
        [Strictness::Normal, Strictness::Relaxed, Strictness::Strict][bytes.len() % 3];
    let is_dump = matches!(
        options.format,
        Some(Format::Dddmp | Format::Buddy | Format::DdJson)
    );
    options.root = (is_dump && bytes.len().is_multiple_of(5)).then(|| "1".to_owned());
    let Some(problem) = accepted(format::read(input(bytes), &options)) else {
        return;
    };
    if problem.var_count() <= MAX_VARS
        && let Some(diagram) = accepted(compile::diagram(&problem, &small_budget()))
    {
        assert_same_function(&diagram, &problem);
        assert_written_faithfully(&diagram, &problem);
    }
}

fn assert_same_function(diagram: &Diagram, problem: &Problem) {
    for values in assignments(
        diagram
            .order()
            .iter()
            .map(|var| var.index() + 1)
            .fold(problem.var_count(), usize::max),
    ) {
        assert_eq!(
            diagram.holds_under(&values),
            problem.holds_under(&values),
            "under {values:?}"
        );
    }
}

fn assert_written_faithfully(diagram: &Diagram, problem: &Problem) {
    let (mut dddmp, mut buddy, mut dimacs) = (Vec::new(), Vec::new(), Vec::new());
    format::write_dddmp(&mut dddmp, diagram, problem).unwrap();
    format::write_buddy(&mut buddy, diagram, problem).unwrap();
    format::write_dimacs(&mut dimacs, problem).unwrap();
    for dump in [dddmp, buddy] {
        assert_same_function(
            diagram,
            &format::read(input(&dump), &ReadOptions::default()).unwrap(),
        );
    }
    assert_eq!(
        format::read(input(&dimacs), &ReadOptions::default())
            .unwrap()
            .projection(),
        problem.projection()
    );
    format::draw_svg(diagram, problem, true).unwrap();
}

/// Checks a model's properties and one more formula, both by verdict and by their sets of states.
pub fn transition_system(model: Result<Model>, formula: &[u8]) {
    let Some(model) = accepted(model).filter(|model| model.variables().len() <= MAX_VARS) else {
        return;
    };
    let Some(mut system) = accepted(System::new(&model, &small_budget())) else {
        return;
    };
    let formula = accepted(model.formula(&String::from_utf8_lossy(formula)));
    for property in model.properties().iter().chain(&formula) {
        accepted(assert_verdict_matches_set(&mut system, property));
    }
}

fn assert_verdict_matches_set(system: &mut System, property: &Formula) -> Result<()> {
    let states = system.satisfying(property)?;
    let starts = if property.to_string().starts_with("INVARSPEC ") {
        system.initial_states()
    } else {
        system.fair_initial_states()?
    };
    let holds = system
        .difference(&starts, &states)?
        .is_empty();
    let verdict = system.check(property)?;
    assert_eq!(verdict == Verdict::Holds, holds);
    if let Verdict::FailsAlong(path) = verdict {
        let lines = system.describe_path(&path, Some(property));
        assert!(matches!(lines, Ok(_) | Err(longedge::Error::Budget(_))));
    }
    Ok(())
}
