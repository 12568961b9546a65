//! The numbers that tune what counting does beside the plan.

/// A guard for parity and counting arguments, before the problem is shrunk.
pub(super) const REFUTING_STEPS: u64 = 8 << 20;
/// Enough to show that a gate of four inputs determines its output.
pub(super) const MAX_DECISIONS: u64 = 10;
