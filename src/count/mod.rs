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

mod dyadic;
mod weighted;
mod weights;

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;

use self::weights::Weights;
use crate::compile;
use crate::error::Result;
use crate::ite::IteGraph;
use crate::problem::Problem;

/// Options for [`count`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Ignore the problem's projection and weights.
    pub plain: bool,
    /// How BDDs are built, where they are needed.
    pub compile: compile::Options,
}

/// An exact count. It prints as an integer or, if it is weighted, as a reduced fraction `p/q`.
#[derive(Clone, Debug)]
pub struct Count {
    value: BigRational,
    weighted: bool,
    projected: bool,
    node_count: usize,
    warnings: Vec<String>,
}

impl Count {
    /// The count, which is an integer unless it is weighted.
    pub fn value(&self) -> &BigRational {
        &self.value
    }

    /// Whether weights went into it.
    pub fn is_weighted(&self) -> bool {
        self.weighted
    }

    /// Whether it counts the assignments of a projection.
    pub fn is_projected(&self) -> bool {
        self.projected
    }

    /// The inner nodes of the BDDs that were built and counted.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// What had to be assumed about the weights.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value.numer())?;
        if self.weighted { write!(f, "/{}", self.value.denom()) } else { Ok(()) }
    }
}

/// Counts the models of a problem, or the assignments of its projection that extend to one.
///
/// With weights, each counts as the product of its literals' weights. A variable without weights
/// has 1 for both literals. If one literal has a weight w from 0 to 1 and the other has none, it
/// gets 1 − w, as in the model counting competition.
///
/// SDDs, BDD dumps and variable-partitioned ITE graphs are counted as they are, within any budget.
pub fn count(problem: &Problem, options: &Options) -> Result<Count> {
    let projection = problem.projection().filter(|_| !options.plain);
    let weighted = !options.plain && !problem.annotations.weights.is_empty();
    let weights = if weighted { Weights::of(problem)? } else { Weights::default() };
    let hidden = projection.map_or(0, |shown| problem.var_count() - shown.len());

    let (total, node_count) = if hidden == 0 {
        weigh(problem, &weights, &options.compile)?
    } else {
        weigh(&compile::project(problem, &options.compile)?, &weights, &options.compile)?
    };
    // Projection leaves the hidden variables free, so each has doubled the total.
    let value = weights.unscaled(total >> hidden);
    Ok(Count { value, weighted, projected: projection.is_some(), node_count, warnings: weights.warnings() })
}

/// The sum of the scaled weights of all models, and the BDD nodes that it took.
fn weigh(problem: &Problem, weights: &Weights, options: &compile::Options) -> Result<(BigInt, usize)> {
    let direct = IteGraph::of(problem).and_then(|graph| match weights.is_empty() {
        true => Some(dyadic::count(&graph, problem.var_count()).into()),
        false => weighted::of_graph(&graph, weights, problem.var_count()),
    });
    if let Some(total) = direct {
        return Ok((total, 0));
    }
    let compiled = compile::whole(problem, options)?;
    let total = if weights.is_empty() { compiled.count().into() } else { weighted::of_compiled(&compiled, weights) };
    Ok((total, compiled.node_count()))
}
