//! What the process remembers of shapes that it has seen.
//!
//! Invariant: a value is a function of its key, so no result depends on what is remembered.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use sha2::{Digest, Sha256};

use crate::error::Result;

/// The most that one memo holds, in literals or moves. Past that, it starts afresh.
const CAPACITY: usize = 1 << 23;
/// What any entry counts besides.
const OVERHEAD: usize = 256;

/// The SHA-256 of a description.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key([u8; 32]);

impl Key {
    pub(super) fn of(kind: &str, description: impl Hash) -> Self {
        struct Bytes(Vec<u8>);
        impl Hasher for Bytes {
            fn write(&mut self, bytes: &[u8]) {
                self.0.extend_from_slice(bytes);
            }

            fn finish(&self) -> u64 {
                unreachable!("only the bytes are used")
            }
        }
        let mut bytes = Bytes(Vec::new());
        (kind, description).hash(&mut bytes);
        Self(Sha256::digest(&bytes.0).into())
    }
}

pub(super) struct Memo<T> {
    entries: Mutex<Entries<T>>,
    /// The process that took the lock last.
    process: AtomicU32,
}

struct Entries<T> {
    values: BTreeMap<Key, Arc<T>>,
    size: usize,
}

impl<T> Memo<T> {
    pub(super) const fn new() -> Self {
        Self {
            entries: Mutex::new(Entries {
                values: BTreeMap::new(),
                size: 0,
            }),
            process: AtomicU32::new(0),
        }
    }

    /// `None` in a process that was forked while a thread held the lock. That thread stayed behind,
    /// so the process does without the memo.
    fn entries(&self) -> Option<MutexGuard<'_, Entries<T>>> {
        let process = std::process::id();
        let entries = loop {
            match self.entries.try_lock() {
                Ok(entries) => break entries,
                Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                Err(_) if self.process.load(Relaxed) == process => std::thread::yield_now(),
                Err(_) => return None,
            }
        };
        self.process.store(process, Relaxed);
        Some(entries)
    }

    /// `make` gives the value and its size. It runs without the lock.
    pub(super) fn get(
        &self,
        key: Key,
        make: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<Arc<T>> {
        if let Some(known) = (self.entries()).and_then(|entries| entries.values.get(&key).cloned())
        {
            return Ok(known);
        }
        let (value, size) = make()?;
        let (value, size) = (Arc::new(value), size + OVERHEAD);
        let Some(mut entries) = self.entries() else {
            return Ok(value);
        };
        if entries.size + size > CAPACITY {
            entries.values.clear();
            entries.size = 0;
        }
        entries.size += size;
        entries.values.insert(key, Arc::clone(&value));
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lock_that_a_fork_left_behind_is_not_waited_for() {
        let memo = Memo::new();
        let _held = memo.entries();
        memo.process.store(std::process::id() + 1, Relaxed);
        assert_eq!(*memo.get(Key::of("", 0), || Ok((7, 0))).unwrap(), 7);
    }

    #[test]
    fn a_full_memo_starts_afresh() {
        let memo = Memo::new();
        let get = |key: u8, value: u8| {
            *memo
                .get(Key::of("", key), || Ok((value, CAPACITY / 3)))
                .unwrap()
        };
        assert_eq!([get(1, 1), get(2, 2), get(1, 3)], [1, 2, 1]);
        assert_eq!([get(3, 4), get(1, 5), get(3, 6)], [4, 5, 4]);
    }
}
