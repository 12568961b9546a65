//! The order of the attempts: the cheap ones first, and each only on what is still open.
//!
//! Invariant: a verdict goes from undecided to its last value, and is told once.

use itertools::Itertools;

use super::kernel::{self, Direction, Proof, Rejection, Setting, Statement};
use super::search::{self, Comparison, Components, Counter, Fault, Finding, Tries};
use super::view::View;
use super::{Claim, Options, Share, Verdict, certify};
use crate::certificate::Certificate;
use crate::encode::Trace;
use crate::problem::{Consistency, Guarantees};

/// The fractions of the steps of a proof that a search gets at first, next, and in the end. A step
/// of a search takes about ten times as long as one of a proof.
const QUICK: u64 = 1 << 12;
const MEDIUM: u64 = 1 << 9;
const FULL: u64 = 1 << 4;
/// At first a solver also gets this many steps for each literal, so that an easy file of any size
/// needs no more.
const STEPS_PER_LITERAL: u64 = 64;
/// The dives before any proof is tried. They find most misses.
const FIRST_DIVES: usize = 32;
const FIRST_SAMPLES: usize = 4;

/// The places of the verdicts.
pub(super) const GAINED: usize = 0;
pub(super) const LOST: usize = 1;
pub(super) const COUNT: usize = 2;
pub(super) const LITERALS: usize = 3;
pub(super) const CONFLICTS: usize = 4;

/// What has become known.
pub(super) enum News {
    Verdict(Claim, Verdict),
    /// With the failure under the shortest assignment in it.
    Share(Claim, Share, Option<Verdict>),
}

pub(super) struct Progress<'a> {
    view: &'a View<'a>,
    statement: &'a Statement<'a>,
    asked: &'a Guarantees,
    options: &'a Options,
    pub(super) verdicts: [Verdict; 5],
    is_told: [bool; 5],
    /// For each part, whether a certificate has proved it.
    is_proved: Vec<bool>,
    comparison: Option<Comparison<'a>>,
    components: Option<Components<'a>>,
    counter: Option<Counter>,
    /// For conflicts and for literals, until they are told.
    shares: Option<[(Share, Option<Verdict>); 2]>,
    is_counted: bool,
    listener: &'a mut dyn FnMut(News),
}

impl<'a> Progress<'a> {
    pub(super) fn new(
        view: &'a View<'a>,
        statement: &'a Statement<'a>,
        asked: &'a Guarantees,
        options: &'a Options,
        listener: &'a mut dyn FnMut(News),
    ) -> Self {
        let is_whole = asked.consistency == Consistency::Whole;
        let is_asked = [
            true,
            true,
            asked.same_count,
            !statement.parts.is_empty(),
            is_whole,
        ];
        Self {
            view,
            statement,
            asked,
            options,
            verdicts: is_asked.map(|it| {
                if it {
                    Verdict::Undecided
                } else {
                    Verdict::NotClaimed
                }
            }),
            is_told: [false; 5],
            is_proved: vec![false; statement.parts.len()],
            comparison: None,
            components: None,
            counter: None,
            shares: None,
            is_counted: !is_whole,
            listener,
        }
    }

    /// Leaves a claim to another run.
    pub(super) fn skip(&mut self, at: usize) {
        (self.verdicts[at], self.is_told[at]) = (Verdict::NotClaimed, true);
    }

