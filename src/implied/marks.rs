//! A set of small numbers that is emptied in constant time.
//!
//! Invariant: a number is in the set exactly if its stamp is the current one.

pub(super) struct Marks {
    stamps: Vec<u64>,
    now: u64,
}

impl Marks {
    pub(super) fn new(len: usize) -> Self {
        Self {
            stamps: vec![0; len],
            now: 1,
        }
    }

    pub(super) fn clear(&mut self) {
        self.now += 1;
    }

    #[inline]
    pub(super) fn has(&self, at: usize) -> bool {
        self.stamps[at] == self.now
    }

    /// Returns whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, at: usize) -> bool {
        std::mem::replace(&mut self.stamps[at], self.now) != self.now
    }
}
