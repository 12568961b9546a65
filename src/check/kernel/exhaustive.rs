//! Verifies domain consistency by trying every assignment of a few input variables.
//!
//! Each model is checked against the clauses. If propagation under some input literals has no
//! conflict, then one of those models must have the literals, and one each literal that is open.

use super::Rup;
use crate::cnf::{Cnf, Lit, Var};

/// Input literals, and the open literal that no model has with them. With none, no model has them.
pub(in crate::check) type Uncovered = (Vec<Lit>, Option<Lit>);

/// The inputs are the first variables, and fewer than 32.
pub(in crate::check) fn verify(
    cnf: &Cnf,
    inputs: usize,
    models: impl Iterator<Item = Vec<bool>>,
) -> Result<(), Uncovered> {
    let bits = |model: Vec<bool>| {
        let lits = Var::first(inputs).map(|var| var.lit(var.positive().holds_under(&model)));
        lits.fold(0, |bits, lit| bits | 1 << lit.code())
    };
    let models = Vec::from_iter(models.filter(|model| cnf.holds_under(model)).map(bits));
    let mut known = Rup::of(cnf);
    match known.implies(&[]) {
        true => Ok(()),
        false => visit(&mut known, inputs, &models, &mut Vec::new()),
    }
}

/// `models` are those with the `assumed` literals, each with a bit for every input literal in it.
fn visit(
    known: &mut Rup,
    inputs: usize,
    models: &[u64],
    assumed: &mut Vec<Lit>,
) -> Result<(), Uncovered> {
    let lits = Var::first(inputs).flat_map(|var| [var.negative(), var.positive()]);
    let open = Vec::from_iter(lits.filter(|&lit| !known.holds(lit) && !known.holds(!lit)));
    let covered = models.iter().fold(0, |all, model| all | model);
    let uncovered = open
        .iter()
        .copied()
        .find(|lit| covered >> lit.code() & 1 == 0);
    if models.is_empty() || uncovered.is_some() {
        return Err((assumed.clone(), uncovered.filter(|_| !models.is_empty())));
    }
    // A literal that is set already changes nothing, and its negation is a conflict.
    let last = assumed.last().map(|lit| lit.var());
    for lit in open.into_iter().filter(|lit| Some(lit.var()) > last) {
        let mark = known.trail.len();
        if !known.conflicts([lit]) {
            let with = models
                .iter()
                .copied()
                .filter(|model| model >> lit.code() & 1 == 1);
            assumed.push(lit);
            visit(known, inputs, &Vec::from_iter(with), assumed)?;
            assumed.pop();
        }
        known.backtrack(mark);
    }
    Ok(())
}
