//! The one budget: nodes held at once, steps taken in all, and a flag that cancels.
//!
//! Invariant: whether work fits depends on its input alone, since nothing here reads a clock.
//! Parallel work keeps that by taking its shares before it starts. Every share has its lender's
//! flag, so work that swallows one [`Limit::Cancelled`] meets another at its next check.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::Limit;

/// What it costs to put a literal, a term or a factor into a table, where a step is one visit of it.
/// Halving or doubling this changes no public output by over 3%.
pub(crate) const STEPS_PER_ITEM: u64 = 8;

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(crate) max_nodes: usize,
    pub(crate) max_steps: u64,
    spent: u64,
    cancel: Option<Arc<AtomicBool>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::until(None)
    }
}

impl Budget {
    /// No limit but the flag.
    pub(crate) fn until(cancel: Option<Arc<AtomicBool>>) -> Self {
        Self {
            max_nodes: usize::MAX,
            max_steps: u64::MAX,
            spent: 0,
            cancel,
        }
    }

    pub(crate) fn with_nodes(self, max_nodes: usize) -> Self {
        Self { max_nodes, ..self }
    }

    /// A fresh budget with the same nodes and flag.
    pub(crate) fn with_steps(&self, max_steps: u64) -> Self {
        Self {
            max_steps,
            spent: 0,
            ..self.clone()
        }
    }

    /// A share of `steps`, or of all that is left if that is less.
    pub(crate) fn lend(&self, steps: u64) -> Self {
        self.with_steps(steps.min(self.left()))
    }

    /// Pays for what a share has spent.
    pub(crate) fn settle(&mut self, share: &Self) -> Result<(), Limit> {
        self.spend(share.spent)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn left(&self) -> u64 {
        self.max_steps.saturating_sub(self.spent)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Limit> {
        self.charge(steps);
        self.check()
    }

    /// Counts steps that cannot be refused. The next check notices if they were too many.
    #[inline]
    pub(crate) fn charge(&mut self, steps: u64) {
        self.spent += steps;
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Limit> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            Err(Limit::Cancelled)
        } else if self.spent > self.max_steps {
            Err(Limit::Steps)
        } else {
            Ok(())
        }
    }
}

/// `None` for a spent budget, which ends only one attempt. Cancelling ends them all.
pub(crate) fn if_affordable<T>(result: Result<T, Limit>) -> Result<Option<T>, Limit> {
    match result {
        Err(Limit::Cancelled) => Err(Limit::Cancelled),
        result => Ok(result.ok()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lender_pays_only_what_its_share_spent() {
        let mut budget = Budget::default().with_nodes(5).with_steps(10);
        let mut share = budget.lend(6);
        assert_eq!(share.spend(4), Ok(()));
        assert_eq!(budget.settle(&share), Ok(()));

        let mut share = budget.lend(100);
        assert_eq!((share.max_nodes, share.left()), (5, 6));
        assert_eq!(share.spend(6), Ok(()));
        assert_eq!(if_affordable(share.spend(1)), Ok(None));
        assert_eq!(budget.settle(&share), Err(Limit::Steps));
    }

    #[test]
    fn cancelling_reaches_a_share_and_outranks_spent_steps() {
        let flag = Arc::new(AtomicBool::new(false));
        let mut share = Budget::until(Some(flag.clone())).lend(1);
        flag.store(true, Relaxed);
        assert_eq!(if_affordable(share.spend(2)), Err(Limit::Cancelled));
    }
}
