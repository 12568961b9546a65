//! Makes blocks smaller without changing their models: takes out fixed and equivalent variables and
//! absorbed clauses, and cuts again.
//!
//! Invariant: what a block is replaced by is a forest over its variables, so the whole stays one.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::tuning::*;
use super::{Open, Plan, Planner, Share};
use crate::budget::Budget;
use crate::cnf::{Lit, Var};
use crate::compile::backbone::{Backbone, backbone};
use crate::compile::reduce::reduce;
use crate::compile::tuning::{MAX_REDUCED_SIZE, MAX_SOLVED_SIZE};
use crate::implied::Clauses;
use crate::problem::{Inference, Subproblem};

impl Planner<'_> {
    /// Takes out what probing and the solver find fixed, and returns the blocks of the rest.
    pub(super) fn fix_and_split(&self, mut whole: Subproblem, plan: &mut Plan) -> Vec<Open> {
        if whole.cnf.literal_count() > MAX_REDUCED_SIZE {
            let hard = |block| Open::new(block, true);
            return whole.into_components().into_iter().map(hard).collect();
        }
        let (mut known, mut hard) = (Vec::new(), FxHashSet::default());
        // What is left of a hard block is taken to be hard.
        let is_hard = |block: &Subproblem, hard: &FxHashSet<Var>| {
            block.size() > MAX_SOLVED_SIZE
                || (block.vars.len() > 100
                    && block.vars.iter().filter(|var| hard.contains(var)).count() > 1)
        };
        for round in 0.. {
            whole = self.reduce(whole, &known, plan);
            let mut lone = Plan::default();
            let blocks = split(&whole, &mut lone);
            let (count, total) = (blocks.len(), blocks.iter().map(Subproblem::size).sum());
            let consult = |block: &Subproblem| {
                // Probing finds the backbone of binary clauses.
                if round == BACKBONE_ROUNDS
                    || is_hard(block, &hard)
                    || block.cnf.clauses().all(|clause| clause.len() <= 2)
                {
                    return Some(Backbone {
                        is_whole: true,
                        ..Backbone::default()
                    });
                }
                let size = block.size();
                self.backbone(block, Share { size, total, count }, round == 0)
            };
            let Some(found) = blocks.par_iter().map(consult).collect::<Option<Vec<_>>>() else {
                plan.is_refuted = true;
                break;
            };
            known.clear();
            for (block, found) in blocks.iter().zip(found) {
                known.extend(
                    found
                        .lits
                        .iter()
                        .flat_map(|&lit| whole.vars.inner(block.vars.outer(lit))),
                );
                hard.extend(block.vars.iter().filter(|_| !found.is_whole));
                if !found.lits.is_empty() {
                    self.note_lemmas(plan, &block.vars.outer_cnf(found.lemmas, 0));
                }
            }
            if known.is_empty() {
                plan.append(lone);
                let open = |block| {
                    let is_hard = is_hard(&block, &hard);
                    Open::new(block, is_hard)
                };
                return blocks.into_iter().map(open).collect();
            }
        }
        Vec::new()
    }

    /// `None` means that the block has no model. Parity and counting get their turn as soon as the
    /// solver stumbles, since it is hopeless where they succeed.
    fn backbone(&self, block: &Subproblem, share: Share, is_first: bool) -> Option<Backbone> {
        let steps = self.scaled(share.of(BACKBONE));
        let is_refuted = || is_first && self.refutes(&block.cnf.clone().into(), share);
        backbone(
            &block.cnf,
            self.search_budget(steps),
            self.request.traced,
            is_refuted,
        )
    }

    fn scaled(&self, steps: u64) -> u64 {
        steps * if self.request.whole { WHOLE_FACTOR } else { 1 }
    }

    /// What is left without fixed variables and copies, which go to the plan.
    fn reduce(&self, sub: Subproblem, known: &[Lit], plan: &mut Plan) -> Subproblem {
        if sub.cnf.clause_count() == 0 {
            return sub;
        }
        for &lit in known {
            self.note(plan, || Inference::Clause(vec![sub.vars.outer(lit)]));
        }
        let Some(reduced) = reduce(&sub, known, true) else {
            plan.is_refuted = true;
            return Subproblem::default();
        };
        self.note_lemmas(plan, &reduced.lemmas);
        self.note_fixed(reduced.units, reduced.copies, plan);
        reduced.rest
    }

    pub(super) fn note_fixed(&self, units: Vec<Lit>, copies: Vec<(Var, Lit)>, plan: &mut Plan) {
        for &unit in &units {
            self.note(plan, || Inference::Clause(vec![unit]));
        }
        for &(copy, original) in &copies {
            self.note(plan, || Inference::Clause(vec![copy.negative(), original]));
            self.note(plan, || Inference::Clause(vec![copy.positive(), !original]));
        }
        plan.units.extend(units);
        plan.copies.extend(copies);
    }

    /// Minimizes a block's clauses, and looks for equivalences that take binary clauses which it
    /// lacks. It goes on with the blocks that this leaves for as long as they get smaller.
    pub(super) fn shrink(&self, open: Open, share: Share) -> (Plan, Vec<Open>) {
        let mut plan = Plan::default();
        if open.is_hard || open.block.cnf.clause_count() < 2 {
            return (plan, vec![open]);
        }
        let (mut todo, mut done) = (vec![open.block], Vec::new());
        while let Some(block) = todo.pop() {
            let steps = Share {
                size: block.size(),
                ..share
            }
            .of(SHRINKING);
            let mut budget = self.search_budget(self.scaled(steps));
            let (part, blocks) = self.shrink_once(&block, &mut budget);
            plan.append(part);
            // Only progress earns more steps, so the rounds together take a few times the first.
            let most = if budget.check().is_ok() {
                100
            } else {
                PROGRESS_PERCENT
            };
            let is_smaller = |next: &Subproblem| {
                100 * next.vars.len() < most * block.vars.len()
                    || 100 * next.size() < PROGRESS_PERCENT * block.size()
            };
            for next in blocks {
                let goes_on = next.cnf.clause_count() > 1 && is_smaller(&next);
                if goes_on {
                    todo.push(next)
                } else {
                    done.push(next)
                }
            }
        }
        let open = |block| Open::new(block, false);
        (plan, done.into_iter().map(open).collect_vec())
    }

    /// A spent budget leaves clauses that are as good as any.
    fn shrink_once(&self, block: &Subproblem, budget: &mut Budget) -> (Plan, Vec<Subproblem>) {
        let restated = |clauses: &Clauses, plan: &mut Plan| {
            self.note_lemmas(plan, &block.vars.outer_cnf(clauses.lemmas.clone(), 0));
            block.derive(clauses.to_cnf().clauses(), block.restrictions.clone())
        };
        let (mut clauses, mut plan) = (Clauses::new(&block.cnf, budget), Plan::default());
        _ = clauses.minimize(budget);
        let blocks = split(&restated(&clauses, &mut plan), &mut plan);
        let is_cut =
            |blocks: &[Subproblem]| blocks.iter().all(|next| next.vars.len() < block.vars.len());
        if is_cut(&blocks)
            || block
                .cnf
                .clauses()
                .filter(|clause| clause.len() > 2)
                .nth(1)
                .is_none()
        {
            return (plan, blocks);
        }
        let known = clauses.lemmas.literal_count();
        _ = clauses.add_merges(2, known + 2 * block.size(), budget);
        if clauses.lemmas.literal_count() > known {
            let mut other = Plan::default();
            _ = clauses.minimize(budget);
            let reduced = self.reduce(restated(&clauses, &mut other), &[], &mut other);
            let others = split(&reduced, &mut other);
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

/// The blocks of `sub`, except single clauses, which go to the plan.
fn split(sub: &Subproblem, plan: &mut Plan) -> Vec<Subproblem> {
    let mut blocks = Vec::new();
    for factors in sub.block_factors() {
        match factors[..] {
            [only] if sub.restriction(only as usize).is_none() => {
                let clause = sub
                    .cnf
                    .clause(only as usize)
                    .iter()
                    .map(|&lit| sub.vars.outer(lit));
                match clause.len() {
                    0 => plan.is_refuted = true,
                    1 => plan.units.extend(clause),
                    _ => plan.clauses.add_clause(clause),
                }
            }
            _ => blocks.push(sub.select(&factors)),
        }
    }
    blocks
}
