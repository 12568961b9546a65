//! The compiler's result: a conjunction of small diagrams rather than one large one.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use super::{Body, Goal, Plan, Request};
use crate::bdd::{Bdd, Diagram, Store};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var};
use crate::compile::Options;
use crate::error::{Limit, Result};
use crate::order::FixedOrder;
use crate::problem::{Problem, Subproblem};

/// A problem as one BDD per independent component, beside the variables that are fixed or that
/// equal another. No variable occurs in two components.
#[derive(Clone, Debug, Default)]
pub struct Compiled {
    pub(crate) var_count: usize,
    /// Literals that hold in every model. Their variables occur nowhere else.
    pub(crate) units: Vec<Lit>,
    /// Variables that equal a literal. They occur nowhere else.
    pub(crate) equivalences: Vec<(Var, Lit)>,
    /// None is constant, unless the only one is false and there is nothing else.
    pub(crate) components: Vec<Diagram>,
    pub(crate) order: Vec<Var>,
    /// For each later operation on the diagrams.
    pub(crate) budget: Budget,
}

/// One BDD per independent component, or [`Error::Budget`](crate::Error::Budget).
pub fn whole(problem: &Problem, options: &Options) -> Result<Compiled> {
    let plan = super::plan(problem, options, Request::unwritten(Goal::Diagrams))?;
    if let Some(limit) = plan.limit() {
        return Err(limit.into());
    }
    let order = options.fixed_order(problem);
    let budget = options.budget().with_nodes(options.node_budget());
    Ok(Compiled::of(
        plan,
        problem.var_count(),
        order.as_ref(),
        budget,
    ))
}

/// The one ROBDD of the problem, or [`Error::Budget`](crate::Error::Budget).
pub fn diagram(problem: &Problem, options: &Options) -> Result<Diagram> {
    Ok(whole(problem, options)?.to_diagram()?)
}

impl Compiled {
    /// The plan has a diagram for each component, and its equivalences are resolved.
    pub(super) fn of(
        plan: Plan,
        var_count: usize,
        fixed: Option<&FixedOrder>,
        budget: Budget,
    ) -> Self {
        if plan.is_refuted {
            return Self::unsatisfiable(var_count);
        }
        let diagram = |body| match body {
            Body::Diagram(diagram) => diagram,
            _ => unreachable!("only diagrams were asked for"),
        };
        let components = Vec::from_iter(plan.blocks.into_iter().map(|block| diagram(block.body)));
        let mut equivalences = plan.equivalences;
        equivalences.sort_unstable_by_key(|&(var, lit)| (lit.var(), var));

        // Each variable stands just after its representative.
        let class_of = |representative: Var| {
            let start = equivalences.partition_point(|(_, lit)| lit.var() < representative);
            let members = equivalences[start..].iter();
            let members = members.take_while(move |(_, lit)| lit.var() == representative);
            std::iter::once(representative).chain(members.map(|&(var, _)| var))
        };
        let tested = components.iter().flat_map(Diagram::order).copied();
        let representatives = tested.chain(equivalences.iter().map(|(_, lit)| lit.var()));
        let units = plan.units.iter().map(|lit| lit.var());
        let mut order = Vec::from_iter(units.chain(representatives.unique().flat_map(class_of)));
        if let Some(fixed) = fixed {
            order.sort_by_cached_key(|&var| fixed.key(var));
        }
        Self {
            var_count,
            units: plan.units,
            equivalences,
            components,
            order,
            budget,
        }
    }

    fn unsatisfiable(var_count: usize) -> Self {
        Self {
            var_count,
            components: vec![Diagram::constant(false)],
            ..Self::default()
        }
    }

    /// The function's value, if it is constant.
    pub fn as_constant(&self) -> Option<bool> {
        match self.components.first() {
            Some(first) => first.as_constant(),
            None => (self.units.is_empty() && self.equivalences.is_empty()).then_some(true),
        }
    }

    /// The order of the constrained variables, root first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The inner nodes of all components together.
    pub fn node_count(&self) -> usize {
        self.components.iter().map(Diagram::node_count).sum()
    }

    /// The number of models over all of the problem's variables.
    pub fn count(&self) -> BigUint {
        let tested: usize = self
            .components
            .iter()
            .map(|component| component.order().len())
            .sum();
        let product: BigUint = self
            .components
            .iter()
            .map(|component| component.count(0))
            .product();
        product << (self.var_count - tested - self.units.len() - self.equivalences.len())
    }

    fn units_and_equivalences(&self) -> Cnf {
        let mut cnf = Cnf::new(self.var_count);
        self.units.iter().for_each(|&unit| cnf.add_clause([unit]));
        for &(var, lit) in &self.equivalences {
            cnf.implies([var.positive()], [lit]);
            cnf.implies([lit], [var.positive()]);
        }
        cnf
    }

    /// The units, equivalences and components, none of which may be constant.
    pub(crate) fn to_subproblem(&self) -> Subproblem {
        let mut problem = Problem::from(self.units_and_equivalences());
        let components = self.components.iter().cloned();
        problem
            .constraints
            .extend(components.map(|each| Arc::new(each) as _));
        Subproblem::of(&problem)
    }

    /// The one ROBDD of the whole function.
    pub fn to_diagram(&self) -> Result<Diagram, Limit> {
        if let ([only], [], []) = (
            &self.components[..],
            &self.units[..],
            &self.equivalences[..],
        ) {
            return Ok(only.clone());
        }
        let mut store = Store::within(self.order.iter().copied(), self.budget.clone());
        let mut equivalences = Vec::new();
        for &(var, lit) in &self.equivalences {
            let (negation, representative) = (store.literal(var.negative())?, store.literal(lit)?);
            equivalences.push(store.xor(&negation, &representative)?);
        }
        let components = self
            .components
            .iter()
            .map(|component| store.import(component))
            .collect::<Result<_, _>>()?;
        let factors = [
            conjoin_upward(&mut store, components)?,
            conjoin_upward(&mut store, equivalences)?,
        ];
        let units = store.cube(&self.units)?;
        let whole = factors
            .iter()
            .try_fold(units, |whole, factor| store.and(&whole, factor))?;
        Ok(store.diagram(&whole))
    }
}

/// Conjoins from the bottom of the order, which is linear for functions that do not overlap.
fn conjoin_upward(store: &mut Store, mut factors: Vec<Bdd>) -> Result<Bdd, Limit> {
    factors.sort_by_key(|factor| store.node(factor.id()).level);
    factors
        .into_iter()
        .try_rfold(store.constant(true), |below, factor| {
            store.and(&factor, &below)
        })
}
