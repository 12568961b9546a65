//! A problem put together from clauses and terms, for readers with a syntax of their own.

use std::sync::Arc;

use super::distribute::few_clauses;
use super::formula::Quantifier;
use super::split::split;
use super::tree::{Op, TermId, Tree};
use crate::cnf::{Lit, Var};
use crate::problem::{Problem, Statement};

/// Each term must be used once: as an operand, or by being required.
#[derive(Default)]
pub(crate) struct Conjunction {
    clauses: Problem,
    tree: Tree<Quantifier>,
    roots: Vec<(TermId, Arc<Statement>)>,
    statement: Arc<Statement>,
}

impl Conjunction {
    /// What is required from here on comes from this statement.
    pub(crate) fn cite(&mut self, statement: Statement) {
        self.statement = Arc::new(statement);
    }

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

    pub(crate) fn implies(&mut self, left: TermId, right: TermId) -> TermId {
        let unless = self.apply(Op::Not, &[left]);
        self.apply(Op::Or, &[unless, right])
    }

    pub(crate) fn iff(&mut self, left: TermId, right: TermId) -> TermId {
        let unless = self.apply(Op::Not, &[left]);
        self.apply(Op::Xor, &[unless, right])
    }

    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clauses.cite(Arc::clone(&self.statement));
        self.clauses.cnf.add_clause(lits);
    }

    pub(crate) fn require(&mut self, term: TermId) {
        self.roots.push((term, Arc::clone(&self.statement)));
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
        let mut problem = split(self.tree, self.roots, var_count);
        problem.conjoin(&self.clauses);
        problem
    }
}
