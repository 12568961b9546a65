//! Refutes by counting: finds cardinality constraints whose sum is a contradiction.
//!
//! Equations are added modulo small primes, and inequalities with multipliers that linear
//! programming finds. Neither needs to tell pigeons from holes, or to colour a board.

mod equations;
mod inequalities;
mod simplex;

use super::addition::{self, Summand};
use super::structure::Structure;
use super::work::Work;
use crate::error::Result;

pub(super) fn run(work: &mut Work, found: &Structure) -> Result<()> {
    work.report.cardinality_constraints =
        work.report.cardinality_constraints.max(found.groups.len());
    let mut contradiction = equations::search(work, found)?;
    if contradiction.is_none() {
        contradiction = inequalities::search(work, &found.groups)?;
    }
    contradiction.map_or(Ok(()), |summands| refute(work, &summands))
}

fn refute(work: &mut Work, summands: &[Summand]) -> Result<()> {
    if work.log.is_active() {
        let mut tracer = work.tracer();
        addition::prove(
            summands,
            &[Vec::new()],
            &mut tracer,
            work.unlimited(),
            work.log,
        )?;
    }
    work.report.cardinality_summed = summands
        .iter()
        .filter(|summand| summand.constraint.terms.len() > 1)
        .count();
    work.refuted = true;
    Ok(())
}
