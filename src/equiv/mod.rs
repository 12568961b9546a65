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
mod counting;
mod entailment;
mod fingerprint;
mod pairing;

use self::pairing::{Pairing, Side};
use crate::cnf::Var;
use crate::compile;
use crate::error::{Error, Limit, Result};
use crate::problem::Problem;

/// How the functions are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whatever suits the problems, in turn. It ends with a probable verdict only if no exact one fits.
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
    /// those names too. OPB's `x7` is such a name. Otherwise by number.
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
    /// A word for the way in which it was found, for reports.
    pub decided_by: &'static str,
    /// How the variables were matched. It is never `Auto`.
    pub matching: Matching,
    /// The names of the variables, numbered as in a differing assignment, ascending.
    pub names: Vec<(Var, String)>,
    /// What a user should know about the matching.
    pub warnings: Vec<String>,
}

/// The nodes of the budget for each byte of proof in a short run of the solver.
const NODES_PER_SHORT_BYTE: u64 = 8;
/// The bytes of proof in a long run for each node of the budget.
const LONG_BYTES_PER_NODE: u64 = 16;
/// Beyond this many gate evaluations, BDDs get a try at finding a known difference first.
const QUICK_ROUNDING: usize = 1 << 24;
/// The fraction of the budget for that try.
const QUICK_SHARE: usize = 32;

/// Compares the models of two problems. Projections and weights play no part.
///
/// If no method decides within its budget, the result is [`Error::Budget`].
pub fn compare(first: &Problem, second: &Problem, options: &Options) -> Result<Comparison> {
    let pairing = Pairing::new([first, second], options.matching)?;
    let (verdict, decided_by) = decide(&pairing, options)?;
    let (matching, names, mut warnings) = (
        pairing.matching(),
        pairing.names(),
        pairing.warnings(options.matching),
    );
    if !matches!(verdict, Verdict::Different { .. }) {
        let one_sided = Side::BOTH.map(|side| pairing.one_sided(side, options.matching));
        warnings.extend(one_sided.into_iter().flatten());
    }
    Ok(Comparison {
        verdict,
        decided_by,
        matching,
        names,
        warnings,
    })
}

#[derive(Clone, Copy)]
enum Attempt {
    /// With so many bytes of proof.
    Solver(u64),
    /// With so many nodes.
    Bdd(usize),
    /// With the side that is a dump.
    Count(Side),
    Random,
}

fn decide(pairing: &Pairing, options: &Options) -> Result<(Verdict, &'static str)> {
    let nodes = options.compile.node_budget() as u64;
    let short = Attempt::Solver(nodes / NODES_PER_SHORT_BYTE);
    let long = Attempt::Solver(nodes.saturating_mul(LONG_BYTES_PER_NODE));
    let [bdd, quick_bdd] =
        [1, QUICK_SHARE].map(|share| Attempt::Bdd(options.compile.node_budget() / share));
    let attempts = match options.method {
        Method::Bdd => vec![bdd],
        Method::Solver => vec![long],
        Method::Random => vec![Attempt::Random],
        Method::Auto => match fingerprint::compare(pairing, QUICK_ROUNDING) {
            Ok(Verdict::ProbablyEquivalent { .. }) => vec![bdd, short, Attempt::Random],
            Ok(different) => return Ok((different, "random")),
            Err(Error::Budget(_)) => vec![quick_bdd, Attempt::Random],
            Err(_) => counting::dump_side(pairing)
                .map(Attempt::Count)
                .into_iter()
                .chain([short, bdd, long])
                .collect(),
        },
    };
    let exact = |values: Option<Vec<bool>>| {
        values.map_or(Verdict::Equivalent, |values| pairing.different(values))
    };
    let mut limit = Limit::Steps;
    for attempt in attempts {
        let (outcome, name) = match attempt {
            Attempt::Solver(budget) => (
                entailment::difference(pairing, budget, &options.compile).map(exact),
                "solver",
            ),
            Attempt::Bdd(nodes) => {
                let options = compile::Options {
                    max_nodes: Some(nodes),
                    ..options.compile.clone()
                };
                (canonical::difference(pairing, &options).map(exact), "bdd")
            }
            Attempt::Count(dump) => (
                counting::difference(pairing, dump, &options.compile).map(exact),
                "count",
            ),
            Attempt::Random => (fingerprint::compare(pairing, usize::MAX), "random"),
        };
        match outcome {
            Err(Error::Budget(reached)) if reached != Limit::Cancelled => limit = reached,
            outcome => return Ok((outcome?, name)),
        }
    }
    Err(limit.into())
}
