//! The numbers that tune elimination.

/// A guard: what each factor adds to the steps of its bucket, and each occurrence to a projection's.
pub(crate) const MIN_STEPS_PER_ITEM: u64 = 64;
/// Work in progress is sifted from this many nodes on. Any start from 2,000 gives the same BDDs
/// within 3%.
pub(crate) const FIRST_SIFT: usize = 20_000;
/// The reachability encoding seldom costs less than this for a node. To try it regardless takes
/// `simplify` half as long again on industrial formulas, and gains nothing.
pub(super) const ENCODED_NODE: usize = 7;

/// A guard: resolution only prepares for other work, so it ends after a second or two.
pub(super) const RESOLUTION_STEPS: u64 = 200_000_000;
/// Subsumption and resolution are quadratic in the occurrences, so busy variables are skipped. Longer
/// resolvents hardly propagate (1% each).
pub(super) const MAX_CANDIDATES: usize = 128;
pub(super) const MAX_RESOLVENT: usize = 24;

/// The search for prime clauses can take a pass over the diagram for each variable. Up to this product
/// of nodes and variables it may. The public dumps that give their clauses have at most 9.7 million,
/// and the next has 56 million, and gives none within three times the time of encoding it.
pub(super) const MAX_AREA: usize = 1 << 24;
/// It earns these steps for each literal and clause that it finds, in a larger diagram and in one
/// within that area, and starts as if it had found so many. A chain or a tree needs 13 steps for each,
/// and the slowest public dump 1,200. In all it gets the first number for each node, and for each
/// literal and clause that it may find. With 64, one public dump falls just short.
pub(super) const STEPS_PER_COST: [usize; 2] = [80, 2048];
pub(super) const HEAD_START: usize = 128;
