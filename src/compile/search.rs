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
const GROWTH: u64 = 4;
/// How many attempts that do not sift go on after each round. After these, one does.
const SURVIVORS: [usize; 2] = [4, 2];
const FIRST_SIFTING_ROUND: usize = 2;

/// How an attempt starts.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Plan {
    order: Vec<Var>,
    foresight: bool,
}

impl From<Vec<Var>> for Plan {
    fn from(order: Vec<Var>) -> Self {
        Self {
            order,
            foresight: false,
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
    fn new(piece: &'a Piece, plan: Plan, share: Share) -> Self {
        let attempt = Attempt::new(piece, &plan.order, share.max_nodes);
        Self {
            attempt: if plan.foresight {
                attempt.with_foresight()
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

    /// Whether one more round at the latest pace would finish. That earns some overtime.
    fn is_in_sight_of_the_end(&self) -> bool {
        2.0 * self.attempt.progress() - self.earlier >= 1.0
    }

    /// Sizes grow exponentially with the constraints that cross a level, so each round gains about
    /// as much as the one before. There is no hope if twice that pace ends well before the middle,
    /// and wider levels are still to come.
    fn is_hopeless(&self, share: Share) -> bool {
        let (progress, steps) = (self.attempt.progress(), self.attempt.steps().max(1));
        let rounds_left = f64::from((share.steps / steps).max(1).ilog(GROWTH) + 1);
        let is_on_schedule =
            progress * share.steps as f64 > steps as f64 && progress > 2.0 * self.earlier;
        let reach = progress + 2.0 * (progress - self.earlier) * rounds_left;
        !share.persistent && !is_on_schedule && reach < 0.4 && self.attempt.has_wider_levels_ahead()
    }
}

/// Compiles `piece` in the given order of its variables.
pub(super) fn in_order(
    piece: &Piece,
    order: &[Var],
    share: Share,
    options: &Options,
) -> Result<Diagram, Limit> {
    let mut runner = Runner::new(piece, order.to_vec().into(), share);
    // A pause loses the running operation, so there are only two, early, to judge the outlook.
    for budget in [share.steps / 64, share.steps / 16, share.steps] {
        match runner.run(budget) {
            Ok(()) => return Ok(runner.attempt.into_diagram()),
            Err(Limit::Steps) if budget < share.steps / 16 || !runner.is_hopeless(share) => {}
            Err(limit) => return Err(limit),
        }
        options.report(|| describe(piece, &runner.attempt));
    }
    Err(Limit::Steps)
}

/// Compiles `piece` in the best order that its share of the budget finds.
pub(super) fn in_any_order(
    piece: &Piece,
    share: Share,
    options: &Options,
) -> Result<Diagram, Limit> {
    let plans = candidates(piece, share);
    let mut budget = FIRST_ROUND.min(share.steps / plans.len() as u64);
    let mut runners: Vec<Runner> = plans
        .into_par_iter()
        .map(|plan| Runner::new(piece, plan, share))
        .collect();
    let (mut left, mut round) = (share.steps, 0);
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
        left = left.saturating_sub(spent(&runners) - before);

        let mut ranked: Vec<_> = runners.into_iter().zip(outcomes).collect();
        let finished = ranked
            .extract_if(.., |(_, outcome)| outcome.is_ok())
            .map(|(runner, _)| runner.attempt);
        if let Some((_, winner)) = finished
            .map(|mut attempt| (attempt.size(), attempt))
            .min_by_key(|&(size, _)| size)
        {
            drop(ranked);
            return Ok(winner.into_shrunk_diagram(share.sifting_steps));
        }
        ranked.sort_by(|(a, _), (b, _)| b.attempt.progress().total_cmp(&a.attempt.progress()));
        let limit = ranked[0].1.err().unwrap_or(Limit::Steps);
        options.report(|| describe(piece, &ranked[0].0.attempt));
        if left <= budget / 2 && !share.is_quick && ranked[0].0.is_in_sight_of_the_end() {
            let (mut leader, _) = ranked.swap_remove(0);
            drop(ranked);
            leader.run(budget + share.steps / 2)?;
            return Ok(leader.attempt.into_shrunk_diagram(share.sifting_steps));
        }
        if left <= budget / 2 || ranked.iter().all(|(runner, _)| runner.is_hopeless(share)) {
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
            let twin = Runner::new(piece, leader, share);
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

fn candidates(piece: &Piece, share: Share) -> Vec<Plan> {
    let mut plans = vec![Plan::from(as_stated(piece))];
    if piece.vars.len() > TINY && piece.item_count() > 1 && share.ordering_steps > 0 {
        let structure = Structure::of(piece);
        let affordable =
            (share.ordering_steps / structure.bisection_cost().max(1)).min(share.seeds);
        let orders = structure.best_bisections(0..affordable, if share.is_quick { 1 } else { 2 });
        let foresight = [false, !share.is_quick && piece.cnf.clause_count() > 0];
        plans.extend(
            orders
                .into_iter()
                .cartesian_product(foresight)
                .map(|(order, foresight)| Plan { order, foresight }),
        );
        if affordable == 0 || !share.is_quick {
            plans.extend(
                [
                    structure.by_distance(),
                    Var::first(piece.vars.len()).collect(),
                ]
                .map(Plan::from),
            );
        }
    }
    plans.into_iter().unique().collect()
}

fn describe(piece: &Piece, attempt: &Attempt) -> String {
    let (vars, percent, steps) = (
        piece.vars.len(),
        attempt.progress() * 100.0,
        attempt.steps(),
    );
    format!(
        "compiling a component of {vars} variables: {percent:.0}% of its constraints after {steps} steps"
    )
}
