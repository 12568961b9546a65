//! The numbers that tune a compilation. A size counts occurrences of variables. The figures are for
//! `--encoding compact` on feature models, of which two need a full race of orders.

/// For work that fails if it does not fit: about a minute, and 3 GB.
pub(crate) const GENEROUS_NODES: usize = 1 << 25;
/// For work that has a fallback: a few seconds. The time of a block that fails is in proportion.
pub(crate) const FRUGAL_NODES: usize = 2 << 20;
/// Steps grow with the nodes, so that one option sets both.
pub(super) const STEPS_PER_NODE: u64 = 12;
/// A guard: what a component gets by its size, however many others there are.
pub(super) const STEPS_PER_OCCURRENCE: u64 = 4;
/// For the quick try, which most components finish in: in all, and at most for one. With twice as
/// many, a knapsack finishes there too, in a third of the steps.
pub(super) const QUICK_STEPS: [u64; 2] = [8 << 20, 1 << 20];
/// For shrinking finished BDDs, which no result needs. Half costs 2%. Twice as many gain one SDD 43%.
pub(super) const SIFTING_STEPS: u64 = 6 << 20;
/// The most bisections for a quick try (49%).
pub(super) const QUICK_SEEDS: u64 = 3;
/// And for a full one. Half costs 16%. Twice as many gain up to 24%, in twice the time.
pub(super) const SEEDS: u64 = 16;

/// Below this size, starting threads takes longer than the work.
pub(super) const MIN_PARALLEL_SIZE: usize = 200;
/// Where other forms have had their turn and a fallback waits, a BDD gets this fraction of its steps.
/// That gives two knapsacks their guarantee, and is most of the time on the other weighted sums.
pub(super) const MODEST_SHARE: u64 = 4;

/// Up to this many variables, any order will do as a start for sifting (14%).
pub(super) const TINY: usize = 8;
/// A pause loses the running operation, so the rounds of a race grow steeply (9% each).
pub(super) const FIRST_ROUND: u64 = 1 << 18;
pub(super) const GROWTH: u64 = 4;
/// How many attempts that do not sift go on after each round. After these, one does. With half,
/// a race can take twice the steps.
pub(super) const SURVIVORS: [usize; 2] = [4, 2];

/// A batch goes into the result once adding to it costs this fraction of adding to the result. With
/// half, BDDs end up 11% larger, and with twice as much they take half as many steps again.
pub(super) const BATCH_SHARE: u64 = 32;
