//! The numbers that tune the schedule. Steps are those of propagation, some hundred million to the
//! second. Sizes are in literals. `docs/architecture.md` says how the figures here and in the other
//! `tuning.rs` files were measured, and what a *guard* is.

use super::share::Allowance;
pub(super) use crate::refute::MAX_SOLVED_SIZE;

const fn allowance(base: u64, per_literal: u64, most: u64) -> Allowance {
    Allowance {
        base,
        per_literal,
        most,
    }
}

/// A guard: a larger component is not even loaded into the propagator.
pub(super) const MAX_REDUCED_SIZE: usize = 8 << 20;
/// For probing, and again for subsumption. Both can be quadratic. They run out on industrial
/// formulas and the largest feature model (2%).
pub(super) const REDUCING_STEPS: u64 = 20_000_000;
/// A formula whose first model takes the solver longer may be one of parity or counting. Half saves
/// those 40% of their steps, and twice as much costs a small random formula 40% more.
pub(super) const EASY_STEPS: u64 = 200_000;
/// What a model costs the search for the backbone, beside its propagation (3%).
pub(super) const MODEL_STEPS_PER_VAR: u64 = 3;

/// A guard: so many blocks of a step start in parallel, each with the budget to itself.
pub(super) const FIRST_WAVE: usize = 8;
/// The floor of every budget. It lets work that is linear finish on a block of any size (1%).
pub(super) const MIN_STEPS_PER_LITERAL: u64 = 24;
/// So that one option lowers every budget: a threshold of a sum counts as a node, of so many literals.
pub(super) const LITERALS_PER_NODE: usize = 10;
/// With `whole`, the steps that only prepare may take this many times as long. That settles the
/// backbone of a planning formula, which otherwise counts as hard.
pub(super) const WHOLE_FACTOR: u64 = 8;

/// A constraint or a dump becomes clauses if they cost at most this much per variable: an at-most-one
/// of 20, or an XOR of 5. One OPB file grows with half (15%), and with twice as much (158%). The
/// clauses that public dumps give cost at most 22.
pub(super) const CHEAP_COST_PER_VAR: usize = 30;
/// A guard: the public dumps that have few clauses have at most 183 nodes for each variable.
pub(super) const MAX_NODES_PER_VAR: usize = 400;
/// A guard: without a diagram, even an at-most-one of 256 is worth writing as pairs.
pub(super) const MAX_EXPANDED_COST: usize = 1 << 17;

/// For a backbone or a refutation. With half, a parity-learning formula loses its guarantee, and one
/// industrial formula is only just refuted as it is.
pub(super) const SOLVING: Allowance = allowance(12 << 20, 100, 24 << 20);
/// For one round of shrinking. Twice as much gains two feature models 1%.
pub(super) const SHRINKING: Allowance = allowance(1 << 20, 3000, 60 << 20);
/// A round whose budget ran out is repeated if it left less than this of the block (8%).
pub(super) const PROGRESS_PERCENT: usize = 90;

/// Most blocks are proved propagation complete within this, and the fallback has as much for its
/// implied clauses (1%). With a fifth of the base, a small random formula is four times as large.
pub(super) const QUICK_COMPLETION: Allowance = allowance(1 << 20, 2000, 24 << 20);
/// For a block's sum or decision-DNNF, or the completion of one subformula. With twice as much one
/// feature model is 11% smaller, and with half it takes half the time.
pub(super) const QUICK_SEARCH: Allowance = allowance(8 << 20, 1000, 16 << 20);
/// Enough to count the large block of each eCos model. A block that fails takes time in proportion.
pub(super) const QUICK_CIRCUIT: Allowance = allowance(48 << 20, 1000, 64 << 20);
/// Completion, and a cut at monotone literals, end at this many times the block's literals (5%).
pub(super) const MAX_GROWTH: usize = 16;
/// Clauses with more literals per variable are mostly a large at-most-one, whose BDD goes first.
/// With half, a dump grows (58%). Against a form with fewer, a BDD would gain at most 1%.
pub(super) const DENSE: usize = 24;
/// What a search may spend for each literal that it might save, in steps of a BDD operation (7%).
pub(super) const STEPS_PER_GAIN: u64 = 40;
/// For a tree decomposition. Sizes follow the order that is found by chance, either way (19%).
pub(super) const ORDERING: Allowance = allowance(1 << 20, 100, 4 << 20);

/// The first long round, in steps of a BDD operation. It covers all that there are without `whole`.
/// A quarter of it bounds the search for a smaller decision-DNNF (25%).
pub(super) const ROUND: u64 = 1 << 25;
/// Such a step takes as long as this many of completion, and of a search by components. The time
/// of a block that fails is in proportion to them.
pub(super) const COMPLETION_PACE: u64 = 5;
pub(super) const DNNF_PACE: u64 = 15;
/// Unless it is forced, a long search by components is tried up to this width, and completion up to
/// twice that. With half, one feature model loses its guarantee, and with twice as much it gets a
/// decision-DNNF of 160 times its clauses.
pub(super) const MAX_WIDTH: usize = 32;
/// So is that search on so few variables, where propagation can make up for the width. With half,
/// a circuit loses its guarantee.
pub(super) const MAX_SEARCHED_VARS: usize = 600;
/// Likewise a BDD, if eliminating variables up to this width leaves at most so many. With half of
/// either number a file loses its guarantee, and with twice either rosters take seven times the steps.
pub(super) const MAX_BDD_WIDTH: usize = 24;
pub(super) const MAX_CORE: usize = 150;
/// A cut at monotone literals is tried if no subformula has more of the clauses than this. With
/// half, one feature model grows sixfold, and from 100 on the block would be its own subformula.
pub(super) const MAX_SUBFORMULA_PERCENT: usize = 75;
/// A guard: the room of a decision-DNNF, in BDD nodes, and by default that of a BDD. Two attempts
/// then stay within 2 GiB, and no one could use the encoding of more.
pub(super) const MAX_RACED_NODES: usize = 1 << 24;

/// An unproved block gains implied clauses of up to these lengths, the shortest first, until it has
/// half as many literals again (1%).
pub(super) const IMPLIED_LENGTHS: [usize; 6] = [2, 3, 4, 6, 10, 16];

/// For the groups and the relaxation of a block's sums. With half, one public problem is cut short.
pub(super) const RELAXATION: Allowance = allowance(8 << 20, 1000, 48 << 20);
/// For a solver, a BDD is tried only where the plan has so few literals, with some steps for each.
/// That settles small equations, on which a solver is slow. On a knapsack it fails, after half of
/// all steps.
pub(super) const MAX_LEAN_COMPILED: usize = 16 << 10;
pub(super) const LEAN_STEPS_PER_LITERAL: u64 = 8;
/// The embedded solver gets this fraction of the steps of a refutation. With half as many, a random
/// formula of 175 variables is no longer refuted.
pub(super) const LEAN_SOLVER_SHARE: u64 = 4;
/// A lean form that is not domain consistent replaces a diagram only at this share of its literals.
/// On a roster's automaton at about the same size, Kissat takes over twice as long.
pub(super) const MAX_INCONSISTENT_PERCENT: usize = 75;
