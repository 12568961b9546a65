//! To measure a form is to write it. What was written for that is kept, so that no winner is
//! written twice.

use std::sync::{Arc, OnceLock};

use super::Request;
use crate::bdd::{Diagram, Role};
use crate::certificate::Paths;
use crate::cnf::{Circuit, Cnf, Lit};
use crate::error::Limit;
use crate::problem::Constraint;

/// The encoding of one diagram. Its added variables follow the greatest of the diagram's.
#[derive(Clone)]
pub(crate) struct Draft {
    pub(crate) cnf: Cnf,
    /// One for each added variable.
    pub(crate) roles: Vec<Role>,
    /// For a certificate.
    pub(crate) paths: Option<Paths>,
}

/// Empty until the diagram is measured.
pub(crate) type LazyDraft = OnceLock<Box<Draft>>;

impl Request {
    /// The literals of a diagram's encoding, or its nodes if forms do not compete by literals.
    pub(super) fn size_of(&self, diagram: &Diagram, draft: &LazyDraft) -> usize {
        self.draft.map_or(diagram.node_count(), |encode| {
            let draft = draft.get_or_init(|| Box::new(encode(diagram, self.traced)));
            draft.cnf.literal_count()
        })
    }
}

/// A constraint that is to be written as gates.
#[derive(Clone)]
pub(crate) struct Gates {
    pub(crate) constraint: Arc<dyn Constraint>,
    var_count: usize,
    /// Once they are measured: the gates, their output and their literals.
    built: OnceLock<Result<(Circuit, Lit, usize), Limit>>,
}

impl Gates {
    pub(super) fn new(constraint: Arc<dyn Constraint>, var_count: usize) -> Self {
        Self {
            constraint,
            var_count,
            built: OnceLock::new(),
        }
    }

    /// Their literals. Gates that cannot be built count as more than any other form takes.
    pub(super) fn size(&self) -> usize {
        let built = self.built.get_or_init(|| {
            let (mut circuit, mut size) = (Circuit::new(self.var_count), 0);
            let output = self.constraint.define(&mut circuit)?;
            circuit.clauses(|clause| size += clause.len());
            Ok((circuit, output, size))
        });
        built.as_ref().map_or(usize::MAX >> 32, |&(.., size)| size)
    }

    /// Adds them to `circuit`, and returns their output.
    pub(crate) fn add_to(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        match self.built.get() {
            Some(Ok((own, output, _))) => Ok(circuit.import(own, *output)),
            _ => self.constraint.define(circuit),
        }
    }
}
