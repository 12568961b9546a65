//! The numbers that tune the choice of a form for each block. Steps are those of propagation, some
//! hundred million to the second. Sizes are in literals.

use super::share::Allowance;

const fn allowance(base: u64, per_literal: u64, most: u64) -> Allowance {
    Allowance {
        base,
        per_literal,
        most,
    }
}

/// Beyond these sizes, loading the propagator or the solver costs more than it can gain.
pub(super) const MAX_REDUCED_SIZE: usize = 8 << 20;
pub(super) const MAX_SOLVED_SIZE: usize = 1 << 20;
/// Other constraints grow when they become clauses, so less of them is refuted.
pub(super) const MAX_REFUTED_SIZE: usize = 1 << 16;
/// For probing, and again for subsumption. Both can be quadratic.
pub(super) const REDUCING_STEPS: u64 = 20_000_000;
/// A formula whose first model takes the solver longer may be one of parity or counting.
pub(super) const EASY_STEPS: u64 = 200_000;
pub(super) const EASY_STEPS_PER_OCCURRENCE: u64 = 8;
/// What a model costs beside its propagation.
pub(super) const MODEL_STEPS_PER_VAR: u64 = 3;

/// So many blocks of a step start with its budget to themselves.
pub(super) const FIRST_WAVE: usize = 8;
/// However many blocks there are, each may be read a few times.
pub(super) const MIN_STEPS_PER_LITERAL: u64 = 24;
/// So that one option lowers every budget.
pub(super) const MAX_STEPS_PER_NODE: u64 = 1000;
/// With `whole`, the phases that only prepare may take this many times as long.
pub(super) const WHOLE_FACTOR: u64 = 8;

/// A constraint becomes clauses at once if they cost at most this much per variable: an at-most-one
/// of 20, or an XOR of 5. Only with clauses can fixed variables and smaller blocks be found.
pub(super) const CHEAP_COST_PER_VAR: usize = 30;
pub(super) const MAX_CHEAP_SUPPORT: usize = 1000;
/// A diagram's prime clauses are a rival only up to this cost per variable, which models have.
pub(super) const PRIMES_COST_PER_VAR: usize = 48;
/// On the public dumps that have few clauses, those cost at most 1.6 for each node, and the diagram
/// has at most 183 nodes for each variable.
pub(super) const PRIMES_COST_PER_NODE: usize = 4;
pub(super) const MAX_NODES_PER_VAR: usize = 400;
/// Without a diagram, even a large at-most-one is worth writing as pairs.
pub(super) const MAX_EXPANDED_COST: usize = 1 << 17;

pub(super) const BACKBONE: Allowance = allowance(12 << 20, 100, 24 << 20);
/// Fixed variables of one block can fix those of the next, but seldom further.
pub(super) const BACKBONE_ROUNDS: usize = 3;
pub(super) const SHRINKING: Allowance = allowance(1 << 20, 3000, 60 << 20);
/// A round whose budget ran out is repeated if it left less than this of the block.
pub(super) const PROGRESS_PERCENT: usize = 90;

/// Most blocks are proved complete, or have a decision-DNNF, within these.
pub(super) const QUICK_COMPLETION: Allowance = allowance(100 << 10, 1000, 12 << 20);
pub(super) const QUICK_DNNF: Allowance = allowance(6 << 20, 1000, 16 << 20);
pub(super) const QUICK_CIRCUIT: Allowance = allowance(48 << 20, 1000, 64 << 20);
/// Completion is given up where it has this many times the block's literals, and a few more.
pub(super) const MAX_GROWTH: usize = 8;
pub(super) const GROWTH_SLACK: usize = 500;
/// No diagram's encoding is shorter than clauses with so few literals per variable.
pub(super) const SPARSE: usize = 6;
/// Clauses with more are mostly a large at-most-one, where a diagram is quicker and smaller.
pub(super) const DENSE: usize = 24;
/// What a rival may spend for each literal that it might save.
pub(super) const COMPLETION_STEPS_PER_GAIN: u64 = 100;
pub(super) const DNNF_STEPS_PER_GAIN: u64 = 300;
pub(super) const MAX_IMPROVING_STEPS: u64 = 100 << 20;
/// A BDD can be smaller than the block itself, so it goes by the literals of the best form.
pub(super) const BDD_STEPS_PER_LITERAL: u64 = 40;
/// Parts of a block that has no other form are worth more.
pub(super) const SUBFORMULA_COMPLETION: Allowance = allowance(8 << 20, 4000, 48 << 20);
/// Ordering for a decision-DNNF is slow, and gets this many steps per literal, up to a most.
pub(super) const ORDERING: Allowance = allowance(1 << 20, 100, 4 << 20);

