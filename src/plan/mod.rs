//! The one schedule: fix variables, cut the rest into blocks, and race the forms of each block.
//!
//! [`schedule`] has the steps for each goal, and [`form`] the forms.
//!
//! Invariant: between steps, the problem is the conjunction of the plan and the open blocks, and
//! all of them form a forest. No result depends on the number of threads.

mod backbone;
mod compiled;
mod draft;
mod expand;
mod form;
mod open;
mod race;
mod reduce;
mod result;
mod schedule;
mod share;
mod shrink;
mod split;
mod tuning;

use rayon::prelude::*;

pub use compiled::{Compiled, diagram, whole};
use draft::Gates;
pub(crate) use draft::{Draft, LazyDraft};
pub(crate) use reduce::{Reduced, reduce};
pub(crate) use result::{Block, Body, Plan, Unproved};
pub(crate) use schedule::Goal;

use crate::bdd::Diagram;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit};
use crate::compile::{Effort, FRUGAL_NODES, GENEROUS_NODES, Options, on_threads};
use crate::dnnf::tuning::STEPS_PER_NODE;
use crate::error::Result;
use crate::order::FixedOrder;
use crate::problem::{Inference, Problem, Subproblem};
use crate::refute::refutes;
use crate::sum;
use open::Open;
use schedule::Step;
use share::{Share, Sharing};
use tuning::*;

/// What kind of plan is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) goal: Goal,
    /// Whether to go on for long rather than leave a block without a form. Such a block then gets
    /// no fallback.
    pub(crate) whole: bool,
    /// Whether each model must extend in exactly one way.
    pub(crate) keeps_count: bool,
    /// Whether to keep the proofs and inferences that a certificate needs.
    pub(crate) traced: bool,
    /// Encodes a diagram, with a trace or without, if its literals are to be compared with those of
    /// other forms.
    pub(crate) draft: Option<fn(&Diagram, bool) -> Draft>,
}

impl Request {
    /// For a goal whose plan is not written as clauses.
    pub(crate) fn unwritten(goal: Goal) -> Self {
        Self {
            goal,
            whole: true,
            keeps_count: true,
            traced: false,
            draft: None,
        }
    }
}

pub(crate) fn plan(problem: &Problem, options: &Options, request: Request) -> Result<Plan> {
    // A diagram that someone has built already is worth the memory.
    let nodes = match request.whole || problem.own_order.is_some() {
        true => GENEROUS_NODES,
        false => FRUGAL_NODES,
    };
    let planner = Planner {
        options,
        var_count: problem.var_count(),
        request,
        effort: Effort::new(nodes, options),
        order: options.fixed_order(problem),
    };
    if problem.cnf.clauses().any(<[Lit]>::is_empty) {
        options.budget().check()?;
        return Ok(Plan::refuted());
    }
    let steps = schedule::of(request, planner.order.is_some());
    on_threads(problem, options, || {
        let mut plan = planner.run(Subproblem::of(problem), &steps);
        planner.note_diagrams(&mut plan);
        plan.resolve_equivalences();
        plan.order = planner.order.as_ref().map(|order| plan.sorted_vars(order));
        plan
    })
}

struct Planner<'a> {
    options: &'a Options,
    var_count: usize,
    request: Request,
    effort: Effort,
    /// The order that is prescribed for all diagrams.
    order: Option<FixedOrder>,
}

