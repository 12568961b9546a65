//! Bucket elimination of entire components, where some schedule crosses them within a modest width.
//!
//! Minimum degree suits formulas shaped like trees. A sweep suits strips and grids, where it keeps
//! a single frontier and so lets BDDs of a few nodes span many variables.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::budget::if_affordable;
use crate::cnf::{Components, Solver, Var};
use crate::eliminate::{Overrun, Plan};
use crate::error::Result;
use crate::order::{self, Schedule};
use crate::refute::elimination::{Layout, harvest};
use crate::refute::{Allowance, Work};

/// The most neighbours that a variable may have, in a small formula.
const WIDE: usize = 100;
/// Up to this width, success is likely enough to be worth the larger of `FULL_TRY`.
const PROMISING: usize = 40;
const FULL_TRY: [Allowance; 2] = [(4_000_000, 100), (40_000_000, 100)];
const QUICK_TRY: Allowance = (100_000, 10);
/// A plan with more variables takes too long for a quick try.
const FEW: usize = 5_000;
/// The solver's trial: some thousands of conflicts.
const TRIAL: u64 = 1 << 20;

/// A quick try at the best plan comes first. Real effort goes only to what the solver finds hard.
pub(super) fn eliminate(work: &mut Work) -> Result<()> {
    let layout = Layout::of(work);
    let plans = plans(work, &layout);
    let Some(best) = plans.first() else {
        return Ok(());
    };
    let is_quick = best.vars.len() <= FEW && best.width <= PROMISING;
    if is_quick && cross(work, &layout, best, QUICK_TRY)? || layout.is_small && is_easy(work)? {
        return Ok(());
    }
    for plan in &plans {
        let allowance = FULL_TRY[usize::from(plan.width <= PROMISING)];
        if cross(work, &layout, plan, allowance)? {
            work.insight |= layout.is_small && !work.keeps_any();
            break;
        }
    }
    Ok(())
}

fn cross(work: &mut Work, layout: &Layout, plan: &Plan, allowance: Allowance) -> Result<bool> {
    let budget = work.budget(allowance);
    // Once a single bucket takes a good part of the budget, the rest will not fit.
    let overrun = Overrun::Stop(budget.left() / 32);
    let (forest, lasted) = layout.grow(work, plan, budget, overrun)?;
    if lasted {
        harvest(work, &forest, plan)?;
        work.propagate_units();
    }
    Ok(lasted)
}

fn is_easy(work: &Work) -> Result<bool> {
    let outcome = Solver::new(&work.formula.cnf, work.cap.with_steps(TRIAL)).solve(&[]);
    Ok(if_affordable(outcome)?.is_some())
}

/// Plans that cross whole components, those that cross the most and are the narrowest first.
fn plans(work: &Work, layout: &Layout) -> Vec<Plan> {
    let max_width = if layout.is_small { WIDE } else { PROMISING };
    let cnf = &work.formula.cnf;
    let components = Components::new(
        cnf.var_count(),
        cnf.clauses().map(|lits| lits.iter().map(|lit| lit.var())),
    );
    let candidates = work.removable(&layout.occurring);
    let plan = |mut schedule: Schedule, order: &[Var]| {
        let mut missing = vec![0isize; cnf.var_count()];
        candidates
            .iter()
            .for_each(|&var| missing[components.of(var)] += 1);
        schedule
            .iter()
            .for_each(|&(var, _)| missing[components.of(var)] -= 1);
        schedule.retain(|&(var, _)| missing[components.of(var)] == 0);
        Some(Plan {
            width: schedule.iter().map(|&(_, width)| width).max()?,
            vars: schedule.iter().map(|&(var, _)| var).collect(),
            order: order.to_vec(),
        })
    };
    // A component is left at its first variable that is too wide.
    let along = |order: &[Var]| {
        let (mut scopes, mut schedule) = (layout.scopes(work), Schedule::new());
        let mut left = vec![false; cnf.var_count()];
        for var in work.removable(order) {
            let left = &mut left[components.of(var)];
            if !*left && let Some(neighbours) = scopes.neighbours(var, max_width) {
                schedule.push((var, neighbours.len()));
                scopes.eliminate(var, neighbours);
            } else {
                *left = true;
            }
        }
        plan(schedule, order)
    };
    let sweep = order::sweep(cnf, &layout.clauses_of);
    // A sweep that is too wide shows that at once, but minimum degree only near its end.
    let greedy = layout.is_small.then(|| layout.min_degree(work, max_width));
    let greedy = greedy.and_then(|schedule| plan(schedule, &sweep));
    [greedy, along(&sweep), along(&layout.occurring)]
        .into_iter()
        .flatten()
        .sorted_by_key(|plan| (Reverse(plan.vars.len()), plan.width))
        .collect()
}
