//! The numbers that tune elimination.

/// What taking up a factor costs, and what it adds to its bucket's allowance.
pub(super) const FACTOR_STEPS: u64 = 8;
pub(super) const ALLOWANCE_PER_FACTOR: u64 = 64;
/// Projection sifts from this many nodes on. With fewer, any order is fast enough.
pub(super) const FIRST_SIFT: usize = 20_000;
/// Ordering takes this many steps in the time of one of the store's.
pub(super) const ORDERING_STEPS_PER_STEP: u64 = 8;
/// The reachability encoding seldom costs less than this for a node.
pub(super) const ENCODED_NODE: usize = 7;

/// Resolution only prepares for other work, so it ends after a second or two.
pub(super) const RESOLUTION_STEPS: u64 = 200_000_000;
/// Subsumption and resolution are quadratic in the occurrences, so busy variables are skipped.
pub(super) const MAX_CANDIDATES: usize = 128;
pub(super) const MAX_PAIRS: usize = 4096;
/// Longer resolvents hardly propagate.
pub(super) const MAX_RESOLVENT: usize = 24;
/// The search for prime clauses can take a pass over the diagram for each variable. Up to this product
/// of nodes and variables it may. The public dumps that give their clauses have at most 9.7 million,
/// and from 56 million on none does within ten times the time of encoding it.
pub(super) const MAX_AREA: usize = 1 << 24;
/// It earns these steps for each literal and clause that it finds, in a larger diagram and in one
/// within that area, and starts as if it had found so many.
pub(super) const STEPS_PER_COST: [usize; 2] = [64, 2048];
pub(super) const HEAD_START: usize = 128;
