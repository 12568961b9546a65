//! Expressions as BDDs over the current and next variables.

use super::build::System;
use super::explicit::set_of;
use super::graph::dependency_order;
use super::language::Special;
use super::model::{Body, Script};
use super::symbols::Meaning;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::error::{Limit, Result};
use crate::problem::expr::{Op, Term, TermId, connect};

/// The values that an expression can take.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) can_be_true: Bdd,
    /// Given only for a set. Any other expression is false exactly where it is not true.
    can_be_false: Option<Bdd>,
}

impl From<Bdd> for Value {
    fn from(function: Bdd) -> Self {
        Self {
            can_be_true: function,
            can_be_false: None,
        }
    }
}

impl Value {
    pub(super) fn can_be(&self, store: &mut Store, value: bool) -> Result<Bdd, Limit> {
        match &self.can_be_false {
            _ if value => Ok(self.can_be_true.clone()),
            Some(function) => Ok(function.clone()),
            None => store.not(&self.can_be_true),
        }
    }

    /// The value that `side` describes, which is asked about false only for a set.
    fn by_sides(
        is_set: bool,
        mut side: impl FnMut(bool) -> Result<Bdd, Limit>,
    ) -> Result<Self, Limit> {
        Ok(Self {
            can_be_true: side(true)?,
            can_be_false: is_set.then(|| side(false)).transpose()?,
        })
    }

    /// Where `var` has one of these values.
    pub(super) fn taken_by(&self, store: &mut Store, var: Var) -> Result<Bdd, Limit> {
        let (test, otherwise) = (store.literal(var.positive())?, self.can_be(store, false)?);
        store.ite(&test, &self.can_be_true, &otherwise)
    }
}

impl System {
    /// The value of a term. Its temporal operators range over `within`, which transitions do not leave.
    pub(super) fn evaluate(
        &mut self,
        script: &Script,
        root: TermId,
        within: &Bdd,
    ) -> Result<Value> {
        let model = (self.model.script.clone(), self.model.symbols.clone());
        let missing = |term, tree: &Script| -> Vec<usize> {
            tree.tree
                .symbols(term)
                .filter(|&number| self.values[number].is_none())
                .collect()
        };
        let needs = |number| {
            model
                .1
                .definition(number)
                .map(|term| missing(term, &model.0))
                .unwrap_or_default()
        };
        for number in
            dependency_order(missing(root, script), needs).expect("the reader refuses circles")
        {
            self.values[number] = Some(self.symbol_value(model.1.list[number].meaning, within)?);
        }
        script.tree.fold(root, |term, operands| {
            self.reorder_if_grown()?;
            self.apply(script, term, operands, within)
        })
    }

    fn symbol_value(&mut self, meaning: Meaning, within: &Bdd) -> Result<Value> {
        match (meaning, &*self.model.body) {
            (Meaning::Bit(bit), _) => Ok(self.store.literal(Var::current(bit).positive())?.into()),
            (Meaning::Definition(term), _) => {
                self.evaluate(&self.model.script.clone(), term, within)
            }
            (Meaning::Label(label), Body::Explicit(kripke)) => Ok(set_of(
                &mut self.store,
                kripke.bit_count(),
                kripke.labels[label].iter().copied(),
            )?
            .into()),
            _ => unreachable!("the reader refuses undeclared names"),
        }
    }

    fn apply(
        &mut self,
        script: &Script,
        term: &Term<Special>,
        operands: Vec<Value>,
        within: &Bdd,
    ) -> Result<Value> {
        let store = &mut self.store;
        let is_set = operands
            .iter()
            .any(|operand| operand.can_be_false.is_some());
        let functions = |operands: Vec<Value>| {
            operands
                .into_iter()
                .map(|operand| operand.can_be_true)
                .collect::<Vec<_>>()
        };
        Ok(match term.op {
            Op::Symbol(number) => self.values[number]
                .clone()
                .expect("symbols are evaluated first"),
            Op::Ite => first_that_applies(store, &operands[..2], &operands[2], is_set)?,
            Op::Other(Special::Case) => {
                let conditions = operands
                    .iter()
                    .step_by(2)
                    .map(|condition| condition.can_be_true.clone());
                let last = operands.len() - 1;
                if !operands[last - 1].can_be_true.is_true()
                    && !connect(store, &Op::<()>::Or, conditions.collect())?.is_true()
                {
                    return Err(script.error(
                        term.at,
                        "the conditions of this `case` are not exhaustive; end it with `TRUE : ...;`",
                    ));
                }
                first_that_applies(store, &operands[..last - 1], &operands[last], is_set)?
            }
            Op::Other(Special::Set) => Value::by_sides(true, |value| {
                let sides = operands
                    .iter()
                    .map(|operand| operand.can_be(store, value))
                    .collect::<Result<_, _>>()?;
                connect(store, &Op::<()>::Or, sides)
            })?,
            Op::Other(Special::In) => {
                let [when_true, when_false] = [true, false].map(|value| {
                    let (part, whole) = (
                        operands[0].can_be(store, value)?,
                        operands[1].can_be(store, value)?,
                    );
                    store.implies(&part, &whole)
                });
                store.and(&when_true?, &when_false?)?.into()
            }
            Op::Other(Special::Next) => Value::by_sides(is_set, |value| {
                let now = operands[0].can_be(store, value)?;
                store.primed(&now)
            })?,
            Op::Other(Special::Temporal(paths, modality)) => self
                .temporal(paths, modality, &functions(operands), within)?
                .into(),
            ref op => connect(store, op, functions(operands))?.into(),
        })
    }
}

/// `branches` holds conditions and values by turns.
fn first_that_applies(
    store: &mut Store,
    branches: &[Value],
    otherwise: &Value,
    is_set: bool,
) -> Result<Value, Limit> {
    Value::by_sides(is_set, |value| {
        branches
            .chunks(2)
            .rev()
            .try_fold(otherwise.can_be(store, value)?, |rest, branch| {
                let then = branch[1].can_be(store, value)?;
                store.ite(&branch[0].can_be_true, &then, &rest)
            })
    })
}
