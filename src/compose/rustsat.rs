//! RustSAT's literals, and its instances as sinks. Both count variables from 0.

use rustsat::instances::{ManageVars, SatInstance};
use rustsat::types;

use super::{ClauseSink, bad};
use crate::cnf::{Lit, Var};
use crate::error::Error;

impl From<Lit> for types::Lit {
    fn from(lit: Lit) -> Self {
        Self::new(lit.var().index() as u32, !lit.is_positive())
    }
}

impl TryFrom<types::Lit> for Lit {
    type Error = Error;

    /// Fails only for a variable that has no DIMACS number.
    fn try_from(lit: types::Lit) -> Result<Self, Error> {
        (lit.vidx() < Var::MAX_COUNT)
            .then(|| Var::from_index(lit.vidx()).lit(lit.is_pos()))
            .ok_or_else(|| bad("lit", "its variable is too high"))
    }
}

impl<Vars: ManageVars> ClauseSink for SatInstance<Vars> {
    fn add_clause(&mut self, clause: &[Lit]) {
        Self::add_clause(self, clause.iter().copied().map(types::Lit::from).collect());
    }

    fn fresh_var(&mut self) -> Option<Var> {
        let has_room = (self.n_vars() as usize) < Var::MAX_COUNT - 1;
        has_room.then(|| Var::from_index(self.new_var().idx()))
    }

    fn reserve(&mut self, highest: Var) {
        let highest = types::Lit::from(highest.positive()).var();
        self.var_manager_mut().mark_used(highest);
    }
}
