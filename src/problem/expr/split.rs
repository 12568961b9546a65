//! Cuts formulas into their conjuncts, so that the compiler can order, schedule and split them.
//! A conjunct that is a clause or a parity constraint becomes one.

use std::sync::Arc;

use super::conjunct::Conjunct;
use super::formula::Quantifier;
use super::tree::{Op, TermId, Tree};
use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::problem::{Parity, Problem, Statement};

/// The problem that all of `roots` hold. Each comes with the statement that it is from.
pub(super) fn split(
    tree: Tree<Quantifier>,
    roots: Vec<(TermId, Arc<Statement>)>,
    var_count: usize,
) -> Problem {
    let tree = Arc::new(tree);
    let mut problem = Problem::from(Cnf::new(var_count));
    let parts = roots.iter().flat_map(|(root, statement)| {
        let parts = tree.required(*root, true).into_iter();
        parts.map(move |part| (part, statement))
    });
    for ((root, value), statement) in parts {
        problem.cite(Arc::clone(statement));
        if let Some(clause) = as_clause(&tree, root, value) {
            problem.cnf.add_clause(clause);
        } else if let Some(lits) = as_parity(&tree, root, value) {
            if let [a, b] = lits[..]
                && a.var() != b.var()
            {
                problem.cnf.add_clause([a, b]);
                problem.cnf.add_clause([!a, !b]);
            } else {
                problem.constraints.push(Arc::new(Parity::of(&lits)));
            }
        } else {
            problem.constraints.push(Arc::new(Conjunct {
                tree: Arc::clone(&tree),
                root,
                value,
            }));
        }
    }
    problem
}

/// "`root` has `value`" as a clause.
fn as_clause(tree: &Tree<Quantifier>, root: TermId, value: bool) -> Option<Vec<Lit>> {
    let mut clause = Vec::new();
    for (part, falsifying) in tree.required(root, !value) {
        match tree.term(part).op {
            Op::Symbol(index) => clause.push(Var::from_index(index).lit(!falsifying)),
            Op::Constant(constant) if constant == falsifying => {}
            _ => return None,
        }
    }
    normalize(&mut clause).then_some(clause)
}

/// "`root` has `value`" as literals of which an odd number holds.
fn as_parity(tree: &Tree<Quantifier>, root: TermId, value: bool) -> Option<Vec<Lit>> {
    let (mut lits, mut odd) = (Vec::new(), value);
    for term in tree.walk(root) {
        match term.op {
            Op::Symbol(index) => lits.push(Var::from_index(index).positive()),
            Op::Not | Op::Constant(true) => odd = !odd,
            Op::Xor | Op::Constant(false) => {}
            _ => return None,
        }
    }
    let first = lits.first_mut()?;
    *first = first.negated_if(!odd);
    Some(lits)
}
