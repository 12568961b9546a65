//! The choice among the ways to count.

use num_bigint::BigInt;

use super::Method::{Bdd, Search};
use super::forest::Forest;
use super::weights::Weights;
use super::{Method, Options, dyadic, search, weighted};
use crate::cnf::Var;
use crate::compile::{self, Order};
use crate::error::{Error, Limit, Result};
use crate::plan::{self, Goal, Request};
use crate::problem::Problem;
use crate::problem::ite::IteGraph;

/// A method, and the fraction of the budget that it gets.
type Turn = (Method, usize);

/// For a projection. Neither method can tell beforehand whether it will fit, so they take turns.
const FOR_CLAUSES: &[Turn] = &[(Search, 256), (Bdd, 64), (Search, 1), (Bdd, 1)];
/// The search sees other constraints only as gates, which suits it less.
const FOR_CONSTRAINTS: &[Turn] = &[(Bdd, 64), (Search, 64), (Bdd, 1), (Search, 1)];

/// What is to be counted. Its weight is the sum, over the assignments to the counted variables
/// that have a model, of the products of their literals' scaled weights.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) problem: &'a Problem,
    pub(super) shown: Option<&'a [Var]>,
    pub(super) weights: &'a Weights,
}

impl Task<'_> {
    pub(super) fn counts(&self, var: Var) -> bool {
        self.shown
            .is_none_or(|shown| shown.binary_search(&var).is_ok())
    }

    /// The number of variables that are not counted.
    pub(super) fn hidden(&self) -> usize {
        self.shown
            .map_or(0, |shown| self.problem.var_count() - shown.len())
    }

    /// What takes one pass, or only the quick steps of a plan.
    pub(super) fn weigh_quickly(&self, options: &Options) -> Result<Option<BigInt>> {
        if options.method != Method::Auto {
            return Ok(None);
        }
        let direct = self.weigh_directly();
        if direct.is_some() || self.hidden() > 0 || has_order(options) {
            return Ok(direct);
        }
        let quick = Request {
            whole: false,
            ..Request::unwritten(Goal::Count)
        };
        match self.weigh_plan(self.problem, quick, &options.compile) {
            Err(Error::Budget(limit)) if limit != Limit::Cancelled => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn weigh_directly(&self) -> Option<BigInt> {
        let graph = (self.hidden() == 0).then(|| IteGraph::of(self.problem))??;
        match self.weights.is_empty() {
            true => Some(dyadic::count(&graph, self.problem.var_count()).into()),
            false => weighted::of_graph(&graph, self.weights, self.problem.var_count()),
        }
    }

    /// `is_refuted` is asked once the first turn has failed.
    pub(super) fn weigh(
        &self,
        options: &Options,
        is_refuted: impl FnOnce() -> bool,
    ) -> Result<BigInt> {
        let turns: &[Turn] = match options.method {
            Method::Auto if has_order(options) => &[(Bdd, 1), (Search, 1)],
            Method::Auto if self.hidden() == 0 => &[(Method::Auto, 1)],
            Method::Auto if !self.problem.constraints.is_empty() => FOR_CONSTRAINTS,
            Method::Auto => FOR_CLAUSES,
            only => &[(only, 1)],
        };
        let (mut limit, mut is_refuted) = (Limit::Steps, Some(is_refuted));
        for &(method, share) in turns {
            let budget = options.compile.node_budget() / share;
            options.compile.report(|| {
                format!("counting by {method:?} with a budget of {budget} nodes").to_lowercase()
            });
            let outcome = match method {
                Search => search::weigh(self, budget, &options.compile),
                Method::Auto => self.weigh_plan(
                    self.problem,
                    Request::unwritten(Goal::Count),
                    &options.compile,
                ),
                Bdd => self.weigh_by_bdds(&compile::Options {
                    max_nodes: Some(budget),
                    ..options.compile.clone()
                }),
            };
            match outcome {
                Err(Error::Budget(Limit::Cancelled)) => return outcome,
                Err(Error::Budget(_)) if is_refuted.take().is_some_and(|ask| ask()) => {
                    return Ok(BigInt::ZERO);
                }
                Err(Error::Budget(reached)) => limit = reached,
                outcome => return outcome,
            }
        }
        Err(limit.into())
    }

    fn weigh_by_bdds(&self, options: &compile::Options) -> Result<BigInt> {
        let request = Request::unwritten(Goal::Diagrams);
        if self.hidden() == 0 {
            return self.weigh_plan(self.problem, request, options);
        }
        let projection = compile::project(self.problem, options)?;
        // Projection leaves the hidden variables free, so each has doubled the total.
        Ok(self.weigh_plan(&projection, request, options)? >> self.hidden())
    }

    fn weigh_plan(
        &self,
        problem: &Problem,
        request: Request,
        options: &compile::Options,
    ) -> Result<BigInt> {
        let plan = plan::plan(problem, options, request)?;
        if let Some(limit) = plan.limit() {
            return Err(limit.into());
        } else if plan.is_refuted {
            return Ok(BigInt::ZERO);
        }
        let mut forest = Forest::new(plan, |lit| self.weights.of_literal(lit).into());
        let free = self
            .weights
            .of_all_but(forest.vars.to_vec(), problem.var_count());
        Ok(forest.total(false, &options.budget())? * free)
    }
}

/// Whoever gives an order has a BDD in mind.
fn has_order(options: &Options) -> bool {
    matches!(options.compile.order, Some(Order::Input | Order::Given(_)))
}
