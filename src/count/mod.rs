//! Exact model counts: plain, projected and weighted.
//!
//! ```
//! use longedge::count;
//! use longedge::format::{self, Input, ReadOptions};
//!
//! let text = "p cnf 2 1\nc p weight 1 1/3 0\nc p weight -1 2/3 0\n1 2 0\n";
//! let problem = format::read(Input::from_text("example", text), &ReadOptions::default())?;
//! let mut options = count::Options::default();
//! assert_eq!(count::count(&problem, &options)?.to_string(), "4/3");
//! options.plain = true;
//! assert_eq!(count::count(&problem, &options)?.to_string(), "3");
//! # Ok::<(), longedge::Error>(())
//! ```

mod competition;
mod counter;
mod dyadic;
mod forest;
mod integer;
mod search;
mod shrink;
mod task;
mod tuning;
mod weighted;
mod weights;

use std::fmt;

use num_rational::BigRational;
use num_traits::{Signed, Zero};

pub use self::competition::{Competition, competition};
pub(crate) use self::counter::Counter;
use self::task::Task;
use self::tuning::REFUTING_STEPS;
use self::weights::Weights;
use crate::compile;
use crate::error::Result;
use crate::problem::Problem;
use crate::refute;

/// How models are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One pass over an SDD, a BDD dump or a variable-partitioned graph. Any other problem is cut
    /// into blocks, each counted by a search or a BDD. With a projection, the other methods take turns.
    #[default]
    Auto,
    /// One BDD per independent component.
    Bdd,
    /// A search that splits into components and remembers their counts.
    Search,
}

/// Options for [`count`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Ignore the problem's projection, weights and count factor.
    pub plain: bool,
    /// How to count.
    pub method: Method,
    /// How BDDs are built. The search's budget grows with `max_nodes` too.
    pub compile: compile::Options,
}

/// An exact count. It prints as an integer or, if it is weighted, as a reduced fraction `p/q`.
#[derive(Clone, Debug)]
pub struct Count {
    value: BigRational,
    weighted: bool,
    projected: bool,
    /// Whether there is a model, unless weights may have cancelled.
    satisfiable: Option<bool>,
    warnings: Vec<String>,
}

impl Count {
    /// The count, which is an integer unless it is weighted.
    pub fn value(&self) -> &BigRational {
        &self.value
    }

    /// Whether weights went into it, or a count factor that is no natural number.
    pub fn is_weighted(&self) -> bool {
        self.weighted
    }

    /// Whether it counts the assignments of a projection.
    pub fn is_projected(&self) -> bool {
        self.projected
    }

    /// What had to be assumed about the weights and the task.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn multiply(&mut self, factor: &BigRational) {
        self.weighted |= !factor.is_integer() || factor.is_negative();
        self.value = match self.weighted {
            true => &self.value * factor,
            // A product of fractions would look for common divisors, in quadratic time.
            false => (self.value.numer() * factor.numer()).into(),
        };
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value.numer())?;
        if self.weighted {
            write!(f, "/{}", self.value.denom())
        } else {
            Ok(())
        }
    }
}

/// Counts the models of a problem, or the assignments of its projection that extend to one.
///
/// With weights, each counts as the product of its literals' weights. A variable without weights
/// has 1 for both literals. If one literal has a weight w from 0 to 1 and the other has none, it
/// gets 1 − w, as in the model counting competition. The sum is multiplied by the count factor
/// that a preprocessor has left in the file.
pub fn count(problem: &Problem, options: &Options) -> Result<Count> {
    let shown = problem.projection().filter(|_| !options.plain);
    let weighted = !options.plain && !problem.annotations.weights.is_empty();
    let weights = if weighted {
        Weights::of(problem)?
    } else {
        Weights::default()
    };
    let task = Task {
        problem,
        shown,
        weights: &weights,
    };
    let total = match task.weigh_quickly(options)? {
        Some(total) => total,
        None => {
            // Shrinking can hide the structure that a parity or counting argument needs.
            let budget = options.compile.budget();
            let is_refuted = || refute::refutes(problem, &budget.lend(REFUTING_STEPS));
            let (problem, freed) = shrink::shrink(&task, &budget);
            Task {
                problem: &problem,
                ..task
            }
            .weigh(options, is_refuted)?
                >> freed
        }
    };
    let satisfiable = (!total.is_zero() || weights.are_positive()).then(|| !total.is_zero());
    let mut count = Count {
        value: weights.unscaled(total),
        weighted,
        projected: shown.is_some(),
        satisfiable,
        warnings: weights.warnings(),
    };
    if !options.plain {
        count.warnings.extend(competition::task_warning(problem));
        problem
            .annotations
            .factor
            .iter()
            .for_each(|factor| count.multiply(factor));
    }
    Ok(count)
}
