//! From constraints to BDDs.
//!
//! The compiler removes fixed and equivalent variables, splits the rest into independent
//! components, and finds an order for each. Its results do not depend on the number of threads.

// This module builds the BDD of one block. The schedule around it is in `plan`.
mod attempt;
mod effort;
mod options;
mod orders;
mod tuning;

pub use crate::plan::{Compiled, diagram, whole};
pub use crate::project::project;
pub(crate) use effort::{Effort, portion};
pub use options::{Options, Order, Progress};
pub(crate) use orders::{compile_as_stated, compile_block};
pub(crate) use tuning::{FRUGAL_NODES, GENEROUS_NODES};

use crate::error::{Error, Result};
use crate::problem::Problem;
use tuning::*;

/// Work that was cancelled may have taken a fallback, so its result is dropped.
pub(crate) fn on_threads<T: Send>(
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
