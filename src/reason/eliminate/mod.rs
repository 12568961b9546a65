//! Removes variables by bucket elimination with BDDs, in two ways.
//!
//! `narrow` tries only the variables with few neighbours, and shrinks most circuits by half.
//! `whole` takes on entire components, if some schedule crosses them within a modest width.

mod buckets;
mod choose;
mod commit;
mod replay;

use std::cmp::Reverse;

use itertools::Itertools;

use super::work::{WORTHWHILE, Work, cost, cost_of};
use crate::bdd::Store;
use crate::budget::if_affordable;
use crate::cnf::{Components, Lists, Solver, Var};
use crate::error::{Limit, Result};
use crate::order::{self, MinDegree, Schedule, Scopes};
use buckets::{Bucket, Limits, Overrun};
use choose::Choice;

/// The most neighbours that `narrow` allows a variable, in a small formula and in a large one.
const NARROW: usize = 12;
const NARROWER: usize = 8;
/// The most that `whole` allows.
const WIDE: usize = 100;
/// Up to this width, success is likely enough to be worth many steps.
const PROMISING: usize = 40;
/// A formula with more literals gets no trial by the solver, and no wide plan.
const SMALL: usize = 50_000;
/// A plan with more variables takes too long for a glance.
const FEW: usize = 5_000;
/// The solver's budget for that trial: some thousands of conflicts.
const TRIAL: u64 = 1 << 20;

/// Returns whether the formula changed.
pub(super) fn narrow(work: &mut Work) -> Result<bool> {
    let layout = Layout::of(work);
    let width = if is_small(work) { NARROW } else { NARROWER };
    let vars = layout
        .least_degree(work, width)
        .into_iter()
        .map(|(var, _)| var)
        .collect_vec();
    if vars.is_empty() || !(work.options.eager || could_pay(work, &vars)) {
        return Ok(false);
    }
    // So few variables fit any order, and the one to be quantified is cheapest at the root.
    let order = vars.iter().copied().chain(layout.occurring(work)).collect();
    let plan = Plan { vars, order, width };
    let limits = Limits {
        steps: work.steps(1_000_000, 40),
        per_bucket: 5_000,
        overrun: Overrun::Skip,
    };
    let (forest, _) = grow(work, &layout, &plan, limits)?;
    harvest(work, &forest, &plan)
}

pub(super) fn whole(work: &mut Work) -> Result<()> {
    let layout = Layout::of(work);
    let small = is_small(work);
    let plans = layout.whole_plans(work, small);
    // A glance at the best plan comes first. Real effort goes only to what the solver finds hard.
    let glance = plans
        .first()
        .filter(|plan| plan.vars.len() <= FEW && plan.width <= PROMISING)
        .map(|plan| (plan, None));
    let budgets = plans.iter().map(|plan| {
        (
            plan,
            Some(if plan.width <= PROMISING {
                40_000_000
            } else {
                4_000_000
            }),
        )
    });
    let mut trial_due = small;
    for (plan, budget) in glance.into_iter().chain(budgets) {
        if budget.is_some() && std::mem::take(&mut trial_due) && is_easy(work)? {
            break;
        }
        let steps = budget.map_or(work.steps(100_000, 10), |base| work.steps(base, 100));
        // Once a single bucket takes a good part of the budget, the rest will not fit.
        let limits = Limits {
            steps,
            per_bucket: steps / 32,
            overrun: Overrun::Stop,
        };
        if let (forest, true) = grow(work, &layout, plan, limits)? {
            work.insight |= small && budget.is_some() && !work.keeps_any();
            harvest(work, &forest, plan)?;
            work.propagate_units();
            break;
        }
    }
    Ok(())
}

fn is_small(work: &Work) -> bool {
    work.formula.cnf.literal_count() <= SMALL
}

fn is_easy(work: &Work) -> Result<bool, Limit> {
    let outcome = Solver::new(&work.formula.cnf, work.cap.with_steps(TRIAL)).solve(&[]);
    Ok(if_affordable(outcome)?.is_some())
}

/// Whether the formula would shrink enough if nothing were left of the clauses of `vars`.
fn could_pay(work: &Work, vars: &[Var]) -> bool {
    let mut goes = vec![false; work.formula.cnf.var_count()];
    vars.iter().for_each(|var| goes[var.index()] = true);
    let staying = work
        .formula
        .cnf
        .clauses()
        .filter(|clause| !clause.iter().any(|lit| goes[lit.var().index()]));
    (staying.map(|clause| cost(1, clause.len())).sum::<usize>() as f64)
        < WORTHWHILE * cost_of(work.input) as f64
}

struct Plan {
    /// In the order of their elimination.
    vars: Vec<Var>,
    /// The order of the BDDs, in which only the first mention of a variable counts.
    order: Vec<Var>,
    width: usize,
}

