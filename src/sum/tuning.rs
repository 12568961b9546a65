//! The numbers that tune the encoding of sums. Figures are for `--encoding lean`, also on generated
//! problems. Times are Kissat's, in `scripts/bench sums`.

/// Rounds of fixing and cliques (5%). No public problem brings news after the ninth.
pub(super) const MAX_ROUNDS: usize = 12;
/// More cliques are sought only if the last ones left less than this share of the gap (6%).
pub(super) const MIN_PROGRESS: f64 = 0.97;
/// A clique is added if its values in the relaxation add up to more than this. To add each that
/// exceeds one makes auctions 5% larger.
pub(super) const BROKEN_PER_MILLE: i64 = 1020;
/// The cliques of binary clauses get this fraction of the budget, and so does the relaxation
/// of a block that has groups but no other sum (1%).
pub(super) const GROUP_SHARE: u64 = 8;
/// So many entries of a dense row take the time of one step. Most steps of the simplex are these.
pub(super) const ENTRIES_PER_STEP: usize = 8;

/// So many sums are minimised in turn (27%), and the tightest few of their surrogates are written (24%).
/// On a knapsack of 30 dimensions, four surrogates are nine times as quick as one.
pub(super) const MAX_OBJECTIVES: usize = 6;
pub(super) const MAX_SURROGATES: usize = 4;
/// A surrogate is rounded until its diagram is at most this wide (17%), and has about so many nodes (5%).
/// Five times the width is slower.
pub(super) const SURROGATE_WIDTH: i64 = 200;
pub(super) const SURROGATE_NODES: i64 = 20_000;

/// A sum whose diagram is smaller than this is not worth a relaxation of its own (6%).
pub(super) const MIN_RESTATED_NODES: i64 = 2000;
/// Multipliers are rounded at the first of these scales at which the gap grows by less than this.
/// Twice the scales make a covering problem 77% larger, and always the last one nine times as large.
pub(super) const SCALES: [f64; 7] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 24.0];
pub(super) const MAX_GAP_GROWTH: f64 = 1.3;
/// A guard: the surplus of a longer cardinality constraint takes more clauses than it saves.
pub(super) const MAX_SURPLUS_TERMS: usize = 100;

/// A guard: the entries of the simplex tableau, which take 64 MB.
pub(super) const MAX_TABLEAU: usize = 1 << 23;
/// The total weight of a sum of multiples: for fixing, and for one that must fit a row (2%).
pub(super) const PRECISION: f64 = 1e17;
pub(super) const SURROGATE_PRECISION: f64 = 1e14;
/// Any sum of rows with such multipliers fits an `i128`.
pub(super) const MAX_MULTIPLE: f64 = 1e15;
/// A guard: the arguments for the equations of one round have at most so many summands together.
pub(super) const MAX_SUMMANDS: usize = 1 << 18;

/// A form that finds every literal wins at up to this many times a watchdog's size (163%). From 1 to 3
/// the times are alike, and at 10 they double.
pub(super) const WATCHDOG_HANDICAP: usize = 2;
/// Guards. A sum becomes adders if no form fits so many literals for each one bit of its weights: the
/// second number, or less so that all sums of a block stay within `MAX_LITERALS`, but at least the first.
pub(super) const LITERALS_PER_BIT: [usize; 2] = [200, 2000];
pub(super) const MAX_LITERALS: usize = 6_000_000;
/// A form that could run to more literals than this is not tried if it has little chance: a tree
/// that may have twice as many nodes as there is room for literals, or prime clauses beyond a few
/// for each term. Trying them all takes five times as long as writing the winner. With half, an auction
/// misses its diagram, and is nine times as large.
pub(super) const MAX_WASTED: usize = 1 << 17;
pub(super) const PRIMES_PER_TERM: usize = 8;
/// At-most-one is a clause for each pair up to the first number of literals, and no tree beats a grid
/// from the second on. A change of either makes some groups a few literals longer.
pub(super) const MAX_PAIRWISE: usize = 6;
pub(super) const MIN_PRODUCT: usize = 64;