    pub(super) fn run(&mut self, certificate: Option<&Certificate>) {
        if let Some(Err(Rejection::Wrong(why))) = certificate.map(|given| self.verify(given)) {
            (self.listener)(News::Verdict(
                Claim::Certificate,
                Verdict::Failed(why, None),
            ));
        }
        self.tell();
        let is_ours = self.asked.origin.is_some();
        if is_ours {
            self.retrace();
        }
        let [quick, medium, full] = [QUICK, MEDIUM, FULL].map(|it| self.statement.max_steps / it);
        let size =
            self.statement.encoding.literal_count() + self.statement.input.cnf.literal_count();
        let linear = (quick + STEPS_PER_LITERAL * size as u64).min(self.statement.max_steps);
        let has_added = self.statement.encoding.var_count() > self.statement.input.var_count();

        // This round takes a moment, so its verdicts are told together, in their usual order.
        self.sample_extensions(false, linear);
        self.dive(FIRST_DIVES.min(self.options.samples), linear);
        if !has_added {
            self.solve(linear);
        }
        // Added variables mostly show which order they were made in.
        let tries = if has_added { Tries::First } else { Tries::All };
        self.compare(tries, quick);
        self.propagate(tries, quick);
        self.count(quick);
        self.find_extension(quick);
        self.tell();

        self.stages(&[
            &|this| this.dive(this.options.samples, medium),
            &|this| {
                if has_added {
                    this.compare(Tries::First, medium)
                }
            },
            &|this| this.solve(medium),
            &|this| this.find_extension(medium),
        ]);
        // For the count alone, the solver is the better bet.
        let needs_models = self.is_open(GAINED) || self.is_open(LOST);
        let compare = |this: &mut Self, is_due: bool| {
            if is_due {
                this.compare(Tries::First, full / 5);
                this.compare(Tries::Others, medium / 2);
            }
        };
        self.stages(&[
            &|this| compare(this, needs_models),
            &|this| {
                if !has_added {
                    this.propagate(Tries::First, medium)
                }
            },
            &|this| this.test(false, this.worth(4 * full, has_added)),
            &|this| this.propagate(Tries::First, this.worth(full / 3, has_added)),
            &|this| this.propagate(Tries::Others, medium / 2),
            // The comments of one of our own files may have been stripped.
            &|this| {
                if !is_ours && this.verdicts.iter().all(|it| !it.is_failed()) {
                    this.retrace()
                }
            },
            &|this| {
                this.solve(if has_added && !is_ours {
                    full
                } else {
                    this.statement.max_steps
                })
            },
            &|this| this.find_extension(full),
            &|this| compare(this, !needs_models),
            &|this| this.test(true, this.worth(full, has_added)),
            &|this| this.count(this.worth(full / 2, has_added)),
            &|this| this.sample_extensions(true, full / 4),
            &|this| this.dive(this.options.samples, full),
            &|this| this.sample_shares(full / 4),
            &|this| this.take_components(true),
        ]);
        (0..self.verdicts.len()).for_each(|at| self.tell_one(at));
        self.tell();
    }

    fn stages(&mut self, stages: &[&dyn Fn(&mut Self)]) {
        for stage in stages {
            if self.options.compile.budget().check().is_ok() {
                stage(self);
                self.tell();
            }
        }
    }

    /// The steps for grading propagation. Once the check has failed, that is only for information,
    /// and of most interest for an encoding that adds variables and has the right models.
    fn worth(&self, steps: u64, has_added: bool) -> u64 {
        match [GAINED, LOST, LITERALS].map(|at| self.verdicts[at].is_failed()) {
            [false, false, false] => steps,
            [false, false, true] if has_added => steps / 4,
            _ => steps / 32,
        }
    }

    fn is_open(&self, at: usize) -> bool {
        self.verdicts[at] == Verdict::Undecided
    }

    /// Whether one of the claims is open. If so, it says that this work starts.
    fn starts(&self, claims: &[usize], work: &str) -> bool {
        let open = claims.iter().filter(|&&at| self.is_open(at));
        let names = open.map(|&at| self.claim(at).name()).join(", ");
        if !names.is_empty() {
            self.options
                .compile
                .report(|| format!("{work}; open: {names}"));
        }
        !names.is_empty()
    }

    fn claim(&self, at: usize) -> Claim {
        match at {
            GAINED => Claim::NoModelGained,
            LOST => Claim::NoModelLost,
            COUNT => Claim::OneExtension,
            CONFLICTS => Claim::Conflicts,
            _ if matches!(self.asked.consistency, Consistency::PerPart(_)) => {
                Claim::ConsistencyPerPart
            }
            _ => Claim::Consistency,
        }
    }

    fn take(&mut self, at: usize, finding: Finding) {
        if self.is_open(at) {
            self.verdicts[at] = finding.unwrap_or_else(|fault| self.view.failure(fault));
        }
    }

