//! A block as one BDD.

use super::{Effort, Form, Limit, Plan, Race, Try};
use crate::compile::compile_block;

pub(in crate::plan) struct Bdd;

impl Form for Bdd {
    fn name(&self) -> &'static str {
        "diagram"
    }

    fn suits(&self, _: &Race) -> bool {
        true
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let planner = race.planner;
        let diagram = compile_block(race.block, planner.order.as_ref(), &effort, planner.options)?;
        Ok(planner.plan_of_diagram(race.block, diagram))
    }

    /// More steps also buy more orders, one of which may need fewer nodes.
    fn is_worth_repeating(&self, earlier: Try, next: Try) -> bool {
        (earlier.is_quick && !next.is_quick) || next.steps / 2 >= earlier.steps
    }
}
