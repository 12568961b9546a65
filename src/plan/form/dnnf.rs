//! A block as its clauses and the rules of their decision-DNNF.

use super::{Effort, Form, Limit, Plan, Race};
use crate::dnnf;
use crate::plan::tuning::*;
use crate::plan::{Block, Body};

/// With one of the [styles](dnnf::tuning::STYLES) of decisions.
pub(in crate::plan) struct Dnnf(pub(in crate::plan) usize);

impl Form for Dnnf {
    fn name(&self) -> &'static str {
        ["dnnf", "dnnf by activity"][self.0]
    }

    /// A prescribed order is for all diagrams, and this kind has none.
    fn suits(&self, race: &Race) -> bool {
        race.is_clausal() && race.planner.order.is_none()
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let (cnf, max_size, mut budget) = (&race.block.cnf, race.size_to_beat(), effort.budget);
        // Its rules come on top of the clauses.
        if max_size <= cnf.literal_count() {
            return Err(Limit::Size);
        }
        budget.max_nodes = budget.max_nodes.min(MAX_RACED_NODES);
        let dnnf = dnnf::compile(cnf, race.decomposition(), self.0, max_size, &mut budget)?;
        Ok(dnnf.rules(cnf).map_or_else(Plan::refuted, |rules| {
            let size = rules.cnf.literal_count();
            Plan::of(Block::new(race.block, Body::Dnnf(rules), size))
        }))
    }
}
