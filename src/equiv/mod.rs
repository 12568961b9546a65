//! Whether two problems have the same models.
//!
//! ```
//! use longedge::equiv::{self, Verdict};
//! use longedge::format::{self, Input, ReadOptions};
//!
//! let read = |text| format::read(Input::from_text("example", text), &ReadOptions::default());
//! let comparison = equiv::compare(&read("a -> b")?, &read("!b -> !a")?, &equiv::Options::default())?;
//! assert_eq!(comparison.verdict, Verdict::Equivalent);
//! # Ok::<(), longedge::Error>(())
//! ```

mod canonical;
mod entailment;
mod fingerprint;
mod pairing;

use self::pairing::Pairing;
use crate::cnf::Var;
use crate::compile;
use crate::error::{Error, Limit, Result};
use crate::problem::Problem;

/// How the functions are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The others in turn. It ends with a probable verdict only if no exact one fits the budget.
    #[default]
    Auto,
    /// Both BDDs in one order.
    Bdd,
    /// The embedded solver.
    Solver,
    /// Evaluation at random points of a prime field, for SDDs, BDDs and variable-partitioned graphs.
    Random,
}

/// Which variable of one problem stands for which of the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matching {
    /// By name if both have the same names, or if one names all that it uses and the other has
    /// those names too. Otherwise by number.
    #[default]
    Auto,
    /// By name. A name that only one problem has is a variable that the other ignores.
    Name,
    /// By number.
    Number,
}

/// Options for [`compare`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How the functions are compared.
    pub method: Method,
    /// How their variables are matched.
    pub matching: Matching,
    /// How BDDs are built. An order is over the first problem's variables. The solver's budget
    /// grows with `max_nodes`.
    pub compile: compile::Options,
}

/// What a comparison found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The functions are the same.
    Equivalent,
    /// The functions agree at random points, as different ones do with a chance below 2^−`bits`.
    ProbablyEquivalent {
        /// The error bound's exponent.
        bits: u32,
    },
    /// One holds and the other does not.
    Different {
        /// Values for the first problem's variables, then for those that only the second has.
        values: Vec<bool>,
        /// Whether the first problem is the one that holds.
        first_holds: bool,
    },
}

/// The result of [`compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// What was found.
    pub verdict: Verdict,
    /// The method that found it. It is never `Auto`.
    pub method: Method,
    /// How the variables were matched. It is never `Auto`.
    pub matching: Matching,
    /// The names of the variables, numbered as in a differing assignment, ascending.
    pub names: Vec<(Var, String)>,
    /// What a user should know about the matching.
    pub warnings: Vec<String>,
}

/// The solver's budgets before and after the BDDs have their turn, in bytes of proof per node.
const SOLVER_BUDGETS: [f64; 2] = [0.125, 16.0];

/// Compares the models of two problems. Projections and weights play no part.
///
/// If no method decides within its budget, the result is [`Error::Budget`].
pub fn compare(first: &Problem, second: &Problem, options: &Options) -> Result<Comparison> {
    let pairing = Pairing::new([first, second], options.matching)?;
    let (verdict, method) = decide(&pairing, options)?;
    let (matching, names, warnings) = (pairing.matching(), pairing.names(), pairing.warnings(options.matching));
    Ok(Comparison { verdict, method, matching, names, warnings })
}

fn decide(pairing: &Pairing, options: &Options) -> Result<(Verdict, Method)> {
    let mut probable = None;
    if matches!(options.method, Method::Auto | Method::Random) {
        match fingerprint::compare(pairing) {
            Ok(verdict @ Verdict::ProbablyEquivalent { .. }) => probable = Some((verdict, Method::Random)),
            Ok(verdict) => return Ok((verdict, Method::Random)),
            Err(error) if options.method == Method::Random => return Err(error),
            Err(_) => {}
        }
    }
    let [short, long] = SOLVER_BUDGETS.map(|bytes| Some((bytes * options.compile.node_budget() as f64) as u64));
    // A solver's budget, or none for BDDs.
    let attempts = match options.method {
        Method::Auto if probable.is_some() => vec![None, short],
        Method::Auto => vec![short, None, long],
        Method::Bdd => vec![None],
        Method::Solver => vec![long],
        Method::Random => vec![],
    };
    let mut limit = Limit::Steps;
    for attempt in attempts {
        let (method, difference) = match attempt {
            Some(budget) => (Method::Solver, entailment::difference(pairing, budget, &options.compile)),
            None => (Method::Bdd, canonical::difference(pairing, &options.compile)),
        };
        match difference {
            Ok(values) => return Ok((values.map_or(Verdict::Equivalent, |values| pairing.different(values)), method)),
            Err(Error::Budget(reached)) => limit = reached,
            Err(error) => return Err(error),
        }
    }
    probable.ok_or(limit.into())
}
