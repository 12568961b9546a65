//! The numbers that tune the search for implied clauses. A step is about one visit of a watch.

/// A search starts with so many steps, and earns the rest at this multiple of the pace that would just
/// finish (2% each).
pub(super) const HEAD_START: u64 = 4 << 20;
pub(super) const PACE: u64 = 2;
/// Up to this many binary clauses of a literal are each tested for absorption. Of more, only those
/// are tested that another binary clause bypasses, which keeps a large at-most-one quadratic (3%).
pub(super) const FEW_BINARIES: usize = 6;
/// A guard: a block of up to 8 variables is completed by resolution, unless that gives more clauses.
pub(super) const MAX_RESOLVENTS: usize = 256;
