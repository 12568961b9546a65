//! Proves clauses from premises: by unit propagation where that suffices, and else by the solver.

use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Propagator, Solver};
use crate::error::Limit;

/// The solver's budget is in bytes of proof, each of which takes about this many steps.
const STEPS_PER_PROOF_BYTE: u64 = 16;

/// A solver with the budget that goes with `max_steps`.
pub(super) fn solver(cnf: &Cnf, max_steps: u64) -> Solver {
    Solver::new(
        cnf,
        Budget::default().lend(max_steps / STEPS_PER_PROOF_BYTE),
    )
}

/// Why a clause is not proved.
pub(super) enum Doubt {
    /// A model of the premises, indexed by variable, in which it is false.
    Refuted(Vec<bool>),
    OutOfBudget,
}

impl From<Limit> for Doubt {
    fn from(_: Limit) -> Self {
        Self::OutOfBudget
    }
}

pub(super) struct Entailer {
    pub(super) propagator: Propagator,
    /// Started only when it is needed. Until then its clauses wait in `known`.
    solver: Option<Solver>,
    known: Cnf,
    max_steps: u64,
}

impl Entailer {
    pub(super) fn new(premises: Cnf, max_steps: u64) -> Self {
        Self {
            propagator: Propagator::new(&premises),
            solver: None,
            known: premises,
            max_steps,
        }
    }

    /// Adds a clause that has been proved.
    pub(super) fn accept(&mut self, clause: &[Lit]) {
        self.propagator.add_clause(clause);
        match &mut self.solver {
            Some(solver) => solver.add_clause(clause),
            None => self.known.add_clause(clause.iter().copied()),
        }
    }

    /// Whether propagation alone proves the clause, within the budget.
    pub(super) fn is_evident(&mut self, clause: &[Lit]) -> bool {
        self.propagator.steps() < self.max_steps && self.propagator.entails(clause)
    }

    /// Keeps the clause if propagation proves it, at once or for both values of `split`.
    pub(super) fn try_lemma(&mut self, clause: &[Lit], split: Option<Lit>) -> bool {
        let holds = match split {
            Some(lit) => [lit, !lit]
                .into_iter()
                .all(|lit| self.is_evident(&[clause, &[lit]].concat())),
            None => self.is_evident(clause),
        };
        if holds {
            self.accept(clause);
        }
        holds
    }

    /// Proves the clause where `context` holds. The propagator has assumed `context` already.
    pub(super) fn prove_under(&mut self, context: &[Lit], clause: &[Lit]) -> Result<(), Doubt> {
        if self.is_evident(clause) {
            return Ok(());
        }
        if self.propagator.steps() >= self.max_steps {
            return Err(Doubt::OutOfBudget);
        }
        let solver = self
            .solver
            .get_or_insert_with(|| solver(&std::mem::take(&mut self.known), self.max_steps));
        let assumptions: Vec<Lit> = context
            .iter()
            .copied()
            .chain(clause.iter().map(|&lit| !lit))
            .collect();
        solver
            .solve(&assumptions)?
            .map_or(Ok(()), |model| Err(Doubt::Refuted(model)))
    }

    /// Proves the clause, and keeps it if it is short or took the solver.
    pub(super) fn prove(&mut self, clause: &[Lit]) -> Result<(), Doubt> {
        let is_evident = self.is_evident(clause);
        if !is_evident {
            self.prove_under(&[], clause)?;
        }
        if !is_evident || clause.len() < 2 {
            self.accept(clause);
        }
        Ok(())
    }
}
