//! Whether every model of one formula agrees with some model of another on the shared variables.
//!
//! This needs no guess at the other variables, but it takes a round for each cube of models, so it
//! finishes only on small functions.

use super::prover::{Doubt, solver};
use crate::cnf::{Cnf, Lit};

const MAX_ROUNDS: usize = 20_000;

/// A refutation is a model of `left` that `right` does not have.
pub(super) fn covers(
    right: &Cnf,
    left: &Cnf,
    shared: &[bool],
    max_steps: u64,
) -> Result<(), Doubt> {
    let is_shared = |lit: &Lit| shared.get(lit.var().index()) == Some(&true);
    let (mut lefts, mut rights) = (solver(left, max_steps), solver(right, max_steps));
    let rounds = max_steps / (16 * (left.literal_count() + right.literal_count()) as u64 + 1);
    for _ in 0..MAX_ROUNDS.min(rounds as usize + 2) {
        let Some(model) = lefts.solve(&[])? else {
            return Ok(());
        };
        let values: Vec<Lit> = super::models::as_literals(&model, shared.len())
            .into_iter()
            .filter(is_shared)
            .collect();
        let Some(extension) = rights.solve(&values)? else {
            return Err(Doubt::Refuted(model));
        };
        // The same extension serves all models that share the values that some clause relies on.
        let mut needed = vec![false; shared.len()];
        for clause in right.clauses() {
            let holding = clause.iter().filter(|lit| lit.holds_under(&extension));
            if holding
                .clone()
                .all(|lit| is_shared(lit) && !needed[lit.var().index()])
            {
                holding
                    .take(1)
                    .for_each(|lit| needed[lit.var().index()] = true);
            }
        }
        let others: Vec<Lit> = values
            .into_iter()
            .filter(|lit| needed[lit.var().index()])
            .map(|lit| !lit)
            .collect();
        lefts.add_clause(&others);
    }
    Err(Doubt::OutOfBudget)
}
