//! The literals that hold in every model of some clauses, as far as a budget reaches.
//!
//! Each model rules out the literals that it falsifies. Cheap dives by propagation find most
//! models, and the solver is asked only where a dive fails.

use crate::cnf::{Cnf, Lit, Propagator, Solver, Var};

/// `None` means that the clauses have no model. `budget` is about the steps to spend.
pub(super) fn backbone(cnf: &Cnf, budget: u64) -> Option<Vec<Lit>> {
    let mut solver = Solver::new(cnf, budget / 8, None);
    let Ok(first) = solver.solve(&[]) else {
        return Some(Vec::new());
    };
    let first = first?;
    let mut candidates: Vec<Lit> = Var::first(cnf.var_count())
        .map(|var| var.lit(first[var.index()]))
        .collect();
    let mut propagator = Propagator::new(cnf);
    let mut spent = 0;
    while let Some(lit) = candidates
        .pop()
        .filter(|_| spent + propagator.steps() < budget)
    {
        if propagator.value(lit).is_some() {
            continue;
        }
        let wishes = std::iter::once(!lit).chain(candidates.iter().rev().map(|&other| !other));
        let by_dive = dive(&mut propagator, wishes, &first).filter(|model| !lit.holds_under(model));
        spent += if by_dive.is_some() {
            cnf.var_count()
        } else {
            4 * cnf.literal_count()
        } as u64;
        match by_dive.map_or_else(|| solver.solve(&[!lit]), |model| Ok(Some(model))) {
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

/// A model that grants as many of the wishes as propagation allows, and else follows `model`.
fn dive(
    propagator: &mut Propagator,
    wishes: impl Iterator<Item = Lit>,
    model: &[bool],
) -> Option<Vec<bool>> {
    let mark = propagator.trail().len();
    let vars = Var::first(model.len());
    let mut choices = wishes.chain(vars.clone().map(|var| var.lit(model[var.index()])));
    let found = choices.all(|lit| propagator.assume(lit) || propagator.assume(!lit));
    let model = found.then(|| {
        vars.map(|var| propagator.value(var.positive()) == Some(true))
            .collect()
    });
    propagator.backtrack(mark);
    model
}
