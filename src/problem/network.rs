//! Boolean operations on whole problems.
//!
//! Invariant: a term's operands come before it, and the last term is the result. Terms may be
//! shared, and nothing here recurses.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;

use super::linear::{Inequality, Linear, Side};
use super::{Case, Constraint, Problem, Structure};
use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// A sum beside more literals than this is not split into cases, of which there are exponentially many.
const MAX_CONDITIONS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, Hash)]
pub(crate) enum Term<Leaf> {
    Leaf(Leaf),
    Not(usize),
    Join(Connective, Vec<usize>),
}

impl<Leaf> Term<Leaf> {
    pub(crate) fn operands(&self) -> &[usize] {
        match self {
            Self::Leaf(_) => &[],
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::Join(_, operands) => operands,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Operand {
    pub(crate) problem: Problem,
    /// Its BDD, if the compiler has found one. Only `support` and `build` use it, so a check does
    /// not depend on it.
    pub(crate) diagram: Option<Diagram>,
}

#[derive(Debug)]
pub(crate) struct Network(pub(crate) Vec<Term<Arc<Operand>>>);

impl Problem {
    /// Adds that an inequality over the present variables fails.
    pub(crate) fn forbid_sum(&mut self, inequality: Inequality) {
        let mut problem = Self::default();
        problem.require_sum(inequality);
        let operand = Operand {
            problem,
            diagram: None,
        };
        let terms = vec![Term::Leaf(Arc::new(operand)), Term::Not(0)];
        match Network(terms) {
            network if !network.support().is_empty() => self.constraints.push(Arc::new(network)),
            constant if constant.holds_under(&[]) => {}
            _ => self.cnf.add_clause([]),
        }
    }
}

impl Network {
    fn leaves(&self) -> impl Iterator<Item = &Operand> {
        self.0.iter().filter_map(|term| match term {
            Term::Leaf(operand) => Some(&**operand),
            _ => None,
        })
    }

    /// Its value, from those of its leaves.
    fn evaluate(&self, value_of: impl Fn(&Operand) -> bool) -> bool {
        let Ok(holds) = self.fold::<_, std::convert::Infallible>(|term, operands: Vec<bool>| {
            let count = operands.iter().filter(|&&holds| holds).count();
            Ok(match term {
                Term::Leaf(operand) => value_of(operand),
                Term::Not(_) => count == 0,
                Term::Join(Connective::And, _) => count == operands.len(),
                Term::Join(Connective::Or, _) => count > 0,
                Term::Join(Connective::Xor, _) => count % 2 == 1,
            })
        });
        holds
    }

    /// The value of the last term. Each other one is dropped after its last use.
    fn fold<T: Clone, E>(
        &self,
        mut value_of: impl FnMut(&Term<Arc<Operand>>, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut uses = vec![0usize; self.0.len()];
        (self.0.iter().flat_map(Term::operands)).for_each(|&operand| uses[operand] += 1);
        let mut values: Vec<Option<T>> = Vec::new();
        for term in &self.0 {
            let operands = term.operands().iter().filter_map(|&operand| {
                uses[operand] -= 1;
                match uses[operand] {
                    0 => values[operand].take(),
                    _ => values[operand].clone(),
                }
            });
            let value = value_of(term, operands.collect())?;
            values.push(Some(value));
        }
        Ok(values.pop().flatten().expect("there is a last term"))
    }
}

/// Joins from the bottom of the order up, which is linear for functions that do not overlap.
fn join(connective: Connective, mut operands: Vec<Bdd>, store: &mut Store) -> Result<Bdd, Limit> {
    operands.sort_by_key(|operand| store.node(operand.id()).level);
    let neutral = store.constant(connective == Connective::And);
    (operands.into_iter()).try_rfold(neutral, |below, operand| match connective {
        Connective::And => store.and(&operand, &below),
        Connective::Or => store.or(&operand, &below),
        Connective::Xor => store.xor(&operand, &below),
    })
}

impl Operand {
    fn as_literal(&self) -> Option<Lit> {
        let Problem {
            cnf, constraints, ..
        } = &self.problem;
        let is_unit = constraints.is_empty() && cnf.clause_count() == 1 && cnf.literal_count() == 1;
        is_unit.then(|| cnf.literals()[0])
    }

    fn support(&self) -> impl Iterator<Item = Var> {
        let Problem {
            cnf,
            constraints,
            own_order,
            ..
        } = &self.problem;
        let found = self.diagram.iter().flat_map(Diagram::order);
        let preferred = found.chain(own_order.iter().flatten()).copied();
        let stated = constraints.iter().flat_map(|each| each.support());
        preferred.chain(stated).chain(cnf.vars())
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        if let Some(diagram) = &self.diagram {
            return store.import(diagram);
        }
        let clauses = self.problem.cnf.clauses();
        let mut factors: Vec<Bdd> = clauses.map(|clause| store.clause(clause)).try_collect()?;
        for constraint in &self.problem.constraints {
            factors.push(constraint.build(store)?);
        }
        join(Connective::And, factors, store)
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let stated = self.problem.define(circuit)?;
        let clauses = stated
            .clauses()
            .map(|clause| circuit.or(clause.iter().copied()));
        let clauses = clauses.collect_vec();
        Ok(circuit.and(clauses))
    }
}

impl Constraint for Network {
    fn support(&self) -> Vec<Var> {
        self.leaves()
            .flat_map(|leaf| leaf.support())
            .unique()
            .collect()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        self.fold(|term, operands| match term {
            Term::Leaf(operand) => operand.build(store),
            Term::Not(_) => store.not(&operands[0]),
            Term::Join(connective, _) => join(*connective, operands, store),
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        self.fold(|term, operands: Vec<Lit>| {
            Ok(match term {
                Term::Leaf(operand) => operand.define(circuit)?,
                Term::Not(_) => !operands[0],
                Term::Join(Connective::And, _) => circuit.and(operands),
                Term::Join(Connective::Or, _) => circuit.or(operands),
                Term::Join(Connective::Xor, _) => {
                    let zero = circuit.constant(false);
                    (operands.into_iter()).rfold(zero, |sum, lit| circuit.xor(lit, sum))
                }
            })
        })
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        self.evaluate(|operand| operand.problem.holds_under(values))
    }

    /// One sum and a few literals, as a condition or a reification gives, are taken case by case.
    fn structure(&self) -> Option<Structure> {
        let sums = self.leaves().filter(|leaf| leaf.as_literal().is_none());
        let sum = &sums.exactly_one().ok()?.problem;
        let only = sum.constraints.iter().exactly_one().ok()?;
        let linear: &Linear = (&**only as &dyn Any).downcast_ref()?;
        let vars = self
            .leaves()
            .filter_map(|leaf| Some(leaf.as_literal()?.var()));
        let vars = vars.unique().collect_vec();
        if sum.cnf.clause_count() > 0 || vars.len() > MAX_CONDITIONS {
            return None;
        }
        let mut cases = Vec::new();
        for (bits, holds) in (0..1 << vars.len()).cartesian_product([true, false]) {
            let conditions = (0..)
                .zip(&vars)
                .map(|(at, var)| var.lit(bits >> at & 1 == 1));
            let conditions = conditions.collect_vec();
            if !self.evaluate(|leaf| {
                leaf.as_literal()
                    .map_or(!holds, |it| conditions.contains(&it))
            }) {
                cases.push(Case { conditions, holds });
            }
        }
        let is_range = linear.has(Side::Lower) && linear.has(Side::Upper);
        let linear = Arc::new(linear.clone());
        (!is_range || cases.iter().all(|case| case.holds))
            .then_some(Structure::Sum { linear, cases })
    }
}
