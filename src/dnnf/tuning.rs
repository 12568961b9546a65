//! The numbers that tune the search by components. A step is about one literal visited.

/// What a component costs apart from its literals: allocation, hashing and arithmetic.
pub(super) const COMPONENT_STEPS: u64 = 128;
/// What it costs to sort a member into a cube.
pub(super) const MEMBER_STEPS: u64 = 8;
/// A decomposition of this cost can be followed to the end, however little propagation helps.
pub(super) const AFFORDABLE: f64 = 4e9;
/// The room that a BDD node of the budget allows the search instead, and what an entry takes of it.
pub(crate) const BYTES_PER_NODE: usize = 32;
pub(crate) const BYTES_PER_ENTRY: usize = 128;
/// Up to this many edges are listed twice rather than given a variable.
pub(super) const MAX_LISTED: usize = 2;
/// Ways to choose decisions, the more reliable first: what the decomposition is worth, and how
/// active a binary clause makes its literals. Sizes differ by half between them, either way.
pub(crate) const STYLES: [(u64, u32); 2] = [(256, 16), (64, 4)];
