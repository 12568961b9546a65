//! A block that is one sum, as a counter, a totalizer or another form that is domain consistent.

use super::{Effort, Form, Limit, Plan, Race};
use crate::plan::{Block, Body};
use crate::problem::Subproblem;
use crate::sum::{self, Sums};

pub(in crate::plan) struct Sum;

impl Form for Sum {
    fn name(&self) -> &'static str {
        "sum"
    }

    /// An order asks for a diagram.
    fn suits(&self, race: &Race) -> bool {
        race.block.factor_count() == 1 && race.has_constraints() && race.planner.order.is_none()
    }

    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit> {
        let mut style = race.planner.sum_style();
        style.only_consistent = true;
        style.max_literals = style
            .max_literals
            .min(effort.steps() as usize)
            .min(race.size_to_beat());
        let mut sums = sum::encode(race.block, style, effort.budget)?;
        consistent_plan(race.block, &mut sums).ok_or(Limit::Steps)
    }
}

/// The plan of a block that is one constraint, if that has become one domain consistent piece.
pub(super) fn consistent_plan(block: &Subproblem, sums: &mut Sums) -> Option<Plan> {
    let is_whole = block.factor_count() == 1 && sums.others.is_empty() && sums.adders.is_empty();
    let is_one = sums.sums.len() + sums.clauses.clause_count() <= 1;
    let is_consistent = is_whole && is_one && sums.sums.iter().all(|sum| sum.is_consistent);
    if !sums.is_refuted && !is_consistent {
        return None;
    }
    let Sums {
        is_refuted,
        units,
        clauses,
        sums,
        inferences,
        ..
    } = std::mem::take(sums);
    let to_block = |sum: sum::EncodedSum| {
        let size = sum.cnf.literal_count();
        Block::new(block, Body::Sum(sum), size)
    };
    let blocks = sums.into_iter().map(to_block).collect();
    Some(Plan {
        is_refuted,
        units,
        clauses,
        blocks,
        inferences,
        ..Plan::default()
    })
}
