//! The node array and its unique table.
//!
//! The table is open-addressed. A slot holds a node id in its low bits and spare hash bits
//! above them, so a probe seldom has to fetch a node that does not match.
//!
//! Invariant: every inner node is in exactly one slot, and at most 5/8 of the slots are full.

use super::memory;
use super::node::{Node, NodeId, hash};

const MIN_SLOTS: usize = 1 << 8;

pub(super) struct UniqueTable {
    nodes: Vec<Node>,
    slots: Vec<u32>,
    /// One less than the number of slots, which is a power of two above every id.
    mask: u32,
}

/// The empty slot where a missing node belongs.
pub(super) struct Vacancy {
    slot: usize,
    tag: u32,
}

impl UniqueTable {
    pub(super) fn new() -> Self {
        Self {
            nodes: Node::SINKS.to_vec(),
            slots: vec![0; MIN_SLOTS],
            mask: MIN_SLOTS as u32 - 1,
        }
    }

    #[inline]
    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// The number of nodes at which the table must grow.
    pub(super) fn capacity(&self) -> usize {
        self.slots.len() / 8 * 5
    }

    #[inline]
    fn home(&self, node: Node) -> Vacancy {
        let hash = hash(node.low.0, node.high.0, node.level.0);
        Vacancy {
            slot: ((hash >> 32) as u32 & self.mask) as usize,
            tag: hash as u32 & !self.mask,
        }
    }

    #[inline]
    pub(super) fn find(&self, node: Node) -> Result<NodeId, Vacancy> {
        let Vacancy { mut slot, tag } = self.home(node);
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                return Err(Vacancy { slot, tag });
            }
            let id = entry ^ tag;
            if id <= self.mask && self.nodes[id as usize] == node {
                return Ok(NodeId(id));
            }
            slot = (slot + 1) & self.mask as usize;
        }
    }

    /// Adds the node that `find` just missed. There must be capacity for it.
    #[inline]
    pub(super) fn insert(&mut self, vacancy: Vacancy, node: Node) -> NodeId {
        let id = NodeId::from_index(self.nodes.len());
        self.nodes.push(node);
        self.slots[vacancy.slot] = vacancy.tag | id.0;
        id
    }

    pub(super) fn grow(&mut self) {
        self.rebuild(self.slots.len() * 2);
    }

    /// Lets `edit` rewrite the node array, then indexes it again with room for as many nodes more.
    pub(super) fn rewrite(&mut self, edit: impl FnOnce(&mut Vec<Node>)) {
        edit(&mut self.nodes);
        let needed = (self.nodes.len() * 2).next_power_of_two();
        self.rebuild(self.slots.len().min(needed * 8).max(needed).max(MIN_SLOTS));
    }

    fn rebuild(&mut self, slot_count: usize) {
        const LOOKAHEAD: usize = 16;
        if slot_count == self.slots.len() {
            self.slots.fill(0);
        } else {
            // Freed first, so that two tables never exist at once.
            self.slots = Vec::new();
            self.slots = memory::table(slot_count, 0);
            self.mask = (slot_count - 1) as u32;
            self.nodes.reserve_exact(self.capacity() - self.nodes.len());
            memory::advise_huge_pages(&mut self.nodes);
        }
        for id in 2..self.nodes.len() {
            if let Some(&ahead) = self.nodes.get(id + LOOKAHEAD) {
                memory::prefetch(&self.slots, self.home(ahead).slot);
            }
            let Vacancy { mut slot, tag } = self.home(self.nodes[id]);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & self.mask as usize;
            }
            self.slots[slot] = tag | id as u32;
        }
    }
}
