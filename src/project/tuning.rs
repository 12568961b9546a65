//! The numbers that tune projection.

/// No method of projection knows beforehand whether it fits, so each gets these fractions in turn.
pub(super) const PROJECTION_SHARES: [usize; 3] = [256, 16, 1];
/// So that one option sets both. The time of a method that fails is in proportion.
pub(super) const PROJECTION_STEPS_PER_NODE: u64 = 4;
