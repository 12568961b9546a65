//! What is written for a block that no other form fits: its own clauses with short implied ones,
//! and each other constraint by itself. It is not domain consistent.
//!
//! Invariant: the clauses gain no variable, and at most half as many literals again. A block that
//! was hard for the solver gains nothing, since solvers tend to suffer from that.

use rayon::prelude::*;

use super::{Effort, Form, Limit, Plan, Race};
use crate::budget::Budget;
use crate::cnf::Cnf;
use crate::compile::compile_block;
use crate::implied::Clauses;
use crate::plan::Unproved;
use crate::plan::tuning::*;
use crate::problem::Inference;

pub(in crate::plan) struct Fallback;

impl Form for Fallback {
    fn name(&self) -> &'static str {
        "fallback"
    }

    fn suits(&self, race: &Race) -> bool {
        race.is_open()
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let mut plan = Plan::default();
        let mut unproved = Unproved::unwritten(race.block.clone(), race.history.limit());
        unproved.clauses = race.block.clauses();
        if !race.is_hard {
            let lemmas = implied_clauses(race, effort.budget);
            race.planner.note_lemmas(&mut plan, &lemmas);
            unproved.clauses.append(&lemmas);
        }
        add_constraints(race, &mut unproved, &mut plan);
        plan.unproved.push(unproved);
        Ok(plan)
    }
}

/// Each constraint as its diagram, or else as gates.
fn add_constraints(race: &Race, unproved: &mut Unproved, plan: &mut Plan) {
    let (planner, block, share) = (race.planner, race.block, race.share);
    let compile = |factor: usize| {
        let own = block.select(&[factor as u32]);
        let count = block.restrictions.len() * share.count;
        let effort = (planner.effort).constraint_share(own.size(), share.total, count);
        let compile = || compile_block(&own, planner.order.as_ref(), &effort, planner.options).ok();
        // A constraint that is all of its block has had its chance.
        let diagram = (block.factor_count() > 1).then(compile).flatten();
        (own, diagram)
    };
    let factors = (block.cnf.clause_count()..block.factor_count()).into_par_iter();
    for (own, diagram) in factors.map(compile).collect::<Vec<_>>() {
        let Some(diagram) = diagram else {
            unproved.gates.push(own.restrictions[0].constraint.clone());
            continue;
        };
        planner.note(plan, || Inference::compiled(&own, &diagram));
        match diagram.as_constant() {
            Some(value) => plan.is_refuted |= !value,
            None => unproved.diagrams.push(diagram),
        }
    }
}

/// Over outer variables, the shortest first.
fn implied_clauses(race: &Race, mut budget: Budget) -> Cnf {
    let block = race.block;
    let mut clauses = Clauses::new(&block.cnf, &mut budget);
    let room = block.cnf.literal_count() / 2;
    for max_len in IMPLIED_LENGTHS {
        // Merges can be merged again, and a spent budget leaves what was found.
        let mut known = usize::MAX;
        while std::mem::replace(&mut known, clauses.lemmas.clause_count()) != known
            && clauses.add_merges(max_len, room, &mut budget).is_ok()
        {}
    }
    let mut lemmas = block.vars.outer_cnf(clauses.lemmas, 0);
    while lemmas.literal_count() > room {
        lemmas.truncate(lemmas.var_count(), lemmas.clause_count() - 1);
    }
    lemmas
}
