//! A store's budgets: nodes held at once, and steps taken in all.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::store::Store;
use crate::cnf::Var;
use crate::error::Limit;

/// Ids must leave two bits free for the cache, and the table must index them with 32.
pub(super) const MAX_NODES: usize = 1 << 29;
const STEPS_PER_CHECKPOINT: u64 = 1 << 12;
const MAX_THRASHING_CACHE: usize = 1 << 23;

impl Store {
    /// An empty store with the given order, and with what is left of this one's budgets.
    pub(crate) fn sibling(&self, order: impl IntoIterator<Item = Var>) -> Self {
        let (max_nodes, max_steps) = (self.max_nodes, self.max_steps.saturating_sub(self.steps));
        Self {
            max_nodes,
            max_steps,
            cancel: self.cancel.clone(),
            ..Self::with_order(order)
        }
    }

    pub(crate) fn max_nodes(&self) -> usize {
        self.max_nodes
    }

    /// Limits the inner nodes that may exist at once. No store holds more than 2^29.
    pub fn set_max_nodes(&mut self, max_nodes: usize) {
        self.max_nodes = max_nodes.min(MAX_NODES);
        self.room = 0;
    }

    /// Limits the total of `steps`.
    pub(crate) fn set_max_steps(&mut self, max_steps: u64) {
        self.max_steps = max_steps;
        self.checkpoint = 0;
    }

    /// Makes operations fail soon after `flag` is raised.
    pub(crate) fn set_cancel(&mut self, flag: Arc<AtomicBool>) {
        self.cancel = Some(flag);
    }

    /// The work done so far: one step per subproblem that the cache did not hold.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts one step against the budget.
    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), Limit> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        self.steps += steps;
        if self.steps < self.checkpoint {
            Ok(())
        } else {
            self.at_checkpoint()
        }
    }

    /// Counts steps that cannot be refused. The next `step` notices if they were too many.
    pub(super) fn charge(&mut self, steps: u64) {
        self.steps += steps;
    }

    #[cold]
    fn at_checkpoint(&mut self) -> Result<(), Limit> {
        if self.steps > self.max_steps {
            return Err(Limit::Steps);
        }
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Limit::Cancelled);
        }
        // An operation with far more subproblems than the cache holds can take exponential time.
        if self.steps - self.thrash_mark > 16 * self.cache.len() as u64
            && self.cache.len() < MAX_THRASHING_CACHE
        {
            self.cache.grow();
            self.thrash_mark = self.steps;
        }
        self.checkpoint = (self.steps + STEPS_PER_CHECKPOINT).min(self.max_steps.saturating_add(1));
        Ok(())
    }
}
