//! The numbers that tune refutation.

/// Steps for any formula, and more for each of its literals.
pub(crate) type Allowance = (u64, u64);

/// Beyond this many literals, a try at refutation delays its caller too much.
pub(super) const MAX_SIZE: usize = 1 << 20;
/// What elimination costs for each literal. A smaller budget goes without it.
pub(super) const STEPS_PER_LITERAL: u64 = 50;
/// A constraint past these sizes has too many prime clauses.
pub(super) const MAX_SUPPORT: usize = 256;
pub(super) const MAX_NODES: usize = 1 << 13;
pub(super) const RECOVERY: Allowance = (3_000_000, 4);

/// The more of a formula a technique explains, the likelier that a solver is stuck on it. So each
/// has a small allowance, and a large one for a formula that is mostly its own.
pub(super) const PARITY: [Allowance; 2] = [(4_000_000, 10), (150_000_000, 100)];
pub(super) const EQUATIONS: [Allowance; 2] = [(500_000, 1), (30_000_000, 100)];
pub(super) const INEQUALITIES: [Allowance; 2] = [(20_000_000, 20), (100_000_000, 200)];
/// Among gates and colourings the search for inequalities is long and futile.
pub(super) const UNTIDY_INEQUALITIES: Allowance = (3_000_000, 3);
/// The width of the BDDs in a proof grows with the modulus, and with the multipliers.
pub(super) const MODULI: [i32; 3] = [3, 5, 7];
pub(super) const MAX_MULTIPLIER: f64 = 64.0;
/// A row takes exponentially many clauses, so a longer one is never written.
pub(super) const MAX_WRITTEN: usize = 8;
/// A solver finds by itself what follows from fewer constraints of three or more variables.
pub(super) const DEEP: usize = 32;

/// A formula with more literals gets only narrow buckets, and no trial by the solver.
pub(super) const SMALL: usize = 50_000;
/// The most neighbours of a variable that is cheap to eliminate, in a large formula and a small one.
pub(super) const NARROW: [usize; 2] = [8, 12];
pub(super) const NARROW_BUCKET: u64 = 5_000;
/// For ordering, for the narrow buckets, and for choosing among buckets: all about linear.
pub(super) const ORDERING: Allowance = (4_000_000, 30);
pub(super) const BUCKETS: Allowance = (1_000_000, 40);
/// A result must be smaller than this share of the input. Solvers make lesser gains by themselves,
/// and do so better while the gates are still whole.
pub(crate) const WORTHWHILE: f64 = 0.8;
