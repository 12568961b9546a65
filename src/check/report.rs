//! What a check found, claim by claim.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use crate::cnf::{Lit, Var};
use crate::problem::Problem;

/// The sum of a [`Report`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Both directions are proved, and no sample broke a guarantee.
    Passed,
    /// A guarantee is broken.
    Failed,
    /// Nothing is known to be broken, but the budget ran out.
    Undecided,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Claim {
    Variables,
    NoModelGained,
    NoModelLost,
    OneExtension,
    Consistency,
    ConsistencyPerPart,
}

impl Claim {
    fn text(self) -> &'static str {
        match self {
            Self::Variables => "the encoding declares every input variable",
            Self::NoModelGained => "every model of the encoding satisfies the input",
            Self::NoModelLost => "every model of the input extends to the encoding",
            Self::OneExtension => "a model extends in only one way",
            Self::Consistency => "unit propagation finds every implied input literal",
            Self::ConsistencyPerPart => {
                "within each part, unit propagation finds every implied input literal"
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Verdict {
    Proved,
    /// It held under this many assignments.
    Sampled(usize),
    NotClaimed,
    Undecided,
    /// What is wrong, and the values of input variables under which it shows.
    Failed(String, Option<Vec<Lit>>),
}

/// The result of [`check`](super::check). It prints as one line per claim.
#[derive(Clone, Debug)]
pub struct Report {
    findings: Vec<(Claim, Verdict)>,
    names: BTreeMap<Var, String>,
}

impl Report {
    pub(super) fn new(input: &Problem) -> Self {
        Self {
            findings: Vec::new(),
            names: input.annotations.names.clone(),
        }
    }

    pub(super) fn add(&mut self, claim: Claim, verdict: Verdict) {
        self.findings.push((claim, verdict));
    }

    /// A failure outweighs what is undecided, and that outweighs all that passed.
    pub fn outcome(&self) -> Outcome {
        let verdicts = || self.findings.iter().map(|(_, verdict)| verdict);
        if verdicts().any(|verdict| matches!(verdict, Verdict::Failed(..))) {
            Outcome::Failed
        } else if verdicts().any(|verdict| matches!(verdict, Verdict::Undecided)) {
            Outcome::Undecided
        } else {
            Outcome::Passed
        }
    }

    /// The values of input variables under which the first failure shows.
    pub fn counterexample(&self) -> Option<&[Lit]> {
        self.findings.iter().find_map(|(_, verdict)| match verdict {
            Verdict::Failed(_, lits) => lits.as_deref(),
            _ => None,
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (claim, verdict) in &self.findings {
            let claim = claim.text();
            match verdict {
                Verdict::Proved => writeln!(f, "proved: {claim}")?,
                Verdict::Sampled(count) => writeln!(f, "sampled: {claim} ({count} assignments)")?,
                Verdict::NotClaimed => writeln!(f, "not claimed: {claim}")?,
                Verdict::Undecided => writeln!(f, "undecided: {claim}")?,
                Verdict::Failed(why, lits) => {
                    writeln!(f, "FAILED: {claim}\n  {why}")?;
                    let Some(lits) = lits else { continue };
                    writeln!(
                        f,
                        "  counterexample: {}",
                        lits.iter()
                            .map(|lit| lit.to_dimacs())
                            .chain([0])
                            .format(" ")
                    )?;
                    let named = |lit: &Lit| {
                        Some(format!(
                            "{}={}",
                            self.names.get(&lit.var())?.escape_debug(),
                            u8::from(lit.is_positive())
                        ))
                    };
                    let named = lits.iter().filter_map(named).join(" ");
                    if !named.is_empty() {
                        writeln!(f, "  by name: {named}")?;
                    }
                }
            }
        }
        f.write_str(match self.outcome() {
            Outcome::Passed => "passed\n",
            Outcome::Failed => "failed\n",
            Outcome::Undecided => "undecided\n",
        })
    }
}
