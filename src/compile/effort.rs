//! How the components of a compilation share its budget.
//!
//! A share depends only on sizes, never on what another component has spent, so threads change
//! no result.

use super::Options;
use super::tuning::*;
use crate::budget::Budget;

/// What a compilation may spend, or one component in one phase.
#[derive(Clone)]
pub(crate) struct Effort {
    pub(crate) budget: Budget,
    pub(crate) ordering_steps: u64,
    pub(crate) sifting_steps: u64,
    /// Whether to race only the most promising orders.
    pub(crate) is_quick: bool,
    /// Whether to go on where an attempt has stalled.
    pub(crate) persistent: bool,
}

impl Effort {
    pub(crate) fn new(default_nodes: usize, options: &Options) -> Self {
        let max_nodes = options.max_nodes.unwrap_or(default_nodes);
        let nodes = max_nodes.max(default_nodes) as u64;
        let steps = nodes.saturating_mul(STEPS_PER_NODE).min(1 << 56);
        Self {
            budget: options.budget().with_nodes(max_nodes).with_steps(steps),
            ordering_steps: steps / 4,
            sifting_steps: SIFTING_STEPS,
            is_quick: false,
            persistent: max_nodes > default_nodes,
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.budget.max_steps
    }

    /// The share of one of `count` components: half of the budget is split in proportion to their
    /// sizes, and half equally.
    pub(crate) fn full_share(&self, size: usize, total_size: usize, count: usize) -> Self {
        let of = |steps: u64| (portion(steps, size, total_size) + portion(steps, 1, count)) / 2;
        let own = STEPS_PER_OCCURRENCE * size as u64;
        Self {
            budget: self.budget.with_steps(of(self.steps()) + 2 * own),
            ordering_steps: of(self.ordering_steps) + 1,
            sifting_steps: of(self.sifting_steps) + own,
            ..*self
        }
    }

    pub(crate) fn quick_share(&self, size: usize, total_size: usize) -> Self {
        let steps = portion(QUICK_STEPS[0], size, total_size).min(QUICK_STEPS[1]);
        Self {
            budget: self
                .budget
                .with_steps(steps + STEPS_PER_OCCURRENCE * size as u64),
            ordering_steps: 2 * steps + 1,
            is_quick: true,
            ..self.full_share(size, total_size, total_size / size.max(1))
        }
    }

    /// A fraction of this effort, and no more than that of one with a fallback. A block of
    /// `size` keeps what it gets by that alone.
    pub(crate) fn modest(&self, size: usize) -> Self {
        let steps = self.steps().min(FRUGAL_NODES as u64 * STEPS_PER_NODE) / MODEST_SHARE;
        Self {
            persistent: false,
            ..self.capped(steps + 2 * STEPS_PER_OCCURRENCE * size as u64)
        }
    }

    /// This effort with at most `steps` for each of its parts.
    pub(crate) fn capped(&self, steps: u64) -> Self {
        Self {
            budget: self.budget.lend(steps),
            ordering_steps: self.ordering_steps.min(steps),
            sifting_steps: self.sifting_steps.min(steps),
            ..*self
        }
    }

    /// The share of one of `count` constraints that are compiled on their own.
    pub(crate) fn constraint_share(&self, size: usize, total_size: usize, count: usize) -> Self {
        let mut share = self.full_share(size, total_size, count);
        share.budget.max_steps = share.steps() / 2 + 64 * size as u64;
        share.sifting_steps /= 4;
        share
    }
}

pub(crate) fn portion(steps: u64, part: usize, whole: usize) -> u64 {
    (u128::from(steps) * part.max(1) as u128 / whole.max(1) as u128) as u64
}
