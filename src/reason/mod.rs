//! Reasoning that reaches what clause learning cannot: Gaussian elimination, sums of cardinality
//! constraints, and bucket elimination with BDDs.
//!
//! Each technique goes from clauses to clauses under a budget of steps, keeps only whether they are
//! satisfiable, and can prove what it concludes.

mod cardinality;
mod clausal;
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
use crate::budget::Budget;
use crate::cnf::{Cnf, Numbering, Var};
use crate::error::Result;
use crate::problem::Problem;
use crate::proof::Log;

use structure::Structure;
use work::Work;

/// Adds clauses for a diagram to a formula that has all of its variables, and may add more.
pub(crate) type Encoder = fn(&Diagram, &mut Cnf) -> Result<()>;

/// What elimination costs for each literal, in the steps of `refutes`.
const STEPS_PER_LITERAL: u64 = 50;

/// With fewer variables than this for each literal, tables are small enough as they are.
const SPARSE: usize = 16;
const MAX_SIZE: usize = 1 << 20;

/// Runs all techniques. Afterwards the clauses that are live in `log` are those of the formula.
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

/// Whether parity or counting refutes the problem, with the whole budget for each attempt.
pub(crate) fn refutes(problem: &Problem, budget: &Budget) -> bool {
    let is_small = |cnf: &Cnf| cnf.literal_count() <= MAX_SIZE;
    let clauses = is_small(&problem.cnf).then(|| clauses_of(problem).ok());
    let Some(cnf) = &clauses.flatten().filter(is_small) else {
        return false;
    };
    let elimination = cnf.literal_count() as u64 <= budget.left() / STEPS_PER_LITERAL;
    let (options, mut log) = (
        Options {
            elimination,
            ..Options::default()
        },
        Log::new(cnf, None),
    );
    let mut work = Work::new(cnf, &[], &options, &mut log);
    work.cap = budget.clone().with_nodes(options.max_nodes);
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
