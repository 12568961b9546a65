//! The numbers that trade time for better orders. Bisection is random, so a change to any of its
//! numbers moves the size of single BDDs either way. Its figures are for `--encoding compact`.

/// What bisection is charged for each pin. With twice as much, the largest feature model gets fewer tries.
pub(super) const STEPS_PER_PIN: u64 = 24;
/// A guard: cliques are sought with so many steps per occurrence.
pub(super) const RECOVERY_STEPS: u64 = 100;
/// Graphs are coarsened to about this many vertices, where several starts are cheap (33%).
pub(super) const COARSE: usize = 24;
/// Only this many pins of a net count as neighbours, which keeps clustering linear (74%).
pub(super) const NEIGHBOURS: usize = 16;
/// A smaller graph is not worth a second thread.
pub(super) const PARALLEL_PINS: usize = 2000;
/// Either side's least weight in per cent, which keeps the recursion shallow (16%).
pub(super) const MIN_SHARE: u64 = 38;
/// Coarsening is random, so the better of these cuts is taken (53%).
pub(super) const TRIES: usize = 2;
/// A pass of refinement ends after this many moves without a new best (2%).
pub(super) const PATIENCE: usize = 50;
/// With half, one BDD grows by 50%. More passes change nothing.
pub(super) const MAX_PASSES: usize = 4;

/// In a sweep, having no clause open yet counts like this much distance. Half or twice as much
/// changes the order on one industrial formula.
pub(super) const CLOSED_PENALTY: usize = 4;

/// A guard for the search for a narrow elimination order.
pub(super) const ELIMINATION_STEPS: u64 = 50_000_000;
/// A longer clause is a vertex of its own, since its clique would decide the width (11%).
pub(super) const MAX_CLIQUE: usize = 16;
