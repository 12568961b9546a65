//! One conjunct of a formula, as a constraint.
//!
//! Quantifiers are always removed on BDDs, since expanding them takes exponential time. That
//! happens in a store of their own, so bound variables never reach the caller's order.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::build::connect;
use super::counter::counter;
use super::formula::{FIRST_BOUND, Quantifier};
use super::tree::{Op, TermId, Tree};
use crate::bdd::{Bdd, Level, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;
use crate::problem::{Constraint, Structure};
use crate::stack::deeper;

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

    /// Its value. Quantifiers are removed on BDDs if those fit, and else by trying all cases.
    fn holds_within(&self, values: &[bool], max_nodes: usize) -> bool {
        if self.is_quantified() {
            let mut store = Store::with_order(self.vars());
            store.set_max_nodes(max_nodes);
            if let Ok(function) = self.evaluate(&mut store, Some(values)) {
                return function.is_true();
            }
        }
        self.value_of(self.root, values, &mut FxHashSet::default()) == self.value
    }

    /// The value of a term when, of the bound variables, those of `raised` are true.
    fn value_of(&self, id: TermId, values: &[bool], raised: &mut FxHashSet<Var>) -> bool {
        deeper(|| {
            let operands = self.tree.operands(id);
            let mut value_of = |&operand: &TermId| self.value_of(operand, values, raised);
            match self.tree.term(id).op {
                Op::Constant(value) => value,
                Op::Symbol(index) => match Var::from_index(index) {
                    var if is_free(var) => var.positive().holds_under(values),
                    var => raised.contains(&var),
                },
                Op::Not => !value_of(&operands[0]),
                Op::And => operands.iter().all(value_of),
                Op::Or => operands.iter().any(value_of),
                Op::Xor => operands.iter().filter(|id| value_of(id)).count() % 2 == 1,
                Op::Ite => {
                    let branch = if value_of(&operands[0]) { 1 } else { 2 };
                    value_of(&operands[branch])
                }
                Op::Count { min, max } => {
                    (min..=max).contains(&operands.iter().filter(|id| value_of(id)).count())
                }
                Op::Other(Quantifier {
                    universal,
                    ref vars,
                }) => {
                    vars.iter().for_each(|var| _ = raised.remove(var));
                    // The variables are the digits of a binary counter.
                    while self.value_of(operands[0], values, raised) == universal {
                        let Some(&digit) = vars.iter().find(|var| !raised.remove(var)) else {
                            return universal;
                        };
                        raised.insert(digit);
                    }
                    !universal
                }
            }
        })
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
        self.holds_within(values, usize::MAX)
    }

    fn structure(&self) -> Option<Structure> {
        super::counts::of(&self.tree, self.root, self.value).map(Structure::Counts)
    }
}

#[cfg(test)]
mod tests {
    use std::any::Any;

    use super::*;
    use crate::problem::expr::parse_formulas;

    #[test]
    fn a_spent_budget_does_not_change_the_value() {
        let text = "forall s. exists t, u. (t <-> s ^ a) & (u -> b) & (u | t | a)";
        let problem = parse_formulas(text).unwrap();
        let constraint: &dyn Any = &*problem.constraints[0];
        let conjunct: &Conjunct = constraint.downcast_ref().unwrap();
        for values in [[false, false], [false, true], [true, false], [true, true]] {
            for max_nodes in [0, 1000] {
                let holds = conjunct.holds_within(&values, max_nodes);
                assert_eq!(holds, values[0] || values[1]);
            }
        }
    }
}
