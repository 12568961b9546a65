//! An interval tree over the levels of a diagram, laid out like a heap: node 1 is the root, and
//! the parent of node n is n / 2. Node 0 stays empty.
//!
//! Invariant: a span hangs on the O(log n) nodes of `cover`, so it jumps a level exactly if it
//! hangs on that level's leaf or above it, and then on just one such node.

use std::ops::{Index, IndexMut, Range};

pub(super) struct IntervalTree<T> {
    nodes: Vec<T>,
}

impl<T: Clone + Default> IntervalTree<T> {
    pub(super) fn new(levels: usize) -> Self {
        Self {
            nodes: vec![T::default(); 2 * levels.next_power_of_two()],
        }
    }

    pub(super) fn leaf(&self, level: usize) -> usize {
        self.nodes.len() / 2 + level
    }

    /// The levels of the leaves under a node.
    pub(super) fn span(&self, node: usize) -> Range<usize> {
        let height = self.leaf(0).ilog2() - node.ilog2();
        let start = (node << height) - self.leaf(0);
        start..start + (1 << height)
    }

    /// The fewest nodes whose leaves are exactly `span`.
    pub(super) fn cover(&self, span: &Range<usize>) -> Vec<usize> {
        let (mut start, mut end, mut nodes) =
            (self.leaf(span.start), self.leaf(span.end), Vec::new());
        while start < end {
            nodes.extend((start % 2 == 1).then_some(start));
            nodes.extend((end % 2 == 1).then(|| end - 1));
            (start, end) = (start.div_ceil(2), end / 2);
        }
        nodes
    }
}

impl<T> Index<usize> for IntervalTree<T> {
    type Output = T;

    fn index(&self, node: usize) -> &T {
        &self.nodes[node]
    }
}

impl<T> IndexMut<usize> for IntervalTree<T> {
    fn index_mut(&mut self, node: usize) -> &mut T {
        &mut self.nodes[node]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_nodes_cover_each_level_of_a_span_once() {
        for (levels, start, end) in itertools::iproduct!(1..20usize, 0..20, 0..20) {
            let (tree, span) = (IntervalTree::<()>::new(levels), start..end.min(levels));
            let cover = tree.cover(&span);
            assert!(cover.len() <= 2 * levels.ilog2() as usize + 1);
            let mut covered = Vec::from_iter(cover.iter().flat_map(|&node| tree.span(node)));
            covered.sort_unstable();
            assert_eq!(covered, Vec::from_iter(span));
        }
    }
}
