//! Cross-checks an encoding against its input, with the embedded solver.
//!
//! What is judged is the clauses given, against the input as it was read. The input is compiled
//! afresh only to suggest lemmas and witnesses, and each of those is proved before it counts, so
//! a fault in the compiler can make a check fail or stay undecided, but never pass.

mod cover;
mod hints;
mod induction;
mod local;
mod models;
mod prover;
mod refutation;
mod report;
mod sample;
mod small;
mod witness;

pub use report::{Outcome, Report};

use crate::cnf::Cnf;
use crate::compile;
use crate::encode::{Claims, Consistency};
use crate::error::Result;
use crate::problem::Problem;
use models::Case;
use report::{Claim, Verdict};

/// Options for [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to check domain consistency where the encoding does not disclaim it.
    pub consistency: bool,
    /// The most assignments to sample, where there are too many to try all.
    pub samples: usize,
    /// The seed of the samples.
    pub seed: u64,
    /// The most steps of propagation for each claim. The solver's budget grows with it.
    pub max_steps: u64,
    /// The options that the encoding was compiled with. Others make large proofs fail to finish.
    pub compile: compile::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            consistency: true,
            samples: 200,
            seed: 0,
            max_steps: 2_000_000_000,
            compile: compile::Options::default(),
        }
    }
}

/// Checks that `encoded` has the models of `input`, each once, and is domain consistent.
///
/// An encoding whose opening comments claim less, or claim it per part, is held to what they say.
pub fn check(input: &Problem, encoded: &Problem, options: &Options) -> Result<Report> {
    let mut claims = Claims::from_remarks(&encoded.remarks);
    if !options.consistency {
        claims.consistency = Consistency::Nowhere;
    }
    let mut clauses = encoded.to_cnf()?;
    clauses.append(&Cnf::new(input.var_count()));
    let mut report = Report::new(input);
    if encoded.var_count() < input.var_count() {
        report.add(
            Claim::Variables,
            Verdict::Failed(
                format!("it has {} of {}", encoded.var_count(), input.var_count()),
                None,
            ),
        );
    }

    let case = Case::new(input, &clauses, &claims, options);
    options
        .compile
        .report(|| "proving that the encoding has no model too many".to_owned());
    report.add(Claim::NoModelGained, case.no_model_gained()?);
    options
        .compile
        .report(|| "proving that the encoding has lost no model".to_owned());
    report.add(Claim::NoModelLost, case.no_model_lost()?);
    drop(case);

    options.compile.report(|| "trying assignments".to_owned());
    let [extension, consistency] =
        local::judge(&clauses, input.var_count(), &claims.consistency, options);
    report.add(Claim::OneExtension, extension);
    let per_part = matches!(claims.consistency, Consistency::PerPart(_));
    report.add(
        if per_part {
            Claim::ConsistencyPerPart
        } else {
            Claim::Consistency
        },
        consistency,
    );
    Ok(report)
}
