//! Reasoning that reaches what clause learning cannot: Gaussian elimination, sums of cardinality
//! constraints, and bucket elimination with BDDs.
//!
//! Each technique goes from clauses to clauses under a budget of steps, keeps only whether they are
//! satisfiable, and can prove what it concludes.

mod budget;
mod cardinality;
mod clausal;
mod components;
mod dense;
mod eliminate;
mod gauss;
mod linear;
mod options;
mod parity;
mod plan;
mod primes;
mod repair;
mod structure;
mod sum;
mod units;
mod work;

pub(crate) use clausal::clauses_of;
pub use options::{Options, Report};
pub(crate) use primes::Primes;
pub(crate) use repair::{Condition, Repair, Test};
pub(crate) use work::{Formula, cost};

use crate::bdd::Diagram;
use crate::cnf::{Cnf, Var};
use crate::error::Result;
use crate::proof::Log;
use dense::Dense;
use structure::Structure;
use work::Work;

/// Adds clauses for a diagram to a formula that has all of its variables, and may add more.
pub(crate) type Encoder = fn(&Diagram, &mut Cnf) -> Result<()>;

/// What elimination costs for each literal, in the steps of `refutes`.
const STEPS_PER_LITERAL: u64 = 50;

/// Runs all techniques. Afterwards the clauses that are live in `log` are those of the formula.
pub(crate) fn reduce(
    input: &Cnf,
    kept: &[Var],
    options: &Options,
    encoder: Option<Encoder>,
    log: &mut Log,
) -> Result<(Formula, Vec<Repair>, Report)> {
    if let Some(dense) = Dense::if_sparse(input) {
        let kept: Vec<Var> = kept.iter().filter_map(|&var| dense.var(var)).collect();
        log.rename(dense.originals.clone());
        let (formula, mut repairs, report) = reduce(&dense.cnf(input), &kept, options, None, log)?;
        log.rename(Vec::new());
        repairs
            .iter_mut()
            .for_each(|repair| dense.restore_repair(repair));
        return Ok((
            Formula {
                cnf: dense.restore_cnf(&formula.cnf, input.var_count()),
                ..formula
            },
            repairs,
            report,
        ));
    }
    // An encoder's variables are not defined one by one, as a proof would need them to be.
    let encoder = encoder.filter(|_| !log.is_active());
    let mut work = Work::new(input, kept, options, log);
    work.encoder = encoder;
    in_two_rounds(&mut work)?;
    if work.is_open() && options.elimination {
        eliminate::whole(&mut work)?;
    }
    Ok(work.finish())
}

/// Whether parity or counting refutes the clauses, with at most `steps` for each attempt.
pub(crate) fn refutes(cnf: &Cnf, steps: u64) -> bool {
    let elimination = cnf.literal_count() as u64 <= steps / STEPS_PER_LITERAL;
    let (options, mut log) = (
        Options {
            elimination,
            ..Options::default()
        },
        Log::new(cnf, None),
    );
    let mut work = Work::new(cnf, &[], &options, &mut log);
    work.max_steps = steps;
    in_two_rounds(&mut work).is_ok() && work.finish().2.verdict == Some(false)
}

/// Elimination can lay bare constraints that were spread over gates, so they are sought again after it.
fn in_two_rounds(work: &mut Work) -> Result<()> {
    add_up_constraints(work)?;
    if work.is_open() && work.options.elimination && eliminate::narrow(work)? {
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
