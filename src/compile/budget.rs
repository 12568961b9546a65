//! How much work a compilation may do, and how its components share that.
//!
//! Budgets count nodes and steps, never seconds, so results do not depend on the machine.

use super::Options;

const STEPS_PER_NODE: u64 = 12;
const SIFTING_STEPS: u64 = 6 << 20;
/// Every component may take this many steps per occurrence of a variable, whatever its share.
const STEPS_PER_OCCURRENCE: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) max_nodes: usize,
    steps: u64,
    persistent: bool,
}

/// What one component may spend in one phase.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) max_nodes: usize,
    pub(super) steps: u64,
    pub(super) ordering_steps: u64,
    pub(super) sifting_steps: u64,
    /// The most bisections to try.
    pub(super) seeds: u64,
    /// Whether to race only the most promising orders.
    pub(super) is_quick: bool,
    /// Whether to go on where the outlook is hopeless.
    pub(super) persistent: bool,
}

impl Budget {
    /// For work that fails if it does not fit: about a minute, and 3 GB.
    pub(super) fn generous(options: &Options) -> Self {
        Self::scaled(1 << 25, options)
    }

    /// For work that has a fallback: a few seconds.
    pub(super) fn frugal(options: &Options) -> Self {
        Self::scaled(2 << 20, options)
    }

    fn scaled(default_nodes: usize, options: &Options) -> Self {
        let max_nodes = options.max_nodes.unwrap_or(default_nodes);
        let steps = (max_nodes.max(default_nodes) as u64)
            .saturating_mul(STEPS_PER_NODE)
            .min(1 << 56);
        Self {
            max_nodes,
            steps,
            persistent: max_nodes > default_nodes,
        }
    }

    /// The share of a component of `size` in the first phase, which most components finish in.
    pub(super) fn quick_share(self, size: usize, total_size: usize) -> Share {
        let of = |steps: u64| portion(steps, size, total_size);
        Share {
            steps: of(8 << 20).min(1 << 20) + STEPS_PER_OCCURRENCE * size as u64,
            ordering_steps: of(24 << 20).min(2 << 20) + 1,
            seeds: 3,
            is_quick: true,
            ..self.full_share(size, total_size, total_size / size.max(1))
        }
    }

    /// The share of a group of clauses over a dozen variables.
    pub(super) fn part_share(self) -> Share {
        Share {
            steps: 1 << 15,
            ordering_steps: 0,
            sifting_steps: 1 << 9,
            ..self.quick_share(1, 1)
        }
    }

    /// The share of one of `count` constraints that become parts on their own.
    pub(super) fn member_share(self, size: usize, total_size: usize, count: usize) -> Share {
        let share = self.full_share(size, total_size, count);
        Share {
            steps: share.steps / 2 + 64 * size as u64,
            sifting_steps: share.sifting_steps / 4,
            ..share
        }
    }

    /// The share of one of the `count` components that need more: half by size, and half by head.
    pub(super) fn full_share(self, size: usize, total_size: usize, count: usize) -> Share {
        let of = |steps: u64| (portion(steps, size, total_size) + portion(steps, 1, count)) / 2;
        Share {
            max_nodes: self.max_nodes,
            steps: of(self.steps) + 2 * STEPS_PER_OCCURRENCE * size as u64,
            ordering_steps: of((self.steps / 4).max(8 << 20)) + 1,
            sifting_steps: of(SIFTING_STEPS) + STEPS_PER_OCCURRENCE * size as u64,
            seeds: 16,
            is_quick: false,
            persistent: self.persistent,
        }
    }
}

fn portion(steps: u64, part: usize, whole: usize) -> u64 {
    (u128::from(steps) * part.max(1) as u128 / whole.max(1) as u128) as u64
}
