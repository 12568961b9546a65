//! The numbers that trade time for better orders.

/// What bisection is charged for each pin.
pub(super) const STEPS_PER_PIN: u64 = 24;
/// Cliques are sought up to this size, with so many steps per occurrence.
pub(super) const MAX_RECOVERY_SIZE: usize = 4 << 20;
pub(super) const RECOVERY_STEPS: u64 = 100;
/// Graphs are coarsened to about this many vertices, where several starts are cheap.
pub(super) const COARSE: usize = 24;
/// Only this many pins of a net count as neighbours, which keeps clustering linear.
pub(super) const NEIGHBOURS: usize = 16;
/// A smaller graph is not worth a second thread.
pub(super) const PARALLEL_PINS: usize = 2000;
/// Either side's least weight in per cent, which keeps the recursion shallow.
pub(super) const MIN_SHARE: u64 = 38;
/// Coarsening is random, so the better of these cuts is taken.
pub(super) const TRIES: usize = 2;
/// Refinement gains most at first. A pass ends after this many moves without a new best.
pub(super) const PATIENCE: usize = 50;
pub(super) const MAX_PASSES: usize = 4;

/// In a sweep, having no clause open yet counts like this much distance.
pub(super) const CLOSED_PENALTY: usize = 4;

/// Bounds on the search for a narrow elimination order.
pub(super) const ELIMINATION_STEPS: u64 = 50_000_000;
pub(super) const MIN_FILL_TRIES: u64 = 256;
/// A longer clause is a vertex of its own, since its clique would decide the width.
pub(super) const MAX_CLIQUE: usize = 16;
