//! How the blocks of one step share its budget.
//!
//! Invariant: a share depends only on sizes and on steps that have ended, never on threads.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;

use super::Planner;
use super::tuning::*;
use crate::compile::{Effort, portion};

/// What one block may spend on a search: so many steps, and more for each literal, up to a most.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) base: u64,
    pub(super) per_literal: u64,
    pub(super) most: u64,
}

/// The budget of a try.
#[derive(Clone, Copy)]
pub(super) enum Spend {
    /// Steps of propagation, by the block's size.
    Search(Allowance),
    /// Steps of propagation: the first number for each step of a `Full` effort, or for the second
    /// number of such steps if that is less.
    Long(u64, u64),
    /// For a search by components, by the literals that the best form has more than the block.
    PerGain,
    /// For a BDD, in the most promising orders only.
    Quick,
    /// Likewise, with at most so many steps for each literal of the best form.
    PerLiteral(u64),
    /// For a BDD, a fraction of `Full`.
    Modest,
    /// For a BDD, all of the block's share. It has at most so many nodes, unless more were asked for.
    Full(usize),
}

/// A block of `size`, as one of `count` blocks of `total` size that share a budget.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) size: usize,
    pub(super) total: usize,
    pub(super) count: usize,
}

impl Share {
    pub(super) fn one_of(count: usize, size: usize) -> Self {
        let total = count * size;
        Self { size, total, count }
    }

    /// The block's own allowance, unless those of all blocks would pass the most. Then that is
    /// divided by allowances or by sizes, whichever gives this block more.
    pub(super) fn of(self, allowance: Allowance) -> u64 {
        let steps = |size: usize, count: usize| {
            allowance.base * count as u64 + allowance.per_literal * size as u64
        };
        let (own, all) = (steps(self.size, 1), steps(self.total, self.count));
        let by_steps = portion(allowance.most, own as usize, all as usize);
        let by_size = portion(allowance.most, self.size, self.total);
        at_least_linear(own.min(by_steps.max(by_size)), self.size)
    }
}

/// `steps`, or what linear work on `size` literals takes if that is more.
pub(super) fn at_least_linear(steps: u64, size: usize) -> u64 {
    steps.max(MIN_STEPS_PER_LITERAL * size as u64)
}

#[derive(Clone, Copy)]
pub(super) enum Sharing {
    /// Each block has the budget to itself while most blocks finish within it. So any number of easy
    /// blocks get through, and many hard ones together waste only a few budgets.
    Earned,
    /// All blocks divide one budget.
    BySize,
}

impl Sharing {
    /// The results of `work`, in the order of the blocks. It also says whether its share was enough.
    pub(super) fn run<B: Send, T: Send>(
        self,
        blocks: Vec<B>,
        size_of: impl Fn(&B) -> usize,
        work: impl Fn(B, Share) -> (T, bool) + Sync,
    ) -> Vec<T> {
        let sized = blocks.into_iter().map(|block| (size_of(&block), block));
        let largest_first = sized
            .enumerate()
            .sorted_by_key(|(_, (size, _))| Reverse(*size));
        let count = largest_first.len();
        let total = largest_first
            .as_slice()
            .iter()
            .map(|(_, (size, _))| size)
            .sum();
        let (mut waiting, mut results, mut failures) = (largest_first, Vec::new(), 0);
        while results.len() < count {
            let wave = match self {
                Self::Earned => results.len().max(FIRST_WAVE),
                Self::BySize => count,
            };
            let excess = usize::saturating_sub(2 * failures, results.len());
            let run = |(at, (size, block))| {
                let share = match self {
                    Self::Earned => Share::one_of(1 + excess, size),
                    Self::BySize => Share { size, total, count },
                };
                (at, work(block, share))
            };
            let wave = waiting.by_ref().take(wave).collect_vec();
            for (at, (result, had_enough)) in wave.into_par_iter().map(run).collect::<Vec<_>>() {
                failures += usize::from(!had_enough);
                results.push((at, result));
            }
        }
        results.sort_by_cached_key(|&(at, _): &(usize, _)| at);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

impl Planner<'_> {
    /// `best` gives the literals of the block's best form.
    pub(super) fn effort(&self, spend: Spend, share: Share, best: impl Fn() -> usize) -> Effort {
        let mut full = self.full_effort(share);
        let quick = || self.effort.quick_share(share.size, share.total);
        let steps = match spend {
            Spend::Search(allowance) => share.of(allowance),
            Spend::Long(pace, most) => pace.saturating_mul(full.steps().min(most)),
            Spend::PerGain => {
                let gain = best().saturating_sub(share.size) as u64;
                DNNF_PACE * gain.saturating_mul(STEPS_PER_GAIN).min(ROUND / 4)
            }
            Spend::Quick => return quick(),
            Spend::PerLiteral(steps) => return quick().capped(steps.saturating_mul(best() as u64)),
            Spend::Modest => return full.modest(share.size),
            Spend::Full(most) => {
                let by_default = full.budget.max_nodes.min(most);
                full.budget.max_nodes = self.options.max_nodes.unwrap_or(by_default);
                return full;
            }
        };
        full.budget = self.search_budget(steps);
        full
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blocks_that_fail_shrink_the_shares_of_the_others() {
        let allowance = Allowance {
            base: 1 << 20,
            per_literal: 0,
            most: 1 << 20,
        };
        let shares = |had_enough| {
            let work = |_, share: Share| (share.of(allowance), had_enough);
            Sharing::Earned.run(vec![(); 10_000], |()| 1, work)
        };
        assert_eq!(shares(true), [1 << 20; 10_000]);
        assert!(shares(false).iter().sum::<u64>() < 20 << 20);
    }
}
