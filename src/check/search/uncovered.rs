//! The exact search for a missed literal among clauses with added variables.
//!
//! One solver proposes values that propagation does not refute, and that no model so far agrees
//! with. Another finds a model for them, or else they are a counterexample. This takes a round for
//! each cube of models, so it ends in a proof only on small functions.

use super::sample::Explorer;
use super::{Excerpt, Fault, Finding};
use crate::check::Verdict;
use crate::check::certify::cover::needed;
use crate::check::certify::solver::Logged;
use crate::check::kernel::cubes;
use crate::cnf::{Cnf, Lit, Var};

/// What a round costs for each literal and variable of the clauses, about.
const ROUND_STEPS: u64 = 8;

/// `None` means that the steps ran out.
pub(super) fn search(excerpt: &Excerpt, steps: u64, max_steps: u64) -> Option<Finding> {
    let Excerpt { cnf, inputs, .. } = excerpt;
    let rounds = steps / (ROUND_STEPS * (cnf.literal_count() + cnf.var_count() + 1) as u64);
    // Fewer rounds would not even show each literal once.
    (rounds > *inputs as u64).then_some(())?;
    let mut proposer = Logged::new(&cubes::pairs(cnf, *inputs), steps);
    let (mut explorer, mut found) = (Explorer::new(excerpt, max_steps), Cnf::default());
    let shared = Vec::from_iter(Var::first(*inputs));
    for _ in 0..rounds {
        let Some(pair) = proposer.falsify(&[], u64::MAX).ok()? else {
            cubes::verify(cnf, *inputs, &found, &proposer.take_lemmas(), max_steps).ok()?;
            return Some(Ok(Verdict::Proved));
        };
        let lits = (0..2 * inputs).map(Lit::from_code);
        let part = |part: usize| {
            lits.clone()
                .filter(|&lit| cubes::has(lit)[part].holds_under(&pair))
                .collect::<Vec<_>>()
        };
        let (values, probe) = (part(0), part(1));
        let Some(model) = explorer.model(&[&values[..], &probe].concat(), []).ok()? else {
            let has_model = explorer.model(&values, []).ok()?.is_some();
            return Some(Err(Fault::Missed(values, has_model.then_some(!probe[0]))));
        };
        let mut cube = needed(cnf, &model, &shared);
        proposer.add_clause(&cubes::disagrees(&cube, *inputs));
        let added = Var::first(cnf.var_count()).skip(*inputs);
        cube.extend(added.map(|var| var.lit(var.positive().holds_under(&model))));
        found.add_clause(cube);
    }
    None
}
