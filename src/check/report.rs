//! What a check found, claim by claim.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::Share;
use super::progress::News;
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

/// What a check judges. The first three, and `Projection`, are reported only if they are not proved.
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
    /// Unit propagation ends in a conflict whenever no model is left. It follows from `Consistency`,
    /// and is left out where that is proved of one of longedge's own encodings.
    Conflicts,
    /// Each projection that the input was made from is right.
    Projection,
}

impl Claim {
    /// Its key in `--stats`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// Its place in a report.
    fn rank(self) -> (u8, u8) {
        match self {
            Self::Base => (0, 0),
            Self::Projection => (1, Self::Annotations as u8),
            other => (1, other as u8),
        }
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
            Self::Conflicts => (
                "conflicts",
                "each assignment that leaves no model ends in a conflict",
            ),
            Self::Projection => (
                "projection",
                "the hidden variables were quantified away rightly",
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
    /// The values of input variables under which it fails.
    pub fn counterexample(&self) -> Option<&[Lit]> {
        match self {
            Self::Failed(_, lits) => lits.as_deref(),
            _ => None,
        }
    }

    pub(super) fn is_failed(&self) -> bool {
        matches!(self, Self::Failed(..))
    }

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

/// The result of [`check`](super::check). It prints as one line per claim and share, and one for
/// the outcome.
#[derive(Clone, Debug)]
pub struct Report {
    verdicts: Vec<(Claim, Verdict)>,
    /// Each with a counterexample that is shorter than that of the claim's verdict, if it has one.
    shares: Vec<(Claim, Share, Option<Verdict>)>,
    names: BTreeMap<Var, String>,
    requires_proof: bool,
    /// What was left out on the word of the encoding's comments.
    pub(super) caveats: Vec<&'static str>,
    pub(super) warnings: Vec<String>,
}

impl Report {
    pub(super) fn new(names: BTreeMap<Var, String>, requires_proof: bool) -> Self {
        Self {
            verdicts: Vec::new(),
            shares: Vec::new(),
            names,
            requires_proof,
            caveats: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The report on one claim.
    pub(crate) fn of(claim: Claim, verdict: Verdict, listener: &mut dyn FnMut(&str)) -> Self {
        let mut report = Self::new(BTreeMap::new(), false);
        listener(&report.add(News::Verdict(claim, verdict)));
        report
    }

    /// Returns the lines that it adds.
    pub(super) fn add(&mut self, news: News) -> String {
        match news {
            News::Verdict(claim, verdict) => {
                let lines = self.verdict_lines(claim, &verdict);
                let at = self
                    .verdicts
                    .partition_point(|other| other.0.rank() <= claim.rank());
                self.verdicts.insert(at, (claim, verdict));
                lines
            }
            News::Share(claim, share, shortest) => {
                self.shares.push((claim, share, shortest));
                self.share_lines(&self.shares[self.shares.len() - 1])
            }
        }
    }

    /// Each claim with its verdict.
    pub fn verdicts(&self) -> &[(Claim, Verdict)] {
        &self.verdicts
    }

    /// The verdict on one claim, with the shortest counterexample that was found. Unlike
    /// [`verdicts`](Self::verdicts), it has `Conflicts` also where that only follows.
    pub fn verdict(&self, claim: Claim) -> Option<&Verdict> {
        let shortest = self
            .shares
            .iter()
            .find(|it| it.0 == claim)
            .and_then(|it| it.2.as_ref());
        let told = |claim| Some(&self.verdicts.iter().find(|it| it.0 == claim)?.1);
        let implied = || told(Claim::Consistency).filter(|_| claim == Claim::Conflicts);
        shortest.or(told(claim)).or_else(implied)
    }

    /// For `Conflicts`, how often one is missed. For `Consistency`, how often a conflict or a
    /// literal is. There is none where the claim was neither proved nor measured.
    pub fn share(&self, claim: Claim) -> Option<Share> {
        let is_graded = matches!(claim, Claim::Conflicts | Claim::Consistency);
        let measured = self
            .shares
            .iter()
            .find(|it| it.0 == claim)
            .map(|it| it.1.clone());
        match is_graded && self.verdict(claim) == Some(&Verdict::Proved) {
            true => (measured.filter(Share::is_exact)).or(Some(Share::exact(0u8.into(), 0))),
            false => measured,
        }
    }

    /// What a user should know about how the variables were matched.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the count is all that fails.
    pub fn fails_only_the_count(&self) -> bool {
        let failed = self.verdicts.iter().filter(|it| it.1.is_failed());
        failed.map(|it| it.0).eq([Claim::OneExtension])
    }

    fn has(&self, test: fn(&Verdict) -> bool) -> bool {
        self.verdicts.iter().any(|(_, verdict)| test(verdict))
    }

    fn is_sampled(&self) -> bool {
        self.has(|verdict| matches!(verdict, Verdict::Sampled(_)))
    }

    /// A failure outweighs what is undecided, and that outweighs all that passed.
    pub fn outcome(&self) -> Outcome {
        if self.has(Verdict::is_failed) {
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
        let mut verdicts = self.verdicts.iter();
        verdicts.find_map(|(claim, _)| self.verdict(*claim)?.counterexample())
    }

    /// The last line: the outcome, and what limits it.
    pub fn conclusion(&self) -> String {
        let outcome = match self.outcome() {
            Outcome::Failed => return "failed".to_owned(),
            Outcome::Passed => "passed",
            Outcome::Undecided => "undecided",
        };
        let sampled = self.is_sampled().then_some("sampled, not proved");
        match &sampled.iter().chain(&self.caveats).join("; ")[..] {
            "" => outcome.to_owned(),
            caveats => format!("{outcome} ({caveats})"),
        }
    }

    fn verdict_lines(&self, claim: Claim, verdict: &Verdict) -> String {
        let claim = claim.words().1;
        match verdict {
            Verdict::Sampled(count) => format!("sampled: {claim} ({count} assignments)\n"),
            Verdict::Failed(..) => format!("FAILED: {claim}\n{}", self.details(verdict)),
            _ => format!("{verdict}: {claim}\n"),
        }
    }

    fn share_lines(&self, (claim, share, shortest): &(Claim, Share, Option<Verdict>)) -> String {
        let what = match claim {
            _ if self.verdict(*claim) == Some(&Verdict::Proved) => return String::new(),
            Claim::Conflicts => "a conflict",
            _ => "a literal or a conflict",
        };
        let details = shortest.iter().map(|it| self.details(it)).join("");
        format!("missed: {what} under {share}\n{details}")
    }

    fn details(&self, verdict: &Verdict) -> String {
        let Verdict::Failed(why, lits) = verdict else {
            return String::new();
        };
        let mut lines = format!("  {why}\n");
        if let Some(lits) = lits {
            let numbers = lits.iter().map(|lit| lit.to_dimacs()).chain([0]);
            lines += &format!("  counterexample: {}\n", numbers.format(" "));
            let named = lits
                .iter()
                .filter_map(|&lit| by_name(&self.names, lit))
                .join(" ");
            lines.extend((!named.is_empty()).then(|| format!("  by name: {named}\n")));
        }
        lines
    }
}

pub(super) fn by_name(names: &BTreeMap<Var, String>, lit: Lit) -> Option<String> {
    let name = names.get(&lit.var())?.escape_debug();
    Some(format!("{name}={}", u8::from(lit.is_positive())))
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (claim, verdict) in &self.verdicts {
            f.write_str(&self.verdict_lines(*claim, verdict))?;
        }
        for share in &self.shares {
            f.write_str(&self.share_lines(share))?;
        }
        writeln!(f, "{}", self.conclusion())
    }
}