    fn tell(&mut self) {
        for at in 0..self.verdicts.len() {
            let is_next = self.is_told[..at].iter().all(|&is_told| is_told);
            if !self.is_open(at) && (is_next || self.verdicts[at] != Verdict::NotClaimed) {
                self.tell_one(at);
            }
        }
        let shares = self
            .shares
            .take_if(|_| self.is_told[LITERALS] && self.is_told[CONFLICTS]);
        for (at, (share, shortest)) in shares
            .into_iter()
            .flat_map(|it| [CONFLICTS, LITERALS].into_iter().zip(it).rev())
        {
            let claim = self.claim(at);
            (self.listener)(News::Share(claim, share, shortest));
        }
    }

    fn tell_one(&mut self, at: usize) {
        let (claim, verdict) = (self.claim(at), self.verdicts[at].clone());
        // Of our own encodings, the stronger claim says it all.
        let is_implied = self.asked.origin.is_some() && self.verdicts[LITERALS] == Verdict::Proved;
        let is_needless = at == CONFLICTS && (is_implied || verdict == Verdict::NotClaimed);
        if !std::mem::replace(&mut self.is_told[at], true) && !is_needless {
            (self.listener)(News::Verdict(claim, verdict));
        }
    }

    /// Takes over all that the certificate proves, and returns the first fault in it.
    fn verify(&mut self, certificate: &Certificate) -> Proof {
        self.options
            .compile
            .report(|| "verifying a certificate".to_owned());
        self.accept(&Setting::new(self.statement, certificate)?, certificate)
    }

    fn accept(&mut self, setting: &Setting, certificate: &Certificate) -> Proof {
        let found = kernel::verify(setting, certificate);
        let proofs = [
            found.no_model_gained,
            found.no_model_lost,
            found.one_extension,
        ];
        let mut proved = Vec::from_iter(proofs.iter().positions(|it| matches!(it, Ok(true))));
        for (is_proved, proof) in self.is_proved.iter_mut().zip(&found.consistent) {
            *is_proved |= matches!(proof, Ok(true));
        }
        if !self.is_proved.contains(&false) {
            proved.extend([LITERALS, CONFLICTS]);
        }
        proved
            .into_iter()
            .for_each(|at| self.take(at, Ok(Verdict::Proved)));
        let mut all = proofs.into_iter().chain(found.consistent);
        all.find(|it| matches!(it, Err(Rejection::Wrong(_))))
            .transpose()
            .map(drop)
    }

    fn retrace(&mut self) {
        if self.starts(&[GAINED, LOST, COUNT, LITERALS], "encoding the input again")
            && let Some(trace) = certify::retrace(self.statement, self.asked, self.options)
        {
            self.attempt(trace, self.statement.max_steps);
        }
    }

    fn solve(&mut self, steps: u64) {
        if self.starts(&[GAINED, LOST], "asking a solver") {
            self.attempt(Trace::default(), steps);
        }
    }

    /// Makes a certificate from the trace. If the kernel rejects it, only the trace is to blame.
    pub(super) fn attempt(&mut self, trace: Trace, max_steps: u64) {
        let (mut certificate, plan) = certify::outline(self.statement.input, trace);
        let statement = Statement {
            max_steps,
            ..*self.statement
        };
        let Ok(setting) = Setting::new(&statement, &certificate) else {
            return;
        };
        if !certify::schedule(&setting, &mut certificate) {
            // Its blocks still prove the other claims.
            certificate.equivalences.clear();
            return drop(self.accept(&setting, &certificate));
        }
        let directions = [
            (GAINED, Direction::Backward, Fault::Gained as fn(_) -> _),
            (LOST, Direction::Forward, Fault::Lost),
        ];
        for (at, direction, fault) in directions {
            if self.is_open(at)
                && let Some(values) = certify::derive(&setting, direction, &plan, &mut certificate)
            {
                self.take(at, Err(fault(values)));
            }
        }
        _ = self.accept(&setting, &certificate);
    }

