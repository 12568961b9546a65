//! What every source becomes: clauses, other constraints, and what the file said about them.

mod annotations;
mod bound;
mod constraint;
pub(crate) mod expr;
mod graph;
mod guarantees;
mod inference;
pub(crate) mod ite;
mod layered;
pub(crate) mod linear;
mod network;
mod origins;
mod parity;
mod projection;
mod structure;
mod subproblem;

use std::sync::Arc;

pub(crate) use annotations::{Annotations, Task, Weight};
pub(crate) use bound::{after, image};
pub(crate) use constraint::{Constraint, address};
pub(crate) use graph::{Decision, Edge, Graph};
pub(crate) use guarantees::{Consistency, Guarantees, Remarks};
pub(crate) use inference::Inference;
pub(crate) use layered::{Layer, Layered, Move};
pub(crate) use network::{Connective, Network, Operand, Term};
pub(crate) use origins::{Group, Lines, Origin, Origins, Role, Statement};
pub(crate) use parity::Parity;
pub(crate) use projection::Projection;
pub(crate) use structure::{Case, Count, Structure};
pub(crate) use subproblem::{Restriction, Subproblem};

use crate::bdd::Diagram;
use crate::cnf::{Circuit, Cnf, Var};
use crate::error::{Error, Result};

/// A Boolean function as it was read: a conjunction of constraints over numbered variables,
/// with their names, weights and projection.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// The clauses. Its variable count covers `constraints` too.
    pub(crate) cnf: Cnf,
    pub(crate) constraints: Vec<Arc<dyn Constraint>>,
    pub(crate) annotations: Annotations,
    /// The order of a source that is a diagram already. It is used unless another is asked for.
    pub(crate) own_order: Option<Vec<Var>>,
    /// The `c longedge` comments of a file that `encode` wrote.
    pub(crate) remarks: Remarks,
    pub(crate) warnings: Vec<String>,
    /// The projections that it was made from, which a check must prove too.
    pub(crate) projections: Vec<Arc<Projection>>,
    /// Where the source states each factor.
    pub(crate) origins: Option<Arc<Origins>>,
}

impl Problem {
    /// A problem that consists of one constraint.
    pub(crate) fn of_constraint(var_count: usize, constraint: impl Constraint + 'static) -> Self {
        Self {
            cnf: Cnf::new(var_count),
            constraints: vec![Arc::new(constraint)],
            ..Self::default()
        }
    }

    /// The number of variables, unused ones included.
    pub fn var_count(&self) -> usize {
        self.cnf.var_count()
    }

    /// Whether it has a linear constraint that is more than a clause, under a condition or not.
    pub fn has_sums(&self) -> bool {
        let mut structures = self.constraints.iter().filter_map(|it| it.structure());
        structures.any(|it| matches!(it, Structure::Sum { .. }))
    }

    /// The same constraints over `var_count` variables, which must cover the present ones.
    pub(crate) fn widened(mut self, var_count: usize) -> Result<Self> {
        if !(self.var_count()..=Var::MAX_INPUT).contains(&var_count) {
            let (least, most) = (self.var_count(), Var::MAX_INPUT);
            return Err(Error::Usage(format!(
                "the number of variables must lie between {least}, which the input needs, and {most}"
            )));
        }
        self.cnf.append(&Cnf::new(var_count));
        Ok(self)
    }

    /// A diagram's function, with this problem's variables, names, weights and projection.
    pub fn restated_as(&self, diagram: Diagram) -> Self {
        let mut restated = Self {
            annotations: self.annotations.clone(),
            ..diagram.into()
        };
        restated.cnf.append(&Cnf::new(self.var_count()));
        restated
    }

    /// The name that the source gives to a variable.
    pub fn name(&self, var: Var) -> Option<&str> {
        self.annotations.names.get(&var).map(String::as_str)
    }

    /// The variables of the source's projection, ascending, if it has one.
    pub fn projection(&self) -> Option<&[Var]> {
        self.annotations.projection.as_deref()
    }

    pub(crate) fn required_projection(&self) -> Result<&[Var]> {
        let missing = || Error::input("there is no projection").because(crate::Cause::NoProjection);
        self.projection().ok_or_else(missing)
    }

    /// The order of a problem that is one [settled](Constraint::is_settled) constraint.
    pub(crate) fn settled_order(&self) -> Option<Vec<Var>> {
        match &self.constraints[..] {
            [only] if self.cnf.clause_count() == 0 && only.is_settled() => Some(only.support()),
            _ => None,
        }
    }

    /// What it claims as an encoding: all three guarantees, unless it says otherwise.
    pub(crate) fn guarantees(&self) -> Guarantees {
        self.remarks.guarantees.clone().unwrap_or_default()
    }

    /// What the reader tolerated, but a user should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the function holds under values indexed by variable. Missing values are false.
    pub fn holds_under(&self, values: &[bool]) -> bool {
        self.cnf.holds_under(values)
            && self
                .constraints
                .iter()
                .all(|constraint| constraint.holds_under(values))
    }

    /// The problem as plain clauses, with no BDD involved. Constraints that are not clauses add
    /// gate variables, to which each model extends in exactly one way.
    pub fn to_cnf(&self) -> Result<Cnf> {
        let mut circuit = Circuit::new(self.var_count());
        let mut cnf = self.define(&mut circuit)?;
        cnf.append(&circuit.into_cnf());
        Ok(cnf)
    }

    /// Adds gates to `circuit`, and returns clauses over inputs and gates that state the problem.
    pub(crate) fn define(&self, circuit: &mut Circuit) -> Result<Cnf, crate::Limit> {
        let mut cnf = self.cnf.clone();
        for constraint in &self.constraints {
            cnf.add_clause([constraint.define(circuit)?]);
        }
        Ok(cnf)
    }
}

impl From<Cnf> for Problem {
    fn from(cnf: Cnf) -> Self {
        Self {
            cnf,
            ..Self::default()
        }
    }
}

impl From<Diagram> for Problem {
    /// The diagram's function, over the variables up to the last that it tests.
    fn from(diagram: Diagram) -> Self {
        let var_count = diagram
            .order()
            .iter()
            .map(|var| var.index() + 1)
            .max()
            .unwrap_or(0);
        Self {
            own_order: Some(diagram.order().to_vec()),
            ..Self::of_constraint(var_count, diagram)
        }
    }
}
