//! Turns constraints that are not clauses into clauses in which their structure stays visible.
//!
//! A constraint with few prime clauses is written as those, so that an at-most-one or a short XOR
//! is found again like any other. The rest become gates.

use super::tuning::*;
use crate::bdd::Store;
use crate::budget::Budget;
use crate::cnf::{Circuit, Cnf};
use crate::eliminate::{Primes, cost};
use crate::error::Result;
use crate::problem::{Constraint, Problem};

/// `budget` serves only to cancel it.
pub(crate) fn clauses_of(problem: &Problem, budget: &Budget) -> Result<Cnf> {
    let mut cnf = problem.cnf.clone();
    let mut circuit = Circuit::new(problem.var_count());
    let mut primes = Primes::default();
    for constraint in &problem.constraints {
        budget.with_steps(u64::MAX).check()?;
        match few_primes(constraint.as_ref(), &mut primes) {
            Some(clauses) => cnf.append(&clauses),
            None => cnf.add_clause([constraint.define(&mut circuit)?]),
        }
    }
    cnf.append(&circuit.into_cnf());
    Ok(cnf)
}

fn few_primes(constraint: &dyn Constraint, primes: &mut Primes) -> Option<Cnf> {
    let support = Some(constraint.support()).filter(|support| support.len() <= MAX_SUPPORT)?;
    let pairs = support.len() * support.len();
    let mut store = Store::with_order(support);
    store.set_max_nodes(SMALL_DIAGRAM);
    store.set_max_steps(16 * SMALL_DIAGRAM as u64);
    let bdd = constraint.build(&mut store).ok()?;
    // Enough for an exactly-one, and for any function of four variables.
    primes.of(&store.diagram(&bdd), cost(8 + pairs, 32 + pairs))
}
