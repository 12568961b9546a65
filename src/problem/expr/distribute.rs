//! A term as clauses over its own variables, by the distributive law.
//!
//! That can take exponential room, so the work is bounded by a multiple of the term's size.

use super::tree::{Op, TermId, Tree};
use crate::cnf::{Lit, Var, normalize};

/// The literals of the result, per term and besides. This allows `a & b & c -> d & e & ...` of any
/// length.
const LITERALS: (usize, usize) = (4, 32);
/// The steps, likewise.
const STEPS: (usize, usize) = (256, 1 << 12);
const MAX_STEPS: usize = 1 << 24;
/// Bounds the recursion. Only a change of connective counts as a level.
const MAX_DEPTH: usize = 64;
/// Subsumption takes quadratic time, and is left out for more clauses than this.
const MAX_COMPARED: usize = 64;

type Clauses = Vec<Vec<Lit>>;

/// "`root` has `value`" as clauses, if they are few.
pub(super) fn few_clauses<X>(tree: &Tree<X>, root: TermId, value: bool) -> Option<Clauses> {
    let size = tree.walk(root).count();
    let mut work = Distribution {
        tree,
        steps_left: (STEPS.0 * size + STEPS.1).min(MAX_STEPS),
    };
    let clauses = work.clauses(root, value, 0)?;
    (literal_count(&clauses) <= LITERALS.0 * size + LITERALS.1).then_some(clauses)
}

fn literal_count(clauses: &Clauses) -> usize {
    clauses.iter().map(Vec::len).sum()
}

struct Distribution<'a, X> {
    tree: &'a Tree<X>,
    steps_left: usize,
}

impl<X> Distribution<'_, X> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    fn clauses(&mut self, root: TermId, value: bool, depth: usize) -> Option<Clauses> {
        if depth > MAX_DEPTH {
            return None;
        }
        let mut all = Vec::new();
        for (id, value) in self.tree.required(root, value) {
            self.spend(1)?;
            match (&self.tree.term(id).op, self.tree.operands(id)) {
                (&Op::Symbol(index), _) => all.push(vec![Var::from_index(index).lit(value)]),
                (&Op::Constant(constant), _) => all.extend((constant != value).then(Vec::new)),
                (Op::And | Op::Or, _) => {
                    let falsifying = self.tree.required(id, !value);
                    let options = falsifying.into_iter().map(|(id, value)| (id, !value));
                    all.extend(self.either(options, depth)?);
                }
                (Op::Xor, &[left, right]) => {
                    for side in [true, false] {
                        all.extend(self.either([(left, side), (right, side == value)], depth)?);
                    }
                }
                _ => return None,
            }
        }
        Some(without_subsumed(all))
    }

    /// "One of these terms has its value".
    fn either(
        &mut self,
        options: impl IntoIterator<Item = (TermId, bool)>,
        depth: usize,
    ) -> Option<Clauses> {
        // Single clauses are joined first, so that a long disjunction is not copied for each.
        let (mut common, mut factors) = (Vec::new(), Vec::new());
        for (id, value) in options {
            match self.clauses(id, value, depth + 1)? {
                clauses if clauses.len() == 1 => common.extend(&clauses[0]),
                clauses => factors.push(clauses),
            }
        }
        self.spend(common.len())?;
        let mut product = Vec::from_iter(normalize(&mut common).then_some(common));
        for factor in factors {
            self.spend(factor.len().checked_mul(literal_count(&product))?)?;
            self.spend(product.len().checked_mul(literal_count(&factor))?)?;
            let joined = itertools::iproduct!(&product, &factor).filter_map(|(left, right)| {
                let mut clause = [&left[..], right].concat();
                normalize(&mut clause).then_some(clause)
            });
            product = without_subsumed(joined.collect());
        }
        Some(product)
    }
}

/// The clauses must be sorted in themselves.
fn without_subsumed(mut clauses: Clauses) -> Clauses {
    if clauses.len() > MAX_COMPARED {
        return clauses;
    }
    clauses.sort_by_key(Vec::len);
    let mut kept: Clauses = Vec::new();
    for clause in clauses {
        if !kept
            .iter()
            .any(|short| short.iter().all(|lit| clause.binary_search(lit).is_ok()))
        {
            kept.push(clause);
        }
    }
    kept
}
