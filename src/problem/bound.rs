//! A problem whose variables stand for other literals.
//!
//! Invariant: clauses, sums and parities stay what they are, so all that is known about their kind
//! still applies. Any other constraint is wrapped.

use std::any::Any;
use std::sync::Arc;

use itertools::Itertools;

use super::linear::{Inequality, Linear, Normal};
use super::{Constraint, Parity, Problem, Structure};
use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::{Circuit, Cnf, Gate, Lit, Var};
use crate::error::Limit;

/// What `lit` becomes when each variable stands for its entry of `lits`.
pub(crate) fn image(lits: &[Lit], lit: Lit) -> Lit {
    lits[lit.var().index()].negated_if(!lit.is_positive())
}

impl Problem {
    /// The function in which each variable stands for its entry of `lits`, without annotations.
    pub(crate) fn bound(&self, lits: &[Lit]) -> Self {
        let var_count = lits.iter().map(|lit| lit.var().index() + 1).max();
        let cnf = self.cnf.clone();
        let mut bound = Self::from(cnf.renamed(var_count.unwrap_or(0), |lit| image(lits, lit)));
        bound.own_order = self.own_order.as_ref().map(|order| vars_of(lits, order));
        let is_same = lits
            .iter()
            .copied()
            .eq(Var::first(lits.len()).map(Var::positive));
        let shared: Arc<[Lit]> = lits.into();
        for constraint in &self.constraints {
            let any: &dyn Any = &**constraint;
            if is_same {
                bound.constraints.push(Arc::clone(constraint));
            } else if let Some(linear) = any.downcast_ref::<Linear>() {
                let (terms, lower, upper) = linear.as_sum();
                let term = |(weight, lit): &(crate::BigUint, Lit)| {
                    (weight.clone().into(), image(lits, *lit))
                };
                let [lower, upper] = [lower, upper].map(|bound| Some(bound.clone().into()));
                bound.require_sum(Inequality::new(
                    terms.iter().map(term).collect(),
                    lower,
                    upper,
                ));
            } else if let Some(parity) = any.downcast_ref::<Parity>() {
                bound.constraints.push(Arc::new(parity.bound(lits)));
            } else {
                bound.constraints.push(Arc::new(Bound {
                    inner: Arc::clone(constraint),
                    lits: Arc::clone(&shared),
                }));
            }
        }
        bound
    }

    /// Adds an inequality over the present variables.
    pub(crate) fn require_sum(&mut self, inequality: Inequality) {
        match inequality.normalize() {
            Normal::Clauses(clauses) => clauses.into_iter().for_each(|c| self.cnf.add_clause(c)),
            Normal::Linear(linear) => self.constraints.push(Arc::new(linear)),
        }
    }

    /// "`condition` implies the problem". Each factor gets the condition by itself, so clauses stay
    /// clauses, and independent parts meet in that one variable only.
    pub(crate) fn implied_by(self, condition: Lit) -> Self {
        let mut cnf = Cnf::new(self.var_count().max(condition.var().index() + 1));
        for clause in self.cnf.clauses() {
            cnf.implies([condition], clause.iter().copied());
        }
        let guarded = |inner| Arc::new(Guarded { condition, inner }) as Arc<dyn Constraint>;
        Self {
            cnf,
            constraints: self.constraints.into_iter().map(guarded).collect(),
            own_order: self.own_order.map(|order| after(condition.var(), order)),
            ..self
        }
    }
}

/// `first`, and then the others of `order`.
pub(crate) fn after(first: Var, mut order: Vec<Var>) -> Vec<Var> {
    order.retain(|&var| var != first);
    order.insert(0, first);
    order
}

fn vars_of(lits: &[Lit], vars: &[Var]) -> Vec<Var> {
    let images = vars.iter().map(|var| lits[var.index()].var());
    images.unique().collect()
}

#[derive(Debug)]
struct Bound {
    inner: Arc<dyn Constraint>,
    /// By inner variable.
    lits: Arc<[Lit]>,
}

impl Constraint for Bound {
    fn support(&self) -> Vec<Var> {
        vars_of(&self.lits, &self.inner.support())
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        let mut order = self.inner.support();
        order.sort_by_cached_key(|var| store.level_of(self.lits[var.index()].var()));
        let mut side = store.sibling(order);
        let built = self.inner.build(&mut side);
        store.settle(&side)?;
        let diagram = side.diagram(&built?);
        store.run(&[], |store| {
            let mut ids = vec![NodeId::FALSE, NodeId::TRUE];
            for (id, node) in diagram.inner() {
                let (low, high) = (ids[node.low.index()], ids[node.high.index()]);
                ids.push(store.decide_on(self.lits[diagram.var(id).index()], low, high)?);
            }
            Ok(ids[diagram.root().index()])
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let inputs = self.lits.len();
        let mut own = Circuit::new(inputs);
        let output = self.inner.define(&mut own)?;
        let mut gates: Vec<Lit> = Vec::new();
        let outer = |gates: &[Lit], lit: Lit| match lit.var().index().checked_sub(inputs) {
            Some(gate) => gates[gate].negated_if(!lit.is_positive()),
            None => image(&self.lits, lit),
        };
        for gate in (inputs..).map_while(|index| own.gate(Var::from_index(index))) {
            gates.push(match gate.map(|lit| outer(&gates, lit)) {
                Gate::And(operands) => circuit.and(operands),
                Gate::Ite([cond, yes, no]) => circuit.ite(cond, yes, no),
            });
        }
        Ok(outer(&gates, output))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let inner = self.lits.iter().map(|lit| lit.holds_under(values));
        self.inner.holds_under(&inner.collect_vec())
    }

    fn structure(&self) -> Option<Structure> {
        self.inner.structure()?.bound(&self.lits)
    }

    fn gates(&self) -> &'static str {
        self.inner.gates()
    }
}

/// "`condition` implies `inner`".
#[derive(Debug)]
struct Guarded {
    condition: Lit,
    inner: Arc<dyn Constraint>,
}

impl Constraint for Guarded {
    fn support(&self) -> Vec<Var> {
        after(self.condition.var(), self.inner.support())
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        let (condition, inner) = (store.literal(self.condition)?, self.inner.build(store)?);
        store.implies(&condition, &inner)
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let inner = self.inner.define(circuit)?;
        Ok(circuit.or([!self.condition, inner]))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        !self.condition.holds_under(values) || self.inner.holds_under(values)
    }

    fn structure(&self) -> Option<Structure> {
        self.inner.structure()?.implied_by(self.condition)
    }

    fn is_settled(&self) -> bool {
        self.inner.is_settled()
    }

    fn gates(&self) -> &'static str {
        self.inner.gates()
    }
}