/// Ordering for a circuit gets this fraction of its steps.
pub(super) const ORDERING_SHARE: u64 = 64;

/// The first long round, in steps of a BDD operation.
pub(super) const ROUND: u64 = 1 << 25;
/// Such a step takes as long as this many of completion, and of a search by components.
pub(super) const COMPLETION_PACE: u64 = 5;
pub(super) const DNNF_PACE: u64 = 15;
/// Past this width a search by components is hopeless, unless it ended quickly.
pub(super) const MAX_WIDTH: usize = 32;
/// On so few variables, propagation can make up for any width.
pub(super) const MAX_SEARCHED_VARS: usize = 600;
/// Past this width completion is too.
pub(super) const MAX_COMPLETED_WIDTH: usize = 64;
/// A cut at monotone literals is worth a try if no part has more of the clauses than this.
pub(super) const MAX_SUBFORMULA_PERCENT: usize = 75;
/// Parts repeat clauses. Together they may have this many times the block's literals.
pub(super) const MAX_CUT_GROWTH: usize = 16;
/// Unless it is forced, a BDD is tried only on few variables, or up to this width, or where
/// eliminating variables up to this width leaves at most the core.
pub(super) const MAX_BDD_WIDTH: usize = 24;
pub(super) const MAX_CORE: usize = 150;
/// The room of a decision-DNNF, in BDD nodes, and by default that of a BDD. Two attempts then stay
/// within 2 GiB, and no one could use the encoding of more.
pub(super) const MAX_RACED_NODES: usize = 1 << 24;

/// An unproved block gains implied clauses of up to these lengths, the shortest first, until it has
/// half as many literals again.
pub(super) const IMPLIED_LENGTHS: [usize; 6] = [2, 3, 4, 6, 10, 16];
pub(super) const STRENGTHENING: Allowance = allowance(1 << 20, 2000, 24 << 20);

/// A threshold of a sum counts as a node. With both kinds of rule it takes so many literals.
pub(super) const LITERALS_PER_NODE: usize = 10;
/// A lone sum has its form at once if that takes at most so many literals.
pub(super) const SUM: Allowance = allowance(1 << 20, 200, 8 << 20);
/// For the groups and the relaxation of a block's sums. No public problem needs over 5 million steps.
pub(super) const RELAXATION: Allowance = allowance(8 << 20, 1000, 48 << 20);
/// For a solver, a BDD is tried only where the plan has so few literals, with some steps for each.
/// That takes a few milliseconds, and settles small equations, on which a solver is slow.
pub(super) const MAX_LEAN_COMPILED: usize = 16 << 10;
pub(super) const LEAN_STEPS_PER_LITERAL: u64 = 8;
/// For parity and counting, and this fraction of it for the embedded solver.
pub(super) const LEAN_SOLVER_SHARE: u64 = 4;
pub(super) const LEAN_REFUTATION: Allowance = allowance(16 << 20, 100, 32 << 20);
/// A constraint's BDD may have a node for each literal of its gates, and at least so many.
pub(super) const MIN_LEAN_NODES: usize = 1 << 12;
