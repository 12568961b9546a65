//! Bucket elimination on the current formula. Only `harvest` changes it, by whole subtrees.

mod commit;
mod replay;

use itertools::Itertools;

use super::tuning::*;
use super::work::Work;
use crate::budget::{Budget, if_affordable};
use crate::cnf::{Lists, Var};
use crate::eliminate::{self, Bucket, Choice, Overrun, Plan, cost, cost_of};
use crate::error::{Limit, Result};
use crate::order::{MinDegree, Schedule, Scopes};

/// Tries the variables with few neighbours, which shrinks most circuits by half.
/// Returns whether the formula changed.
pub(super) fn narrow(work: &mut Work) -> Result<bool> {
    let layout = Layout::of(work);
    let width = NARROW[usize::from(layout.is_small)];
    let schedule = layout.min_degree(work, width);
    let vars = schedule.into_iter().map(|(var, _)| var).collect_vec();
    if vars.is_empty() || !(work.options.eager || could_pay(work, &vars)) {
        return Ok(false);
    }
    // So few variables fit any order, and the one to be quantified is cheapest at the root.
    let order = [&vars[..], &layout.occurring].concat();
    let (plan, budget) = (Plan { vars, order, width }, work.budget(BUCKETS));
    let (forest, _) = layout.grow(work, &plan, budget, Overrun::Skip(NARROW_BUCKET))?;
    harvest(work, &forest, &plan)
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

/// Commits the buckets that pay, and returns whether there were any.
pub(crate) fn harvest(work: &mut Work, forest: &[Bucket], plan: &Plan) -> Result<bool> {
    let mut budget = work.budget(BUCKETS);
    let choices = eliminate::choose(&work.formula.cnf, forest, work.encoder, &mut budget)?;
    let pays = choices.iter().any(Choice::is_committed);
    if pays {
        commit::commit(work, forest, &choices, &plan.order)?;
    }
    Ok(pays)
}

/// The shape of the current formula.
pub(crate) struct Layout {
    pub(crate) clauses_of: Lists<u32>,
    /// Ascending.
    pub(crate) occurring: Vec<Var>,
    pub(crate) is_small: bool,
}

impl Layout {
    pub(crate) fn of(work: &Work) -> Self {
        let cnf = &work.formula.cnf;
        let clauses_of = cnf.clauses_by_var();
        let occurs = |var: &Var| !clauses_of[var.index()].is_empty();
        Self {
            occurring: Var::first(cnf.var_count()).filter(occurs).collect(),
            is_small: cnf.literal_count() <= SMALL,
            clauses_of,
        }
    }

    pub(crate) fn scopes<'a>(&'a self, work: &'a Work) -> Scopes<'a> {
        Scopes::new(&work.formula.cnf, &self.clauses_of)
    }

    pub(crate) fn min_degree(&self, work: &Work, max_width: usize) -> Schedule {
        let candidates = work.removable(&self.occurring);
        MinDegree::new(&candidates, max_width, work.budget(BUCKETS)).schedule(self.scopes(work))
    }

    /// The buckets of a plan, and whether the budget lasted to its end.
    pub(crate) fn grow(
        &self,
        work: &mut Work,
        plan: &Plan,
        budget: Budget,
        overrun: Overrun,
    ) -> Result<(Vec<Bucket>, bool), Limit> {
        let mut forest = Vec::new();
        let ended = eliminate::grow(&mut forest, self.scopes(work), plan, budget, overrun);
        let lasted = if_affordable(ended)?.is_some();
        work.report.elimination_cut_short |= !lasted;
        Ok((forest, lasted))
    }
}
