//! A problem put together from clauses and terms, for readers with a syntax of their own.

use super::distribute::few_clauses;
use super::formula::Quantifier;
use super::split::split;
use super::tree::{Op, TermId, Tree};
use crate::cnf::{Cnf, Lit, Var};
use crate::problem::Problem;

/// Each term must be used once: as an operand, or by being required.
#[derive(Default)]
pub(crate) struct Conjunction {
    clauses: Cnf,
    tree: Tree<Quantifier>,
    roots: Vec<TermId>,
}

impl Conjunction {
    pub(crate) fn variable(&mut self, var: Var) -> TermId {
        self.apply(Op::Symbol(var.index()), &[])
    }

    pub(crate) fn apply(&mut self, op: Op<Quantifier>, operands: &[TermId]) -> TermId {
        // No chain of negations arises, which each visit would have to walk.
        if let (Op::Not, &[inner]) = (&op, operands)
            && matches!(self.tree.term(inner).op, Op::Not)
        {
            return self.tree.operands(inner)[0];
        }
        self.tree.add(op, 0, operands)
    }

    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clauses.add_clause(lits);
    }

    pub(crate) fn require(&mut self, term: TermId) {
        self.roots.push(term);
    }

    /// Like `require`, but each conjunct that multiplies out to few clauses becomes those.
    pub(crate) fn require_as_clauses_if_few(&mut self, term: TermId) {
        for (part, value) in self.tree.required(term, true) {
            match few_clauses(&self.tree, part, value) {
                Some(clauses) => clauses.into_iter().for_each(|clause| self.clause(clause)),
                None if value => self.require(part),
                None => {
                    let negation = self.apply(Op::Not, &[part]);
                    self.require(negation);
                }
            }
        }
    }

    pub(crate) fn into_problem(self, var_count: usize) -> Problem {
        let mut problem = split(self.tree, &self.roots, var_count);
        problem.cnf.append(&self.clauses);
        problem
    }
}
