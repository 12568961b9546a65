//! The operation cache: direct-mapped, and free to forget.
//!
//! Invariant: entries name present ids, since whatever moves nodes clears the cache.

use super::memory;
use super::node::{NodeId, hash};

/// The operations on one or two nodes whose results are cached.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    And,
    Or,
    Xor,
    Exists,
    Forall,
    Restrict,
    Advance,
    Prime,
    Simplify,
}

/// An operation and its operands. Ids are below 2^30, which leaves two bits for the kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

impl Key {
    /// No operation has this key: `ite` never looks up a constant condition.
    const NONE: Self = Self([0; 3]);

    #[inline]
    pub(super) fn ite(f: NodeId, g: NodeId, h: NodeId) -> Self {
        Self([f.0, g.0, h.0])
    }

    #[inline]
    pub(super) fn and_exists(f: NodeId, g: NodeId, cube: NodeId) -> Self {
        Self([f.0, g.0, 1 << 30 | cube.0])
    }

    #[inline]
    pub(super) fn binary(op: Op, f: NodeId, g: NodeId) -> Self {
        Self([f.0, g.0, 2 << 30 | op as u32])
    }
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Entry {
    key: Key,
    result: NodeId,
}

const EMPTY: Entry = Entry {
    key: Key::NONE,
    result: NodeId::FALSE,
};

pub(super) struct Cache {
    entries: Vec<Entry>,
}

impl Cache {
    pub(super) fn new() -> Self {
        Self {
            entries: vec![EMPTY; 1 << 8],
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn slot(&self, Key([a, b, c]): Key) -> usize {
        (hash(a, b, c) >> 32) as usize & (self.entries.len() - 1)
    }

    #[inline]
    pub(super) fn prefetch(&self, key: Key) {
        memory::prefetch(&self.entries, self.slot(key));
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<NodeId> {
        let entry = self.entries[self.slot(key)];
        (entry.key == key).then_some(entry.result)
    }

    #[inline]
    pub(super) fn put(&mut self, key: Key, result: NodeId) {
        let slot = self.slot(key);
        self.entries[slot] = Entry { key, result };
    }

    /// Doubles the cache. Each entry is copied to both slots that it may now belong in.
    pub(super) fn grow(&mut self) {
        self.entries.reserve_exact(self.entries.len());
        memory::advise_huge_pages(&mut self.entries);
        self.entries.extend_from_within(..);
    }

    /// Forgets everything, and shrinks to at most `len` entries, a power of two.
    pub(super) fn clear(&mut self, len: usize) {
        self.entries.truncate(len);
        self.entries.fill(EMPTY);
    }
}
