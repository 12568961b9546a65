//! A block as prime clauses for its constraints, planned anew. Only with clauses can fixed variables
//! and smaller blocks be found, and the forms that need clauses take part.

use super::{Effort, Form, Limit, Plan, Race};
use crate::eliminate::Primes;
use crate::plan::schedule::{INTO_BLOCKS, LONG_FORMS, QUICK_FORMS};
use crate::plan::tuning::*;
use crate::problem::Subproblem;

pub(in crate::plan) struct Expansion;

impl Form for Expansion {
    fn name(&self) -> &'static str {
        "expansion"
    }

    fn suits(&self, _: &Race) -> bool {
        true
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let mut plan = Plan::default();
        let clauses = clauses_of(race, &mut plan).ok_or(Limit::Size)?;
        let long = if effort.is_quick { &[] } else { LONG_FORMS };
        let steps = [INTO_BLOCKS, QUICK_FORMS, long].concat();
        plan.append(race.planner.run(clauses, &steps));
        plan.limit().map_or(Ok(plan), Err)
    }
}

/// The clauses of each constraint, or of the diagram of a block that is just one.
fn clauses_of(race: &Race, plan: &mut Plan) -> Option<Subproblem> {
    let (planner, block) = (race.planner, race.block);
    if !race.has_constraints() {
        return Some(block.clone());
    } else if block.factor_count() == 1 {
        let diagram = race.best_diagram()?;
        let (vars, nodes) = (diagram.order().len(), diagram.node_count());
        let max_cost = CHEAP_COST_PER_VAR * vars;
        if nodes > MAX_NODES_PER_VAR * vars {
            return None;
        }
        let clauses = planner.primes(block, diagram, max_cost, &mut Primes::default(), plan)?;
        return Some(Subproblem::gather(clauses.clauses(), Vec::new()));
    }
    // An at-most-one takes twice the square of its variables.
    let most = MAX_EXPANDED_COST.min(race.size_to_beat().saturating_mul(2));
    let max_cost = |vars: usize| {
        let cost = 2 * vars * vars;
        (cost <= most || !race.is_open()).then_some(cost.min(most))
    };
    let clauses = planner.expand(block.clone(), max_cost, plan);
    clauses.restrictions.is_empty().then_some(clauses)
}
