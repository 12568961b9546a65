//! Sifting, when the BDDs of a system have grown.

use super::build::System;
use crate::error::Limit;

pub(super) const FIRST_REORDERING: usize = 1 << 18;
const MIN_SIFTING_STEPS: u64 = 1 << 20;

impl System {
    /// Sifts if the store has grown enough since the last time, for a share of the steps taken so far.
    pub(super) fn reorder_if_grown(&mut self) -> Result<(), Limit> {
        if self.reorder_at.is_none_or(|limit| self.store.len() < limit) {
            return Ok(());
        }
        self.store.collect_garbage();
        let (before, steps) = (self.store.len(), self.store.steps());
        self.store
            .set_max_steps(steps + (steps / 2).max(MIN_SIFTING_STEPS));
        let sifted = self.store.sift_pairs();
        self.store.set_max_steps(u64::MAX);
        let after = self.store.len();
        self.options
            .report(|| format!("sifted from {before} to {after} nodes"));
        // Garbage alone takes the store to three times its live nodes. A try that gained little is not soon repeated.
        let growth = if 4 * after < 3 * before { 4 } else { 16 };
        self.reorder_at = Some((growth * after).max(FIRST_REORDERING));
        if sifted == Err(Limit::Steps) {
            Ok(())
        } else {
            sifted
        }
    }
}
