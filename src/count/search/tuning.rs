//! The numbers that tune counting by search.

/// The steps that a BDD node allows the search instead, each about one literal visited.
pub(super) const STEPS_PER_NODE: u64 = 256;
pub(super) const STEPS_PER_REPORT: u64 = 1 << 26;
/// A step of ordering is slow, so it gets only this fraction of them.
pub(super) const ORDERING_SHARE: u64 = 64;
/// A binary clause makes its literals four times as active as a ternary one.
pub(super) const BINARY_WEIGHT: u32 = 16;
/// Puts every counted variable before every hidden one.
pub(super) const COUNTED: u64 = 1 << 62;
