//! The numbers that tune the encoding of sums. Times are Kissat's, in `scripts/bench sums`.

/// Rounds of fixing and cliques. No public problem brings news after the ninth.
pub(super) const MAX_ROUNDS: usize = 12;
/// More cliques are sought only if the last ones left less than this share of the gap.
pub(super) const MIN_PROGRESS: f64 = 0.97;
/// The cliques of binary clauses get a fraction of the budget.
pub(super) const CLIQUE_SHARE: u64 = 4;
/// So does the relaxation of a block that has groups but no other sum.
pub(super) const UNAIMED_SHARE: u64 = 8;
/// What it costs to look at a term through hash tables.
pub(super) const STEPS_PER_TERM: u64 = 16;

/// So many sums are minimised in turn, and the tightest few of their surrogates are written. On a
/// knapsack of 30 dimensions, four surrogates are nine times as quick as one.
pub(super) const MAX_OBJECTIVES: usize = 6;
pub(super) const MAX_SURROGATES: usize = 4;
/// A surrogate is rounded until its diagram is at most this wide, and has about so many nodes.
/// Five times the width is slower.
pub(super) const SURROGATE_WIDTH: i64 = 200;
pub(super) const SURROGATE_NODES: i64 = 20_000;

/// A sum is restated in reduced costs if that leaves less than this share of its gap.
pub(super) const MAX_GAP_LEFT: f64 = 0.7;
/// A sum whose diagram is smaller than this is not worth a relaxation of its own.
pub(super) const MIN_RESTATED_NODES: i64 = 2000;
/// Multipliers are rounded at the first of these scales at which the gap grows by less than this.
pub(super) const SCALES: [f64; 7] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 24.0];
pub(super) const MAX_GAP_GROWTH: f64 = 1.3;
/// The surplus of a longer cardinality constraint takes more clauses than it saves.
pub(super) const MAX_SURPLUS_TERMS: usize = 100;

/// The entries of the simplex tableau, which take 64 MB.
pub(super) const MAX_TABLEAU: usize = 1 << 23;
/// The total weight of a sum of multiples: for fixing, and for one that must fit a row.
pub(super) const PRECISION: f64 = 1e17;
pub(super) const SURROGATE_PRECISION: f64 = 1e14;
/// Any sum of rows with such multipliers fits an `i128`.
pub(super) const MAX_MULTIPLE: f64 = 1e15;
/// The arguments for the equations of one round have at most so many summands together.
pub(super) const MAX_SUMMANDS: usize = 1 << 18;

/// A form that finds every literal wins at up to this many times a watchdog's size. From 1 to 3 the
/// times are alike, and at 10 they double.
pub(super) const WATCHDOG_HANDICAP: usize = 2;
/// A full adder takes about so many literals, and there is one for each one bit of the weights.
pub(super) const LITERALS_PER_BIT: usize = 50;
/// A sum becomes adders if no form fits this many times their size: the second number, or less so
/// that all sums of a block stay within `MAX_LITERALS`, but at least the first.
pub(super) const GROWTH: [usize; 2] = [4, 40];
pub(super) const MAX_LITERALS: usize = 6_000_000;
/// A form that could run to more literals than this is not tried if it has little chance: a tree
/// that may have twice as many nodes as there is room for literals, or prime clauses beyond a few
/// for each term. Trying them all takes five times as long as writing the winner.
pub(super) const MAX_WASTED: usize = 1 << 16;
pub(super) const PRIMES_PER_TERM: usize = 8;
/// From so many literals on, no tree beats the product encoding of at-most-one.
pub(super) const MIN_PRODUCT: usize = 64;
