//! Properties of a system: the states that satisfy them, and verdicts.

use std::sync::Arc;

use super::build::System;
use super::ctl::{Modality, Paths, Temporal};
use super::model::Formula;
use super::sets::StateSet;
use super::term::{Op, TermId};
use crate::bdd::Bdd;
use crate::error::{Error, Result};

const ALWAYS: Op = Op::Temporal(Temporal {
    paths: Paths::All,
    modality: Modality::Globally,
    bounds: None,
});

/// Whether a property holds in every initial state that counts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does.
    Holds,
    /// It is `AG p` or `INVARSPEC p`, and these are the states of a shortest path to one where `p` is
    /// false. If `p` speaks of inputs or of the next state, it is false on the path's last step.
    FailsAlong(Vec<Vec<bool>>),
    /// It has another form, and is false in this initial state.
    FailsAt(Vec<bool>),
}

impl System {
    /// The states, reachable or not, that satisfy a formula of this system's model.
    pub fn satisfying(&mut self, formula: &Formula) -> Result<StateSet> {
        let states = self.states.clone();
        if !formula.property.is_invariant {
            let holds = self.meaning(formula, formula.property.claim, &states)?;
            return Ok(StateSet(self.store.and(&holds, &states)?));
        }
        let (bad, _) = self.breaches(formula)?;
        let doomed = self.until(&states, bad)?;
        Ok(StateSet(self.store.without(&states, &doomed)?))
    }

    /// Checks a formula of this system's model. A CTL formula must hold in each of the
    /// [fair initial states](Self::fair_initial_states), and an invariant wherever any path leads.
    pub fn check(&mut self, formula: &Formula) -> Result<Verdict> {
        if formula.property.is_invariant {
            return self.check_invariant(formula);
        }
        let (terms, root) = (&formula.flat.terms, formula.property.claim);
        let is_global = terms[root].op == ALWAYS;
        let claim = if is_global {
            terms[root].operands[0]
        } else {
            root
        };
        // Fixpoints stay smaller without the unreachable states. Without any, a search may stop early.
        let within = if terms[claim].reads.paths {
            self.reachable_states()?.0
        } else {
            self.states.clone()
        };
        let good = self.meaning(formula, claim, &within)?;
        let candidates = if is_global { &within } else { &self.initial };
        let bad = self.store.without(candidates, &good)?;
        let bad = StateSet(self.fair_among_reachable(&bad)?);
        let failure = if is_global {
            self.shortest_path(&bad)?.map(Verdict::FailsAlong)
        } else {
            self.any_state(&bad).map(Verdict::FailsAt)
        };
        Ok(failure.unwrap_or(Verdict::Holds))
    }

    fn check_invariant(&mut self, formula: &Formula) -> Result<Verdict> {
        let (bad, bad_steps) = self.breaches(formula)?;
        let Some(mut path) = self.shortest_path(&StateSet(bad))? else {
            return Ok(Verdict::Holds);
        };
        if let Some(bad_steps) = bad_steps {
            let step = self.any_step(&path[path.len() - 1], &bad_steps)?;
            path.extend(step.map(|step| step.target));
        }
        Ok(Verdict::FailsAlong(path))
    }

    /// The states that break an invariant. If it is about steps, those are their sources, and the steps come too.
    fn breaches(&mut self, invariant: &Formula) -> Result<(Bdd, Option<Bdd>)> {
        let (claim, states) = (invariant.property.claim, self.states.clone());
        let holds = self.meaning(invariant, claim, &states)?;
        if !invariant.property.is_about_steps {
            return Ok((self.store.without(&states, &holds)?, None));
        }
        let steps = self.store.not(&holds)?;
        Ok((self.predecessors_by(&steps, &states, &states)?, Some(steps)))
    }

    /// Each state of a path on one line. Where the model has inputs, a line ends with `after` and values
    /// for them that lead there. If the path is the verdict on an invariant, give that as `broken`.
    pub fn describe_path(
        &mut self,
        path: &[Vec<bool>],
        broken: Option<&Formula>,
    ) -> Result<Vec<String>> {
        let mut lines: Vec<_> = path.iter().map(|s| self.model.describe(s)).collect();
        if self.model.values(true, |_| false).is_empty() {
            return Ok(lines);
        }
        let invariant = broken.filter(|formula| formula.property.is_invariant);
        let breaches = invariant
            .map(|formula| self.breaches(formula))
            .transpose()?;
        let bad_steps = breaches.and_then(|(_, steps)| steps);
        for place in 1..path.len() {
            let target = self.single(&path[place])?;
            let mut steps = self.store.primed(&target)?;
            if let Some(bad_steps) = bad_steps.as_ref().filter(|_| place + 1 == path.len()) {
                steps = self.store.and(&steps, bad_steps)?;
            }
            let step = self.any_step(&path[place - 1], &steps)?;
            let step =
                step.ok_or_else(|| Error::Usage("these states are not a path".to_owned()))?;
            lines[place] += &format!(" after {}", self.model.values(true, |bit| step.source[bit]));
        }
        Ok(lines)
    }

    fn meaning(&mut self, formula: &Formula, term: TermId, within: &Bdd) -> Result<Bdd> {
        if !Arc::ptr_eq(&formula.owner, &self.model.flat) {
            return Err(Error::Usage(format!(
                "the formula `{formula}` was parsed for another model"
            )));
        }
        self.confined(within, |system| {
            system.evaluate(&formula.flat, term, within)
        })
    }
}
