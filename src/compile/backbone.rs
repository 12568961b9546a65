//! The literals that hold in every model of some clauses, as far as a budget reaches.
//!
//! Invariant: the candidates hold in every model found, and the trail in all. Cheap dives find
//! most models, and the solver is asked only where a dive fails.

use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Propagator, Solver, Var};

/// `None` means that the clauses have no model.
pub(super) fn backbone(cnf: &Cnf, mut budget: Budget) -> Option<Vec<Lit>> {
    let mut solver = Solver::new(cnf, budget.lend(budget.left() / STEPS_PER_PROOF_BYTE));
    let Ok(first) = solver.solve(&[]) else {
        return Some(Vec::new());
    };
    let first = first?;
    let mut candidates: Vec<Lit> = Var::first(cnf.var_count())
        .map(|var| var.lit(first[var.index()]))
        .collect();
    let mut propagator = Propagator::new(cnf);
    let mut charged = 0;
    while let Some(lit) = candidates.pop() {
        let uncharged = propagator.steps() - std::mem::replace(&mut charged, propagator.steps());
        if budget.spend(uncharged).is_err() {
            break;
        } else if propagator.value(lit).is_some() {
            continue;
        }
        let wishes = std::iter::once(!lit).chain(candidates.iter().rev().map(|&other| !other));
        let mut model = first.clone();
        let found = if propagator.dive(wishes, Var::first(first.len()), &mut model)
            && !lit.holds_under(&model)
        {
            budget.charge(cnf.var_count() as u64);
            Ok(Some(model))
        } else {
            budget.charge(4 * cnf.literal_count() as u64);
            solver.solve(&[!lit])
        };
        match found {
            Ok(Some(model)) => candidates.retain(|lit| lit.holds_under(&model)),
            Ok(None) => {
                propagator.add_clause(&[lit]);
                solver.add_clause(&[lit]);
            }
            Err(_) => break,
        }
    }
    Some(propagator.trail().to_vec())
}
