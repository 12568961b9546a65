//! The forms for a solver, which need no guarantee: a refutation, or else the block's own clauses
//! with each other constraint in its smallest form.

use super::constraints::add_constraints;
use super::{Effort, Form, Limit, Plan, Race};
use crate::cnf::cdcl::Cdcl;
use crate::plan::Unproved;
use crate::plan::backbone::has_model;
use crate::plan::tuning::LEAN_SOLVER_SHARE;
use crate::problem::Structure;
use crate::refute::refutes;

pub(in crate::plan) struct Lean;

impl Form for Lean {
    fn name(&self) -> &'static str {
        "lean"
    }

    fn suits(&self, _: &Race) -> bool {
        true
    }

    fn attempt(&self, race: &mut Race, _: Effort) -> Result<Plan, Limit> {
        if race.block.factor_count() == 1 && !race.has_constraints() {
            return Ok(Plan {
                clauses: race.block.clauses(),
                ..Plan::default()
            });
        }
        let mut unproved = Unproved::unwritten(race.block.clone(), Limit::Steps);
        unproved.clauses = race.block.clauses();
        add_constraints(race, unproved, Plan::default())
    }
}

/// What a solver finds at once, and parity and counting, which it cannot.
pub(in crate::plan) struct Refutation;

impl Form for Refutation {
    fn name(&self) -> &'static str {
        "refutation"
    }

    /// Neither argument sees through the adders of a sum with weights.
    fn suits(&self, race: &Race) -> bool {
        let mut sums = race
            .block
            .restrictions
            .iter()
            .filter_map(|it| it.constraint.structure());
        let has_weights = |it| matches!(it, Structure::Sum { linear, .. } if !linear.is_count());
        race.block.factor_count() > 1 && !sums.any(has_weights)
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let (planner, mut plan) = (race.planner, Plan::refuted());
        let block = planner.expand_small(race.block.clone(), &mut plan);
        let by_argument = || refutes(&block.to_problem(planner.var_count), &effort.budget);
        let mut searching = effort.budget.lend(effort.steps() / LEAN_SOLVER_SHARE);
        let is_refuted = match block.restrictions.is_empty() {
            true => {
                has_model(
                    &mut Cdcl::new(&block.cnf),
                    &block.cnf,
                    &mut searching,
                    by_argument,
                ) == Ok(false)
            }
            false => by_argument(),
        };
        is_refuted.then_some(plan).ok_or(Limit::Steps)
    }
}
