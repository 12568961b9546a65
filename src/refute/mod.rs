//! Refutes what clause learning cannot: by Gaussian elimination, by sums of cardinality
//! constraints, and by both again once bucket elimination has cleared the gates away.
//!
//! Each technique goes from clauses to clauses within a budget, keeps the invariant of [`Work`],
//! and can prove what it concludes. `simplify` runs the same rounds, and keeps what is left.

mod addition;
mod cardinality;
mod clausal;
pub(crate) mod elimination;
mod gauss;
mod options;
mod parity;
mod repair;
mod structure;
mod sum;
mod tree;
mod tuning;
mod units;
mod work;

pub(crate) use clausal::clauses_of;
pub use options::{Options, Report};
pub(crate) use repair::{Condition, Repair, Test};
pub(crate) use tuning::{Allowance, MAX_SOLVED_SIZE, SMALL_DIAGRAM, WORTHWHILE};
pub(crate) use work::{Formula, Work};

use crate::budget::Budget;
use crate::cnf::Cnf;
use crate::error::Result;
use crate::problem::Problem;
use crate::proof::Log;

use structure::Structure;
use tuning::*;

/// Whether parity or counting refutes the problem, with the whole budget for each attempt.
pub(crate) fn refutes(problem: &Problem, budget: &Budget) -> bool {
    let is_small = |cnf: &Cnf| cnf.literal_count() <= MAX_SOLVED_SIZE;
    let clauses = is_small(&problem.cnf).then(|| clauses_of(problem, budget).ok());
    let Some(cnf) = &clauses.flatten().filter(is_small) else {
        return false;
    };
    let elimination = cnf.literal_count() as u64 <= budget.left() / STEPS_PER_LITERAL;
    let options = Options {
        elimination,
        ..Options::default()
    };
    let mut log = Log::new(cnf, None);
    let mut work = Work::new(cnf, &[], &options, &mut log);
    work.cap = budget.clone().with_nodes(options.max_nodes);
    in_two_rounds(&mut work).is_ok() && work.refuted
}

/// Elimination can lay bare constraints that were spread over gates, so they are sought again after it.
pub(crate) fn in_two_rounds(work: &mut Work) -> Result<()> {
    add_up_constraints(work)?;
    if work.is_open() && work.options.elimination && elimination::narrow(work)? {
        add_up_constraints(work)?;
    }
    Ok(())
}

fn add_up_constraints(work: &mut Work) -> Result<()> {
    work.propagate_units();
    if !work.is_open() || !(work.options.parity || work.options.cardinality) {
        return Ok(());
    }
    let found = Structure::of(work);
    let changes = work
        .options
        .parity
        .then(|| parity::run(work, &found))
        .transpose()?;
    if work.options.cardinality && work.is_open() {
        cardinality::run(work, &found)?;
    }
    changes
        .filter(|_| work.is_open())
        .map_or(Ok(()), |changes| parity::apply(work, &found, changes))
}
