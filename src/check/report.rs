//! What a check found, claim by claim.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use crate::cnf::{Lit, Var};

/// The sum of a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Both directions are proved, and no sample broke a guarantee.
    Passed,
    /// A guarantee is broken, or the certificate is wrong.
    Failed,
    /// Nothing is known to be broken, but the budget ran out or a required proof is missing.
    Undecided,
}

/// What a check judges. The first three are reported only when they fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The encoding declares every input variable.
    Variables,
    /// It has the input's weights, projection and count factor.
    Annotations,
    /// The certificate proves what it sets out to.
    Certificate,
    /// It opens with the formula that it was added to.
    Base,
    /// Every model of the encoding satisfies the input.
    NoModelGained,
    /// Every model of the input extends to the encoding.
    NoModelLost,
    /// A model extends in only one way.
    OneExtension,
    /// Unit propagation finds every implied input literal.
    Consistency,
    /// The same within each part that the encoding's comments name.
    ConsistencyPerPart,
}

impl Claim {
    /// Its key in `--stats`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Variables => ("variables", "the encoding declares every input variable"),
            Self::Annotations => (
                "annotations",
                "the encoding has the input's weights, projection and count factor",
            ),
            Self::Certificate => ("certificate", "the certificate fits both files"),
            Self::Base => (
                "base",
                "the base comes first, unchanged, and the other claims are about the rest",
            ),
            Self::NoModelGained => (
                "no_model_gained",
                "every model of the encoding satisfies the input",
            ),
            Self::NoModelLost => (
                "no_model_lost",
                "every model of the input extends to the encoding",
            ),
            Self::OneExtension => ("one_extension", "a model extends in only one way"),
            Self::Consistency => (
                "domain_consistency",
                "unit propagation finds every implied input literal",
            ),
            Self::ConsistencyPerPart => (
                "domain_consistency_per_part",
                "within each part, unit propagation finds every implied input literal",
            ),
        }
    }
}

/// What a check found of one claim. It prints as its value in `--stats`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel has verified a proof.
    Proved,
    /// It held under this many assignments.
    Sampled(usize),
    /// It was not judged.
    NotClaimed,
    /// The budget ran out.
    Undecided,
    /// What is wrong, and the values of input variables under which it shows.
    Failed(String, Option<Vec<Lit>>),
}

impl Verdict {
    /// The verdict on two things together.
    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (failed @ Self::Failed(..), _) | (_, failed @ Self::Failed(..)) => failed,
            (Self::Undecided, _) | (_, Self::Undecided) => Self::Undecided,
            (Self::Sampled(a), Self::Sampled(b)) => Self::Sampled(a + b),
            (other, Self::Proved) | (_, other) => other,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proved => "proved",
            Self::Sampled(_) => "sampled",
            Self::NotClaimed => "not claimed",
            Self::Undecided => "undecided",
            Self::Failed(..) => "failed",
        })
    }
}

/// The result of [`check`](super::check). It prints as one line per claim, and one for the outcome.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) verdicts: Vec<(Claim, Verdict)>,
    pub(super) names: BTreeMap<Var, String>,
    pub(super) requires_proof: bool,
    /// What was left out on the word of the encoding's comments.
    pub(super) caveats: Vec<&'static str>,
}

impl Report {
    /// Each claim with its verdict.
    pub fn verdicts(&self) -> &[(Claim, Verdict)] {
        &self.verdicts
    }

    /// The report on one claim.
    pub(crate) fn of(claim: Claim, verdict: Verdict) -> Self {
        Self {
            verdicts: vec![(claim, verdict)],
            names: BTreeMap::new(),
            requires_proof: false,
            caveats: Vec::new(),
        }
    }

    /// The same, after one more claim.
    pub(crate) fn after(mut self, claim: Claim, verdict: Verdict) -> Self {
        self.verdicts.insert(0, (claim, verdict));
        self
    }

    /// The same, with its counterexamples in other literals.
    pub(crate) fn renamed(mut self, rename: impl Fn(Lit) -> Lit) -> Self {
        for (_, verdict) in &mut self.verdicts {
            if let Verdict::Failed(_, Some(lits)) = verdict {
                *lits = lits.iter().map(|&lit| rename(lit)).sorted().collect();
            }
        }
        self
    }

    fn has(&self, test: fn(&Verdict) -> bool) -> bool {
        self.verdicts.iter().any(|(_, verdict)| test(verdict))
    }

    fn is_sampled(&self) -> bool {
        self.has(|verdict| matches!(verdict, Verdict::Sampled(_)))
    }

    /// A failure outweighs what is undecided, and that outweighs all that passed.
    pub fn outcome(&self) -> Outcome {
        if self.has(|verdict| matches!(verdict, Verdict::Failed(..))) {
            Outcome::Failed
        } else if self.has(|verdict| *verdict == Verdict::Undecided)
            || (self.requires_proof && self.is_sampled())
        {
            Outcome::Undecided
        } else {
            Outcome::Passed
        }
    }

    /// The values of input variables under which the first failure shows.
    pub fn counterexample(&self) -> Option<&[Lit]> {
        self.verdicts.iter().find_map(|(_, verdict)| match verdict {
            Verdict::Failed(_, lits) => lits.as_deref(),
            _ => None,
        })
    }

    fn write_counterexample(&self, f: &mut fmt::Formatter<'_>, lits: &[Lit]) -> fmt::Result {
        let numbers = lits.iter().map(|lit| lit.to_dimacs()).chain([0]);
        writeln!(f, "  counterexample: {}", numbers.format(" "))?;
        let named = lits.iter().filter_map(|&lit| by_name(&self.names, lit));
        match &named.collect_vec()[..] {
            [] => Ok(()),
            named => writeln!(f, "  by name: {}", named.join(" ")),
        }
    }
}

pub(super) fn by_name(names: &BTreeMap<Var, String>, lit: Lit) -> Option<String> {
    let name = names.get(&lit.var())?.escape_debug();
    Some(format!("{name}={}", u8::from(lit.is_positive())))
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (claim, verdict) in &self.verdicts {
            let claim = claim.words().1;
            match verdict {
                Verdict::Sampled(count) => writeln!(f, "sampled: {claim} ({count} assignments)")?,
                Verdict::Failed(why, lits) => {
                    writeln!(f, "FAILED: {claim}\n  {why}")?;
                    if let Some(lits) = lits {
                        self.write_counterexample(f, lits)?;
                    }
                }
                _ => writeln!(f, "{verdict}: {claim}")?,
            }
        }
        let outcome = match self.outcome() {
            Outcome::Failed => return writeln!(f, "failed"),
            Outcome::Passed => "passed",
            Outcome::Undecided => "undecided",
        };
        let sampled = self.is_sampled().then_some("sampled, not proved");
        match &sampled
            .into_iter()
            .chain(self.caveats.iter().copied())
            .join("; ")[..]
        {
            "" => writeln!(f, "{outcome}"),
            caveats => writeln!(f, "{outcome} ({caveats})"),
        }
    }
}
