//! From a trace to the parts of a certificate that need no search.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::schedule::Referents;
use crate::bdd::Diagram;
use crate::certificate::{Certificate, Conjunct, Decisions, Equivalence};
use crate::cnf::{Cnf, Lit, Var};
use crate::encode::Trace;
use crate::problem::{Constraint, Inference, Problem, Subproblem};

/// An inference of the trace, in the certificate's terms.
pub(in crate::check) enum Move {
    Clause(Vec<Lit>),
    Resolved(Var, Cnf),
    /// By an equivalence of the certificate.
    Rewrite(usize),
    /// Its sides are not to be compared by BDDs.
    Enumerated(Equivalence),
}

struct Outliner<'a> {
    input: &'a Problem,
    /// The input's constraints by address, and the certificate's diagrams by value.
    constraints: FxHashMap<*const (), usize>,
    diagrams: FxHashMap<Decisions, usize>,
    certificate: Certificate,
}

fn address(constraint: &Arc<dyn Constraint>) -> *const () {
    Arc::as_ptr(constraint).cast()
}

/// A certificate without its derivations, and the plan for those.
pub(in crate::check) fn outline(input: &Problem, trace: Trace) -> (Certificate, Vec<Move>) {
    let mut this = Outliner {
        input,
        constraints: input.constraints.iter().map(address).zip(0..).collect(),
        diagrams: trace.diagrams.iter().cloned().zip(0..).collect(),
        certificate: Certificate {
            diagrams: trace.diagrams,
            blocks: trace.blocks,
            gates: trace.gates,
            ..Certificate::default()
        },
    };
    let plan = trace.inferences.into_iter().filter_map(|inference| {
        Some(match inference {
            Inference::Clause(clause) => Move::Clause(clause),
            Inference::Resolved(var, clauses) => Move::Resolved(var, clauses),
            Inference::Enumerated(sides) => {
                Move::Enumerated(this.equivalence(&sides, Vec::new(), Vec::new())?)
            }
            Inference::Equivalent {
                sides,
                order,
                hidden,
            } => {
                let equivalence = this.equivalence(&sides, order, hidden)?;
                this.certificate.equivalences.push(equivalence);
                Move::Rewrite(this.certificate.equivalences.len() - 1)
            }
        })
    });
    let plan = plan.collect();
    (this.certificate, plan)
}

impl Outliner<'_> {
    fn equivalence(
        &mut self,
        sides: &[Subproblem; 2],
        order: Vec<Var>,
        hidden: Vec<Vec<Var>>,
    ) -> Option<Equivalence> {
        // A diagram's order lacks the variables that it does not depend on.
        let others = sides.iter().flat_map(|side| side.vars.iter().copied());
        let order = order.into_iter().chain(others).unique().collect_vec();
        let restrictions = sides.iter().flat_map(|side| &side.restrictions);
        let mut equivalence = Equivalence {
            assumed: restrictions
                .flat_map(|other| other.fixed.clone())
                .unique()
                .collect(),
            sides: [self.side(&sides[0])?, self.side(&sides[1])?],
            order,
            hidden,
        };
        let (input, diagrams) = (self.input, &self.certificate.diagrams[..]);
        Referents { input, diagrams }.sort(&mut equivalence, true);
        Some(equivalence)
    }

    fn side(&mut self, side: &Subproblem) -> Option<Vec<Conjunct>> {
        let factors = 0..side.factor_count();
        factors.map(|factor| self.conjunct(side, factor)).collect()
    }

    fn conjunct(&mut self, side: &Subproblem, factor: usize) -> Option<Conjunct> {
        let Some(other) = side.restriction(factor) else {
            let clause = side.cnf.clause(factor).iter();
            return Some(Conjunct::Clause(
                clause.map(|&lit| side.vars.outer(lit)).collect(),
            ));
        };
        if let Some(&index) = self.constraints.get(&address(&other.constraint)) {
            return Some(Conjunct::Constraint(index));
        }
        let diagram: &Diagram = (&*other.constraint as &dyn Any).downcast_ref()?;
        let diagrams = &mut self.certificate.diagrams;
        let index = self
            .diagrams
            .entry(diagram.into())
            .or_insert_with_key(|diagram| {
                diagrams.push(diagram.clone());
                diagrams.len() - 1
            });
        Some(Conjunct::Diagram(*index))
    }
}
