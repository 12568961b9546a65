//! What happens between the rounds of any fixpoint: upkeep, progress, and a try at a shortcut.
//!
//! On most systems the transitive closure is far too large. So it is tried only now and then, each
//! time with a small share of the steps that the fixpoint has taken so far.

use super::build::System;
use super::relation::Relation;
use crate::bdd::{Bdd, Store};
use crate::error::Limit;

const FIRST_CLOSURE_ROUND: u64 = 1 << 10;
/// The fixpoint takes this many steps for each that a try at the closure gets.
const CLOSURE_SHARE: u64 = 16;
const STEPS_PER_REPORT: u64 = 1 << 22;
const MAX_CACHE: usize = 1 << 23;

/// How long one fixpoint has run.
pub(super) struct Rounds {
    count: u64,
    closure_round: u64,
    steps_at_start: u64,
    steps_at_report: u64,
}

impl Rounds {
    pub(super) fn new(store: &Store) -> Self {
        Self {
            count: 0,
            closure_round: FIRST_CLOSURE_ROUND,
            steps_at_start: store.steps(),
            steps_at_report: store.steps(),
        }
    }

    pub(super) fn forgo_closure(&mut self) {
        self.closure_round = u64::MAX;
    }
}

impl System {
    /// Now and then this returns the [closure](Self::closure) through the given states.
    pub(super) fn begin_round(
        &mut self,
        rounds: &mut Rounds,
        through: &Bdd,
    ) -> Result<Option<Relation>, Limit> {
        // A round's sets share most of their nodes with the last one's, so its results are worth keeping.
        self.store.reserve_cache(self.store.len().min(MAX_CACHE));
        rounds.count += 1;
        let steps = self.store.steps();
        if steps - rounds.steps_at_report > STEPS_PER_REPORT {
            rounds.steps_at_report = steps;
            self.options.report(|| {
                format!(
                    "round {} of a fixpoint, {} nodes",
                    rounds.count,
                    self.store.len()
                )
            });
        }
        if rounds.count < rounds.closure_round {
            return Ok(None);
        }
        rounds.closure_round *= 4;
        self.closure(through, (steps - rounds.steps_at_start) / CLOSURE_SHARE)
    }
}
