//! From constraints to BDDs.
//!
//! The compiler removes fixed and equivalent variables, splits the rest into independent
//! components, and finds an order for each. Its results do not depend on the number of threads.

mod attempt;
mod backbone;
mod budget;
mod compiled;
mod driver;
mod groups;
mod options;
mod order;
mod parts;
mod piece;
mod project;
mod reduce;
mod search;

pub use compiled::Compiled;
pub(crate) use compiled::{Part, Remainder};
pub use options::{Options, Order, Progress};
pub use project::project;
pub(crate) use project::{Dense, resolve_away};

use crate::bdd::Diagram;
use crate::cnf::{Cnf, Var};
use crate::error::{Error, Result};
use crate::problem::Problem;
use budget::Budget;
use driver::Driver;

/// Below this many literals, starting threads takes longer than the work.
const MIN_PARALLEL_SIZE: usize = 200;

/// One BDD per independent component, or [`Error::Budget`].
pub fn whole(problem: &Problem, options: &Options) -> Result<Compiled> {
    on_threads(problem, options, || {
        let Some(mut driver) = Driver::run(problem, options, Budget::generous(options)) else {
            return Ok(Compiled::unsatisfiable(problem.var_count()));
        };
        if let Some(&(_, limit)) = driver.failed.first() {
            return Err(limit.into());
        }
        Ok(driver.take_whole())
    })?
}

/// The one ROBDD of the problem, or [`Error::Budget`].
pub fn diagram(problem: &Problem, options: &Options) -> Result<Diagram> {
    Ok(whole(problem, options)?.to_diagram()?)
}

/// The whole problem with an empty remainder if it fits a small budget. Otherwise only its units
/// and copies, with everything else in the remainder.
pub(crate) fn by_parts(problem: &Problem, options: &Options) -> Result<(Compiled, Remainder)> {
    // A diagram that someone has built already is worth the memory.
    let budget = if problem.own_order.is_some() {
        Budget::generous(options)
    } else {
        Budget::frugal(options)
    };
    let compile = || {
        let mut driver = Driver::run(problem, options, budget)?;
        let remainder = if driver.failed.is_empty() {
            Remainder::default()
        } else {
            parts::split(&mut driver)?
        };
        Some((driver.take_whole(), remainder))
    };
    let unsatisfiable = || {
        (
            Compiled::unsatisfiable(problem.var_count()),
            Remainder::default(),
        )
    };
    Ok(on_threads(problem, options, compile)?.unwrap_or_else(unsatisfiable))
}

/// An order of the variables of `cnf` in which those that share a clause lie close together.
/// It takes no BDD work, and the signs do not matter much. Unused variables are left out.
pub(crate) fn structural_order(cnf: &Cnf, seed: u64) -> Vec<Var> {
    let piece = piece::Piece::gather(cnf.clauses(), Vec::new(), &|var| var);
    let orders = order::Structure::of(&piece).by_bisection(seed);
    orders[0]
        .iter()
        .map(|var| piece.vars[var.index()])
        .collect()
}

fn on_threads<T: Send>(
    problem: &Problem,
    options: &Options,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let is_small = problem.cnf.literal_count() < MIN_PARALLEL_SIZE && problem.constraints.len() < 2;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(if is_small { 1 } else { options.threads })
        .build();
    Ok(pool
        .map_err(|error| Error::io("starting threads", std::io::Error::other(error)))?
        .install(work))
}
