//! The numbers that tune the search for implied clauses. A step is about one visit of a watch.

/// A round may always add this many literals, so that small blocks need few rounds.
pub(super) const MIN_ROOM: usize = 256;
/// A search starts with this fraction of the steps that are left. It earns the rest at this
/// multiple of the pace that would just finish.
pub(super) const HEAD_START: u64 = 6;
pub(super) const MIN_HEAD_START: u64 = 4 << 20;
pub(super) const PACE: u64 = 2;
/// What loading a literal into a propagator costs.
pub(super) const LOADING_STEPS: u64 = 8;
/// Up to this many binary clauses of a literal are each tested for absorption. Of more, only those
/// are tested that another binary clause bypasses, which keeps a large at-most-one quadratic.
pub(super) const FEW_BINARIES: usize = 6;
/// A block of up to 16 variables is completed by resolution, unless that gives more clauses.
pub(super) const MAX_RESOLVENTS: usize = 256;
