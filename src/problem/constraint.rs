//! What the pipeline needs to know of a constraint that is not a clause.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::Structure;
use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// A Boolean function given in some source's own terms.
///
/// `build`, `define` and `holds_under` should share no logic: `check` sets them against each other.
pub(crate) trait Constraint: Any + Debug + Send + Sync {
    /// The variables that it mentions, each once, in an order that suits its BDD.
    fn support(&self) -> Vec<Var>;

    /// Its BDD, in whatever order the store has. The store knows all of `support` already.
    fn build(&self, store: &mut Store) -> Result<Bdd, Limit>;

    /// Adds gates that compute it, and returns their output. This is also how it is written
    /// when its BDD does not fit.
    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit>;

    /// Its value under values indexed by variable. Missing values are false.
    fn holds_under(&self, values: &[bool]) -> bool;

    /// Whether its BDD in the order of `support` is the form to write, so that a search for another
    /// order or for clauses would only cost time.
    fn is_settled(&self) -> bool {
        false
    }

    /// The sums or groups that it states, if it knows of any.
    fn structure(&self) -> Option<Structure> {
        None
    }

    /// What the output calls the gates of `define`.
    fn gates(&self) -> &'static str {
        "gates"
    }
}

/// What tells a constraint from all others, in whichever subproblem it is met.
pub(crate) fn address(constraint: &Arc<dyn Constraint>) -> *const () {
    Arc::as_ptr(constraint).cast()
}

impl Constraint for Diagram {
    fn support(&self) -> Vec<Var> {
        self.order().to_vec()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        store.import(self)
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        Ok(self.define_nodes(circuit)[self.root().index()])
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        self.holds_under(values)
    }
}
