//! The compiler's result: a conjunction of small diagrams rather than one large one.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::bdd::{Bdd, Diagram, Store};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Limit;
use crate::problem::{Problem, Subproblem};

/// A problem as one BDD per independent component, beside the variables that are fixed or that
/// copy another. No variable occurs in two components.
#[derive(Clone, Debug, Default)]
pub struct Compiled {
    pub(crate) var_count: usize,
    /// Literals that hold in every model. Their variables occur nowhere else.
    pub(crate) units: Vec<Lit>,
    /// Variables that equal a literal. They occur nowhere else.
    pub(crate) copies: Vec<(Var, Lit)>,
    /// None is constant, unless the only one is false and there is nothing else.
    pub(crate) components: Vec<Diagram>,
    /// For each component, what it was compiled from, unless it is constant.
    pub(crate) sources: Vec<Subproblem>,
    pub(crate) order: Vec<Var>,
    /// For each later operation on the diagrams.
    pub(crate) budget: Budget,
}

impl Compiled {
    pub(super) fn unsatisfiable(var_count: usize) -> Self {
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
            None => (self.units.is_empty() && self.copies.is_empty()).then_some(true),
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
        product << (self.var_count - tested - self.units.len() - self.copies.len())
    }

    fn units_and_copies(&self) -> Cnf {
        let mut cnf = Cnf::new(self.var_count);
        self.units.iter().for_each(|&unit| cnf.add_clause([unit]));
        for &(var, lit) in &self.copies {
            cnf.implies([var.positive()], [lit]);
            cnf.implies([lit], [var.positive()]);
        }
        cnf
    }

    /// The units, copies and components, none of which may be constant.
    pub(crate) fn to_subproblem(&self) -> Subproblem {
        let mut problem = Problem::from(self.units_and_copies());
        let components = self.components.iter().cloned();
        problem
            .constraints
            .extend(components.map(|each| Arc::new(each) as _));
        Subproblem::of(&problem)
    }

    /// The one ROBDD of the whole function.
    pub fn to_diagram(&self) -> Result<Diagram, Limit> {
        if let ([only], [], []) = (&self.components[..], &self.units[..], &self.copies[..]) {
            return Ok(only.clone());
        }
        let mut store = Store::within(self.order.iter().copied(), self.budget.clone());
        let mut copies = Vec::new();
        for &(var, lit) in &self.copies {
            let (copy, original) = (store.literal(var.negative())?, store.literal(lit)?);
            copies.push(store.xor(&copy, &original)?);
        }
        let components = self
            .components
            .iter()
            .map(|component| store.import(component))
            .collect::<Result<_, _>>()?;
        let factors = [
            conjoin_upward(&mut store, components)?,
            conjoin_upward(&mut store, copies)?,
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
