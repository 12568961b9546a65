//! The schedule that cuts a problem into blocks and finds the smallest form of each.
//!
//! Invariant: between phases, the problem is the conjunction of the plan and the open blocks, and
//! all of them form a forest. A block's share of the budget depends only on sizes.

mod expand;
mod fallback;
mod monotone;
mod phases;
mod plan;
mod race;
mod shrink;
mod tuning;

use rayon::prelude::*;

pub(crate) use plan::{Block, Form, Plan, Unproved};

use super::driver::Driver;
use super::effort::{Effort, portion};
use super::tuning::{FRUGAL_NODES, GENEROUS_NODES, MAX_REFUTED_SIZE};
use super::{Options, on_threads};
use crate::bdd::Diagram;
use crate::error::{Limit, Result};
use crate::order::FixedOrder;
use crate::problem::{Inference, Problem, Subproblem};
use crate::refute::refutes;
use tuning::*;

/// What kind of plan is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// Whether to go on for long rather than leave a block unproved.
    pub(crate) whole: bool,
    /// Whether a component that has a diagram keeps it, and no block takes another form.
    pub(crate) only_diagrams: bool,
    /// Whether those diagrams are then joined, if all components have one.
    pub(crate) one_diagram: bool,
    /// Whether to keep the proofs and inferences that a certificate needs.
    pub(crate) traced: bool,
    /// The literals that a diagram's encoding takes.
    pub(crate) size_of: fn(&Diagram) -> usize,
}

pub(crate) fn plan(problem: &Problem, options: &Options, request: Request) -> Result<Plan> {
    // A diagram that someone has built already is worth the memory.
    let is_generous = request.whole || problem.own_order.is_some();
    let nodes = if is_generous {
        GENEROUS_NODES
    } else {
        FRUGAL_NODES
    };
    let planner = Planner {
        options,
        var_count: problem.var_count(),
        request,
        effort: Effort::new(nodes, options),
        fixed: options.fixed_order(problem),
    };
    on_threads(problem, options, || {
        let mut plan = match request.only_diagrams || planner.fixed.is_some() {
            true => planner.plan_by_components(problem, nodes),
            false => planner.plan(Subproblem::of(problem), Depth::Full),
        };
        plan.settle_copies();
        plan
    })
}

struct Planner<'a> {
    options: &'a Options,
    var_count: usize,
    request: Request,
    effort: Effort,
    fixed: Option<FixedOrder>,
}

/// How far a plan is pursued.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// It is a rival to a diagram that is known, and of use only if all of it is proved quickly.
    Rival,
    /// A whole component has been tried in earnest already.
    Quick,
    Full,
}

/// A block that is still to be planned.
struct Open {
    block: Subproblem,
    /// Whether the solver could not find its backbone, which leaves only a BDD any chance.
    is_hard: bool,
    progress: Option<Box<race::Progress>>,
}

impl Open {
    fn new(block: Subproblem, is_hard: bool) -> Self {
        Self {
            block,
            is_hard,
            progress: None,
        }
    }
}

