//! Judges an encoding against its input.
//!
//! Only the kernel says "proved". All else here makes certificates for it, or looks for
//! counterexamples. So a fault in the compiler or in a solver can make a check fail or stay
//! undecided, but never prove a false claim.

mod certify;
mod kernel;
mod report;
mod search;

pub use certify::certify;
pub use report::{Claim, Outcome, Report, Verdict};

pub use crate::certificate::Certificate;
use crate::cnf::{Cnf, Lit};
use crate::compile;
use crate::encode::Trace;
use crate::error::Result;
use crate::problem::{Consistency, Guarantees, Problem};
use kernel::{Direction, Proof, Rejection, Setting, Statement};

/// Options for [`check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Whether to check domain consistency where the encoding does not disclaim it.
    pub consistency: bool,
    /// Whether to check that a model extends in only one way, where the encoding does not disclaim it.
    pub count: bool,
    /// Demand domain consistency of the whole, whatever the encoding's comments say.
    pub whole: bool,
    /// Compare the models only on the variables of the input's projection.
    pub project: bool,
    /// Count a claim that is only sampled as undecided.
    pub require_proof: bool,
    /// The most assignments to sample, where no proof is found.
    pub samples: usize,
    /// The seed of the samples.
    pub seed: u64,
    /// The most steps for each proof.
    pub max_steps: u64,
    /// Without a certificate: the options that the encoding was compiled with. Others make large
    /// proofs fail to finish.
    pub compile: compile::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            consistency: true,
            count: true,
            whole: false,
            project: false,
            require_proof: false,
            samples: 200,
            seed: 0,
            max_steps: 2_000_000_000,
            compile: compile::Options::default(),
        }
    }
}

/// Checks that `encoded` has the models of `input`, each once, and is domain consistent.
///
/// An encoding whose opening comments disclaim consistency, or claim it per part, is held to what
/// they say, and the report says so.
pub fn check(input: &Problem, encoded: &Problem, options: &Options) -> Result<Report> {
    judge(input, encoded, None, options)
}

/// Like [`check`], from a certificate. A wrong one makes the check fail.
pub fn check_certified(
    input: &Problem,
    encoded: &Problem,
    certificate: &Certificate,
    options: &Options,
) -> Result<Report> {
    judge(input, encoded, Some(certificate), options)
}

fn judge(
    input: &Problem,
    encoded: &Problem,
    certificate: Option<&Certificate>,
    options: &Options,
) -> Result<Report> {
    let claims = encoded.guarantees();
    let mut caveats = Vec::from_iter((!claims.same_count).then_some("the count was not claimed"));
    let asked = Guarantees {
        same_count: options.count && claims.same_count,
        consistency: match &claims.consistency {
            _ if !options.consistency => Consistency::Nowhere,
            _ if options.whole => Consistency::Whole,
            stated => {
                caveats.extend(match stated {
                    Consistency::Whole => None,
                    Consistency::PerPart(_) => Some("domain consistency only within parts"),
                    Consistency::Nowhere => Some("domain consistency not checked"),
                });
                stated.clone()
            }
        },
        ..claims.clone()
    };
    let mut clauses = encoded.to_cnf()?;
    clauses.append(&Cnf::new(input.var_count()));
    let statement = Statement {
        input,
        encoding: &clauses,
        shown: match options.project {
            true => Some(input.required_projection()?),
            false => None,
        },
        parts: &asked.parts(clauses.clause_count()),
        max_steps: options.max_steps,
    };

    let mut verdicts = Vec::new();
    let mut fail = |claim, why| verdicts.push((claim, Verdict::Failed(why, None)));
    if encoded.var_count() < input.var_count() {
        let why = format!("it has {} of {}", encoded.var_count(), input.var_count());
        fail(Claim::Variables, why);
    }
    if let Some(why) = input
        .annotations
        .counting_difference(&encoded.annotations, input.var_count())
    {
        fail(Claim::Annotations, why);
    }
    let mut progress = Progress::new(&statement, options);
    if !asked.same_count {
        progress.one_extension = Verdict::NotClaimed;
    }
    if let Some(Err(Rejection::Wrong(why))) = certificate.map(|given| progress.verify(given)) {
        fail(Claim::Certificate, why);
    }
    if !progress.is_complete()
        && let Some(trace) = certify::retrace(&statement, &claims, options)
    {
        progress.attempt(trace);
    }
    if progress.models.contains(&Verdict::Undecided) {
        progress.attempt(Trace::default());
    }
    progress.search();

    let [mut gained, lost] = progress.models;
    if let (Verdict::Failed(why, _), true) = (&mut gained, claims.projected && !options.project) {
        why.push_str("; its comments speak of a projection, which counts only when asked for");
    }
    let all = |verdicts: Vec<_>| {
        verdicts
            .into_iter()
            .reduce(Verdict::and)
            .unwrap_or(Verdict::NotClaimed)
    };
    verdicts.extend([
        (Claim::NoModelGained, gained),
        (Claim::NoModelLost, lost),
        (Claim::OneExtension, progress.one_extension),
        match asked.consistency {
            Consistency::Whole => (Claim::Consistency, all(progress.parts)),
            Consistency::PerPart(_) => (Claim::ConsistencyPerPart, all(progress.parts)),
            Consistency::Nowhere => (Claim::Consistency, Verdict::NotClaimed),
        },
    ]);
    Ok(Report {
        verdicts,
        names: input.annotations.names.clone(),
        requires_proof: options.require_proof,
        caveats,
    })
}