impl Planner<'_> {
    /// Takes the steps in turn. A block that is still open after them stays without a form.
    fn run(&self, whole: Subproblem, steps: &[Step]) -> Plan {
        let (mut plan, mut open) = (Plan::default(), vec![Open::new(whole, false)]);
        for step in steps {
            open = match *step {
                _ if plan.is_refuted => return plan,
                Step::Join if open.is_empty() => return self.join(plan),
                _ if open.is_empty() => continue,
                Step::Join => open,
                Step::Components => self.components(open),
                Step::Expand => self.expand_small_constraints(open, &mut plan),
                Step::Split(cut) => self.split(open, cut, &mut plan),
                Step::Backbone(cut, sharing, spend) => {
                    self.fix_backbone(open, cut, sharing, spend, &mut plan)
                }
                Step::Shrink => self.shrink(open, &mut plan),
                Step::Refute => self.refute(open, &mut plan),
                Step::Race(sharing, table) => self.race(open, sharing, table, &mut plan),
            };
        }
        plan.unproved
            .extend(open.into_iter().flat_map(Open::into_unproved));
        plan
    }

    /// Tries parity and counting on the blocks with constraints, which the solver does not see.
    fn refute(&self, open: Vec<Open>, plan: &mut Plan) -> Vec<Open> {
        let (count, total) = (open.len(), open.iter().map(|open| open.block.size()).sum());
        let is_refuted = |Open { block, .. }: &Open| {
            let size = block.size();
            let share = Share { size, total, count };
            !block.restrictions.is_empty()
                && block.factor_count() > 1
                && self.refutes(&block.to_problem(self.var_count), share)
        };
        // Constraints grow when they become clauses.
        plan.is_refuted |= total <= MAX_SOLVED_SIZE / 16 && open.par_iter().any(is_refuted);
        open
    }

    fn refutes(&self, problem: &Problem, share: Share) -> bool {
        refutes(problem, &self.full_effort(share).budget)
    }

    /// One diagram for all of a plan of diagrams, if it fits.
    fn join(&self, mut plan: Plan) -> Plan {
        plan.resolve_equivalences();
        let (order, budget) = (self.order.as_ref(), self.effort.budget.with_steps(u64::MAX));
        let compiled = Compiled::of(plan.clone(), self.var_count, order, budget);
        let Ok(diagram) = compiled.to_diagram() else {
            return plan;
        };
        self.note_diagrams(&mut plan);
        let mut joined = Plan {
            inferences: plan.inferences,
            ..Plan::default()
        };
        joined.append(self.plan_of_diagram(&compiled.to_subproblem(), diagram));
        joined
    }

    /// The plan that writes `source` as its diagram.
    fn plan_of_diagram(&self, source: &Subproblem, diagram: Diagram) -> Plan {
        let mut plan = Plan::default();
        match diagram.as_constant() {
            None => plan.blocks.push(Block::of_diagram(source, diagram)),
            Some(value) => {
                self.note(&mut plan, || Inference::compiled(source, &diagram));
                plan.is_refuted = !value;
            }
        }
        plan
    }

    fn note(&self, plan: &mut Plan, inference: impl FnOnce() -> Inference) {
        plan.inferences.extend(self.request.traced.then(inference));
    }

    fn note_lemmas(&self, plan: &mut Plan, lemmas: &Cnf) {
        for lemma in lemmas.clauses() {
            self.note(plan, || Inference::Clause(lemma.to_vec()));
        }
    }

    /// Notes how each diagram came from its source. That is left to the end, so that until then
    /// the plan of a block of clauses has only clauses for inferences, and is easy to rename.
    fn note_diagrams(&self, plan: &mut Plan) {
        for block in plan.blocks.iter().filter(|_| self.request.traced) {
            if let Body::Diagram(diagram) = &block.body {
                let inference = Inference::compiled(&block.source, diagram);
                plan.inferences.push(inference);
            }
        }
    }

    fn components(&self, open: Vec<Open>) -> Vec<Open> {
        let components = open::conjoin(open, Cnf::default())
            .into_components()
            .into_iter();
        let components = components.filter(|block| block.factor_count() > 0);
        self.with_twins(components.map(|block| Open::new(block, false)).collect())
    }

    fn sum_style(&self) -> sum::Style {
        sum::Style {
            var_count: self.var_count,
            two_sided: self.request.keeps_count,
            only_consistent: false,
            max_literals: self
                .effort
                .budget
                .max_nodes
                .saturating_mul(LITERALS_PER_NODE),
            traced: self.request.traced,
        }
    }

    fn full_effort(&self, Share { size, total, count }: Share) -> Effort {
        self.effort.full_share(size, total, count)
    }

    /// Steps for a search, which are quicker than a BDD's. Few nodes allow few of them too.
    fn search_budget(&self, steps: u64) -> Budget {
        let nodes = self.effort.budget.max_nodes as u64;
        let most = nodes.saturating_mul(STEPS_PER_NODE);
        self.effort.budget.with_steps(steps.min(most))
    }

    /// Runs a step on each open block, and so on its twins. Returns the blocks that it leaves open.
    fn each(
        &self,
        open: Vec<Open>,
        sharing: Sharing,
        plan: &mut Plan,
        step: impl Fn(Open, Share) -> Outcome + Sync,
    ) -> Vec<Open> {
        let work = |mut open: Open, share| {
            let twins = open.take_twins();
            let mut outcome = step(open, share);
            twins.repeat(&mut outcome.plan, &mut outcome.open);
            let had_enough = outcome.had_enough;
            (outcome, had_enough)
        };
        let mut left = Vec::new();
        for outcome in sharing.run(open, |open| open.block.size(), work) {
            plan.append(outcome.plan);
            left.extend(outcome.open);
        }
        left
    }
}

/// What a step has made of one block.
struct Outcome {
    plan: Plan,
    open: Vec<Open>,
    /// Whether the step reached its end within the block's share.
    had_enough: bool,
}
