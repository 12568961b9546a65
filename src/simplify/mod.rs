//! Makes a formula easier to solve, and keeps only whether it is satisfiable.
//!
//! It runs Gaussian elimination, sums cardinality constraints and eliminates variables with BDDs,
//! each under a budget of steps. A [`Witness`] turns a model of the result into one of the input.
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

mod reduce;
mod whole;
mod witness;
pub(crate) mod witness_file;

pub(crate) use reduce::reduce;
pub use witness::Witness;

use crate::cnf::{Cnf, Var};
use crate::encode::{self, Encoding};
use crate::error::{Error, Result};
use crate::problem::{Problem, Remarks};
use crate::proof::{Log, Proof};
use crate::refute::Formula;
pub use crate::refute::{Options, Report};

/// A formula that is satisfiable exactly when its source is.
#[derive(Clone, Debug)]
pub struct Simplified {
    problem: Problem,
    witness: Witness,
    report: Report,
}

impl Simplified {
    /// The clauses, with the source's variable numbers, names, weights, projection and count factor.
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
    let input = input_clauses(problem, options, proof.is_some())?;
    let mut log = Log::new(&input, proof);
    // Some checkers never forget a unit, so our variables stay clear of those a solver may add.
    log.skip_vars(input.literal_count());
    let kept = [&options.keep, problem.projection().unwrap_or_default()].concat();
    let (mut formula, witness, mut report) = run(problem, input, &kept, options, &mut log)?;
    if log.is_active() && report.verdict.is_none() && !report.unchanged {
        keep_top_variable(&witness.clauses, &mut formula, &mut log);
    }
    log.finish()?;
    report.proof_clauses = log.added();

    let mut cnf = if report.unchanged {
        witness.clauses.clone()
    } else {
        formula.cnf
    };
    if report.verdict == Some(false) && cnf.var_count() > 0 {
        cnf = Cnf::new(cnf.var_count());
        [true, false]
            .into_iter()
            .for_each(|value| cnf.add_clause([Var::from_index(0).lit(value)]));
    }
    let remarks = Remarks {
        guarantees: None,
        notes: vec![remark(&report, !kept.is_empty()).to_owned()],
    };
    let problem = Problem {
        annotations: problem.annotations.clone(),
        remarks,
        ..Problem::from(cnf)
    };
    Ok(Simplified {
        problem,
        witness,
        report,
    })
}

/// Kissat numbers its own variables from the highest that occurs in a clause, and a checker may
/// still hold a unit on one of the input's. So the highest of those stays in use, in a weakened
/// copy of a clause: unlike a tautology, that is strict DIMACS.
fn keep_top_variable(input: &Cnf, formula: &mut Formula, log: &mut Log) {
    let highest = |cnf: &Cnf| cnf.literals().iter().map(|lit| lit.var()).max();
    if let Some(top) = highest(input).filter(|&top| Some(top) > highest(&formula.cnf))
        && let Some(&original) = formula.ids.first()
    {
        let weakened = [formula.cnf.clause(0), &[top.positive()]].concat();
        formula.ids.push(log.add(&weakened, &[original]));
        formula.cnf.add_clause(weakened);
    }
}

/// The clauses that stand for a problem: its own, or else its lean encoding.
pub(crate) fn input_clauses(problem: &Problem, options: &Options, for_proof: bool) -> Result<Cnf> {
    if problem.constraints.is_empty() {
        return Ok(problem.cnf.clone());
    } else if for_proof {
        return Err(Error::Usage(
            "a proof needs an input of plain clauses, for a checker to read; encode it first"
                .into(),
        ));
    }
    let mut lean = encode::Options {
        encoding: Encoding::Lean,
        ..encode::Options::default()
    };
    lean.compile.cancel = options.cancel.clone();
    Ok(encode::encode(problem, &lean)?.cnf().clone())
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
        return Err(Error::Usage(format!(
            "variable {var} cannot be kept: the input has {count} variables"
        )));
    }
    let (formula, repairs, report) =
        reduce(&input, kept, options, Some(encode::append_compact), log)?;
    let witness = Witness {
        input_vars: problem.var_count(),
        all_vars: formula.cnf.var_count(),
        clauses: input,
        repairs,
    };
    Ok((formula, witness, report))
}

fn remark(report: &Report, keeps: bool) -> &'static str {
    match report.verdict {
        Some(false) => "simplify: the input is unsatisfiable",
        _ if report.unchanged => {
            "simplify: nothing gained, so these clauses have the input's models"
        }
        Some(true) => "simplify: the input is satisfiable, and the witness gives a model",
        None if keeps => "simplify: the same models as the input on the kept variables only",
        None => "simplify: satisfiable exactly if the input is; models need the witness",
    }
}
