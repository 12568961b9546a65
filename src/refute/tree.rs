//! The order in which to add up constraints, so that the BDDs and the proof stay small.
//!
//! Where constraints meet only a few others, a balanced tree does best: the shortest is always added
//! to the neighbour that leaves the least. Where each meets many, as pigeons do holes, such sums
//! would range widely, and it is better to add all demands and then take off the limits one by one.
//! Neither plan looks at the input's numbering, except to break ties.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sum::Sum;
use crate::cnf::{UnionFind, Var};

/// A binary tree of additions. The summands come first in `sums`, and the total last.
#[derive(Clone)]
pub(super) struct Tree {
    pub(super) sums: Vec<Sum>,
    operands: Vec<Option<[usize; 2]>>,
    /// The root of each sum is the latest that includes it.
    included: UnionFind,
    /// An estimate of the proof's length.
    cost: f64,
}

impl Tree {
    pub(super) fn new(sums: Vec<Sum>) -> Self {
        let mut with_var = FxHashMap::<Var, Vec<usize>>::default();
        for (index, sum) in sums.iter().enumerate() {
            sum.terms
                .iter()
                .for_each(|&(var, _)| with_var.entry(var).or_default().push(index));
        }
        let count = sums.len();
        let mut tree = Self {
            operands: vec![None; count],
            included: UnionFind::new(2 * count),
            sums,
            cost: 0.0,
        };
        tree.add_neighbours(1, &with_var);
        let mut chain = tree.clone();
        tree.add_neighbours(usize::MAX, &with_var);
        tree.add_in_turn(f64::INFINITY);
        if chain.add_in_turn(tree.cost) {
            chain
        } else {
            tree
        }
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.sums.len()).filter(|&index| self.included.is_root(index))
    }

    /// Adds each sum of at most `max_len` terms to a neighbour, the shortest first.
    fn add_neighbours(&mut self, max_len: usize, with_var: &FxHashMap<Var, Vec<usize>>) {
        let mut queue: BinaryHeap<_> = self
            .open()
            .map(|index| Reverse((self.sums[index].terms.len(), index)))
            .collect();
        while let Some(Reverse((_, index))) =
            queue.pop().filter(|&Reverse((len, _))| len <= max_len)
        {
            if let Some(partner) = self
                .included
                .is_root(index)
                .then(|| self.best_partner(index, with_var))
                .flatten()
            {
                let sum = self.add(index, partner);
                queue.push(Reverse((self.sums[sum].terms.len(), sum)));
            }
        }
    }

    /// Adds up all that is open, demands before limits. Gives up once it costs `max_cost`.
    fn add_in_turn(&mut self, max_cost: f64) -> bool {
        let mut open = self
            .open()
            .sorted_by_key(|&index| self.sums[index].is_limit())
            .collect_vec()
            .into_iter();
        let first = open.next();
        let next = |sum, index| Some(self.add(sum, index)).filter(|_| self.cost < max_cost);
        first.and_then(|first| open.try_fold(first, next)).is_some()
    }

    fn best_partner(
        &mut self,
        index: usize,
        with_var: &FxHashMap<Var, Vec<usize>>,
    ) -> Option<usize> {
        let mut partners = Vec::new();
        for at in 0..self.sums[index].terms.len() {
            let leaves = &with_var[&self.sums[index].terms[at].0];
            partners.extend(
                leaves
                    .iter()
                    .map(|&leaf| self.included.find(leaf))
                    .filter(|&other| other != index)
                    .dedup(),
            );
        }
        partners.sort_unstable();
        let growth = |&(shared, other): &(usize, usize)| {
            self.sums[other].terms.len() as i64 - 2 * shared as i64
        };
        partners
            .into_iter()
            .dedup_with_count()
            .min_by_key(growth)
            .map(|(_, other)| other)
    }

    fn add(&mut self, a: usize, b: usize) -> usize {
        let index = self.sums.len();
        self.sums
            .push(self.sums[a].plus(1, &self.sums[b], |_, _| {}));
        self.cost += self.sums[a].cost_of_adding(&self.sums[b]);
        self.operands.push(Some([a, b]));
        self.included.link(a, index);
        self.included.link(b, index);
        index
    }

    /// Depth first, so that few facts are alive at once.
    pub(super) fn postorder(&self) -> Vec<usize> {
        let (mut order, mut stack) = (Vec::new(), vec![self.sums.len() - 1]);
        while let Some(index) = stack.pop() {
            order.push(index);
            stack.extend(self.operands[index].into_iter().flatten());
        }
        order.reverse();
        order
    }

    /// The variables by the addition that cancels them, and then by the summand that brings them.
    /// Operands thus agree at the top, and below it one tends to end before the other begins.
    pub(super) fn order(&self) -> Vec<Var> {
        let mut spans = FxHashMap::<Var, (usize, usize)>::default();
        for (time, index) in self.postorder().into_iter().enumerate() {
            let operands = self.operands[index].into_iter().flatten().chain([index]);
            for &(var, _) in operands.flat_map(|operand| &self.sums[operand].terms) {
                spans.entry(var).or_insert((time, time)).0 = time;
            }
        }
        spans
            .into_iter()
            .map(|(var, span)| (span, var))
            .sorted_unstable()
            .map(|(_, var)| var)
            .collect()
    }
}
