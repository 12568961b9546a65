//! The statements of the source that rule out some literals together.
//!
//! This works on the source's own factors, and knows nothing of the encoding. A statement goes by
//! its first factor: the clauses are numbered first, and then the other constraints.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::assume::{self, Then};
use super::rotate::Rotator;
use super::trace::Tracer;
use crate::budget::{Budget, if_affordable};
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Circuit, Cnf, Lists, Lit, Numbering, Var};
use crate::error::Limit;
use crate::problem::{Origin, Problem};

pub(super) struct Blamer {
    /// The source's clauses, and then each other constraint with gates of its own.
    cnf: Cnf,
    /// The statement of each clause, and the clauses of each statement.
    statements: Vec<usize>,
    clauses: Lists<u32>,
    /// `None` if the source is one factor, or if a constraint has too many gates.
    tracer: Option<Tracer>,
}

/// Statements that are enough, ascending, and whether none of them can be left out.
pub(super) type Blamed = (Vec<usize>, bool);

impl Blamer {
    pub(super) fn new(problem: &Problem) -> Result<Self, Limit> {
        let factor_count = problem.cnf.clause_count() + problem.constraints.len();
        let mut firsts = FxHashMap::default();
        let mut statement_of = |factor: usize| match problem.origin(factor) {
            Origin::Stated(statement) => *firsts.entry(Arc::as_ptr(&statement)).or_insert(factor),
            _ => factor,
        };
        let (mut cnf, mut is_traced) = (problem.cnf.clone(), factor_count != 1);
        let mut statements = (0..cnf.clause_count()).map(&mut statement_of).collect_vec();
        for (factor, constraint) in (cnf.clause_count()..).zip(&problem.constraints) {
            let mut circuit = Circuit::new(cnf.var_count());
            let output = is_traced.then(|| if_affordable(constraint.define(&mut circuit)));
            let output = output.transpose()?.flatten();
            is_traced = output.is_some();
            cnf.append(&circuit.into_cnf());
            cnf.add_clause(output);
            statements.resize(cnf.clause_count(), statement_of(factor));
        }
        Ok(Self {
            clauses: Lists::new(factor_count, statements.iter().copied().zip(0..)),
            tracer: is_traced.then(|| Tracer::new(&cnf)),
            statements,
            cnf,
        })
    }

    /// The source must have no model with `lits`. Past the budget, more is blamed than needed.
    pub(super) fn blame(&mut self, lits: &[Lit], budget: &mut Budget) -> Result<Blamed, Limit> {
        if !lits.iter().map(|lit| lit.var()).all_unique() {
            return Ok((Vec::new(), true));
        }
        let traced = self
            .tracer
            .as_mut()
            .map(|tracer| tracer.refute(lits, budget));
        let used = traced.map(if_affordable).transpose()?.flatten();
        let is_traced = used.is_some();
        let used = used.unwrap_or_else(|| (0..self.statements.len()).collect());
        let suspects = used.into_iter().map(|clause| self.statements[clause]);
        let suspects = suspects.sorted_unstable().dedup().collect_vec();
        match (is_traced, suspects.len() <= 1) {
            (true, false) => self.minimise(lits, &suspects, budget),
            (_, is_minimal) => Ok((suspects, is_minimal)),
        }
    }

    /// A solver gets only the suspects' clauses, with a variable that switches each suspect on.
    fn minimise(
        &self,
        lits: &[Lit],
        suspects: &[usize],
        budget: &mut Budget,
    ) -> Result<Blamed, Limit> {
        let first = self.cnf.var_count();
        let switches = (first..first + suspects.len()).map(Var::from_index);
        let mut switched = Cnf::default();
        for (&statement, switch) in suspects.iter().zip(switches.clone()) {
            for &clause in &self.clauses[statement] {
                switched.implies(
                    [switch.positive()],
                    self.cnf.clause(clause as usize).iter().copied(),
                );
            }
        }
        let others = lits.iter().map(|lit| lit.var()).chain(switches.clone());
        let (vars, cnf) = Numbering::compact(switched.clauses(), others);
        let given = lits.iter().filter_map(|&lit| vars.inner(lit)).collect_vec();
        let mut on = switches
            .filter_map(|switch| vars.inner(switch.positive()))
            .collect_vec();
        let outcome = assume::minimise(
            &mut Cdcl::new(&cnf),
            &given,
            &mut on,
            Then::Search(&[]),
            Some(&Rotator::new(&cnf, &given)),
            budget,
        );
        let statement = |&switch: &Lit| suspects[vars.outer(switch).var().index() - first];
        Ok((
            on.iter().map(statement).collect(),
            if_affordable(outcome)?.is_some(),
        ))
    }
}
