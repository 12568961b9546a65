//! The test alone, for clauses that are to be judged and not completed.

use super::search::Search;
use crate::budget::Budget;
use crate::certificate::CompleteProof;
use crate::cnf::{Cnf, Lit};
use crate::error::Limit;

pub(crate) enum Completeness {
    Proved(CompleteProof),
    /// An assignment that is closed under propagation, and a literal that fails under it.
    Refuted(Vec<Lit>, Lit),
}

/// No literal of `block` may fail outright.
pub(crate) fn decide(block: &Cnf, budget: &mut Budget) -> Result<Completeness, Limit> {
    let mut search = Search::new(block, true, budget);
    for conflict in 0..search.conflict_count() {
        if let Some(failure) = search.find(conflict, budget)? {
            return Ok(Completeness::Refuted(failure.assigned, failure.probe));
        }
    }
    Ok(Completeness::Proved(search.proof.unwrap_or_default()))
}
