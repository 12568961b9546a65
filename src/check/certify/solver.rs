//! The solvers of a check, with the budgets that go with its steps.

use crate::budget::Budget;
use crate::cnf::cdcl::{Cdcl, Log};
use crate::cnf::{Cnf, Lit, Solver};
use crate::error::Limit;

/// The solver's budget is in bytes of proof, each of which takes about this many steps.
const STEPS_PER_PROOF_BYTE: u64 = 16;

/// A solver whose models count, and whose "unsatisfiable" proves nothing.
pub(in crate::check) fn solver(cnf: &Cnf, max_steps: u64) -> Solver {
    Solver::new(
        cnf,
        Budget::default().lend(max_steps / STEPS_PER_PROOF_BYTE),
    )
}

/// A solver whose lemmas follow by unit propagation, each from the clauses and those before it.
pub(in crate::check) struct Logged {
    solver: Cdcl,
    budget: Budget,
}

impl Logged {
    pub(in crate::check) fn new(cnf: &Cnf, max_steps: u64) -> Self {
        let mut solver = Cdcl::new(cnf);
        solver.log = Some(Log::default());
        let budget = Budget::default().lend(max_steps);
        Self { solver, budget }
    }

    pub(in crate::check) fn add_clause(&mut self, clause: &[Lit]) {
        self.solver.add_clause(clause);
    }

    /// A model in which the clause is false. If there is none, it follows from the lemmas.
    pub(in crate::check) fn falsify(
        &mut self,
        clause: &[Lit],
        steps: u64,
    ) -> Result<Option<Vec<bool>>, Limit> {
        // A tautology makes a variable known.
        clause.iter().for_each(|&lit| self.add_clause(&[lit, !lit]));
        let mut share = self.budget.lend(steps);
        let found = self
            .solver
            .solve(&Vec::from_iter(clause.iter().map(|&lit| !lit)), &mut share);
        self.budget.charge(share.spent());
        Ok(found?.then(|| self.solver.model()))
    }

    /// The lemmas since the last call.
    pub(in crate::check) fn take_lemmas(&mut self) -> Cnf {
        let log = self.solver.log.replace(Log::default()).unwrap_or_default();
        log.learnt()
    }
}
