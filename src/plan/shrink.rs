//! Makes blocks smaller without changing their models: drops absorbed clauses, looks for
//! equivalences that probing missed, and cuts again.
//!
//! Invariant: what a block is replaced by is a forest over its variables, so the whole stays one.

use super::open::Open;
use super::share::{Share, Sharing};
use super::split::blocks_of;
use super::tuning::*;
use super::{Outcome, Plan, Planner};
use crate::budget::Budget;
use crate::implied::Clauses;
use crate::problem::Subproblem;

impl Planner<'_> {
    pub(super) fn shrink(&self, open: Vec<Open>, plan: &mut Plan) -> Vec<Open> {
        let shrink = |open, share| self.shrink_block(open, share);
        self.with_twins(self.each(open, Sharing::Earned, plan, shrink))
    }

    /// Goes on with the blocks that each round leaves for as long as they get smaller.
    fn shrink_block(&self, open: Open, share: Share) -> Outcome {
        let mut outcome = Outcome {
            plan: Plan::default(),
            open: Vec::new(),
            had_enough: true,
        };
        if open.is_hard || open.block.cnf.clause_count() < 2 {
            outcome.open.push(open);
            return outcome;
        }
        let mut todo = vec![open.block];
        while let Some(block) = todo.pop() {
            let size = block.size();
            let steps = Share { size, ..share }.of(SHRINKING);
            let mut budget = self.search_budget(self.scaled(steps));
            let (plan, blocks) = self.shrink_once(&block, &mut budget);
            outcome.plan.append(plan);
            // Only progress earns more steps, so the rounds together take a few times the first.
            let had_enough = budget.check().is_ok();
            let most = if had_enough { 100 } else { PROGRESS_PERCENT };
            outcome.had_enough &= had_enough;
            let is_smaller = |next: &Subproblem| {
                100 * next.vars.len() < most * block.vars.len()
                    || 100 * next.size() < PROGRESS_PERCENT * size
            };
            for next in blocks {
                match next.cnf.clause_count() > 1 && is_smaller(&next) {
                    true => todo.push(next),
                    false => outcome.open.push(Open::new(next, false)),
                }
            }
        }
        outcome
    }

    /// A spent budget leaves clauses that are as good as any.
    fn shrink_once(&self, block: &Subproblem, budget: &mut Budget) -> (Plan, Vec<Subproblem>) {
        let restated = |clauses: &Clauses, plan: &mut Plan| {
            self.note_lemmas(plan, &block.vars.outer_cnf(clauses.lemmas.clone(), 0));
            block.derive(clauses.to_cnf().clauses(), block.restrictions.clone())
        };
        let (mut clauses, mut plan) = (Clauses::new(&block.cnf, budget), Plan::default());
        _ = clauses.minimize(budget);
        let blocks = blocks_of(&restated(&clauses, &mut plan), &mut plan);
        let is_cut =
            |blocks: &[Subproblem]| blocks.iter().all(|next| next.vars.len() < block.vars.len());
        let mut long_clauses = block.cnf.clauses().filter(|clause| clause.len() > 2);
        if is_cut(&blocks) || long_clauses.nth(1).is_none() {
            return (plan, blocks);
        }
        let known = clauses.lemmas.literal_count();
        _ = clauses.add_merges(2, known + 2 * block.size(), budget);
        if clauses.lemmas.literal_count() > known {
            let mut other = Plan::default();
            _ = clauses.minimize(budget);
            let reduced = self.reduce(restated(&clauses, &mut other), &[], true, &mut other);
            let others = blocks_of(&reduced, &mut other);
            // Binary clauses that cut nothing off only spoil a diagram's order.
            if is_cut(&others)
                && others.iter().map(Subproblem::size).sum::<usize>() <= block.size() * 5 / 4
            {
                return (other, others);
            }
        }
        (plan, blocks)
    }
}
