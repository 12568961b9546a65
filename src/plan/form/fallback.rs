//! What is written for a block that no other form fits: its own clauses with short implied ones,
//! and its other [`constraints`](super::constraints). It is not domain consistent.
//!
//! Invariant: the clauses gain no variable, and at most half as many literals again. A block that
//! was hard for the solver gains nothing, since solvers tend to suffer from that.

use super::constraints::add_constraints;
use super::{Effort, Form, Limit, Plan, Race};
use crate::budget::Budget;
use crate::cnf::Cnf;
use crate::implied::Clauses;
use crate::plan::Unproved;
use crate::plan::tuning::*;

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
        add_constraints(race, unproved, plan)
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