/// The verdicts so far. Each goes from undecided to its last value.
struct Progress<'a> {
    statement: &'a Statement<'a>,
    options: &'a Options,
    /// For each of `DIRECTIONS`.
    models: [Verdict; 2],
    one_extension: Verdict,
    parts: Vec<Verdict>,
}

const DIRECTIONS: [Direction; 2] = [Direction::Backward, Direction::Forward];

impl<'a> Progress<'a> {
    fn new(statement: &'a Statement, options: &'a Options) -> Self {
        Self {
            statement,
            options,
            models: [Verdict::Undecided, Verdict::Undecided],
            one_extension: Verdict::Undecided,
            parts: vec![Verdict::Undecided; statement.parts.len()],
        }
    }

    fn say(&self, message: &str) {
        self.options.compile.report(|| message.to_owned());
    }

    fn is_complete(&self) -> bool {
        let all = self
            .models
            .iter()
            .chain([&self.one_extension])
            .chain(&self.parts);
        all.into_iter()
            .all(|verdict| matches!(verdict, Verdict::Proved | Verdict::NotClaimed))
    }

    /// Takes over all that the certificate proves, and returns the first fault in it.
    fn verify(&mut self, certificate: &Certificate) -> Proof {
        self.say("verifying a certificate");
        self.accept(&Setting::new(self.statement, certificate)?, certificate)
    }

    fn accept(&mut self, setting: &Setting, certificate: &Certificate) -> Proof {
        let found = kernel::verify(setting, certificate);
        let proofs = [
            found.no_model_gained,
            found.no_model_lost,
            found.one_extension,
        ];
        let verdicts = self.models.iter_mut().chain([&mut self.one_extension]);
        let mut outcome = Ok(());
        for (verdict, proof) in verdicts
            .chain(&mut self.parts)
            .zip(proofs.into_iter().chain(found.consistent))
        {
            match proof {
                Ok(true) if *verdict != Verdict::NotClaimed => *verdict = Verdict::Proved,
                Err(wrong @ Rejection::Wrong(_)) => outcome = outcome.and(Err(wrong)),
                _ => {}
            }
        }
        outcome
    }

    /// Makes a certificate from the trace. If the kernel rejects it, only the trace is to blame.
    fn attempt(&mut self, trace: Trace) {
        self.say("making a certificate");
        let (mut certificate, plan) = certify::outline(self.statement.input, trace);
        let Ok(setting) = Setting::new(self.statement, &certificate) else {
            return;
        };
        if !certify::schedule(&setting, &mut certificate) {
            // Its blocks still prove the other claims.
            certificate.equivalences.clear();
            return drop(self.accept(&setting, &certificate));
        }
        for (verdict, direction) in self.models.iter_mut().zip(DIRECTIONS) {
            if *verdict == Verdict::Undecided
                && let Some(values) = certify::derive(&setting, direction, &plan, &mut certificate)
            {
                *verdict = difference(direction, values);
            }
        }
        _ = self.accept(&setting, &certificate);
    }

    /// Judges the claims about the encoding alone that are still open.
    fn search(&mut self) {
        if self.one_extension == Verdict::Undecided {
            self.say("looking for a second extension");
            self.one_extension = search::one_extension(self.statement, self.options);
        }
        if self.parts.contains(&Verdict::Undecided) {
            self.say("looking for a literal that propagation misses");
            search::consistency(self.statement, self.options, &mut self.parts);
        }
    }
}

fn difference(direction: Direction, values: Vec<Lit>) -> Verdict {
    let why = match direction {
        Direction::Forward => "the input has a model that the encoding lacks",
        Direction::Backward => "the encoding has a model that the input lacks",
    };
    Verdict::Failed(why.to_owned(), Some(values))
}
