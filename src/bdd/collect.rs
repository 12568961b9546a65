//! Garbage collection by sliding compaction.
//!
//! Invariant: children come before parents, so one backward sweep marks and one forward sweep moves,
//! with no stack. Survivors keep their relative order, which keeps that true.

use std::sync::atomic::Ordering::Relaxed;

use super::node::{Node, NodeId};
use super::store::Store;

/// Below this size the store fits the processor's cache, and collecting gains nothing.
pub(super) const FIRST_COLLECTION: usize = 1 << 17;

/// Collections count as steps, or a store that is nearly full could collect without end.
const NODES_PER_STEP: u64 = 32;

/// Which nodes survived a collection, and where they went.
pub(crate) struct Relocation {
    live: Vec<u64>,
    live_before: Vec<u32>,
}

impl Relocation {
    fn of(nodes: &[Node], roots: impl Iterator<Item = NodeId>) -> Self {
        let mut live = vec![0u64; nodes.len().div_ceil(64)];
        let mark = |live: &mut [u64], id: NodeId| live[id.index() / 64] |= 1 << (id.index() % 64);
        for root in roots.chain([NodeId::FALSE, NodeId::TRUE]) {
            mark(&mut live, root);
        }
        for word in (0..live.len()).rev() {
            let mut unvisited = u64::MAX;
            while let Some(bit) = (live[word] & unvisited).checked_ilog2() {
                let node = nodes[word * 64 + bit as usize];
                mark(&mut live, node.low);
                mark(&mut live, node.high);
                unvisited = (1 << bit) - 1;
            }
        }
        let running = |total: &mut u32, word: &u64| {
            Some(std::mem::replace(total, *total + word.count_ones()))
        };
        let live_before = live.iter().scan(0, running).collect();
        Self { live, live_before }
    }

    /// The new id of a node, if it survived.
    pub(crate) fn get(&self, id: NodeId) -> Option<NodeId> {
        (self.live[id.index() / 64] >> (id.index() % 64) & 1 == 1).then(|| self.moved(id))
    }

    #[inline]
    fn moved(&self, id: NodeId) -> NodeId {
        let (word, bit) = (id.index() / 64, id.index() % 64);
        NodeId(self.live_before[word] + (self.live[word] & ((1 << bit) - 1)).count_ones())
    }

    fn compact(&self, nodes: &mut Vec<Node>) {
        let mut len = 0;
        for (word, &bits) in self.live.iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                let node = nodes[word * 64 + bits.trailing_zeros() as usize];
                nodes[len] = Node {
                    level: node.level,
                    low: self.moved(node.low),
                    high: self.moved(node.high),
                };
                len += 1;
                bits &= bits - 1;
            }
        }
        nodes.truncate(len);
    }
}

impl Store {
    /// Frees the nodes that no handle reaches. Operations do this by themselves when it pays.
    pub fn collect_garbage(&mut self) {
        self.collect_keeping([]);
    }

    /// Frees the nodes that neither a handle nor one of `keep` reaches.
    pub(crate) fn collect_keeping(&mut self, keep: impl IntoIterator<Item = NodeId>) -> Relocation {
        self.forget_dropped_handles();
        self.budget.charge(self.len() as u64 / NODES_PER_STEP);
        let handles = self
            .roots
            .iter()
            .map(|root| NodeId(root.node.load(Relaxed)));
        let relocation = Relocation::of(self.unique.nodes(), handles.chain(keep));
        self.rewrite(|nodes, roots| {
            relocation.compact(nodes);
            for root in roots {
                root.node
                    .store(relocation.moved(NodeId(root.node.load(Relaxed))).0, Relaxed);
            }
        });
        self.collect_at = (self.len() * 3).max(FIRST_COLLECTION).max(self.roots.len());
        relocation
    }
}
