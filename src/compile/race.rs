//! Finding an order in which a component's BDD fits.
//!
//! Several attempts race under a budget that grows from round to round. Those that lag behind
//! drop out, and the leader's order gets a twin that sifts as it goes. Every attempt in a round
//! runs to its budget, so the winner does not depend on the threads.

use itertools::Itertools;
use rayon::prelude::*;

use super::Options;
use super::attempt::Attempt;
use super::effort::Effort;
use super::tuning::*;
use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::error::Limit;
use crate::order::{Incidence, as_stated};
use crate::problem::Subproblem;

/// How an attempt starts.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Plan {
    order: Vec<Var>,
    lookahead: bool,
}

impl From<Vec<Var>> for Plan {
    fn from(order: Vec<Var>) -> Self {
        Self {
            order,
            lookahead: false,
        }
    }
}

struct Runner<'a> {
    plan: Plan,
    attempt: Attempt<'a>,
    /// The progress before the latest round.
    earlier: f64,
}

impl<'a> Runner<'a> {
    fn new(sub: &'a Subproblem, plan: Plan, effort: &Effort) -> Self {
        let attempt = Attempt::new(sub, &plan.order, effort.budget.clone());
        Self {
            attempt: if plan.lookahead {
                attempt.with_lookahead()
            } else {
                attempt
            },
            plan,
            earlier: 0.0,
        }
    }

    fn run(&mut self, budget: u64) -> Result<(), Limit> {
        self.earlier = self.attempt.progress();
        self.attempt.run(budget)
    }

    /// Whether one more round at the latest pace would finish. That earns an extra round.
    fn is_in_sight_of_the_end(&self) -> bool {
        2.0 * self.attempt.progress() - self.earlier >= 1.0
    }

    /// Sizes grow exponentially with the constraints that cross a level, so each round gains about
    /// as much as the one before. There is no hope if twice that pace ends well before the middle,
    /// and wider levels are still to come.
    fn is_hopeless(&self, effort: &Effort) -> bool {
        let (progress, steps) = (self.attempt.progress(), self.attempt.steps().max(1));
        let rounds_left = f64::from((effort.steps() / steps).max(1).ilog(GROWTH) + 1);
        let is_on_schedule =
            progress * effort.steps() as f64 > steps as f64 && progress > 2.0 * self.earlier;
        let reach = progress + 2.0 * (progress - self.earlier) * rounds_left;
        !effort.persistent
            && !is_on_schedule
            && reach < 0.4
            && self.attempt.has_wider_levels_ahead()
    }
}

/// Compiles `sub` in the given order of its variables.
pub(super) fn in_order(
    sub: &Subproblem,
    order: Vec<Var>,
    effort: &Effort,
    options: &Options,
) -> Result<Diagram, Limit> {
    let mut runner = Runner::new(sub, order.into(), effort);
    // A pause loses the running operation, so there are only two, early, to judge the outlook.
    for budget in [effort.steps() / 64, effort.steps() / 16, effort.steps()] {
        match runner.run(budget) {
            Ok(()) => return Ok(runner.attempt.into_diagram()),
            Err(Limit::Steps) if budget < effort.steps() / 16 || !runner.is_hopeless(effort) => {}
            Err(limit) => return Err(limit),
        }
        options.report(|| describe(sub, &runner.attempt));
    }
    Err(Limit::Steps)
}

