//! What a constraint shows of itself to the forms for sums.

use std::sync::Arc;

use super::image;
use super::linear::Linear;
use crate::cnf::Lit;

#[derive(Debug)]
pub(crate) enum Structure {
    /// It says just what its cases do, and its gates have those of `linear`.
    Sum {
        linear: Arc<Linear>,
        cases: Vec<Case>,
    },
    /// It says just what these inequalities do, all of which have a small BDD.
    Counts(Vec<Count>),
    /// Among other things, it says that exactly one literal holds in each of these.
    Groups(Vec<Vec<Lit>>),
}

/// If all conditions hold, then a sum keeps its bounds, or else breaks the only one that it has.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) conditions: Vec<Lit>,
    pub(crate) holds: bool,
}

/// If all conditions hold, then `Σ weight · literal <= bound`.
#[derive(Debug)]
pub(crate) struct Count {
    pub(crate) conditions: Vec<Lit>,
    pub(crate) terms: Vec<(i64, Lit)>,
    pub(crate) bound: i64,
}

impl Structure {
    /// The sum, if all that it says is that this holds.
    pub(crate) fn into_sum(self) -> Option<Arc<Linear>> {
        let is_plain = |case: &Case| case.holds && case.conditions.is_empty();
        match self {
            Self::Sum { linear, cases } if cases.iter().any(is_plain) => Some(linear),
            _ => None,
        }
    }

    /// The structure of "`condition` implies the constraint".
    pub(super) fn implied_by(mut self, condition: Lit) -> Option<Self> {
        match &mut self {
            Self::Sum { cases, .. } => cases
                .iter_mut()
                .for_each(|it| it.conditions.push(condition)),
            Self::Counts(counts) => counts
                .iter_mut()
                .for_each(|it| it.conditions.push(condition)),
            Self::Groups(_) => return None,
        }
        Some(self)
    }

    /// The structure once each variable stands for its entry of `lits`.
    pub(super) fn bound(mut self, lits: &[Lit]) -> Option<Self> {
        let bind = |lit: &mut Lit| *lit = image(lits, *lit);
        match &mut self {
            Self::Sum { .. } => return None,
            Self::Counts(counts) => counts.iter_mut().for_each(|count| {
                let terms = count.terms.iter_mut().map(|term| &mut term.1);
                terms.chain(&mut count.conditions).for_each(bind);
            }),
            Self::Groups(groups) => groups.iter_mut().flatten().for_each(bind),
        }
        Some(self)
    }
}
