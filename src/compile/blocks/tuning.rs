//! The numbers that tune the choice of a form for each block. Steps are those of propagation, some
//! hundred million to the second. Sizes are in literals.

/// What each block may spend in a phase, and all of them together.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) base: u64,
    pub(super) per_literal: u64,
    pub(super) most: u64,
}

const fn allowance(base: u64, per_literal: u64, most: u64) -> Allowance {
    Allowance {
        base,
        per_literal,
        most,
    }
}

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
pub(super) const RIVAL_COST_PER_VAR: usize = 48;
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
/// Completion is given up where it has this many times the block's literals, and a few more.
pub(super) const MAX_GROWTH: usize = 8;
pub(super) const GROWTH_SLACK: usize = 500;
/// No diagram's encoding is shorter than clauses with so few literals per variable.
pub(super) const SPARSE: usize = 6;
/// Clauses with more are mostly a large at-most-one, where a diagram is quicker and smaller.
pub(super) const DENSE: usize = 24;
/// An encoded BDD has at least about this many literals per node.
pub(super) const LITERALS_PER_NODE: usize = 2;
/// What a rival may spend for each literal that it might save.
pub(super) const COMPLETION_STEPS_PER_GAIN: u64 = 100;
pub(super) const DNNF_STEPS_PER_GAIN: u64 = 300;
pub(super) const MAX_IMPROVING_STEPS: u64 = 100 << 20;
/// A BDD can be smaller than the block itself, so it goes by the literals of the best form.
pub(super) const BDD_STEPS_PER_LITERAL: u64 = 40;
/// Parts of a block that has no other form are worth more.
pub(super) const PART_COMPLETION: Allowance = allowance(8 << 20, 4000, 48 << 20);
/// Ordering for a decision-DNNF is slow, and gets this many steps per literal, up to a most.
pub(super) const ORDERING: Allowance = allowance(1 << 20, 100, 4 << 20);

/// The first round in earnest. Each further one has four times the steps.
pub(super) const FIRST_ROUND: u64 = 128 << 20;
/// Past this width a search by components is hopeless, unless it ended quickly.
pub(super) const MAX_WIDTH: usize = 32;
/// On so few variables, propagation can make up for any width.
pub(super) const MAX_SEARCHED_VARS: usize = 600;
/// Its steps are quicker than those of completion, so it gets this many times as many.
pub(super) const DNNF_FACTOR: u64 = 3;
/// Past this width completion is too.
pub(super) const MAX_COMPLETED_WIDTH: usize = 64;
/// A cut at monotone literals is worth a try if no part has more of the clauses than this.
pub(super) const MAX_PART_PERCENT: usize = 75;
/// Parts repeat clauses. Together they may have this many times the block's literals.
pub(super) const MAX_PARTS_GROWTH: usize = 16;
/// Unless it is forced, a BDD is tried only on few variables, or up to this width, or where
/// eliminating variables up to this width leaves at most the core.
pub(super) const FEW_VARS: usize = 150;
pub(super) const MAX_BDD_WIDTH: usize = 24;
pub(super) const MAX_CORE: usize = 150;
/// The room of a decision-DNNF, in BDD nodes, and by default that of a BDD. Two attempts then stay
/// within 2 GiB, and no one could use the encoding of more.
pub(super) const MAX_RACED_NODES: usize = 1 << 24;

/// An unproved block gains implied clauses of up to these lengths, the shortest first, until it has
/// half as many literals again.
pub(super) const IMPLIED_LENGTHS: [usize; 6] = [2, 3, 4, 6, 10, 16];
pub(super) const FALLBACK: Allowance = allowance(1 << 20, 2000, 24 << 20);