/// The buckets of a plan, and whether the budget lasted to its end.
fn grow(
    work: &mut Work,
    layout: &Layout,
    plan: &Plan,
    limits: Limits,
) -> Result<(Vec<Bucket>, bool), Limit> {
    let mut store = Store::within(plan.order.iter().copied(), work.cap.clone());
    let mut forest = Vec::new();
    let ended = buckets::eliminate(
        layout.scopes(work),
        &mut store,
        &plan.vars,
        plan.width,
        limits,
        &mut forest,
    );
    let is_whole = if_affordable(ended)?.is_some();
    work.report.elimination_cut_short |= !is_whole;
    Ok((forest, is_whole))
}

/// Commits the buckets that pay, and returns whether there were any.
fn harvest(work: &mut Work, forest: &[Bucket], plan: &Plan) -> Result<bool> {
    let choices = choose::choose(
        &work.formula.cnf,
        forest,
        work.encoder,
        &mut work.budget(1_000_000, 40),
    )?;
    let pays = choices
        .iter()
        .any(|choice| !matches!(choice, Choice::Undone));
    if pays {
        commit::commit(work, forest, &choices, &plan.order)?;
    }
    Ok(pays)
}

/// The shape of the current formula.
struct Layout {
    clauses_of: Lists<u32>,
    /// The variables that occur and are not kept, ascending.
    candidates: Vec<Var>,
}

impl Layout {
    fn of(work: &Work) -> Self {
        let clauses_of = work.formula.cnf.clauses_by_var();
        let is_candidate = |var: &Var| !clauses_of[var.index()].is_empty() && !work.is_kept(*var);
        Self {
            candidates: Var::first(work.formula.cnf.var_count())
                .filter(is_candidate)
                .collect(),
            clauses_of,
        }
    }

    fn scopes<'a>(&'a self, work: &'a Work) -> Scopes<'a> {
        Scopes::new(&work.formula.cnf, &self.clauses_of)
    }

    fn least_degree(&self, work: &Work, max_width: usize) -> Schedule {
        MinDegree::new(&self.candidates, max_width, work.budget(4_000_000, 30))
            .schedule(self.scopes(work))
    }

    fn occurring(&self, work: &Work) -> impl Iterator<Item = Var> {
        Var::first(work.formula.cnf.var_count())
            .filter(|var| !self.clauses_of[var.index()].is_empty())
    }

    /// Plans that cross whole components, those that cross the most and are the narrowest first.
    fn whole_plans(&self, work: &Work, small: bool) -> Vec<Plan> {
        let max_width = if small { WIDE } else { PROMISING };
        let cnf = &work.formula.cnf;
        let components = Components::new(
            cnf.var_count(),
            cnf.clauses().map(|lits| lits.iter().map(|lit| lit.var())),
        );
        let mut sizes = vec![0usize; cnf.var_count()];
        self.candidates
            .iter()
            .for_each(|&var| sizes[components.of(var)] += 1);
        let plan = |schedule: Schedule, order: &[Var]| {
            let mut missing = sizes.clone();
            schedule
                .iter()
                .for_each(|&(var, _)| missing[components.of(var)] -= 1);
            let whole = schedule
                .iter()
                .filter(|&&(var, _)| missing[components.of(var)] == 0);
            let width = whole.clone().map(|&(_, width)| width).max()?;
            Some(Plan {
                vars: whole.map(|&(var, _)| var).collect(),
                order: order.to_vec(),
                width,
            })
        };
        let along = |order: &[Var]| {
            let candidates = order
                .iter()
                .copied()
                .filter(|&var| !work.is_kept(var))
                .collect_vec();
            plan(
                in_turn(self.scopes(work), &candidates, &components, max_width),
                order,
            )
        };
        let sweep = order::sweep(cnf, &self.clauses_of);
        let numbered = self.occurring(work).collect_vec();
        // A sweep that is too wide shows that at once, but least degree only near its end.
        let greedy = small
            .then(|| plan(self.least_degree(work, max_width), &sweep))
            .flatten();
        let plans = [greedy, along(&sweep), along(&numbered)];
        plans
            .into_iter()
            .flatten()
            .sorted_by_key(|plan| (Reverse(plan.vars.len()), plan.width))
            .collect()
    }
}

/// Takes the variables in turn. A component is left at its first with more than `max_width` neighbours.
fn in_turn(
    mut scopes: Scopes,
    order: &[Var],
    components: &Components,
    max_width: usize,
) -> Schedule {
    let (mut schedule, mut left) = (Schedule::new(), vec![false; scopes.cnf.var_count()]);
    for &var in order {
        let left = &mut left[components.of(var)];
        if !*left && let Some(neighbours) = scopes.neighbours(var, max_width) {
            schedule.push((var, neighbours.len()));
            scopes.eliminate(var, neighbours);
        } else {
            *left = true;
        }
    }
    schedule
}
