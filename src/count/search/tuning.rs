//! The numbers that tune counting by search.

/// What a BDD node allows the search instead: steps, each about one literal visited, and bytes.
pub(super) const STEPS_PER_NODE: u64 = 256;
pub(super) const BYTES_PER_NODE: usize = 32;
/// What a remembered count takes beside its key and digits.
pub(super) const BYTES_PER_ENTRY: usize = 128;
/// What a component costs apart from its literals: allocation, hashing and arithmetic.
pub(super) const COMPONENT_STEPS: u64 = 128;
pub(super) const STEPS_PER_REPORT: u64 = 1 << 26;
/// A step of ordering is slow, so it gets only this fraction of them.
pub(super) const ORDERING_SHARE: u64 = 64;
/// A decomposition of this cost can be followed to the end, however little propagation helps.
pub(super) const AFFORDABLE: f64 = 4e9;
