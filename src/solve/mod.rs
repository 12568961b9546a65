//! Decides a problem: simplifies it, and hands what is left to a solver.
//!
//! No solver is trusted with a model: each is checked against the problem as it was read.
//!
//! ```
//! use longedge::solve::{self, Answer};
//! use longedge::{Cnf, Lit, Problem};
//!
//! let mut cnf = Cnf::new(2);
//! for clause in [[1, 2], [-1, 2], [-1, -2]] {
//!     cnf.add_clause(clause.into_iter().filter_map(Lit::from_dimacs));
//! }
//! let solved = solve::solve(&Problem::from(cnf), &solve::Options::default(), None)?;
//! assert_eq!(solved.answer(), &Answer::Satisfiable(vec![false, true]));
//! # Ok::<(), longedge::Error>(())
//! ```

mod answer;
mod backend;
mod external;
mod models;
mod process;
pub(crate) mod solution;
mod timer;

use std::io::BufReader;
use std::time::Duration;

pub use answer::Answer;
pub use models::{Models, models};

use crate::error::{Error, Limit, Result};
use crate::problem::Problem;
use crate::proof::{self, Log, Proof};
use crate::simplify::{self, Report, Witness};
use backend::Backend;
use timer::Timer;

/// How to solve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to simplify first. Its `cancel` flag ends the solving too.
    pub simplify: simplify::Options,
    /// A program and its arguments, to run in place of the embedded solver.
    ///
    /// In an argument, `{input}` stands for the formula's path, `{proof}` for where to write DRAT,
    /// and `{result}` for where to write the answer if not to standard output. The first two are
    /// appended if they are needed and missing. The formula is also the standard input.
    pub solver: Option<Vec<String>>,
    /// After this long, the answer is unknown.
    pub time_limit: Option<Duration>,
}

/// An answer, and how it came about.
#[derive(Clone, Debug)]
pub struct Solved {
    answer: Answer,
    report: Report,
}

impl Solved {
    /// The verdict, with a model over all of the problem's variables if there is one.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// What simplifying did.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// Decides a problem. What `proof` receives is a refutation of it if the answer is unsatisfiable,
/// and of no use otherwise.
pub fn solve(problem: &Problem, options: &Options, proof: Option<Proof>) -> Result<Solved> {
    let timer = Timer::start(options);
    let mut report = Report::default();
    let answer = match decide(problem, options, proof, &timer, &mut report) {
        Err(Error::Budget(Limit::Cancelled)) => Answer::Unknown,
        answer => answer?,
    };
    Ok(Solved { answer, report })
}

fn decide(
    problem: &Problem,
    options: &Options,
    proof: Option<Proof>,
    timer: &Timer,
    report: &mut Report,
) -> Result<Answer> {
    let simplifying = simplifying(options, timer);
    let input = simplify::input_clauses(problem, &simplifying, proof.is_some())?;
    let mut log = Log::new(&input, proof);
    let (formula, witness);
    (formula, witness, *report) = simplify::run(problem, input, &[], &simplifying, &mut log)?;
    let answer = match report.verdict {
        Some(true) => Answer::Satisfiable(Vec::new()),
        Some(false) => Answer::Unsatisfiable,
        None => {
            let mut backend = Backend::new(&formula.cnf, options, timer.flag(), log.is_active())?;
            let answer = backend.solve(&[])?;
            if answer == Answer::Unsatisfiable
                && let Some(drat) = backend.into_proof()?
            {
                proof::import(
                    BufReader::with_capacity(1 << 16, drat),
                    &formula.cnf,
                    &formula.ids,
                    &mut log,
                    timer.flag(),
                )?;
            }
            answer
        }
    };
    log.finish()?;
    report.proof_clauses = log.added();
    match answer {
        Answer::Satisfiable(model) => Ok(Answer::Satisfiable(checked(problem, &witness, &model)?)),
        other => Ok(other),
    }
}

fn simplifying(options: &Options, timer: &Timer) -> simplify::Options {
    let mut simplifying = options.simplify.clone();
    simplifying.cancel = Some(timer.flag().clone());
    // The embedded solver has no preprocessor of its own.
    simplifying.eager |= options.solver.is_none();
    simplifying
}

/// The problem's model that a model of the simplified formula leads to.
fn checked(problem: &Problem, witness: &Witness, model: &[bool]) -> Result<Vec<bool>> {
    let extended = witness
        .extend(model)
        .ok()
        .filter(|extended| problem.holds_under(extended));
    extended.ok_or_else(false_model)
}

fn false_model() -> Error {
    Error::input("its model does not satisfy the formula").in_file("the solver")
}
