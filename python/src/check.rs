//! The library's checks, with their reports as tuples.

use longedge::check::{self, Claim, Outcome, Verdict};
use longedge::{BigUint, Cnf, Lit, Result};
use pyo3::prelude::*;

use crate::convert;
use crate::wait::interruptibly;

/// Whether to ask for the count, for consistency and for proofs, then the samples, their seed and
/// the most steps.
pub type Asked = (bool, bool, bool, Option<usize>, u64, Option<u64>);

/// Missed assignments, all of them, their quotient, and whether they were all counted.
type Share = (BigUint, BigUint, f64, bool);
/// A verdict, its counterexample and its share.
type Grade = (String, Option<Vec<i32>>, Option<Share>);

/// The outcome, each claim with its verdict, a counterexample, the text, the grades for conflicts
/// and for literals, and whether only the count fails.
pub type Report = (
    &'static str,
    Vec<(&'static str, String)>,
    Option<Vec<i32>>,
    String,
    [Grade; 2],
    bool,
);

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

/// Has `judge` check the clauses.
pub fn run(
    clauses: &Bound<'_, PyAny>,
    (count, consistency, require_proof, samples, seed, max_steps): Asked,
    judge: impl FnOnce(&Cnf, &check::Options) -> Result<check::Report> + Send + 'static,
) -> PyResult<Report> {
    let mut cnf = Cnf::default();
    (convert::clauses(clauses)?.into_iter()).for_each(|clause| cnf.add_clause(clause));
    let report = interruptibly(clauses.py(), None, move |compile| {
        let mut options = check::Options::default();
        (options.count, options.consistency) = (count, consistency);
        (options.require_proof, options.seed) = (require_proof, seed);
        options.samples = samples.unwrap_or(options.samples);
        options.max_steps = max_steps.unwrap_or(options.max_steps);
        options.compile = compile;
        judge(&cnf, &options)
    })?;
    let outcome = match report.outcome() {
        Outcome::Passed => "passed",
        Outcome::Failed => "failed",
        Outcome::Undecided => "undecided",
    };
    let claims = report.verdicts().iter();
    let claims = claims.map(|(claim, verdict)| (claim.name(), verdict.to_string()));
    let grade = |claim| {
        let verdict = report.verdict(claim).unwrap_or(&Verdict::NotClaimed);
        let share = report.share(claim);
        (
            verdict.to_string(),
            verdict.counterexample().map(numbers),
            share.map(|it| {
                (
                    it.missed().clone(),
                    it.assignments(),
                    it.fraction(),
                    it.is_exact(),
                )
            }),
        )
    };
    Ok((
        outcome,
        claims.collect(),
        report.counterexample().map(numbers),
        report.to_string(),
        [Claim::Conflicts, Claim::Consistency].map(grade),
        report.fails_only_the_count(),
    ))
}
