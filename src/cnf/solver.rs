//! The embedded solver, varisat, with a budget and total models.
//!
//! Varisat cannot be interrupted, but it stops when writing its proof fails. So the proof goes
//! to a meter that counts the bytes and fails once the budget is spent or the caller cancels.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use varisat::{ExtendFormula, ProofFormat};

use super::{Cnf, Lit};
use crate::budget::Budget;
use crate::error::Limit;

struct Meter {
    budget: Rc<RefCell<Budget>>,
    proof: Box<dyn Write>,
}

impl Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let spent = self.budget.borrow_mut().spend(bytes.len() as u64);
        spent.map_err(io::Error::other)?;
        self.proof.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.proof.flush()
    }
}

/// An incremental solver. Once it has returned a limit, it returns that limit for ever.
pub(crate) struct Solver {
    inner: varisat::Solver<'static>,
    var_count: usize,
    budget: Rc<RefCell<Budget>>,
    stopped: Option<Limit>,
    assuming: bool,
}

impl Solver {
    /// A step is a byte of proof.
    pub(crate) fn new(cnf: &Cnf, budget: Budget) -> Self {
        // The DRAT writers panic on assumptions.
        Self::metered(cnf, budget, Box::new(io::sink()), ProofFormat::Varisat)
    }

    /// A solver for one call without assumptions, which has written binary DRAT to `proof` by the
    /// time it is dropped. A failure to write stops it as if it were cancelled.
    pub(crate) fn with_proof(cnf: &Cnf, budget: Budget, proof: impl Write + 'static) -> Self {
        Self::metered(cnf, budget, Box::new(proof), ProofFormat::BinaryDrat)
    }

    fn metered(cnf: &Cnf, budget: Budget, proof: Box<dyn Write>, format: ProofFormat) -> Self {
        let budget = Rc::new(RefCell::new(budget));
        let meter = Meter {
            budget: Rc::clone(&budget),
            proof,
        };
        let mut inner = varisat::Solver::new();
        inner.write_proof(meter, format);
        let mut this = Self {
            inner,
            var_count: cnf.var_count(),
            budget,
            stopped: None,
            assuming: false,
        };
        for clause in cnf.clauses() {
            this.add_clause(clause);
        }
        this
    }

    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        if self.stopped.is_none() {
            let clause = self.import(clause);
            self.inner.add_clause(&clause);
        }
    }

    /// A model in which the assumptions hold, indexed by variable, or `None` if there is none.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<bool>>, Limit> {
        if let Some(limit) = self.stopped {
            return Err(limit);
        }
        let assumptions = self.import(assumptions);
        // Even an empty list of assumptions would make a DRAT writer panic.
        if std::mem::replace(&mut self.assuming, !assumptions.is_empty()) || self.assuming {
            self.inner.assume(&assumptions);
        }
        if self.inner.solve().is_err() {
            let checked = self.budget.borrow().check();
            let limit = checked.err().unwrap_or(Limit::Cancelled);
            self.stopped = Some(limit);
            return Err(limit);
        }
        Ok(self.inner.model().map(|model| {
            // Varisat leaves out variables that it has not seen; any value suits them.
            let mut values = vec![false; self.var_count];
            for lit in model {
                values[lit.index()] = lit.is_positive();
            }
            values
        }))
    }

    fn import(&mut self, lits: &[Lit]) -> Vec<varisat::Lit> {
        let import = |lit: &Lit| {
            self.var_count = self.var_count.max(lit.var().index() + 1);
            varisat::Lit::from_index(lit.var().index(), lit.is_positive())
        };
        lits.iter().map(import).collect()
    }
}
