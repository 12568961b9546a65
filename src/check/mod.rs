//! Judges an encoding against its input.
//!
//! Only the kernel says "proved". All else here makes certificates for it, or looks for
//! counterexamples. So a fault in the compiler or in a solver can make a check fail or stay
//! undecided, but never prove a false claim.

mod certify;
mod kernel;
mod progress;
mod projection;
mod report;
mod search;
mod share;
mod view;

pub use certify::certify;
pub use report::{Claim, Outcome, Report, Verdict};
pub use share::Share;
pub(crate) use view::Frame;

pub use crate::certificate::Certificate;
use crate::compile;
use crate::error::{Error, Result};
use crate::problem::{Consistency, Guarantees, Problem};
use progress::{CONFLICTS, COUNT, LITERALS, LOST, News, Progress};
use view::{Seats, View};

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
/// The input's variables are the encoding's first, unless the names of both say otherwise. An
/// encoding whose opening comments claim less is held to what they say, and the report says so.
pub fn check(input: &Problem, encoded: &Problem, options: &Options) -> Result<Report> {
    Case::new(input, encoded, None).judge(options, &mut |_| ())
}

/// Like [`check`], from a certificate. A wrong one makes the check fail.
pub fn check_certified(
    input: &Problem,
    encoded: &Problem,
    certificate: &Certificate,
    options: &Options,
) -> Result<Report> {
    Case::new(input, encoded, Some(certificate)).judge(options, &mut |_| ())
}

/// What is to be judged.
pub(crate) struct Case<'a> {
    input: &'a Problem,
    encoded: &'a Problem,
    certificate: Option<&'a Certificate>,
    pub(crate) frame: Frame,
    /// What the caller has found already.
    pub(crate) known: Vec<(Claim, Verdict)>,
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        input: &'a Problem,
        encoded: &'a Problem,
        certificate: Option<&'a Certificate>,
    ) -> Self {
        Self {
            input,
            encoded,
            certificate,
            frame: Frame::default(),
            known: Vec::new(),
        }
    }

    /// `listener` gets the lines of the report as they become known, all but its conclusion.
    pub(crate) fn judge(
        mut self,
        options: &Options,
        listener: &mut dyn FnMut(&str),
    ) -> Result<Report> {
        let mut known = std::mem::take(&mut self.known);
        let Self {
            input,
            encoded,
            frame,
            ..
        } = &self;
        let (asked, caveats) = asked(encoded.guarantees(), options);
        if !encoded.constraints.is_empty() && asked.consistency != Consistency::Nowhere {
            return Err(Error::input(
                "the encoding has XOR lines or other constraints that are not clauses, on which solvers \
                 propagate in different ways; write them as clauses, or do not ask for domain consistency",
            ));
        }
        let seats = Seats::of(input, encoded, frame)?;
        let (view, annotations) = View::new(input, encoded, &seats, frame, options.project)?;
        let mut report = Report::new(view.names.clone(), options.require_proof);
        (report.caveats, report.warnings) = (caveats, seats.warnings);

        let failure = |claim, why: Option<String>| Some((claim, Verdict::Failed(why?, None)));
        known.extend(failure(Claim::Variables, seats.missing));
        let difference = input
            .annotations
            .counting_difference(&annotations, input.var_count());
        known.extend(failure(Claim::Annotations, difference));
        let premise = projection::verify(input, options)?;
        known.extend((premise != Verdict::Proved).then(|| (Claim::Projection, premise.clone())));
        let mut tell = |mut news: News| {
            if let News::Verdict(claim @ (Claim::NoModelGained | Claim::NoModelLost), verdict) =
                &mut news
            {
                match verdict {
                    _ if premise != Verdict::Proved => *verdict = Verdict::Undecided,
                    Verdict::Failed(why, _)
                        if *claim == Claim::NoModelGained
                            && asked.projected
                            && !options.project =>
                    {
                        why.push_str("; its comments speak of a projection, which counts only when asked for");
                    }
                    _ => {}
                }
            }
            listener(&report.add(news));
        };
        known
            .into_iter()
            .for_each(|(claim, verdict)| tell(News::Verdict(claim, verdict)));
        run(&view, &asked, self.certificate, frame, options, &mut tell);
        Ok(report)
    }
}

/// The guarantees that a file is held to, and what is left out on the word of its comments.
fn asked(stated: Guarantees, options: &Options) -> (Guarantees, Vec<&'static str>) {
    let mut caveats = Vec::from_iter((!stated.same_count).then_some("the count was not claimed"));
    let consistency = match &stated.consistency {
        _ if !options.consistency => Consistency::Nowhere,
        _ if options.whole => Consistency::Whole,
        consistency => {
            caveats.extend(match consistency {
                Consistency::Whole => None,
                Consistency::PerPart(_) => Some("domain consistency only within parts"),
                Consistency::Nowhere => Some("domain consistency not checked"),
            });
            consistency.clone()
        }
    };
    let asked = Guarantees {
        same_count: options.count && stated.same_count,
        consistency,
        ..stated
    };
    (asked, caveats)
}

fn run(
    view: &View,
    asked: &Guarantees,
    certificate: Option<&Certificate>,
    frame: &Frame,
    options: &Options,
    tell: &mut dyn FnMut(News),
) {
    let parts = asked.parts(view.encoding.clause_count());
    let (statement, hidden) = (
        view.statement(&parts, options.max_steps),
        view.hidden_in_use(),
    );
    if hidden.is_empty() {
        return Progress::new(view, &statement, asked, options, tell).run(certificate);
    }

    // The encoding has hidden variables too. It may give them other values than the input does, so
    // with equal values a proof counts, and a failure does not. If they are the base's, it must
    // allow all values, so not even the proof counts.
    let is_shared = hidden[0].index() < frame.base_vars;
    let mut tell_final = |news| match news {
        News::Verdict(Claim::NoModelGained | Claim::OneExtension | Claim::Certificate, _) => {
            tell(news)
        }
        News::Verdict(_, Verdict::Proved | Verdict::NotClaimed) => tell(news),
        _ => {}
    };
    let mut first = Progress::new(view, &statement, asked, options, &mut tell_final);
    if is_shared {
        first.skip(LOST);
    }
    first.run(certificate);
    let mut is_left = first
        .verdicts
        .map(|it| !matches!(it, Verdict::Proved | Verdict::NotClaimed));
    is_left[LOST] |= is_shared;

    let view = view.apart(&hidden, frame.base_vars);
    let statement = view.statement(&parts, options.max_steps);
    let mut second = Progress::new(&view, &statement, asked, options, tell);
    let left = [LOST, LITERALS, CONFLICTS]
        .into_iter()
        .filter(|&at| !is_left[at]);
    left.chain([progress::GAINED, COUNT])
        .for_each(|at| second.skip(at));
    second.run(None);
}
