//! The numbers that tune the search by components. A step is about one literal visited.

/// A guard: what a component costs apart from its literals, in allocation, hashing and arithmetic.
pub(super) const COMPONENT_STEPS: u64 = 128;
/// A step of ordering is slow, so it gets only this fraction of a count's. With a fifteenth of that,
/// one feature model takes twice as long.
pub(super) const ORDERING_SHARE: u64 = 64;
/// A decomposition of this cost can be followed to the end, however little propagation helps. Costs
/// are exponential in the width, so only the order of magnitude matters.
pub(super) const AFFORDABLE: f64 = 4e9;
/// The steps that a BDD node of the budget allows a search instead, so that one option sets both.
/// The time of a projected count that fails is in proportion.
pub(crate) const STEPS_PER_NODE: u64 = 256;
/// Guards: the room that a BDD node of the budget allows the search instead, and what an entry takes.
pub(crate) const BYTES_PER_NODE: usize = 32;
pub(crate) const BYTES_PER_ENTRY: usize = 128;
/// Up to this many edges are listed twice rather than given a variable (2%).
pub(super) const MAX_LISTED: usize = 2;
/// Ways to choose decisions, the more reliable first: what the decomposition is worth, and how
/// active a binary clause makes its literals (7%). The second is smaller on half of the files.
pub(crate) const STYLES: [(u64, u32); 2] = [(256, 16), (64, 4)];
