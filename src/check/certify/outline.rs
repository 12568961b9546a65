//! From a trace to the parts of a certificate that need no search.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::schedule::Referents;
use crate::bdd::Diagram;
use crate::certificate::{Certificate, Conjunct, Decisions, Equivalence, Reason, Step};
use crate::cnf::{Cnf, Lit, Var};
use crate::encode::Trace;
use crate::problem::linear::{Argument, Fact, Linear, Summand};
use crate::problem::{Inference, Problem, Subproblem, address};

/// An inference of the trace, in the certificate's terms.
pub(in crate::check) enum Move {
    Clause(Vec<Lit>),
    Resolved(Var, Cnf),
    /// By an equivalence of the certificate.
    Rewrite(usize),
    /// Likewise, from its right side to its left, which gives added variables their values.
    Extend(usize),
    /// Its sides are not to be compared by BDDs.
    Enumerated(Equivalence),
    /// By these steps, forward and backward.
    Argued([Vec<Hint>; 2]),
}

pub(in crate::check) enum Hint {
    Step(Step),
    /// The conjunct holds under each of these literals, by its gates if there are any.
    Holds(Conjunct, Option<Vec<Lit>>),
}

struct Outliner<'a> {
    input: &'a Problem,
    /// The input's constraints by address, and the certificate's diagrams by value.
    constraints: FxHashMap<*const (), usize>,
    diagrams: FxHashMap<Decisions, usize>,
    certificate: Certificate,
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
    for block in &this.certificate.blocks {
        if let Reason::Sum(sum) = &block.reason {
            let named = sum.premises().chain([&sum.inequality]);
            this.certificate.inequalities.extend(named.cloned());
        }
    }
    let plan = trace.inferences.into_iter().filter_map(|inference| {
        Some(match inference {
            Inference::Clause(clause) => Move::Clause(clause),
            Inference::Argued(ways) => Move::Argued(
                ways.map(|way| way.into_iter().filter_map(|it| this.hint(it)).collect()),
            ),
            Inference::Resolved(var, clauses) => Move::Resolved(var, clauses),
            Inference::Enumerated(sides) => {
                Move::Enumerated(this.equivalence(&sides, Vec::new(), Vec::new())?)
            }
            Inference::Equivalent {
                sides,
                order,
                hidden,
            } => Move::Rewrite(this.claim(&sides, order, hidden)?),
            Inference::Extended {
                sides,
                order,
                hidden,
            } => Move::Extend(this.claim(&sides, order, hidden)?),
        })
    });
    let plan = plan.collect();
    let named = std::mem::take(&mut this.certificate.inequalities);
    this.certificate.inequalities = named.into_iter().unique_by(Arc::as_ptr).collect();
    (this.certificate, plan)
}

impl Outliner<'_> {
    /// Lists an inequality in the certificate.
    fn name(&mut self, linear: Arc<Linear>) -> Arc<Linear> {
        self.certificate.inequalities.push(Arc::clone(&linear));
        linear
    }

    fn hint(&mut self, argument: Argument) -> Option<Hint> {
        Some(match argument {
            Argument::Combine(combination) => {
                for summand in &combination.summands {
                    if let Summand::Times(_, Fact::Bound { linear, .. }) = summand {
                        self.name(Arc::clone(linear));
                    }
                }
                Hint::Step(Step::Combine(combination))
            }
            Argument::Clique(linear) => Hint::Step(Step::Clique(self.name(linear))),
            Argument::Holds(linear) => Hint::Holds(Conjunct::Inequality(self.name(linear)), None),
            Argument::Unfold(constraint, cases) => {
                let index = self.constraints.get(&address(&constraint))?;
                Hint::Holds(Conjunct::Constraint(*index), Some(cases))
            }
        })
    }

    /// Adds an equivalence to the certificate, and returns its index.
    fn claim(
        &mut self,
        sides: &[Subproblem; 2],
        order: Vec<Var>,
        hidden: Vec<Vec<Var>>,
    ) -> Option<usize> {
        let equivalence = self.equivalence(sides, order, hidden)?;
        self.certificate.equivalences.push(equivalence);
        Some(self.certificate.equivalences.len() - 1)
    }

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
        if let Ok(linear) = (Arc::clone(&other.constraint) as Arc<dyn Any + Send + Sync>).downcast()
        {
            return Some(Conjunct::Inequality(self.name(linear)));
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
