//! Counts the steps of work that is not done in a BDD store.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::Limit;

pub(super) struct Budget<'a> {
    left: u64,
    cancel: Option<&'a AtomicBool>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(steps: u64, cancel: Option<&'a AtomicBool>) -> Self {
        Self {
            left: steps,
            cancel,
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        if self.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Limit::Cancelled);
        }
        self.left = self.left.saturating_sub(steps as u64);
        if self.left == 0 {
            Err(Limit::Steps)
        } else {
            Ok(())
        }
    }
}

/// A spent budget only ends one attempt, and is noted in `cut_short`. Cancelling ends them all.
pub(super) fn attempt<T>(
    result: Result<T, Limit>,
    cut_short: &mut bool,
) -> Result<Option<T>, Limit> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Limit::Cancelled) => Err(Limit::Cancelled),
        Err(_) => {
            *cut_short = true;
            Ok(None)
        }
    }
}
