//! The numbers that tune projection.

/// No method of projection knows beforehand whether it fits, so each gets these fractions in turn.
pub(super) const PROJECTION_SHARES: [usize; 3] = [256, 16, 1];
pub(super) const PROJECTION_STEPS_PER_NODE: u64 = 4;
pub(super) const PROJECTION_STEPS_PER_OCCURRENCE: u64 = 64;
/// A node budget below this takes no steps from projection.
pub(super) const MIN_NODES_FOR_STEPS: usize = 1 << 18;
