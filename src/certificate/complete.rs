//! The proof that clauses are propagation complete.

use super::lines::{Lines, literals, numbers};
use crate::cnf::Lit;

/// One section for each clause of three or more literals, in their order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct CompleteProof {
    pub(crate) sections: Vec<Section>,
}

/// Shows that one clause is never the conflict in which a literal fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Section {
    /// The only literals of the block that need to be tried.
    pub(crate) probes: Vec<Lit>,
    pub(crate) lemmas: Vec<Lemma>,
}

/// A clause over the variables of the test for completeness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lemma {
    /// Whether it holds because no literal is derived from itself, and not by propagation alone.
    pub(crate) is_loop_formula: bool,
    pub(crate) clause: Vec<Lit>,
}

const PROBES: i32 = 0;
const IMPLIED: i32 = 1;
const LOOP_FORMULA: i32 = 2;

impl Lines for CompleteProof {
    fn to_lines(&self) -> Vec<Vec<i32>> {
        let line = |kind, lits| [kind].into_iter().chain(numbers(lits)).collect();
        let mut lines = Vec::new();
        for section in &self.sections {
            lines.push(line(PROBES, &section.probes));
            lines.extend(section.lemmas.iter().map(|it| match it.is_loop_formula {
                true => line(LOOP_FORMULA, &it.clause),
                false => line(IMPLIED, &it.clause),
            }));
        }
        lines
    }

    fn from_lines(lines: &[Vec<i32>]) -> Option<Self> {
        let mut sections = Vec::new();
        for line in lines {
            let (&kind, rest) = line.split_first()?;
            match kind {
                PROBES => sections.push(Section {
                    probes: literals(rest)?,
                    lemmas: Vec::new(),
                }),
                IMPLIED | LOOP_FORMULA => sections.last_mut()?.lemmas.push(Lemma {
                    is_loop_formula: kind == LOOP_FORMULA,
                    clause: literals(rest)?,
                }),
                _ => return None,
            }
        }
        Some(Self { sections })
    }
}