    fn compare(&mut self, tries: Tries, steps: u64) {
        if !self.starts(
            &[GAINED, LOST, COUNT],
            "building the BDD of the encoding's models",
        ) {
            return;
        }
        let wanted = [GAINED, LOST, COUNT].map(|at| self.is_open(at));
        self.comparison =
            (self.comparison.take()).or_else(|| Comparison::new(self.statement, steps));
        if let Some(comparison) = &mut self.comparison {
            comparison.run(wanted, tries, steps);
            for (at, finding) in comparison.findings.clone().into_iter().enumerate() {
                self.take(at, finding);
            }
        }
    }

    fn find_extension(&mut self, steps: u64) {
        if self.starts(&[COUNT], "looking for a second extension") {
            self.take(COUNT, search::second_extension(self.statement, steps));
        }
    }

    /// Until the last stage, a few samples only look for a failure.
    fn sample_extensions(&mut self, is_last: bool, steps: u64) {
        if self.starts(&[COUNT], "sampling extensions") {
            let samples = if is_last {
                self.options.samples
            } else {
                FIRST_SAMPLES
            };
            let finding =
                search::sample_extensions(self.statement, samples, self.options.seed, steps);
            if is_last || finding.is_err() {
                self.take(COUNT, finding);
            }
        }
    }

    fn on_components(&mut self, work: &str, run: impl FnOnce(&mut Components)) {
        if self.starts(&[LITERALS, CONFLICTS], work) {
            let parts = self.statement.parts.iter().zip(&self.is_proved);
            let parts = parts.filter(|it| !it.1).map(|it| it.0.clone());
            let (grades_conflicts, seed) = (self.is_open(CONFLICTS), self.options.seed);
            let new = || Components::new(self.statement, parts, grades_conflicts, seed);
            run(self.components.get_or_insert_with(new));
            self.take_components(false);
        }
    }

    fn take_components(&mut self, is_last: bool) {
        if let Some([conflicts, literals]) = self.components.as_ref().map(|it| it.findings(is_last))
        {
            self.take(CONFLICTS, conflicts);
            self.take(LITERALS, literals);
        }
    }

    fn dive(&mut self, dives: usize, steps: u64) {
        self.on_components("diving", |all| all.dive(dives, steps));
    }

    fn propagate(&mut self, tries: Tries, steps: u64) {
        self.on_components("propagating symbolically", |all| {
            all.propagate(tries, steps)
        });
    }

    fn test(&mut self, with_added: bool, steps: u64) {
        self.on_components("looking for a failed literal", |all| {
            all.test(with_added, steps)
        });
    }

    /// The counter, if something is missed and the shares are not known yet.
    fn counter(&mut self, work: &str) -> Option<&mut Counter> {
        (!self.is_counted && self.verdicts[LITERALS].is_failed()).then_some(())?;
        self.options.compile.report(|| work.to_owned());
        Some(
            self.counter
                .get_or_insert_with(|| Counter::new(self.statement)),
        )
    }

    fn count(&mut self, steps: u64) {
        let comparison = self.comparison.take();
        let counter = self.counter("counting what propagation misses");
        let counted = counter.and_then(|it| it.count(comparison.as_ref(), steps));
        self.comparison = comparison;
        self.take_shares(counted);
    }

    fn sample_shares(&mut self, steps: u64) {
        let options = self.options;
        let counter = self.counter("sampling what propagation misses");
        let sampled = counter.and_then(|it| it.sample(options, steps));
        self.take_shares(sampled);
    }

    /// A shorter counterexample replaces one that was not told yet, and else goes with the share.
    fn take_shares(&mut self, found: Option<([Share; 2], [Option<Fault>; 2])>) {
        let Some(([conflicts, literals], [conflict, literal])) = found else {
            return;
        };
        let mut shortest = |at: usize, fault: Option<Fault>| {
            let failure = self.view.failure(fault?);
            let length = |it: &Verdict| it.counterexample().map_or(usize::MAX, <[_]>::len);
            (length(&failure) < length(&self.verdicts[at])).then_some(())?;
            if self.is_told[at] {
                return Some(failure);
            }
            self.verdicts[at] = failure;
            None
        };
        let shares = [
            (conflicts, shortest(CONFLICTS, conflict)),
            (literals, shortest(LITERALS, literal)),
        ];
        (self.shares, self.is_counted) = (Some(shares), true);
    }
}