impl Planner<'_> {
    fn plan(&self, whole: Subproblem, depth: Depth) -> Plan {
        let mut plan = Plan::default();
        let whole = self.expand_small_constraints(whole, &mut plan);
        let mut open = self.fix_and_split(whole, &mut plan);
        open = self.each(open, &mut plan, |open, share| self.shrink(open, share));
        open = self.each(open, &mut plan, |open, share| {
            self.try_at_a_glance(open, share)
        });
        open = self.each(open, &mut plan, |open, share| {
            self.try_quickly(open, share, depth)
        });
        if depth == Depth::Full {
            plan.is_refuted = plan.is_refuted || self.refutes_constraints(&open);
            open = self.each(open, &mut plan, |open, share| {
                self.try_in_earnest(open, share)
            });
        }
        let is_needed = depth != Depth::Rival;
        self.each(open, &mut plan, |open, share| {
            self.give_up(open.block, Limit::Steps, is_needed, open.is_hard, share)
        });
        plan
    }

    /// One diagram for each component that has one. Unless only diagrams are wanted, clauses can
    /// still beat it.
    fn plan_by_components(&self, problem: &Problem, nodes: usize) -> Plan {
        let Some(mut driver) = Driver::run(problem, self.options, nodes) else {
            return Plan::refuted();
        };
        let (mut plan, mut compiled) = (Plan::default(), driver.take_whole());
        self.note_fixed(compiled.units.clone(), compiled.copies.clone(), &mut plan);
        let is_joined = self.request.one_diagram && driver.open.is_empty();
        let joined = is_joined.then(|| compiled.to_diagram().ok()).flatten();
        let joined = joined.map(|diagram| (compiled.to_subproblem(), diagram));
        let built = compiled.sources.into_par_iter().zip(compiled.components);
        let built = built.map(|(source, diagram)| self.diagram_or_rival(source, diagram));
        let vars = driver
            .open
            .iter()
            .flat_map(|component| component.vars.iter());
        compiled.order.extend(vars.filter(|_| self.fixed.is_some()));
        let open = driver
            .open
            .into_par_iter()
            .map(|component| match driver.limit {
                Some(limit) if self.request.whole && self.request.only_diagrams => {
                    let share = Share::alone(&component);
                    self.give_up(component, limit, false, true, share).0
                }
                _ => self.plan(component, Depth::Quick),
            });
        for part in built.chain(open).collect::<Vec<_>>() {
            plan.append(part);
        }
        if let Some((source, diagram)) = joined {
            let inferences = plan.inferences;
            plan = Plan {
                inferences,
                ..Plan::default()
            };
            plan.append(self.diagram_or_rival(source, diagram));
        }
        if let Some(fixed) = &self.fixed {
            compiled.order.sort_by_cached_key(|&var| fixed.key(var));
        }
        plan.order = (self.fixed.is_some() || driver.limit.is_none()).then_some(compiled.order);
        plan
    }

    /// Runs a phase on all open blocks at once, and returns those that are open afterwards.
    fn each(
        &self,
        open: Vec<Open>,
        plan: &mut Plan,
        phase: impl Fn(Open, Share) -> (Plan, Vec<Open>) + Sync,
    ) -> Vec<Open> {
        if plan.is_refuted {
            return Vec::new();
        }
        let (count, total) = (open.len(), open.iter().map(|open| open.block.size()).sum());
        let run = |open: Open| {
            let share = Share {
                size: open.block.size(),
                total,
                count,
            };
            phase(open, share)
        };
        let mut left = Vec::new();
        for (part, open) in open.into_par_iter().map(run).collect::<Vec<_>>() {
            plan.append(part);
            left.extend(open);
        }
        left
    }

    /// Whether parity or counting refutes a block. Clauses have been tried if they were hard.
    fn refutes_constraints(&self, open: &[Open]) -> bool {
        let (count, total) = (open.len(), open.iter().map(|open| open.block.size()).sum());
        let is_refuted = |Open { block, .. }: &Open| {
            let (size, is_mixed) = (
                block.size(),
                !block.restrictions.is_empty() && block.factor_count() > 1,
            );
            is_mixed
                && self.refutes(
                    &block.to_problem(self.var_count),
                    Share { size, total, count },
                )
        };
        total <= MAX_REFUTED_SIZE && open.par_iter().any(is_refuted)
    }

    fn refutes(&self, problem: &Problem, Share { size, total, count }: Share) -> bool {
        refutes(problem, &self.effort.full_share(size, total, count).budget)
    }

    fn note(&self, plan: &mut Plan, inference: impl FnOnce() -> Inference) {
        plan.inferences.extend(self.request.traced.then(inference));
    }

    fn note_lemmas(&self, plan: &mut Plan, lemmas: &crate::cnf::Cnf) {
        for lemma in lemmas.clauses() {
            self.note(plan, || Inference::Clause(lemma.to_vec()));
        }
    }

    /// Steps for a search, which are quicker than a BDD's. Few nodes allow few of them too.
    fn search_budget(&self, steps: u64) -> crate::budget::Budget {
        let nodes = self.effort.budget.max_nodes as u64;
        self.effort
            .budget
            .with_steps(steps.min(nodes.saturating_mul(MAX_STEPS_PER_NODE)))
    }
}

/// A block's place among those of one phase.
#[derive(Clone, Copy)]
struct Share {
    size: usize,
    total: usize,
    count: usize,
}

impl Share {
    fn alone(block: &Subproblem) -> Self {
        let size = block.size();
        Self {
            size,
            total: size,
            count: 1,
        }
    }

    /// Steps by the block's own size, unless those of all blocks would pass the allowance's most.
    /// Then it is shared out both by steps and by size, so that many small blocks starve no large one.
    fn of(self, allowance: Allowance) -> u64 {
        let steps = |size: usize, count: usize| {
            allowance.base * count as u64 + allowance.per_literal * size as u64
        };
        let (own, all) = (steps(self.size, 1), steps(self.total, self.count));
        let by_steps = portion(allowance.most, own as usize, all as usize);
        let by_size = portion(allowance.most, self.size, self.total);
        own.min(by_steps.max(by_size))
            .max(MIN_STEPS_PER_LITERAL * self.size as u64)
    }
}
