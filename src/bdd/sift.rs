//! Sifting (Rudell, "Dynamic variable ordering for ordered binary decision diagrams", 1993).
//!
//! Each variable in turn moves up and down, and stays where the diagram was smallest. Rudell stops
//! a move once the whole diagram has grown by some factor, which on thousands of levels is hardly
//! ever. Here a move also stops once the growth is large beside the levels around the variable.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;

use itertools::Itertools;

use super::node::{Level, NodeId};
use super::rows::Rows;
use super::store::Store;
use crate::error::Limit;

/// A visit of a node in a swap costs this fraction of a step of an operation.
const VISITS_PER_STEP: u64 = 8;

/// A move may add this many times the nodes of the levels around its start.
const SLACK: usize = 4;
/// A move that gains nothing ends after visiting this many times those nodes.
const PATIENCE: usize = 800;

struct Sifter {
    rows: Rows,
    /// How many neighbouring levels move as one.
    block: usize,
    max_size: usize,
}

impl Sifter {
    fn block_count(&self) -> usize {
        self.rows.order().len() / self.block
    }

    fn width(&self, at: usize) -> usize {
        (at * self.block..(at + 1) * self.block)
            .map(|place| self.rows.width(place))
            .sum()
    }

    /// Moves the block at `from` one place towards `to`, and returns where it is then.
    fn shift(&mut self, from: usize, to: usize) -> usize {
        let next = if to < from { from - 1 } else { from + 1 };
        let top = from.min(next) * self.block;
        for first in (top..top + self.block).rev() {
            (first..first + self.block).for_each(|place| self.rows.swap(place));
        }
        next
    }

    fn sift_block(&mut self, start: usize) {
        let last = self.block_count() - 1;
        let around = (start.saturating_sub(2)..=(start + 2).min(last))
            .map(|at| self.width(at))
            .max()
            .unwrap_or(0);
        let slack = (SLACK * around).min(self.rows.size() / 5 + 8);
        let (mut at, mut best) = (start, (self.rows.size(), start));
        for end in if start > last / 2 {
            [last, 0]
        } else {
            [0, last]
        } {
            while at != start {
                at = self.shift(at, start);
            }
            let mut lowest = self.rows.size();
            let mut since = self.rows.work();
            while at != end
                && self.rows.size() <= (lowest + slack).min(self.max_size)
                && self.rows.work() - since < (PATIENCE * around) as u64
            {
                at = self.shift(at, end);
                if self.rows.size() < lowest {
                    (lowest, since) = (self.rows.size(), self.rows.work());
                }
                if self.rows.size() < best.0 {
                    best = (self.rows.size(), at);
                }
            }
            if best.1 != start {
                break;
            }
        }
        while at != best.1 {
            at = self.shift(at, best.1);
        }
    }
}

impl Store {
    /// Looks for an order in which the live functions take fewer nodes, with one round of sifting.
    /// Handles stay valid, also when a budget cuts the round short.
    pub fn sift(&mut self) -> Result<(), Limit> {
        self.sift_blocks(1)
    }

    /// Like `sift`, but the variables at levels 2i and 2i + 1 stay together.
    pub(crate) fn sift_pairs(&mut self) -> Result<(), Limit> {
        self.sift_blocks(2)
    }

    /// Sifts the widest blocks first.
    fn sift_blocks(&mut self, block: usize) -> Result<(), Limit> {
        self.collect_garbage();
        let roots: Vec<NodeId> = self
            .roots
            .iter()
            .map(|root| NodeId(root.node.load(Relaxed)))
            .collect();
        let rows = Rows::new(self.unique.nodes(), &roots, self.order.len());
        let mut sifter = Sifter {
            rows,
            block,
            max_size: self.max_nodes(),
        };
        let widest_first = (0..sifter.block_count()).sorted_by_key(|&at| Reverse(sifter.width(at)));
        let queue: Vec<usize> = widest_first
            .take_while(|&at| sifter.width(at) > 0)
            .collect();

        let (mut spent, mut outcome) = (0, Ok(()));
        for original in queue {
            let is_here = |at: &usize| {
                sifter.rows.order().get(at * block) == Some(&Level::from_index(original * block))
            };
            let outward = (original..sifter.block_count()).interleave((0..original).rev());
            if let Some(at) = outward.into_iter().find(is_here) {
                sifter.sift_block(at);
            }
            let total = sifter.rows.work() / VISITS_PER_STEP;
            outcome = self.spend(total - std::mem::replace(&mut spent, total));
            if outcome.is_err() {
                break;
            }
        }

        let before = std::mem::take(&mut self.order);
        self.levels.clear();
        for row in sifter.rows.order() {
            self.level_of(before[row.index()]);
        }
        self.rewrite(|nodes, handles| {
            let ids = sifter.rows.export(nodes);
            handles
                .iter()
                .zip(roots)
                .for_each(|(handle, root)| handle.node.store(ids[root.index()].0, Relaxed));
        });
        outcome
    }
}
