//! The clauses of one candidate encoding, which is abandoned once it is too large.

use crate::certificate::truth;
use crate::cnf::{Cnf, Lit, normalize};

/// The candidate has outgrown its room.
pub(super) struct TooLarge;

#[derive(Clone)]
pub(super) struct Clauses {
    pub(super) cnf: Cnf,
    /// How many more literals there may be.
    room: usize,
    clause: Vec<Lit>,
}

impl Clauses {
    /// Added variables follow the first `var_count`.
    pub(super) fn new(var_count: usize, room: usize) -> Self {
        Self {
            cnf: Cnf::new(var_count),
            room,
            clause: Vec::new(),
        }
    }

    pub(super) fn fresh(&mut self) -> Lit {
        self.cnf.fresh()
    }

    /// Adds a clause without its constants, unless it always holds.
    pub(super) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) -> Result<(), TooLarge> {
        self.clause.clear();
        self.clause
            .extend(lits.into_iter().filter(|&lit| lit != !truth()));
        if self.clause.contains(&truth()) || !normalize(&mut self.clause) {
            return Ok(());
        }
        self.cnf.add_clause(self.clause.iter().copied());
        self.spend(self.clause.len())
    }

    /// Counts work as if it had written so many literals.
    pub(super) fn spend(&mut self, literals: usize) -> Result<(), TooLarge> {
        self.room = self.room.checked_sub(literals).ok_or(TooLarge)?;
        Ok(())
    }
}
