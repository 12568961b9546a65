//! The steps for each goal, and the tables of forms and budgets that the races follow.

use super::Request;
use super::form::{
    Bdd, Circuit, Clauses, Dnnf, Expansion, Fallback, Form, Lean, Monotone, Refutation, Sum,
};
use super::race::Race;
use super::share::Sharing::{self, BySize, Earned};
use super::share::Spend::{self, *};
use super::split::Cut::{self, Blocks, Components};
use super::tuning::*;

/// What a plan is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Each block in the form with the fewest literals.
    Smallest,
    /// A diagram for each component, or else for each of its blocks.
    Diagrams,
    /// Likewise, and then one diagram for all of them.
    OneDiagram,
    /// For each block a circuit or a diagram, whichever is found first. There is no fallback.
    Count,
    /// Whatever lets a solver finish soonest.
    Lean,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Replaces small constraints by their prime clauses.
    Expand,
    /// Cuts into components, and changes nothing.
    Components,
    /// Takes out the fixed and equivalent variables that probing finds, and cuts the rest.
    Split(Cut),
    /// Takes out the fixed variables that the solver finds, and cuts again.
    Backbone(Cut, Sharing, Spend),
    /// Drops the clauses that propagation does not need, and cuts again.
    Shrink,
    /// Tries to refute a block by parity or counting, before its constraints become clauses. That takes
    /// a quarter of the time on 41 pigeons.
    Refute,
    /// Tries the rows on each block in turn. A block that has a form after the last one is done.
    Race(Sharing, Table),
    /// Conjoins all diagrams, if no block is open.
    Join,
}

pub(super) fn of(request: Request, has_order: bool) -> Vec<Step> {
    let steps: &[&[Step]] = match request.goal {
        Goal::Lean => return vec![Step::Components, Step::Race(BySize, &[LEAN])],
        Goal::Smallest if has_order => &[ORDERED_DIAGRAMS, INTO_BLOCKS, QUICK_FORMS],
        Goal::Smallest => &[&[Step::Expand], INTO_BLOCKS, QUICK_FORMS, LONG_FORMS],
        Goal::Count if request.whole => &[QUICK_COUNTS, LONG_COUNTS],
        Goal::Count => return QUICK_COUNTS.to_vec(),
        Goal::Diagrams if request.whole => &[DIAGRAMS],
        Goal::Diagrams => &[DIAGRAMS, INTO_BLOCKS, BLOCK_DIAGRAMS],
        Goal::OneDiagram if request.whole => &[DIAGRAMS, &[Step::Join]],
        Goal::OneDiagram => &[DIAGRAMS, &[Step::Join], INTO_BLOCKS, BLOCK_DIAGRAMS],
    };
    let fallback = (!request.whole).then_some(Step::Race(BySize, &[FALLBACK]));
    steps.concat().into_iter().chain(fallback).collect()
}

pub(super) const INTO_BLOCKS: &[Step] = &[
    Step::Split(Blocks),
    Step::Backbone(Blocks, Earned, Search(SOLVING)),
    Step::Shrink,
];

pub(super) const QUICK_FORMS: &[Step] = &[
    Step::Race(Earned, &[FIRST, IMPROVE]),
    Step::Race(Earned, &[SECOND, IMPROVE]),
];

pub(super) const LONG_FORMS: &[Step] = &[Step::Refute, Step::Race(BySize, &[LONG, IMPROVE])];

const DIAGRAMS: &[Step] = &[
    Step::Split(Components),
    Step::Race(Earned, &[QUICK_BDD]),
    Step::Refute,
    Step::Backbone(Components, BySize, Long(COMPLETION_PACE, u64::MAX)),
    Step::Race(BySize, &[FULL_BDD]),
];

/// An order asks for a diagram of each component, so only smaller clauses replace one.
const ORDERED_DIAGRAMS: &[Step] = &[
    Step::Split(Components),
    Step::Race(Earned, &[QUICK_BDD, AS_CLAUSES]),
    Step::Refute,
    Step::Backbone(Components, BySize, Long(COMPLETION_PACE, u64::MAX)),
    Step::Race(BySize, &[FULL_BDD, AS_CLAUSES]),
];

/// Most blocks are counted in less time than it takes to shrink them.
const QUICK_COUNTS: &[Step] = &[
    Step::Expand,
    Step::Split(Blocks),
    Step::Race(Earned, &[FIRST_COUNT]),
    Step::Backbone(Blocks, Earned, Search(SOLVING)),
    Step::Shrink,
    Step::Race(Earned, &[SECOND_COUNT]),
];

const LONG_COUNTS: &[Step] = &[Step::Refute, Step::Race(BySize, &[LONG_COUNT])];

const BLOCK_DIAGRAMS: &[Step] = &[Step::Race(
    Earned,
    &[&[row(&Bdd, Quick, |r| r.may_have_small_bdd())]],
)];

/// Rows, in sections that several tables share.
pub(super) type Table = &'static [&'static [Row]];

/// One try at a form. It is skipped if the form does not suit the block, has been found already,
/// or has failed with about as many steps.
pub(super) struct Row {
    pub(super) form: &'static dyn Form,
    pub(super) spend: Spend,
    pub(super) when: fn(&Race) -> bool,
}

const fn row(form: &'static dyn Form, spend: Spend, when: fn(&Race) -> bool) -> Row {
    Row { form, spend, when }
}

/// Settles the many blocks that are propagation complete or nearly so, or mostly an at-most-one.
#[rustfmt::skip]
const FIRST: &[Row] = &[
    row(&Sum,     Search(QUICK_SEARCH),              |_| true),
    row(&Bdd,     Quick,                    |r| r.is_clausal() && r.is_dense(r.block.size())),
    row(&Clauses, Search(QUICK_COMPLETION), |r| r.gain() > 0),
];

