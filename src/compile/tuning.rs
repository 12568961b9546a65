//! The numbers that tune a compilation. A size counts occurrences of variables.

/// For work that fails if it does not fit: about a minute, and 3 GB.
pub(crate) const GENEROUS_NODES: usize = 1 << 25;
/// For work that has a fallback: a few seconds.
pub(crate) const FRUGAL_NODES: usize = 2 << 20;
/// Steps grow with the nodes, so that one option sets both.
pub(super) const STEPS_PER_NODE: u64 = 12;
/// What a component gets by its size, however many others there are.
pub(super) const STEPS_PER_OCCURRENCE: u64 = 4;
/// For the quick try, which most components finish in: in all, and at most for one.
pub(super) const QUICK_STEPS: [u64; 2] = [8 << 20, 1 << 20];
pub(super) const QUICK_ORDERING_STEPS: [u64; 2] = [24 << 20, 2 << 20];
pub(super) const MIN_ORDERING_STEPS: u64 = 8 << 20;
/// For shrinking finished BDDs, which no result needs.
pub(super) const SIFTING_STEPS: u64 = 6 << 20;
/// The most bisections for a quick try, and for a full one.
pub(super) const QUICK_SEEDS: u64 = 3;
pub(super) const SEEDS: u64 = 16;

/// Below this size, starting threads takes longer than the work.
pub(super) const MIN_PARALLEL_SIZE: usize = 200;
/// Where other forms have had their turn and a fallback waits, a BDD gets this fraction of its steps.
pub(super) const MODEST_SHARE: u64 = 4;

/// Up to this many variables, any order will do as a start for sifting.
pub(super) const TINY: usize = 8;
/// A pause loses the running operation, so the rounds of a race grow steeply.
pub(super) const FIRST_ROUND: u64 = 1 << 18;
pub(super) const GROWTH: u64 = 4;
/// How many attempts that do not sift go on after each round. After these, one does.
pub(super) const SURVIVORS: [usize; 2] = [4, 2];
/// By now the leader is known, and worth a twin that sifts.
pub(super) const FIRST_SIFTING_ROUND: usize = 2;

/// A batch goes into the result once adding to it costs this fraction of adding to the result.
pub(super) const BATCH_SHARE: u64 = 32;
/// A cheaper bucket is never cut short.
pub(super) const MIN_BUCKET_COST: u64 = 256;
/// With fewer steps than this, sifting ends before it has moved more than a few variables.
pub(super) const MIN_SIFTING_STEPS_PER_NODE: u64 = 6;
/// With fewer nodes, any order is fast enough.
pub(super) const FIRST_SIFT: usize = 4000;
