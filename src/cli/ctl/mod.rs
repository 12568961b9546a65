//! `longedge ctl`

pub mod shared;

use itertools::Itertools;
use longedge::system::{Formula, StateSet, Verdict};
use longedge::{Error, Result};
use serde_json::json;

use super::{Context, Status};
use shared::{Report, Shared, steps};

/// Check CTL properties of a transition system, or write the states that satisfy one
///
/// For a Kripke structure this prints the states that satisfy FORMULA. For an SMV model it prints a
/// verdict on FORMULA, or else on each property of the model, and exits with 3 if one fails.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  longedge ctl model.kripke 'AF(p)'\n  longedge ctl mutex.smv\n  \
                        longedge ctl mutex.smv 'EF critical1' --to cnf"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// A CTL formula, such as 'AG (p -> AF q)' or 'EU(a, AND(b, c))'
    #[arg(value_name = "FORMULA")]
    formula: Option<String>,
    /// The formula as an option, which leaves MODEL to standard input
    #[arg(short, long, value_name = "FORMULA", conflicts_with = "formula")]
    expr: Option<String>,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let out = args.shared.destination.create()?;
    let model = args.shared.read(context)?;
    let formulas = match args.formula.or(args.expr) {
        Some(text) => vec![model.formula(&text)?],
        None => model.properties().to_vec(),
    };
    let target = args.shared.target();
    if formulas.is_empty() {
        return Err(Error::Usage(
            "the model states no property; give a FORMULA, such as 'AG p'".to_owned(),
        ));
    } else if formulas.len() > 1 && target.is_some() {
        let count = formulas.len();
        return Err(Error::Usage(format!(
            "--to writes one set, but the model has {count} properties; give a FORMULA"
        )));
    }
    let mut report = Report {
        command: "ctl",
        system: args.shared.build(&model, context)?,
        model: &model,
        out,
    };
    if target.is_none() && !model.is_explicit() {
        return verdicts(report, &formulas, context);
    }
    let dead_ends = report.system.dead_ends()?;
    warn_of(&report, &dead_ends, "state", context);
    let states = report.system.satisfying(&formulas[0])?;
    context.clear_progress();
    match target {
        Some(target) => report.set(&states, target)?,
        None => report.line(
            report
                .system
                .state_numbers(&states)
                .iter()
                .flatten()
                .format(" "),
        )?,
    }
    let figures = report.figures_of(&states);
    report.finish(Status::Done, figures, context)
}

fn verdicts(mut report: Report, formulas: &[Formula], context: &Context) -> Result<Status> {
    let mut failed = 0;
    for formula in formulas {
        let verdict = report.system.check(formula)?;
        context.clear_progress();
        failed += usize::from(verdict != Verdict::Holds);
        report.line(format_args!(
            "{}: {formula}",
            if verdict == Verdict::Holds {
                "holds"
            } else {
                "fails"
            }
        ))?;
        match verdict {
            Verdict::FailsAlong(path) => {
                report.line(format_args!("  after {}", steps(&path)))?;
                report.path("  ", &path, Some(formula))?;
            }
            Verdict::FailsAt(state) => {
                report.line("  in the initial state")?;
                report.path("  ", &[state], None)?;
            }
            _ => {}
        }
    }
    let dead_ends = report.system.reachable_dead_ends()?;
    warn_of(&report, &dead_ends, "reachable state", context);
    warn_of_unfair_starts(&mut report, context)?;
    let status = if failed == 0 {
        Status::Done
    } else {
        Status::Failed
    };
    report.finish(
        status,
        json!({ "properties": formulas.len(), "failed": failed }),
        context,
    )
}

fn warn_of(report: &Report, dead_ends: &StateSet, noun: &str, context: &Context) {
    let Some(example) = report.system.any_state(dead_ends) else {
        return;
    };
    let (count, example) = (
        report.system.count(dead_ends),
        report.model.describe(&example),
    );
    let subject = if count == 1u8.into() {
        format!("one {noun} has no successor ({example})")
    } else {
        format!("{count} {noun}s have no successor (one is {example})")
    };
    let meaning = if report.model.is_explicit() {
        "there EX and EG are false, and AX and AF are true"
    } else {
        "CTL ignores paths that end, and INVARSPEC does not"
    };
    context.warn(format_args!("{subject}; {meaning}"));
}

fn warn_of_unfair_starts(report: &mut Report, context: &Context) -> Result<()> {
    let system = &mut report.system;
    let fair = system.fair_initial_states()?;
    let ignored = system.difference(&system.initial_states(), &fair)?;
    let Some(example) = system.any_state(&ignored) else {
        return Ok(());
    };
    if fair.is_empty() {
        // Every verdict on CTL is void, so not even `-q` hides this.
        context.say(
            "warning: NO INITIAL STATE HAS AN INFINITE FAIR PATH, so every CTL property holds, \
             whatever it says; look for dead ends, and check FAIRNESS",
        );
    } else {
        context.warn(format_args!(
            "CTL ignores the initial states without an infinite fair path: {} in all, such as {}",
            system.count(&ignored),
            report.model.describe(&example)
        ));
    }
    Ok(())
}
