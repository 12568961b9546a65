//! The conjuncts that only count literals, as inequalities.

use super::formula::Quantifier;
use super::tree::{Op, TermId, Tree};
use crate::cnf::{Lit, Var};
use crate::problem::Count;

/// Inequalities that say that the term `root` has `value`.
pub(super) fn of(tree: &Tree<Quantifier>, root: TermId, value: bool) -> Option<Vec<Count>> {
    if let (Op::Ite, &[parent, with, without], true) =
        (&tree.term(root).op, tree.operands(root), value)
    {
        // A group of features: so many children if there is the parent, and else none.
        let (children, range) = count(tree, with)?;
        let parent = literal(tree, parent)?;
        return (count(tree, without)? == (children.clone(), [0, 0]))
            .then(|| within(&children, range, Some(parent)));
    }
    let (lits, [min, max]) = count(tree, root)?;
    let all = lits.len() as i64;
    let range = match value {
        true => [min, max],
        false if min == 0 => [max + 1, all],
        false if max == all => [0, min - 1],
        false => return None,
    };
    Some(within(&lits, range, None))
}

/// The count of `lits` lies in the range, or is zero if `unit` is given and false.
fn within(lits: &[Lit], [min, max]: [i64; 2], unit: Option<Lit>) -> Vec<Count> {
    let at_most = |(sign, bound): (i64, i64)| Count {
        conditions: Vec::new(),
        terms: (lits.iter().map(|&lit| (sign, lit)))
            .chain(unit.map(|unit| (-bound, unit)))
            .collect(),
        bound: if unit.is_some() { 0 } else { bound },
    };
    [(1, max), (-1, -min)].map(at_most).into()
}

fn count(tree: &Tree<Quantifier>, id: TermId) -> Option<(Vec<Lit>, [i64; 2])> {
    let Op::Count { min, max } = tree.term(id).op else {
        return None;
    };
    let lits = tree
        .operands(id)
        .iter()
        .map(|&operand| literal(tree, operand));
    let lits: Vec<Lit> = lits.collect::<Option<_>>()?;
    let range = [min.min(lits.len() + 1), max.min(lits.len())];
    Some((lits, range.map(|end| end as i64)))
}

fn literal(tree: &Tree<Quantifier>, mut id: TermId) -> Option<Lit> {
    let mut is_positive = true;
    loop {
        match tree.term(id).op {
            Op::Symbol(index) => return Some(Var::from_index(index).lit(is_positive)),
            Op::Not => (id, is_positive) = (tree.operands(id)[0], !is_positive),
            _ => return None,
        }
    }
}
