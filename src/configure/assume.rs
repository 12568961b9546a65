//! Solving under assumptions, with the assumptions to blame where there is no model.

use rustc_hash::FxHashSet;

use super::rotate::Rotator;
use crate::budget::Budget;
use crate::cnf::cdcl::{Advice, Cdcl};
use crate::cnf::{Lit, Propagator};
use crate::error::Limit;

/// What the solver does once all assumptions hold.
#[derive(Clone, Copy)]
pub(super) enum Then<'a> {
    /// Nothing: the clauses are domain consistent, so there is a model.
    Stop,
    /// It decides these literals in this order, as far as they are open, and then searches.
    Search(&'a [Lit]),
}

/// `None` if there is a model, which the solver then holds. Otherwise assumptions that have none.
pub(super) fn core(
    solver: &mut Cdcl,
    assumptions: &[Lit],
    then: Then,
    budget: &mut Budget,
) -> Result<Option<Vec<Lit>>, Limit> {
    let (wishes, last) = match then {
        Then::Stop => (&[][..], (|| Advice::Found) as fn() -> Advice),
        Then::Search(wishes) => (wishes, (|| Advice::Search) as fn() -> Advice),
    };
    // For each decision in force, how much of the assumptions and wishes was settled before it.
    let (mut settled, mut failed) = (Vec::<usize>::new(), None);
    solver.restart();
    let is_found = solver.solve_modulo(budget, |state, _, _| {
        settled.truncate(state.level());
        let mut at = settled.last().copied().unwrap_or(0);
        while let Some(&lit) = assumptions
            .get(at)
            .or_else(|| wishes.get(at - assumptions.len()))
        {
            match state.value(lit) {
                None => {
                    settled.push(at);
                    return Advice::Decide(lit);
                }
                Some(false) if at < assumptions.len() => {
                    failed = Some(lit);
                    return Advice::Found;
                }
                Some(_) => at += 1,
            }
        }
        settled.push(at);
        last()
    })?;
    Ok(match failed {
        Some(lit) => Some(decisions_against(solver.state(), lit)),
        None => (!is_found).then(Vec::new),
    })
}

/// A false literal, and the decisions that made it so.
fn decisions_against(state: &Propagator, failed: Lit) -> Vec<Lit> {
    let (mut core, mut pending, mut seen) = (vec![failed], vec![failed], FxHashSet::default());
    while let Some(lit) = pending.pop() {
        if state.level_of(lit.var()) > 0 && seen.insert(lit.var()) {
            match state.reason(lit.var()) {
                Some(reason) => pending.extend(state.clause(reason)),
                None => core.push(!lit),
            }
        }
    }
    core
}

/// Shrinks `suspects`, which have no model together with `given`, until none can be left out.
/// If the budget ends sooner, they still have no model. With a rotator the suspects are switches,
/// and one that is left out is turned off for good.
pub(super) fn minimise(
    solver: &mut Cdcl,
    given: &[Lit],
    suspects: &mut Vec<Lit>,
    then: Then,
    rotator: Option<&Rotator>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    // The first try leaves out nothing, and so only takes the solver's core.
    let mut needed = FxHashSet::default();
    let mut left_out = None;
    loop {
        let others = suspects.iter().filter(|&&lit| Some(lit) != left_out);
        let assumptions: Vec<Lit> = given.iter().chain(others).copied().collect();
        budget.spend(assumptions.len() as u64)?;
        match core(solver, &assumptions, then, budget)? {
            Some(core) => {
                let core = FxHashSet::from_iter(core);
                let is_spare = |lit: &mut Lit| !core.contains(lit) || Some(*lit) == left_out;
                let spare: Vec<Lit> = suspects.extract_if(.., is_spare).collect();
                if rotator.is_some() {
                    spare
                        .iter()
                        .for_each(|&switch| solver.add_clause(&[!switch]));
                }
            }
            None => {
                needed.extend(left_out);
                if let Some((rotator, switch)) = rotator.zip(left_out) {
                    rotator.rotate(solver.model(), switch, &mut needed);
                }
            }
        }
        left_out = suspects.iter().rfind(|lit| !needed.contains(lit)).copied();
        if left_out.is_none() {
            return Ok(());
        }
    }
}
