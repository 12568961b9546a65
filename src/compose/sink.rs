//! Where a template's clauses go.

use crate::cnf::{Cnf, Lit, Var};

/// A formula or a solver that takes clauses and hands out variables.
///
/// [`Cnf`] is one, and with the feature `rustsat` so is RustSAT's `SatInstance`.
pub trait ClauseSink {
    /// Takes a clause.
    fn add_clause(&mut self, clause: &[Lit]);

    /// A variable that is not in use, or `None` if there is none left.
    fn fresh_var(&mut self) -> Option<Var>;

    /// Learns that the variables up to `highest` may be in use, before it is asked for any.
    fn reserve(&mut self, highest: Var) {
        let _ = highest;
    }
}

impl ClauseSink for Cnf {
    fn add_clause(&mut self, clause: &[Lit]) {
        Self::add_clause(self, clause.iter().copied());
    }

    fn fresh_var(&mut self) -> Option<Var> {
        (self.var_count() < Var::MAX_COUNT).then(|| self.fresh().var())
    }

    fn reserve(&mut self, highest: Var) {
        self.append(&Self::new(highest.index() + 1));
    }
}
