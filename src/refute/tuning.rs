//! The numbers that tune refutation. Halving or doubling one changes no verdict on the public files.
//! They bound the time that is spent in vain.

/// Steps for any formula, and more for each of its literals.
pub(crate) type Allowance = (u64, u64);

/// A guard: beyond this many literals, a try by the solver or by an argument delays its caller too much.
pub(crate) const MAX_SOLVED_SIZE: usize = 1 << 20;
/// What elimination costs for each literal. A smaller budget goes without it, which saves one large
/// OPB file 40% of its steps.
pub(super) const STEPS_PER_LITERAL: u64 = 50;
/// A wider constraint has too many prime clauses. Trying costs one OPB file 40% of its steps even so.
pub(super) const MAX_SUPPORT: usize = 256;
/// A guard: the BDD of one constraint is always worth so many nodes.
pub(crate) const SMALL_DIAGRAM: usize = 1 << 13;

/// For recovering constraints, and for a technique that explains little of the formula. Twice as much
/// costs industrial formulas half as many steps again.
pub(super) const BRIEF: Allowance = (3_000_000, 4);
/// A guard for a technique that explains much of it.
pub(super) const THOROUGH: Allowance = (100_000_000, 100);
/// Guards: the width of the BDDs in a proof grows with the modulus, and with the multipliers.
pub(super) const MODULI: [i32; 3] = [3, 5, 7];
pub(super) const MAX_MULTIPLIER: f64 = 64.0;
/// A guard: a row takes exponentially many clauses, so a longer one is never written.
pub(super) const MAX_WRITTEN: usize = 8;
/// A guard: a solver finds by itself what follows from fewer constraints of three or more variables.
pub(super) const DEEP: usize = 32;

/// A formula with more literals gets only narrow buckets, and no trial by the solver. With twice as
/// many, `simplify` takes five times as long on one industrial formula.
pub(super) const SMALL: usize = 50_000;
/// The most neighbours of a variable that is cheap to eliminate, in a large formula and a small one.
/// Twice as many cost up to 70% more steps.
pub(super) const NARROW: [usize; 2] = [8, 12];
/// The steps of one such bucket. With half, two industrial formulas keep some more variables.
pub(super) const NARROW_BUCKET: u64 = 5_000;
/// A guard for ordering, for the narrow buckets, and for choosing among buckets: all about linear.
pub(super) const BUCKETS: Allowance = (2_000_000, 40);
/// A guard: a proof does not try to split on a tree with more buckets.
pub(super) const MAX_SPLIT_VARS: usize = 128;
/// A result must be smaller than this share of the input (82%). Solvers make lesser gains by themselves,
/// and do so better while the gates are still whole.
pub(crate) const WORTHWHILE: f64 = 0.8;