/// Compiles `sub` in the best order that its share of the budget finds.
pub(super) fn in_any_order(
    sub: &Subproblem,
    effort: &Effort,
    options: &Options,
) -> Result<Diagram, Limit> {
    let plans = candidates(sub, effort);
    let mut budget = FIRST_ROUND.min(effort.steps() / plans.len() as u64);
    let mut runners: Vec<Runner> = plans
        .into_par_iter()
        .map(|plan| Runner::new(sub, plan, effort))
        .collect();
    let (mut total, mut round) = (effort.budget.clone(), 0);
    loop {
        let spent = |runners: &[Runner]| {
            runners
                .iter()
                .map(|runner| runner.attempt.steps())
                .sum::<u64>()
        };
        let before = spent(&runners);
        let outcomes: Vec<_> = runners
            .par_iter_mut()
            .map(|runner| runner.run(budget))
            .collect();
        total.charge(spent(&runners) - before);
        let left = total.left();

        let mut ranked: Vec<_> = runners.into_iter().zip(outcomes).collect();
        let finished = ranked
            .extract_if(.., |(_, outcome)| outcome.is_ok())
            .map(|(runner, _)| runner.attempt);
        if let Some((_, winner)) = finished
            .map(|mut attempt| (attempt.size(), attempt))
            .min_by_key(|&(size, _)| size)
        {
            drop(ranked);
            return Ok(winner.into_shrunk_diagram(effort.sifting_steps));
        }
        ranked.sort_by(|(a, _), (b, _)| b.attempt.progress().total_cmp(&a.attempt.progress()));
        let limit = ranked[0].1.err().unwrap_or(Limit::Steps);
        options.report(|| describe(sub, &ranked[0].0.attempt));
        if left <= budget / 2 && !effort.is_quick && ranked[0].0.is_in_sight_of_the_end() {
            let (mut leader, _) = ranked.swap_remove(0);
            drop(ranked);
            leader.run(budget + effort.steps() / 2)?;
            return Ok(leader.attempt.into_shrunk_diagram(effort.sifting_steps));
        }
        if left <= budget / 2 || ranked.iter().all(|(runner, _)| runner.is_hopeless(effort)) {
            return Err(limit);
        }

        // An attempt that ran out of nodes cannot go on, but sifting may yet save its order.
        let leader = ranked[0].0.plan.clone();
        let paused = ranked
            .into_iter()
            .filter(|(_, outcome)| *outcome == Err(Limit::Steps))
            .map(|(runner, _)| runner);
        let (sifting, fixed): (Vec<_>, Vec<_>) = paused.partition(|runner| runner.attempt.sifts());
        runners = fixed
            .into_iter()
            .take(SURVIVORS.get(round).copied().unwrap_or(1))
            .chain(sifting)
            .collect();
        round += 1;
        if round == FIRST_SIFTING_ROUND || (round < FIRST_SIFTING_ROUND && runners.is_empty()) {
            let twin = Runner::new(sub, leader, effort);
            runners.push(Runner {
                attempt: twin.attempt.with_sifting(),
                ..twin
            });
            round = FIRST_SIFTING_ROUND;
        }
        if runners.is_empty() {
            return Err(limit);
        }
        let affordable = (spent(&runners) + left) / runners.len() as u64;
        // The last round takes what is left, since a pause loses the running operation.
        let next = if runners.len() <= 2 && affordable < 2 * GROWTH * budget {
            affordable
        } else {
            GROWTH * budget
        };
        budget = next.min(affordable).max(budget + budget / 2 + 1);
    }
}

fn candidates(sub: &Subproblem, effort: &Effort) -> Vec<Plan> {
    let mut plans = vec![Plan::from(as_stated(sub))];
    if sub.vars.len() > TINY && sub.factor_count() > 1 && effort.ordering_steps > 0 {
        let incidence = Incidence::of(sub);
        let (seeds, kept) = if effort.is_quick {
            (QUICK_SEEDS, 1)
        } else {
            (SEEDS, 2)
        };
        let affordable = (effort.ordering_steps / incidence.bisection_cost().max(1)).min(seeds);
        let orders = incidence.bisections(0..affordable, kept, &effort.budget);
        let lookahead = [false, !effort.is_quick && sub.cnf.clause_count() > 0];
        plans.extend(
            orders
                .into_iter()
                .cartesian_product(lookahead)
                .map(|(order, lookahead)| Plan { order, lookahead }),
        );
        if affordable == 0 || !effort.is_quick {
            plans.extend(
                [
                    incidence.by_distance(),
                    Var::first(sub.vars.len()).collect(),
                ]
                .map(Plan::from),
            );
        }
    }
    plans.into_iter().unique().collect()
}

fn describe(sub: &Subproblem, attempt: &Attempt) -> String {
    let (vars, percent, steps) = (sub.vars.len(), attempt.progress() * 100.0, attempt.steps());
    format!(
        "compiling a component of {vars} variables: {percent:.0}% of its constraints after {steps} steps"
    )
}
