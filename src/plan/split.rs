//! Takes out fixed and equivalent variables, and cuts the rest.
//!
//! Invariant: what the open blocks are replaced by is a forest over their variables, so the whole
//! stays one.

use std::mem::take;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::backbone::{Backbone, backbone};
use super::open::{Open, conjoin, pair_twins};
use super::reduce::reduce;
use super::share::{Share, Sharing, Spend};
use super::tuning::*;
use super::{Plan, Planner};
use crate::cnf::{Cnf, Lit, Var};
use crate::problem::{Inference, Subproblem};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    /// Into pieces that share no variable.
    Components,
    /// Also at each variable that alone holds a component together.
    Blocks,
}

impl Planner<'_> {
    pub(super) fn split(&self, open: Vec<Open>, cut: Cut, plan: &mut Plan) -> Vec<Open> {
        let (mut whole, mut huge) = (conjoin(open, Cnf::default()), Vec::new());
        if whole.cnf.literal_count() > MAX_REDUCED_SIZE {
            let components = whole.into_components().into_iter();
            let rest;
            (huge, rest) = components
                .map(|component| Open::new(component, true))
                .partition(|open| open.block.cnf.literal_count() > MAX_REDUCED_SIZE);
            whole = conjoin(rest, Cnf::default());
        }
        let mut open = self.fix_and_cut(whole, &[], cut, &FxHashSet::default(), plan);
        open.extend(huge);
        open
    }

    /// What this fixes in one block can fix more in the next. Probing and completion find that.
    pub(super) fn fix_backbone(
        &self,
        mut open: Vec<Open>,
        cut: Cut,
        sharing: Sharing,
        spend: Spend,
        plan: &mut Plan,
    ) -> Vec<Open> {
        let consult = |open: &Open, share| {
            let found = self.backbone(open, spend, share);
            let had_enough = found.as_ref().is_none_or(|found| found.is_whole);
            (found, had_enough)
        };
        let found = sharing.run(open.iter().collect(), |open| open.block.size(), consult);
        let (mut known, mut unsettled) = (Vec::new(), FxHashSet::default());
        for (open, found) in open.iter().zip(found) {
            let Some(found) = found else {
                plan.is_refuted = true;
                return Vec::new();
            };
            for vars in [&open.block.vars].into_iter().chain(&open.twins) {
                known.extend(found.lits.iter().map(|&lit| vars.outer(lit)));
                unsettled.extend(vars.iter().filter(|_| !found.is_whole));
                if !found.lits.is_empty() {
                    self.note_lemmas(plan, &vars.outer_cnf(found.lemmas.clone(), 0));
                }
            }
        }
        if known.is_empty() {
            for open in &mut open {
                open.is_hard |= is_hard(&open.block, &unsettled);
            }
            return open;
        }
        let whole = conjoin(open, take(&mut plan.clauses));
        self.fix_and_cut(whole, &known, cut, &unsettled, plan)
    }

    /// `None` means that the block has no model. Parity and counting get their turn as soon as the
    /// solver stumbles, since it takes exponential time where they succeed.
    fn backbone(&self, open: &Open, spend: Spend, share: Share) -> Option<Backbone> {
        let cnf = &open.block.cnf;
        // Probing finds the backbone of binary clauses.
        if open.is_hard || cnf.is_binary() {
            return Some(Backbone {
                is_whole: true,
                ..Backbone::default()
            });
        }
        let mut budget = self.effort(spend, share, || usize::MAX).budget;
        if let Spend::Search(_) = spend {
            budget = self.search_budget(self.scaled(budget.left()));
        }
        let is_refuted = || self.refutes(&cnf.clone().into(), share);
        backbone(cnf, budget, self.request.traced, is_refuted)
    }

    /// With `whole`, the steps that only prepare may take longer too.
    pub(super) fn scaled(&self, steps: u64) -> u64 {
        steps * if self.request.whole { WHOLE_FACTOR } else { 1 }
    }

    /// `known` are literals that hold in every model.
    fn fix_and_cut(
        &self,
        whole: Subproblem,
        known: &[Lit],
        cut: Cut,
        unsettled: &FxHashSet<Var>,
        plan: &mut Plan,
    ) -> Vec<Open> {
        // A diagram in a prescribed order has all of its component's variables.
        let find_equivalences = cut == Cut::Blocks || self.order.is_none();
        let rest = self.reduce(whole, known, find_equivalences, plan);
        let blocks = match cut {
            Cut::Components => rest.into_components(),
            Cut::Blocks => blocks_of(&rest, plan),
        };
        let open = |block| {
            let is_hard = is_hard(&block, unsettled);
            Open::new(block, is_hard)
        };
        self.with_twins(blocks.into_iter().map(open).collect_vec())
    }

    /// A prescribed order can differ between blocks of one shape.
    pub(super) fn with_twins(&self, open: Vec<Open>) -> Vec<Open> {
        match self.order {
            Some(_) => open,
            None => pair_twins(open),
        }
    }

    /// What is left without fixed and equivalent variables, which go to the plan.
    pub(super) fn reduce(
        &self,
        sub: Subproblem,
        known: &[Lit],
        find_equivalences: bool,
        plan: &mut Plan,
    ) -> Subproblem {
        if sub.cnf.clause_count() == 0 {
            return sub;
        }
        for &lit in known {
            self.note(plan, || Inference::Clause(vec![lit]));
        }
        let known = Vec::from_iter(known.iter().filter_map(|&lit| sub.vars.inner(lit)));
        let Some(reduced) = reduce(&sub, &known, find_equivalences) else {
            plan.is_refuted = true;
            return Subproblem::default();
        };
        self.note_lemmas(plan, &reduced.lemmas);
        for &unit in &reduced.units {
            self.note(plan, || Inference::Clause(vec![unit]));
        }
        for &(var, lit) in &reduced.equivalences {
            self.note(plan, || Inference::Clause(vec![var.negative(), lit]));
            self.note(plan, || Inference::Clause(vec![var.positive(), !lit]));
        }
        plan.units.extend(reduced.units);
        plan.equivalences.extend(reduced.equivalences);
        reduced.rest
    }
}

/// What is left of a block whose backbone the solver left unsettled is taken to be hard too.
fn is_hard(block: &Subproblem, unsettled: &FxHashSet<Var>) -> bool {
    let mut shared = block.vars.iter().filter(|var| unsettled.contains(var));
    (block.size() > MAX_SOLVED_SIZE && !block.cnf.is_binary())
        || (block.vars.len() > MAX_CORE && shared.nth(1).is_some())
}

/// The blocks of `sub`, except single clauses, which go to the plan.
pub(super) fn blocks_of(sub: &Subproblem, plan: &mut Plan) -> Vec<Subproblem> {
    let mut blocks = Vec::new();
    for factors in sub.block_factors() {
        match factors[..] {
            [only] if sub.restriction(only as usize).is_none() => {
                let clause = sub.cnf.clause(only as usize).iter();
                let clause = clause.map(|&lit| sub.vars.outer(lit));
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
