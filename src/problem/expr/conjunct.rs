//! One conjunct of a formula, as a constraint.
//!
//! Quantifiers are always removed on BDDs, since expanding them takes exponential time. That
//! happens in a store of their own, so bound variables never reach the caller's order.

use std::sync::Arc;

use itertools::Itertools;

use super::build::connect;
use super::counter::counter;
use super::formula::{FIRST_BOUND, Quantifier};
use super::tree::{Op, TermId, Tree};
use crate::bdd::{Bdd, Level, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;
use crate::problem::Constraint;

/// The most gates that a cardinality constraint, or nodes that a quantified formula, may be written with.
const MAX_GATES: usize = 1 << 24;

/// "The term `root` has `value`".
#[derive(Debug)]
pub(super) struct Conjunct {
    pub(super) tree: Arc<Tree<Quantifier>>,
    pub(super) root: TermId,
    pub(super) value: bool,
}

fn is_free(var: Var) -> bool {
    var.index() < FIRST_BOUND
}

impl Conjunct {
    fn is_quantified(&self) -> bool {
        self.tree
            .walk(self.root)
            .any(|term| matches!(term.op, Op::Other(_)))
    }

    /// Its variables, the bound ones too.
    fn vars(&self) -> impl Iterator<Item = Var> {
        self.tree
            .symbol_order(self.root)
            .into_iter()
            .map(Var::from_index)
    }

    /// Its BDD, with the free variables replaced by `values` if those are given.
    fn evaluate(&self, store: &mut Store, values: Option<&[bool]>) -> Result<Bdd, Limit> {
        let function = self.tree.fold(self.root, |term, operands| match &term.op {
            &Op::Symbol(index) => {
                let lit = Var::from_index(index).positive();
                match values.filter(|_| is_free(lit.var())) {
                    Some(values) => Ok(store.constant(lit.holds_under(values))),
                    None => store.literal(lit),
                }
            }
            Op::Other(Quantifier {
                universal: true,
                vars,
            }) => store.forall(&operands[0], vars),
            Op::Other(Quantifier {
                universal: false,
                vars,
            }) => store.exists(&operands[0], vars),
            op => connect(store, op, operands),
        })?;
        if self.value {
            Ok(function)
        } else {
            store.not(&function)
        }
    }
}

impl Constraint for Conjunct {
    fn support(&self) -> Vec<Var> {
        self.vars().filter(|&var| is_free(var)).collect()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        if !self.is_quantified() {
            return self.evaluate(store, None);
        }
        // A bound variable goes right below the free one that comes before it in the formula.
        let mut level = Level::from_index(0);
        let placed = self.vars().map(|var| {
            if is_free(var) {
                level = store.level_of(var);
            }
            (level, var)
        });
        let order = placed
            .sorted_by_key(|&(level, _)| level)
            .map(|(_, var)| var);
        let mut side = store.sibling(order);
        let function = self.evaluate(&mut side, None);
        store.settle(&side)?;
        store.import(&side.diagram(&function?))
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        if self.is_quantified() {
            let mut store = Store::with_order(self.vars());
            store.set_max_nodes(MAX_GATES);
            let function = self.evaluate(&mut store, None)?;
            return store.diagram(&function).define(circuit);
        }
        let output = self.tree.fold(self.root, |term, inputs: Vec<Lit>| {
            Ok(match term.op {
                Op::Constant(value) => circuit.constant(value),
                Op::Symbol(index) => Var::from_index(index).positive(),
                Op::Not => !inputs[0],
                Op::And => circuit.and(inputs),
                Op::Or => circuit.or(inputs),
                Op::Xor => inputs[1..]
                    .iter()
                    .fold(inputs[0], |sum, &input| circuit.xor(input, sum)),
                Op::Ite => circuit.ite(inputs[0], inputs[1], inputs[2]),
                Op::Count { min, max } => {
                    let mut gates = 0;
                    counter(
                        &inputs,
                        (min, max),
                        [circuit.constant(false), circuit.constant(true)],
                        |&c, &t, &e| {
                            gates += 1;
                            if gates > MAX_GATES {
                                Err(Limit::Size)
                            } else {
                                Ok(circuit.ite(c, t, e))
                            }
                        },
                    )?
                }
                Op::Other(_) => unreachable!("there is no quantifier"),
            })
        });
        output.map(|output| output.negated_if(!self.value))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let direct = self.tree.fold(self.root, |term, operands: Vec<bool>| {
            let holding = operands.iter().filter(|&&operand| operand).count();
            Ok(match term.op {
                Op::Constant(value) => value,
                Op::Symbol(index) => Var::from_index(index).positive().holds_under(values),
                Op::Not => holding == 0,
                Op::And => holding == operands.len(),
                Op::Or => holding > 0,
                Op::Xor => holding % 2 == 1,
                Op::Ite => operands[if operands[0] { 1 } else { 2 }],
                Op::Count { min, max } => (min..=max).contains(&holding),
                Op::Other(_) => return Err(()),
            })
        });
        match direct {
            Ok(value) => value == self.value,
            Err(()) => self
                .evaluate(&mut Store::with_order(self.vars()), Some(values))
                .is_ok_and(|f| f.is_true()),
        }
    }
}