#[rustfmt::skip]
const SECOND: &[Row] = &[
    row(&Dnnf(0),  Search(QUICK_SEARCH), |_| true),
    row(&Monotone, Quick,                |_| true),
    row(&Bdd,      Quick,                |r| r.is_open() && r.is_modest() && r.may_have_small_bdd()),
];

/// Three rounds of growing length. Without `whole` the first takes all steps that there are.
#[rustfmt::skip]
const LONG: &[Row] = &[
    row(&Sum,       Full(usize::MAX),                 |_| true),
    row(&Expansion, Full(usize::MAX),                 |r| r.block.factor_count() > 1 && r.has_constraints()),
    row(&Bdd,       Full(usize::MAX),                 |r| r.is_open() && r.is_forced() && !r.is_clausal()),
    row(&Dnnf(0),   Long(DNNF_PACE, ROUND),           |r| r.is_open() && r.is_narrow()),
    row(&Clauses,   Long(COMPLETION_PACE, ROUND),     |r| r.is_open() && r.may_complete()),
    row(&Dnnf(0),   Long(DNNF_PACE, ROUND),           |r| r.is_open() && r.is_forced()),
    row(&Bdd,       Modest,                           |r| r.is_open() && r.may_have_small_bdd()),
    row(&Dnnf(0),   Long(DNNF_PACE, 4 * ROUND),       |r| r.is_open() && r.is_narrow()),
    row(&Clauses,   Long(COMPLETION_PACE, 4 * ROUND), |r| r.is_open() && r.is_forced()),
    row(&Dnnf(0),   Long(DNNF_PACE, 4 * ROUND),       |r| r.is_open() && r.is_forced()),
    row(&Dnnf(0),   Long(DNNF_PACE, u64::MAX),        |r| r.is_open() && r.is_narrow()),
    row(&Clauses,   Long(COMPLETION_PACE, u64::MAX),  |r| r.is_open() && r.is_forced()),
    row(&Dnnf(0),   Long(DNNF_PACE, u64::MAX),        |r| r.is_open() && r.is_forced()),
    row(&Bdd,       Full(MAX_RACED_NODES),            |r| r.is_open() && r.is_forced()),
];

/// Once a block has a form, another may spend only in proportion to the literals that it might save.
#[rustfmt::skip]
const IMPROVE: &[Row] = &[
    row(&Dnnf(0),   PerGain,                |r| r.best_adds_variables()),
    row(&Dnnf(1),   PerGain,                |r| r.best_adds_variables()),
    row(&Bdd,       PerLiteral(STEPS_PER_GAIN), |r| !r.is_open() && r.is_dense(r.size_to_beat())),
    row(&Expansion, Quick,                             |r| !r.is_open() && r.has_constraints()),
];

/// For the subformulas of a monotone cut. The kernel must see their clauses, so none is a BDD.
#[rustfmt::skip]
pub(super) const SUBFORMULA: &[Row] = &[
    row(&Clauses, Search(QUICK_SEARCH),     |_| true),
    row(&Dnnf(0), Search(QUICK_SEARCH),     |r| r.is_open()),
    row(&Dnnf(1), PerGain,       |r| r.best_adds_variables()),
];

/// A circuit sees other constraints only as gates, which suits it less than a BDD.
#[rustfmt::skip]
const FIRST_COUNT: &[Row] = &[
    row(&Bdd,     Quick,                |r| r.has_constraints() && r.is_modest()),
    row(&Circuit, Search(QUICK_SEARCH), |r| !r.has_constraints()),
];

#[rustfmt::skip]
const SECOND_COUNT: &[Row] = &[
    row(&Bdd,     Quick,                 |r| r.has_constraints() && r.is_modest()),
    row(&Circuit, Search(QUICK_CIRCUIT), |_| true),
    row(&Bdd,     Quick,                 |r| r.is_open() && r.is_modest()),
];

#[rustfmt::skip]
const LONG_COUNT: &[Row] = &[
    row(&Bdd,     Modest,                     |r| r.has_constraints()),
    row(&Circuit, Long(DNNF_PACE, 4 * ROUND), |_| true),
    row(&Bdd,     Modest,                     |r| r.is_open()),
    row(&Bdd,     Full(usize::MAX),           |r| r.is_open() && r.has_constraints()),
    row(&Circuit, Long(DNNF_PACE, u64::MAX),  |_| true),
    row(&Bdd,     Full(usize::MAX),           |r| r.is_open()),
];

/// The first row gives every block a plan. A block that is refuted or compiled at once needs no solver.
#[rustfmt::skip]
const LEAN: &[Row] = &[
    row(&Lean,       Quick,                              |_| true),
    row(&Refutation, Search(SOLVING),            |r| r.is_modest()),
    row(&Bdd,        PerLiteral(LEAN_STEPS_PER_LITERAL), |r| r.block.factor_count() > 1 && r.block.vars.len() <= MAX_CORE && r.size_to_beat() <= MAX_LEAN_COMPILED),
];

const QUICK_BDD: &[Row] = &[row(&Bdd, Quick, |r| r.is_modest())];
const FULL_BDD: &[Row] = &[row(&Bdd, Full(usize::MAX), |_| true)];
const AS_CLAUSES: &[Row] = &[row(&Expansion, Quick, |r| !r.is_open())];
const FALLBACK: &[Row] = &[row(&Fallback, Search(QUICK_COMPLETION), |_| true)];
