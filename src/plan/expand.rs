//! Turns constraints into their prime clauses, where those are few.
//!
//! Invariant: the clauses have exactly the constraint's models, and no added variable.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::open::{Open, conjoin};
use super::tuning::*;
use super::{Plan, Planner};
use crate::bdd::Diagram;
use crate::cnf::Cnf;
use crate::compile::compile_as_stated;
use crate::eliminate::Primes;
use crate::problem::linear::Linear;
use crate::problem::{Inference, Restriction, Subproblem};

impl Planner<'_> {
    /// A constraint that is all of the problem keeps its chance to be a diagram.
    pub(super) fn expand_small_constraints(&self, open: Vec<Open>, plan: &mut Plan) -> Vec<Open> {
        let mut whole = conjoin(open, Cnf::default());
        if whole.factor_count() > 1 {
            let counts = take_counts_for_relaxation(&mut whole);
            whole = self.expand_small(whole, plan);
            if !counts.restrictions.is_empty() {
                whole = conjoin(
                    [whole, counts].map(|it| Open::new(it, false)).into(),
                    Cnf::default(),
                );
            }
        }
        vec![Open::new(whole, false)]
    }

    pub(super) fn expand_small(&self, whole: Subproblem, plan: &mut Plan) -> Subproblem {
        self.expand(whole, |vars| Some(CHEAP_COST_PER_VAR * vars), plan)
    }

    /// Replaces each constraint whose clauses cost at most what `max_cost` allows its variables.
    pub(super) fn expand(
        &self,
        whole: Subproblem,
        max_cost: impl Fn(usize) -> Option<usize>,
        plan: &mut Plan,
    ) -> Subproblem {
        if whole.restrictions.is_empty() {
            return whole;
        }
        let (mut clauses, mut kept, mut primes) =
            (whole.cnf.clone(), Vec::new(), Primes::default());
        for (factor, restriction) in (whole.cnf.clause_count() as u32..).zip(&whole.restrictions) {
            let few = max_cost(restriction.support.len()).and_then(|max_cost| {
                let source = whole.select(&[factor]);
                let diagram = self.small_diagram(&source, max_cost)?;
                self.primes(&source, &diagram, max_cost, &mut primes, plan)
            });
            match few {
                Some(few) => clauses.append(&whole.vars.inner_cnf(few)),
                None => kept.push(restriction.clone()),
            }
        }
        whole.derive(clauses.clauses(), kept)
    }

    /// The diagram of one constraint, unless it is too large to have clauses within `max_cost`.
    fn small_diagram(&self, source: &Subproblem, max_cost: usize) -> Option<Diagram> {
        let budget = &self.effort.budget;
        let (steps, nodes) = (64 * max_cost as u64 + 64, budget.max_nodes.min(max_cost));
        compile_as_stated(source, budget.with_steps(steps).with_nodes(nodes)).ok()
    }

    /// The prime clauses of `diagram`, which `source` was compiled to.
    pub(super) fn primes(
        &self,
        source: &Subproblem,
        diagram: &Diagram,
        max_cost: usize,
        primes: &mut Primes,
        plan: &mut Plan,
    ) -> Option<Cnf> {
        let clauses = primes.of(diagram, max_cost)?;
        self.note(plan, || Inference::Equivalent {
            sides: Box::new([
                source.clone(),
                Subproblem::gather(clauses.clauses(), Vec::new()),
            ]),
            order: diagram.order().to_vec(),
            hidden: Vec::new(),
        });
        Some(clauses)
    }
}

/// Takes out the cardinality constraints that the relaxation of a long weighted sum can use. Its block
/// is not one of clauses anyway, and of their clauses only an at-most-one would be found again.
fn take_counts_for_relaxation(whole: &mut Subproblem) -> Subproblem {
    let is_long_sum = |it: &&Restriction| {
        it.support.len() > MAX_CORE && sum_of(it).is_some_and(|sum| !sum.is_count())
    };
    let sums = whole.restrictions.iter().filter(is_long_sum);
    let Some(longest) = sums.max_by_key(|it| it.support.len()) else {
        return Subproblem::default();
    };
    let vars = FxHashSet::from_iter(longest.support.clone());
    let is_useful = |sum: Arc<Linear>| {
        let (terms, lower, upper) = sum.as_sum();
        sum.is_count() && upper.bits() > 1 && lower + 1u8 < terms.len().into()
    };
    let is_kept = |it: &mut Restriction| {
        it.support.iter().all(|var| vars.contains(var)) && sum_of(it).is_some_and(is_useful)
    };
    let counts = whole.restrictions.extract_if(.., is_kept).collect();
    whole.derive(std::iter::empty(), counts)
}

fn sum_of(restriction: &Restriction) -> Option<Arc<Linear>> {
    restriction.constraint.structure()?.into_sum()
}
