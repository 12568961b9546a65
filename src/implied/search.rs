//! The exact search for a failed literal: one question to the solver for each long clause.
//!
//! Invariant: the proof has a section for each conflict that was ruled out. It is a proof of the
//! test only while no clause has been added, since new clauses close but do not yet derive.

use super::test::{Rail::*, Test, add_closure};
use super::theory::Theory;
use crate::budget::{Budget, STEPS_PER_ITEM};
use crate::certificate::{CompleteProof, Lemma, Section};
use crate::cnf::cdcl::{Cdcl, Log, Origin};
use crate::cnf::{Cnf, Lit};
use crate::error::Limit;

/// An assignment that is closed under propagation, and a literal that fails under it.
pub(super) struct Failure {
    pub(super) assigned: Vec<Lit>,
    pub(super) probe: Lit,
}

pub(super) struct Search {
    solver: Cdcl,
    theory: Theory,
    /// The proof so far, if it is wanted.
    pub(super) proof: Option<CompleteProof>,
}

impl Search {
    /// No literal of `block` may fail outright.
    pub(super) fn new(block: &Cnf, with_proof: bool, budget: &mut Budget) -> Self {
        let (test, cnf) = Test::new(block);
        budget.charge(STEPS_PER_ITEM * cnf.literal_count() as u64);
        let mut solver = Cdcl::new(&cnf);
        solver.log = with_proof.then(Log::default);
        Self {
            solver,
            theory: Theory::new(test),
            proof: with_proof.then(CompleteProof::default),
        }
    }

    /// The number of clauses with three or more literals.
    pub(super) fn conflict_count(&self) -> usize {
        self.theory.test.conflicts.len()
    }

    /// From now on, assignments are closed under this clause too.
    pub(super) fn close_under(&mut self, clause: &[Lit]) {
        let mut cnf = Cnf::new(self.solver.state().var_count());
        add_closure(Assigned, clause, &mut cnf);
        cnf.clauses()
            .for_each(|clause| self.solver.add_clause(clause));
        (self.proof, self.solver.log) = (None, None);
    }

    /// A failure that ends in the given conflict, if there is one.
    pub(super) fn find(
        &mut self,
        conflict: usize,
        budget: &mut Budget,
    ) -> Result<Option<Failure>, Limit> {
        let Self {
            solver,
            theory,
            proof,
        } = self;
        let (scope, before) = (theory.test.conflicts[conflict], solver.state().steps());
        let lits = (0..theory.test.lit_count).map(Lit::from_code);
        let mut probes: Vec<Lit> = Vec::new();
        let is_open = solver.enter(scope) && {
            probes.extend(theory.aim_at(conflict, solver.state()));
            probes.sort_unstable();
            let others = lits
                .clone()
                .filter(|lit| probes.binary_search(lit).is_err());
            solver.assert(others.map(|lit| !Probe.of(lit)))
        };
        budget.charge(solver.state().steps() - before + std::mem::take(&mut theory.steps));
        let advise = |state: &_, activity: &dyn Fn(_) -> _, budget: &mut Budget| {
            budget.charge(std::mem::take(&mut theory.steps));
            theory.advise(state, activity)
        };
        if is_open && solver.solve_modulo(budget, advise)? {
            let is_assigned = |&lit: &Lit| solver.state().value(Assigned.of(lit)) == Some(true);
            let (assigned, probe) = (lits.filter(is_assigned).collect(), theory.probe());
            return Ok(Some(Failure { assigned, probe }));
        }
        solver.forget(scope);
        if let (Some(proof), Some(log)) = (proof, solver.log.as_mut().map(std::mem::take)) {
            let logged = log.clauses.clauses().zip(log.origins);
            let kept = logged.filter(|(_, origin)| !matches!(origin, Origin::Deleted));
            let lemmas = kept.map(|(clause, origin)| Lemma {
                is_loop_formula: matches!(origin, Origin::Theory),
                clause: clause.to_vec(),
            });
            let lemmas = lemmas.collect();
            proof.sections.push(Section { probes, lemmas });
        }
        budget.check().map(|()| None)
    }
}
