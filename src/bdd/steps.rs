//! How a store spends its [`Budget`]: one step per subproblem that the cache does not hold.
//!
//! Invariant: `checkpoint` is no later than the first step past the budget, so a step costs one
//! comparison. Whatever changes the budget resets it.

use super::store::Store;
use crate::budget::Budget;
use crate::cnf::Var;
use crate::error::Limit;

/// Ids must leave two bits free for the cache, and the table must index them with 32.
const MAX_NODES: usize = 1 << 29;
const STEPS_PER_CHECKPOINT: u64 = 1 << 12;
const MAX_THRASHING_CACHE: usize = 1 << 23;

impl Store {
    /// An empty store with the given order and budget.
    pub(crate) fn within(order: impl IntoIterator<Item = Var>, budget: Budget) -> Self {
        Self {
            budget,
            ..Self::with_order(order)
        }
    }

    /// An empty store that is lent what is left of this one's budget.
    pub(crate) fn sibling(&self, order: impl IntoIterator<Item = Var>) -> Self {
        Self::within(order, self.budget.lend(u64::MAX))
    }

    /// Pays for a sibling's steps.
    pub(crate) fn settle(&mut self, sibling: &Self) -> Result<(), Limit> {
        self.budget.settle(&sibling.budget)
    }

    pub(crate) fn max_nodes(&self) -> usize {
        self.budget.max_nodes.min(MAX_NODES)
    }

    /// Limits the inner nodes that may exist at once. No store holds more than 2^29.
    pub fn set_max_nodes(&mut self, max_nodes: usize) {
        self.budget.max_nodes = max_nodes;
        self.room = 0;
    }

    /// Limits the total of `steps`.
    pub(crate) fn set_max_steps(&mut self, max_steps: u64) {
        self.budget.max_steps = max_steps;
        self.checkpoint = 0;
    }

    pub(crate) fn steps(&self) -> u64 {
        self.budget.spent()
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), Limit> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        self.budget.charge(steps);
        if self.steps() < self.checkpoint {
            Ok(())
        } else {
            self.at_checkpoint()
        }
    }

    #[cold]
    fn at_checkpoint(&mut self) -> Result<(), Limit> {
        self.budget.check()?;
        let steps = self.steps();
        // An operation with far more subproblems than the cache holds can take exponential time.
        if steps - self.thrash_mark > 16 * self.cache.len() as u64
            && self.cache.len() < MAX_THRASHING_CACHE
        {
            self.cache.grow();
            self.thrash_mark = steps;
        }
        self.checkpoint = steps + STEPS_PER_CHECKPOINT.min(self.budget.left().saturating_add(1));
        Ok(())
    }
}
