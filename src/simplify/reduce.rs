//! Runs the techniques, and chooses between their result and the input.

use super::whole;
use crate::cnf::{Cnf, Numbering, Var};
use crate::eliminate::{Encoder, cost_of};
use crate::error::Result;
use crate::proof::Log;
use crate::refute::{Formula, Options, Repair, Report, WORTHWHILE, Work, in_two_rounds};

/// With fewer variables than this for each literal, tables are small enough as they are.
const SPARSE: usize = 16;

/// Afterwards the clauses that are live in `log` are those of the formula.
pub(crate) fn reduce(
    input: &Cnf,
    kept: &[Var],
    options: &Options,
    encoder: Option<Encoder>,
    log: &mut Log,
) -> Result<(Formula, Vec<Repair>, Report)> {
    if input.var_count() > SPARSE * input.literal_count() {
        let vars = Numbering::of(input.vars());
        let kept: Vec<Var> = kept.iter().filter_map(|&var| vars.inner_var(var)).collect();
        log.rename(vars.to_vec());
        let (mut formula, mut repairs, report) =
            reduce(&vars.inner_cnf(input.clone()), &kept, options, None, log)?;
        log.rename(Vec::new());
        repairs.iter_mut().for_each(|repair| repair.rename(&vars));
        formula.cnf = vars.outer_cnf(formula.cnf, input.var_count());
        return Ok((formula, repairs, report));
    }
    let mut work = Work::new(input, kept, options, log);
    // An encoder's variables are not defined one by one, as a proof would need them to be.
    work.encoder = encoder.filter(|_| !work.log.is_active());
    let original = work.formula.clone();
    in_two_rounds(&mut work)?;
    if work.is_open() && options.elimination {
        whole::eliminate(&mut work)?;
    }
    Ok(finish(work, original))
}

/// Deletes from the proof all clauses but the chosen ones.
fn finish(mut work: Work, original: Formula) -> (Formula, Vec<Repair>, Report) {
    if work.refuted {
        let mut empty = Formula::new(work.input.var_count());
        empty.cnf.add_clause([]);
        work.report.verdict = Some(false);
        return (empty, Vec::new(), work.report);
    }
    let share = if work.options.eager { 1.0 } else { WORTHWHILE };
    let shrunk = (cost_of(&work.formula.cnf) as f64) < share * cost_of(work.input) as f64;
    work.report.verdict = work.formula.ids.is_empty().then_some(true);
    work.report.unchanged = !shrunk && !work.insight && work.is_open();
    if work.report.unchanged {
        // The original clauses have the lowest ids.
        let last = original.ids.iter().max().copied();
        let derived = work
            .retired
            .iter()
            .chain(work.formula.iter())
            .filter(|&(_, id)| Some(id) > last);
        derived.for_each(|(clause, id)| work.log.delete(id, clause));
        return (original, Vec::new(), work.report);
    }
    work.retired
        .iter()
        .for_each(|(clause, id)| work.log.delete(id, clause));
    (work.formula, work.repairs, work.report)
}
