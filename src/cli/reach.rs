//! `longedge reach`

use std::time::Instant;

use longedge::Result;
use serde_json::json;

use super::ctl::shared::{Report, Shared, steps};
use super::{Context, Status};

/// Count the reachable states of a transition system, or find a shortest path to a goal
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  longedge reach hanoi.smv\n  longedge reach hanoi.smv --goal solved\n  \
                        longedge reach mutex.smv --to cnf"
)]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// Print a shortest path to a state that satisfies FORMULA, or exit with 3. With --to, write all such reachable states
    #[arg(long, value_name = "FORMULA")]
    goal: Option<String>,
}

pub fn run(args: Args, context: &Context) -> Result<Status> {
    let out = args.shared.destination.create()?;
    let model = args.shared.read(context)?;
    let goal = args.goal.map(|text| model.formula(&text)).transpose()?;
    let mut report = Report {
        command: "reach",
        system: args.shared.build(&model, context)?,
        model: &model,
        out,
    };
    let goal = goal
        .map(|goal| report.system.satisfying(&goal))
        .transpose()?;
    let target = args.shared.target();

    if let (Some(goal), None) = (&goal, target) {
        let path = report.system.shortest_path(goal)?;
        context.clear_progress();
        let Some(path) = path else {
            report.line("unreachable: no path leads to the goal")?;
            return report.finish(Status::Failed, json!({ "steps": null }), context);
        };
        report.line(steps(&path))?;
        report.path("", &path, None)?;
        return report.finish(Status::Done, json!({ "steps": path.len() - 1 }), context);
    }

    let started = Instant::now();
    let mut states = report.system.reachable_states()?;
    context.note(format_args!(
        "the fixpoint took {:.6} s",
        started.elapsed().as_secs_f64()
    ));
    if let Some(goal) = &goal {
        states = report.system.intersection(&states, goal)?;
    }
    context.clear_progress();
    match target {
        Some(target) => report.set(&states, target)?,
        None => report.line(report.system.count(&states))?,
    }
    let status = if goal.is_some() && states.is_empty() {
        Status::Failed
    } else {
        Status::Done
    };
    let figures = report.figures_of(&states);
    report.finish(status, figures, context)
}
