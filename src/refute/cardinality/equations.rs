//! Gaussian elimination on "exactly k" constraints, modulo a few odd primes.
//!
//! It sees that 100 cannot be split into threes, as no inequality does. Where both would do, as on
//! the mutilated chessboard, it is quicker and its proof is shorter, since its BDDs are narrow.

use crate::budget::if_affordable;
use crate::cnf::recover::{AtMost, Xor};
use crate::error::Limit;
use crate::refute::addition::Summand;
use crate::refute::gauss::System;
use crate::refute::structure::Structure;
use crate::refute::sum::Sum;
use crate::refute::tuning::*;
use crate::refute::work::Work;

/// Congruences that add up to a contradiction.
pub(super) fn search(work: &mut Work, found: &Structure) -> Result<Option<Vec<Summand>>, Limit> {
    let cnf = &work.formula.cnf;
    if found.exact.is_empty() {
        return Ok(None);
    }
    // An XOR of two variables says "exactly one" as well.
    let as_bounds = |xor: &Xor| {
        let upper = AtMost::of_clause(cnf, xor.clauses[0]);
        (
            upper.clone(),
            AtMost {
                lits: upper.lits.iter().map(|&lit| !lit).collect(),
                ..upper
            },
        )
    };
    let pairs: Vec<_> = found
        .xors
        .iter()
        .filter(|xor| xor.vars.len() == 2)
        .map(as_bounds)
        .collect();
    let equations: Vec<&(AtMost, AtMost)> = found.exact.iter().chain(&pairs).collect();

    let explained: usize = found
        .exact
        .iter()
        .map(|(upper, lower)| upper.clauses.len() + lower.clauses.len())
        .sum();
    let mut budget = work.budget_by_outlook(explained);
    for modulus in MODULI {
        let mut system = System::new(cnf.var_count());
        equations
            .iter()
            .for_each(|(upper, _)| system.add_source(Sum::exactly(upper, modulus)));
        if if_affordable(system.eliminate(|_| true, &mut budget))?.is_none() {
            work.report.cardinality_cut_short = true;
            break;
        }
        if let Some(row) = &system.contradiction {
            let sources = system.sources(row, &mut work.unlimited())?;
            return Ok(Some(
                sources
                    .into_iter()
                    .map(|(at, factor)| Summand::exactly(equations[at], modulus, factor))
                    .collect(),
            ));
        }
    }
    Ok(None)
}
