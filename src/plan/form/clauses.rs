//! A block as propagation complete clauses, with no added variable.

use std::mem::take;

use super::{Effort, Form, Limit, Plan, Race, Try};
use crate::implied::Completion;
use crate::plan::tuning::*;
use crate::plan::{Block, Body};

pub(in crate::plan) struct Clauses;

impl Form for Clauses {
    fn name(&self) -> &'static str {
        "clauses"
    }

    fn suits(&self, race: &Race) -> bool {
        race.is_clausal()
    }

    fn attempt(&self, race: &mut Race, mut effort: Effort) -> Result<Plan, Limit> {
        let room = MAX_GROWTH * race.block.size();
        let max_size = room.min(race.size_to_beat().saturating_sub(1));
        let start = || Completion::new(race.block, race.planner.request.traced);
        let completion = race.history.completion.get_or_insert_with(start);
        completion.run(max_size, &mut effort.budget)?;
        let (size, finished) = (completion.size(), take(&mut completion.finished));
        if finished.iter().any(|block| block.clauses.size() == 0) {
            return Ok(Plan::refuted());
        }
        let mut plan = Plan::of(Block::new(race.block, Body::Clauses(finished), size));
        let lemmas = completion.lemmas.take().unwrap_or_default();
        race.planner.note_lemmas(&mut plan, &lemmas);
        Ok(plan)
    }

    /// It goes on from where it stopped.
    fn is_worth_repeating(&self, earlier: Try, _: Try) -> bool {
        earlier.limit == Some(Limit::Steps)
    }
}
