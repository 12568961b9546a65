//! From constraints to BDDs.
//!
//! The compiler removes fixed and equivalent variables, splits the rest into independent
//! components, and finds an order for each. Its results do not depend on the number of threads.

mod attempt;
mod backbone;
pub(crate) mod blocks;
mod compiled;
mod driver;
mod effort;
mod options;
mod project;
mod race;
mod reduce;
mod tuning;

pub use compiled::Compiled;
pub use options::{Options, Order, Progress};
pub use project::project;
pub(crate) use project::project_traced;

use crate::bdd::Diagram;
use crate::error::{Error, Result};
use crate::problem::Problem;
use driver::Driver;
use tuning::*;

/// One BDD per independent component, or [`Error::Budget`].
pub fn whole(problem: &Problem, options: &Options) -> Result<Compiled> {
    on_threads(problem, options, || {
        let Some(mut driver) = Driver::run(problem, options, GENEROUS_NODES) else {
            return Ok(Compiled::unsatisfiable(problem.var_count()));
        };
        if let Some(limit) = driver.limit {
            return Err(limit.into());
        }
        Ok(driver.take_whole())
    })?
}

/// The one ROBDD of the problem, or [`Error::Budget`].
pub fn diagram(problem: &Problem, options: &Options) -> Result<Diagram> {
    Ok(whole(problem, options)?.to_diagram()?)
}

/// Work that was cancelled may have taken a fallback, so its result is dropped.
fn on_threads<T: Send>(
    problem: &Problem,
    options: &Options,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    let is_small = problem.cnf.literal_count() < MIN_PARALLEL_SIZE && problem.constraints.len() < 2;
    let threads = if is_small { 1 } else { options.threads };
    // Starting a thread takes longer than a small constraint, so a caller's pool of that size serves.
    let is_on_pool = rayon::current_thread_index().is_some();
    let result = if is_on_pool && rayon::current_num_threads() == threads {
        work()
    } else {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let fault = |error| Error::io("starting threads", std::io::Error::other(error));
        pool.map_err(fault)?.install(work)
    };
    options.budget().check()?;
    Ok(result)
}
