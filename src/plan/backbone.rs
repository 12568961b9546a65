//! The literals that hold in every model of some clauses, as far as a budget reaches.
//!
//! Invariant: each candidate holds in all models found so far. The solver prefers the candidates'
//! negations, so that one model rules out many.

use super::tuning::*;
use crate::budget::{Budget, STEPS_PER_ITEM};
use crate::cnf::cdcl::{Cdcl, Log};
use crate::cnf::{Cnf, Lit};
use crate::error::Limit;

#[derive(Default)]
pub(super) struct Backbone {
    pub(super) lits: Vec<Lit>,
    /// Whether the budget was enough to settle every variable.
    pub(super) is_whole: bool,
    /// What the solver learnt on the way, if that is wanted.
    pub(super) lemmas: Cnf,
}

/// `is_refuted` is asked if the clauses give their solver trouble.
pub(super) fn has_model(
    solver: &mut Cdcl,
    cnf: &Cnf,
    budget: &mut Budget,
    is_refuted: impl Fn() -> bool,
) -> Result<bool, Limit> {
    let mut first = budget.lend(EASY_STEPS + STEPS_PER_ITEM * cnf.literal_count() as u64);
    solver
        .solve(&[], &mut first)
        .or_else(|_| match is_refuted() {
            true => Ok(false),
            false => budget
                .settle(&first)
                .and_then(|()| solver.solve(&[], budget)),
        })
}

/// `None` means that the clauses have no model.
pub(super) fn backbone(
    cnf: &Cnf,
    mut budget: Budget,
    with_lemmas: bool,
    is_refuted: impl Fn() -> bool,
) -> Option<Backbone> {
    let mut solver = Cdcl::new(cnf);
    solver.log = with_lemmas.then(Log::default);
    match has_model(&mut solver, cnf, &mut budget, is_refuted) {
        Ok(true) => {}
        Ok(false) => return None,
        Err(_) => return Some(Backbone::default()),
    }
    let mut candidates = solver.state().trail().to_vec();
    while let Some(&lit) = candidates.last() {
        solver.restart();
        if solver.state().value(lit).is_some() {
            candidates.pop();
            continue;
        }
        candidates.iter().for_each(|&other| solver.prefer(!other));
        budget.charge(MODEL_STEPS_PER_VAR * cnf.var_count() as u64);
        match solver.solve(&[!lit], &mut budget) {
            Ok(true) => candidates.retain(|&lit| solver.state().value(lit) == Some(true)),
            Ok(false) => solver.add_clause(&[lit]),
            Err(_) => break,
        }
    }
    solver.restart();
    Some(Backbone {
        lits: solver.state().trail().to_vec(),
        is_whole: candidates.is_empty(),
        lemmas: solver.log.unwrap_or_default().learnt(),
    })
}
