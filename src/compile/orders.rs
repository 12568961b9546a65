//! Finding an order in which a component's BDD fits.
//!
//! Several attempts race under a budget that grows from round to round. Those that lag behind
//! drop out, and a second attempt in the leader's order sifts as it goes. Every attempt in a round
//! runs to its budget, so the winner does not depend on the threads.

use itertools::Itertools;
use rayon::prelude::*;

use super::Options;
use super::attempt::{Attempt, Start};
use super::effort::Effort;
use super::tuning::*;
use crate::bdd::Diagram;
use crate::budget::Budget;
use crate::cnf::Var;
use crate::eliminate::FIRST_SIFT;
use crate::error::Limit;
use crate::order::{FixedOrder, Incidence, as_stated};
use crate::problem::Subproblem;

/// Compiles `sub` in the prescribed order, or else in one that is found for it.
pub(crate) fn compile_block(
    sub: &Subproblem,
    fixed: Option<&FixedOrder>,
    effort: &Effort,
    options: &Options,
) -> Result<Diagram, Limit> {
    effort.budget.check()?;
    match fixed {
        Some(fixed) => in_order(sub, fixed.of(&sub.vars), effort, options),
        None => in_any_order(sub, effort, options),
    }
}

/// Compiles `sub` in the order that its constraints ask for, with no search for another.
pub(crate) fn compile_as_stated(sub: &Subproblem, budget: Budget) -> Result<Diagram, Limit> {
    let steps = budget.left();
    let mut attempt = Attempt::new(sub, Start::plain(as_stated(sub)), budget);
    attempt.run(steps).map(|()| attempt.into_diagram())
}

/// Compiles `sub` in the given order of its variables.
fn in_order(
    sub: &Subproblem,
    order: Vec<Var>,
    effort: &Effort,
    options: &Options,
) -> Result<Diagram, Limit> {
    let mut attempt = Attempt::new(sub, Start::plain(order), effort.budget.clone());
    // A pause loses the running operation, so there are only two, early, to judge the outlook.
    for fraction in [64, 16, 1] {
        match attempt.run(effort.steps() / fraction) {
            Ok(()) => return Ok(attempt.into_diagram()),
            Err(Limit::Steps) if fraction == 64 || !is_stalled(&attempt, effort) => {}
            Err(limit) => return Err(limit),
        }
        options.report(|| describe(&attempt));
    }
    Err(Limit::Steps)
}

/// Compiles `sub` in the best order that the effort finds.
fn in_any_order(sub: &Subproblem, effort: &Effort, options: &Options) -> Result<Diagram, Limit> {
    let begin = |start| Attempt::new(sub, start, effort.budget.clone());
    let spent = |all: &[Attempt]| all.iter().map(|each| each.store.steps()).sum::<u64>();
    let mut field: Vec<_> = starts(sub, effort).into_par_iter().map(begin).collect();
    let mut steps = FIRST_ROUND.min(effort.steps() / field.len() as u64);
    let (mut budget, mut round) = (effort.budget.clone(), 0);
    loop {
        let before = spent(&field);
        let outcomes: Vec<_> = field.par_iter_mut().map(|each| each.run(steps)).collect();
        budget.charge(spent(&field) - before);

        let mut ranked = field.into_iter().zip(outcomes).collect_vec();
        let finished = ranked.extract_if(.., |(_, outcome)| outcome.is_ok());
        let sized = finished.map(|(mut attempt, _)| (attempt.size(), attempt));
        if let Some((_, winner)) = sized.min_by_key(|&(size, _)| size) {
            drop(ranked);
            return Ok(winner.into_shrunk_diagram(effort.sifting_steps));
        }
        ranked.sort_by(|(a, _), (b, _)| b.progress().total_cmp(&a.progress()));
        let (leader, limit) = (&ranked[0].0, ranked[0].1.err().unwrap_or(Limit::Steps));
        options.report(|| describe(leader));
        let is_over = budget.left() <= steps / 2;
        if is_over || ranked.iter().all(|(each, _)| is_stalled(each, effort)) {
            return Err(limit);
        }

        // An attempt that ran out of nodes cannot go on, but sifting may yet save its order.
        let start = leader.start.clone();
        ranked.retain(|(_, outcome)| *outcome == Err(Limit::Steps));
        let paused = ranked.into_iter().map(|(attempt, _)| attempt);
        let sifting: Vec<_>;
        (sifting, field) = paused.partition(|attempt| attempt.sift_at.is_some());
        field.truncate(SURVIVORS.get(round).copied().unwrap_or(1));
        field.extend(sifting);
        round += 1;
        // By then the leader is known, and its order is worth an attempt that sifts.
        if round == SURVIVORS.len() || (round < SURVIVORS.len() && field.is_empty()) {
            let mut sifted = begin(start);
            sifted.sift_at = Some((FIRST_SIFT, FIRST_SIFT));
            field.push(sifted);
            round = SURVIVORS.len();
        } else if field.is_empty() {
            return Err(limit);
        }
        let affordable = (spent(&field) + budget.left()) / field.len() as u64;
        // The last round takes what is left, since a pause loses the running operation.
        let is_last = field.len() <= 2 && affordable < 2 * GROWTH * steps;
        let next = if is_last { affordable } else { GROWTH * steps };
        steps = next.min(affordable).max(steps + steps / 2 + 1);
    }
}

/// Sizes grow exponentially with the constraints that cross a level, so each round gains about
/// as much as the one before. An attempt is stalled if twice that pace ends well before the middle,
/// and wider levels are still to come.
fn is_stalled(attempt: &Attempt, effort: &Effort) -> bool {
    let (progress, steps) = (attempt.progress(), attempt.store.steps().max(1));
    let rounds_left = f64::from((effort.steps() / steps).max(1).ilog(GROWTH) + 1);
    let is_on_schedule =
        progress * effort.steps() as f64 > steps as f64 && progress > 2.0 * attempt.earlier;
    let reach = progress + 2.0 * (progress - attempt.earlier) * rounds_left;
    !effort.persistent && !is_on_schedule && reach < 0.4 && attempt.has_wider_levels_ahead()
}

fn starts(sub: &Subproblem, effort: &Effort) -> Vec<Start> {
    let mut starts = vec![Start::plain(as_stated(sub))];
    if sub.vars.len() > TINY && sub.factor_count() > 1 && effort.ordering_steps > 0 {
        let incidence = Incidence::of(sub, &effort.budget);
        let (seeds, kept) = if effort.is_quick {
            (QUICK_SEEDS, 1)
        } else {
            (SEEDS, 2)
        };
        let seeds = seeds.min(effort.ordering_steps / incidence.bisection_cost().max(1));
        let lookahead = !effort.is_quick && sub.cnf.clause_count() > 0;
        for order in incidence.bisections(0..seeds, kept, &effort.budget) {
            starts.extend([Start::plain(order.clone()), Start { order, lookahead }]);
        }
        if seeds == 0 || !effort.is_quick {
            starts.push(Start::plain(incidence.by_distance()));
            starts.push(Start::plain(Var::first(sub.vars.len()).collect()));
        }
    }
    starts.into_iter().unique().collect()
}

fn describe(attempt: &Attempt) -> String {
    format!(
        "compiling a component of {} variables: {:.0}% of its constraints after {} steps",
        attempt.start.order.len(),
        attempt.progress() * 100.0,
        attempt.store.steps()
    )
}
