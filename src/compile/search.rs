//! Finding an order in which a component's BDD fits.
//!
//! Several attempts race under a budget that grows from round to round. Those that lag behind
//! drop out, and the leader's order gets a twin that sifts as it goes. Every attempt in a round
//! runs to its budget, so the winner does not depend on the threads.

use itertools::Itertools;
use rayon::prelude::*;

use super::Options;
use super::attempt::Attempt;
use super::budget::Share;
use super::order::{Structure, as_stated};
use super::piece::Piece;
use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::error::Limit;

/// Up to this many variables, any order will do as a start for sifting.
const TINY: usize = 8;
const FIRST_ROUND: u64 = 1 << 18;
/// Before this many steps, no attempt is judged hopeless.
const FAIR_CHANCE: u64 = 1 << 22;

struct Runner<'a> {
    order: Vec<Var>,
    attempt: Attempt<'a>,
}

/// Compiles `piece` in the given order of its variables.
pub(super) fn in_order(piece: &Piece, order: &[Var], share: Share, options: &Options) -> Result<Diagram, Limit> {
    let mut attempt = Attempt::new(piece, order, share.max_nodes);
    let mut budget = FAIR_CHANCE.min(share.steps);
    loop {
        match attempt.run(budget) {
            // A pause loses the running operation, so it is taken only to judge the outlook.
            Err(Limit::Steps) if budget < share.steps && (share.persistent || !is_hopeless(&attempt)) => {
                options.report(|| describe(piece, &attempt));
                budget = share.steps;
            }
            outcome => return outcome.map(|()| attempt.into_diagram()),
        }
    }
}

/// Compiles `piece` in the best order that its share of the budget finds.
pub(super) fn in_any_order(piece: &Piece, share: Share, options: &Options) -> Result<Diagram, Limit> {
    let start = |order: Vec<Var>| Runner { attempt: Attempt::new(piece, &order, share.max_nodes), order };
    let orders = candidates(piece, share);
    let mut budget = (FIRST_ROUND + 4 * piece.size() as u64).min(share.steps / orders.len() as u64);
    let mut runners: Vec<Runner> = orders.into_iter().map(start).collect();
    let mut left = share.steps;
    for round in 0.. {
        let before: u64 = runners.iter().map(|runner| runner.attempt.steps()).sum();
        let outcomes: Vec<_> = runners.par_iter_mut().map(|runner| runner.attempt.run(budget)).collect();
        left = left.saturating_sub(runners.iter().map(|runner| runner.attempt.steps()).sum::<u64>() - before);
        let best_order = runners.iter().max_by(|a, b| lead(a, b)).map(|runner| runner.order.clone());

        let (mut finished, mut paused, mut limit) = (Vec::new(), Vec::new(), Limit::Steps);
        for (mut runner, outcome) in runners.into_iter().zip(outcomes) {
            match outcome {
                Ok(()) => finished.push((runner.attempt.size(), runner.attempt)),
                Err(Limit::Steps) => paused.push(runner),
                Err(other) => limit = other,
            }
        }
        if let Some((_, mut winner)) = finished.into_iter().min_by_key(|&(size, _)| size) {
            drop(paused);
            winner.shrink(share.sifting_steps);
            return Ok(winner.into_diagram());
        }

        let (sifting, mut fixed): (Vec<_>, Vec<_>) = paused.into_iter().partition(|runner| runner.attempt.sifts());
        fixed.sort_by(|a, b| lead(b, a));
        fixed.truncate([6, 3].get(round).copied().unwrap_or(1));
        runners = fixed.into_iter().chain(sifting).collect();
        if let Some(Runner { order, attempt }) = best_order.filter(|_| round == 1).map(start) {
            runners.push(Runner { order, attempt: attempt.with_sifting() });
        }
        let is_lost =
            budget >= FAIR_CHANCE && !share.persistent && runners.iter().all(|runner| is_hopeless(&runner.attempt));
        if runners.is_empty() || left < budget / 2 + 1 || is_lost {
            return Err(limit);
        }
        options.report(|| describe(piece, &runners[0].attempt));
        budget += (3 * budget).min(left / runners.len() as u64).max(1);
    }
    Err(Limit::Steps)
}

fn lead(a: &Runner, b: &Runner) -> std::cmp::Ordering {
    a.attempt.progress().total_cmp(&b.attempt.progress())
}

fn candidates(piece: &Piece, share: Share) -> Vec<Vec<Var>> {
    let mut orders = vec![as_stated(piece)];
    if piece.vars.len() > TINY && piece.item_count() > 1 {
        let structure = Structure::of(piece);
        let affordable = (share.ordering_steps / structure.bisection_cost().max(1)).min(share.seeds.1);
        let seeds = share.seeds.0..share.seeds.0 + affordable;
        orders.extend(
            seeds.into_par_iter().map(|seed| structure.by_bisection(seed)).collect::<Vec<_>>().into_flattened(),
        );
        if affordable == 0 || share.seeds.0 > 0 {
            orders.extend([structure.by_distance(), Var::first(piece.vars.len()).collect()]);
        }
    }
    orders.into_iter().unique().collect()
}

/// Whether an attempt has spent its steps on levels far narrower than those still to come.
/// Sizes grow exponentially with the crossings, so no budget will close such a gap.
fn is_hopeless(attempt: &Attempt) -> bool {
    let (passed, most) = attempt.crossings();
    attempt.progress() < 0.25 && attempt.progress() > 0.0 && 2 * passed < most
}

fn describe(piece: &Piece, attempt: &Attempt) -> String {
    let (vars, percent, steps) = (piece.vars.len(), attempt.progress() * 100.0, attempt.steps());
    format!("compiling a component of {vars} variables: {percent:.0}% of its constraints after {steps} steps")
}
