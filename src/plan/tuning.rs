//! The numbers that tune the schedule. Steps are those of propagation, some hundred million to the
//! second. Sizes are in literals.
//!
//! A figure in per cent is the most that halving or doubling the number changed an output, over the
//! 184 public files that encode within half a second. A *guard* changed none of them either way, and
//! bounds the time or memory of larger inputs.

use super::share::Allowance;

const fn allowance(base: u64, per_literal: u64, most: u64) -> Allowance {
    Allowance {
        base,
        per_literal,
        most,
    }
}

/// Guards: beyond these sizes, loading the propagator or the solver costs more than it can gain.
pub(super) const MAX_REDUCED_SIZE: usize = 8 << 20;
pub(super) const MAX_SOLVED_SIZE: usize = 1 << 20;
/// A guard for probing, and again for subsumption. Both can be quadratic.
pub(super) const REDUCING_STEPS: u64 = 20_000_000;
/// A guard: a formula whose first model takes the solver longer may be one of parity or counting.
pub(super) const EASY_STEPS: u64 = 200_000;
pub(super) const EASY_STEPS_PER_OCCURRENCE: u64 = 8;
/// What a model costs the search for the backbone, beside its propagation (3%).
pub(super) const MODEL_STEPS_PER_VAR: u64 = 3;

/// A guard: so many blocks of a step start with its budget to themselves.
pub(super) const FIRST_WAVE: usize = 8;
/// The floor of every budget. It lets work that is linear finish on a block of any size.
pub(super) const MIN_STEPS_PER_LITERAL: u64 = 24;
/// So that one option lowers every budget.
pub(super) const MAX_STEPS_PER_NODE: u64 = 1000;
/// With `whole`, the steps that only prepare may take this many times as long.
pub(super) const WHOLE_FACTOR: u64 = 8;

/// A constraint becomes clauses at once if they cost at most this much per variable: an at-most-one
/// of 20, or an XOR of 5. One OPB file grows with half (15%), and with twice as much (158%).
pub(super) const CHEAP_COST_PER_VAR: usize = 30;
/// A guard: a wider constraint is not even tried.
pub(super) const MAX_CHEAP_SUPPORT: usize = 1000;
/// A diagram's prime clauses are sought up to this cost per variable (8%).
pub(super) const PRIMES_COST_PER_VAR: usize = 48;
/// Guards: on the public dumps that have few clauses, those cost at most 1.6 for each node, and the
/// diagram has at most 183 nodes for each variable.
pub(super) const PRIMES_COST_PER_NODE: usize = 4;
pub(super) const MAX_NODES_PER_VAR: usize = 400;
/// A guard: without a diagram, even an at-most-one of 256 is worth writing as pairs.
pub(super) const MAX_EXPANDED_COST: usize = 1 << 17;

/// With half, the solver no longer refutes one public file, which then loses its guarantee.
pub(super) const BACKBONE: Allowance = allowance(12 << 20, 100, 24 << 20);
/// For one round of shrinking (1%).
pub(super) const SHRINKING: Allowance = allowance(1 << 20, 3000, 60 << 20);
/// A round whose budget ran out is repeated if it left less than this of the block (8%).
pub(super) const PROGRESS_PERCENT: usize = 90;

/// Most blocks are proved propagation complete within this. With half, three dumps grow up to
/// sevenfold.
pub(super) const QUICK_COMPLETION: Allowance = allowance(200 << 10, 2000, 12 << 20);
/// For a block that needs more: its decision-DNNF, or the completion of one subformula.
pub(super) const QUICK_SEARCH: Allowance = allowance(8 << 20, 1000, 16 << 20);
/// Enough to count the large block of each eCos model.
pub(super) const QUICK_CIRCUIT: Allowance = allowance(48 << 20, 1000, 64 << 20);
/// A guard: completion, and a cut at monotone literals, end at this many times the block's literals.
pub(super) const MAX_GROWTH: usize = 16;
/// A guard: no BDD is tried against a form with so few literals per variable.
pub(super) const SPARSE: usize = 6;
/// Clauses with more are mostly a large at-most-one, whose BDD goes first. With half, a dump grows (58%).
pub(super) const DENSE: usize = 24;
/// What a search may spend for each literal that it might save, in steps of a BDD operation. Half
/// changes nothing. Four times as much takes some models half as long again, and gains them nothing.
pub(super) const STEPS_PER_GAIN: u64 = 20;
/// A BDD can be smaller than the block itself, so it goes by the literals of the best form (7%).
pub(super) const BDD_STEPS_PER_LITERAL: u64 = 40;
/// For a tree decomposition. Sizes follow the order that is found by chance, either way (36%).
pub(super) const ORDERING: Allowance = allowance(1 << 20, 100, 4 << 20);
/// That of a circuit gets this fraction of its steps. With a fifteenth of it, one model takes twice as long.
pub(super) const ORDERING_SHARE: u64 = 64;

/// The first long round, in steps of a BDD operation. It covers all that there are without `whole`.
pub(super) const ROUND: u64 = 1 << 25;
/// Such a step takes as long as this many of completion, and of a search by components.
pub(super) const COMPLETION_PACE: u64 = 5;
pub(super) const DNNF_PACE: u64 = 15;
/// Guards. Unless it is forced, a long search by components is tried up to this width or on so few
/// variables, and completion up to twice the width.
pub(super) const MAX_WIDTH: usize = 32;
pub(super) const MAX_SEARCHED_VARS: usize = 600;
/// Guards. Likewise a BDD, if eliminating variables up to this width leaves at most so many.
pub(super) const MAX_BDD_WIDTH: usize = 24;
pub(super) const MAX_CORE: usize = 150;
/// A cut at monotone literals is tried if no subformula has more of the clauses than this. Half
/// changes nothing, and from 100 on the block would be its own subformula.
pub(super) const MAX_SUBFORMULA_PERCENT: usize = 75;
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
/// A lean form that is not domain consistent replaces a diagram only at this share of its literals.
/// On a roster's automaton at about the same size, Kissat takes over twice as long.
pub(super) const MAX_INCONSISTENT_PERCENT: usize = 75;
