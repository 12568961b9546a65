//! How one statement of a problem was turned into another. A certificate is made from these hints.

use std::sync::Arc;

use super::linear::Argument;
use super::{Problem, Subproblem};
use crate::bdd::Diagram;
use crate::cnf::{Cnf, Lit, Var};

#[derive(Clone)]
pub(crate) enum Inference {
    /// A clause that follows from what came before.
    Clause(Vec<Lit>),
    /// A hidden variable went, and the resolvents of these clauses took their place.
    Resolved(Var, Cnf),
    /// With `hidden` quantified, one set after the other, the first side equals the second.
    /// Each constraint is the input's or a [`Diagram`]. Both sides have small BDDs in `order`.
    Equivalent {
        sides: Box<[Subproblem; 2]>,
        order: Vec<Var>,
        hidden: Vec<Vec<Var>>,
    },
    /// Likewise, but the encoding has the first side in place of the second.
    Extended {
        sides: Box<[Subproblem; 2]>,
        order: Vec<Var>,
        hidden: Vec<Vec<Var>>,
    },
    /// The second side is the projection of the first, and a union of few cubes.
    Enumerated(Box<[Subproblem; 2]>),
    /// The steps from some sums to others that say the same, and the steps back.
    Argued([Vec<Argument>; 2]),
}

impl Inference {
    /// `source` was compiled to `diagram`.
    pub(crate) fn compiled(source: &Subproblem, diagram: &Diagram) -> Self {
        let mut target = Problem::default();
        match diagram.as_constant() {
            Some(true) => {}
            Some(false) => target.cnf.add_clause([]),
            None => target.constraints.push(Arc::new(diagram.clone())),
        }
        Self::Equivalent {
            sides: Box::new([source.clone(), Subproblem::of(&target)]),
            order: diagram.order().to_vec(),
            hidden: Vec::new(),
        }
    }
}
