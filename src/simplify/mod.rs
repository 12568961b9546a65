//! Makes a formula easier to solve, and keeps only whether it is satisfiable.
//!
//! Three techniques reach what clause learning cannot: Gaussian elimination, sums of cardinality
//! constraints, and bucket elimination with BDDs. Each works under a budget of steps, from clauses
//! to clauses. A [`Witness`] turns a model of the result into a model of the input.
//!
//! ```
//! use longedge::{Cnf, Lit, Problem, simplify};
//!
//! let mut cnf = Cnf::new(3);
//! for clause in [[1, 2], [-1, 3], [-2, -3]] {
//!     cnf.add_clause(clause.into_iter().filter_map(Lit::from_dimacs));
//! }
//! let problem = Problem::from(cnf);
//! let simplified = simplify::simplify(&problem, &simplify::Options::default(), None)?;
//! assert_eq!(simplified.verdict(), Some(true));
//! assert!(problem.holds_under(&simplified.witness().extend(&[])?));
//! # Ok::<(), longedge::Error>(())
//! ```

mod budget;
mod cardinality;
mod clausal;
mod components;
mod eliminate;
mod gauss;
mod linear;
mod options;
mod parity;
mod plan;
mod primes;
mod structure;
mod sum;
mod units;
mod witness;
mod work;

pub use options::{Options, Report};
pub use witness::Witness;
pub(crate) use witness::{Condition, Repair, Test};
pub(crate) use work::Formula;

use crate::cnf::{Cnf, Var};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::proof::{Log, Proof};
use structure::Structure;
use work::Work;

/// A formula that is satisfiable exactly when its source is.
#[derive(Clone, Debug)]
pub struct Simplified {
    problem: Problem,
    witness: Witness,
    report: Report,
}

impl Simplified {
    /// The clauses, with the source's variable numbers, names, weights and projection.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The way back from its models to those of the source.
    pub fn witness(&self) -> &Witness {
        &self.witness
    }

    /// Whether the source is satisfiable, if simplifying has settled that.
    pub fn verdict(&self) -> Option<bool> {
        self.report.verdict
    }

    /// What each technique did.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// Simplifies a problem. The variables of its projection are kept like those of `options.keep`.
///
/// If the problem is refuted, `proof` receives a whole refutation. Otherwise it receives the steps
/// that lead to the result, and a solver's DRAT refutation of the result completes it.
pub fn simplify(problem: &Problem, options: &Options, proof: Option<Proof>) -> Result<Simplified> {
    let input = input_clauses(problem, proof.is_some())?;
    let mut log = Log::new(&input, proof);
    // Some checkers never forget a unit, so our variables stay clear of those a solver may add.
    log.skip_vars(input.literal_count());
    let kept = [&options.keep, problem.projection().unwrap_or_default()].concat();
    let (formula, witness, mut report) = run(problem, input, &kept, options, &mut log)?;
    log.finish()?;
    report.proof_clauses = log.added();

    let mut cnf = if report.unchanged { witness.clauses.clone() } else { formula.cnf };
    if report.verdict == Some(false) && cnf.var_count() > 0 {
        cnf = Cnf::new(cnf.var_count());
        [true, false].into_iter().for_each(|value| cnf.add_clause([Var::from_index(0).lit(value)]));
    }
    let remarks = vec![remark(&report, !kept.is_empty()).to_owned()];
    let problem = Problem { annotations: problem.annotations.clone(), remarks, ..Problem::from(cnf) };
    Ok(Simplified { problem, witness, report })
}

/// The clauses that stand for a problem.
pub(crate) fn input_clauses(problem: &Problem, for_proof: bool) -> Result<Cnf> {
    if for_proof && !problem.constraints.is_empty() {
        return Err(Error::Usage(
            "a proof needs an input of plain clauses, for a checker to read; write one with `longedge encode`".into(),
        ));
    }
    clausal::clauses_of(problem)
}

/// Runs the techniques. Afterwards the clauses that are live in `log` are those of the formula.
pub(crate) fn run(
    problem: &Problem,
    input: Cnf,
    kept: &[Var],
    options: &Options,
    log: &mut Log,
) -> Result<(Formula, Witness, Report)> {
    if let Some(var) = kept.iter().find(|var| var.index() >= problem.var_count()) {
        let count = problem.var_count();
        return Err(Error::Usage(format!("variable {var} cannot be kept: the input has {count} variables")));
    }
    let mut work = Work::new(&input, kept, options, log);
    work.propagate_units();
    reason(&mut work)?;
    if work.is_open() && options.elimination && eliminate::narrow(&mut work)? {
        // That may have laid bare constraints that were spread over gates.
        work.propagate_units();
        reason(&mut work)?;
    }
    if work.is_open() && options.elimination {
        eliminate::whole(&mut work)?;
    }
    let (formula, repairs, report) = work.finish();
    let witness =
        Witness { input_vars: problem.var_count(), all_vars: formula.cnf.var_count(), clauses: input, repairs };
    Ok((formula, witness, report))
}

/// Recovers constraints from the clauses, and draws conclusions from their sums.
fn reason(work: &mut Work) -> Result<()> {
    if !work.is_open() || !(work.options.parity || work.options.cardinality) {
        return Ok(());
    }
    let found = Structure::of(work);
    let changes = work.options.parity.then(|| parity::run(work, &found)).transpose()?;
    if work.options.cardinality && work.is_open() {
        cardinality::run(work, &found)?;
    }
    if let Some(changes) = changes.filter(|_| work.is_open()) {
        parity::apply(work, &found, changes)?;
    }
    Ok(())
}

fn remark(report: &Report, keeps: bool) -> &'static str {
    match report.verdict {
        Some(false) => "simplify: the input is unsatisfiable",
        _ if report.unchanged => "simplify: nothing gained, so these clauses have the input's models",
        Some(true) => "simplify: the input is satisfiable, and the witness gives a model",
        None if keeps => "simplify: the same models as the input on the kept variables only",
        None => "simplify: satisfiable exactly if the input is; models need the witness",
    }
}
