//! The paths that CTL speaks of.
//!
//! In SMV those are the fair ones: they are infinite, and meet each `FAIRNESS` constraint again and
//! again. A state is fair if one starts there. In a Kripke structure every path and state counts.

use super::build::System;
use super::sets::StateSet;
use crate::bdd::Bdd;
use crate::error::{Limit, Result};

impl System {
    /// The states without a successor, reachable or not.
    pub fn dead_ends(&mut self) -> Result<StateSet> {
        Ok(StateSet(self.stuck(&self.states.clone())?))
    }

    /// The reachable states without a successor. This searches only if some state has none.
    pub fn reachable_dead_ends(&mut self) -> Result<StateSet> {
        if self.reachable.is_none() && self.dead_ends()?.is_empty() {
            return Ok(self.no_states());
        }
        let reachable = self.reachable_states()?;
        Ok(StateSet(self.stuck(&reachable.0)?))
    }

    /// The initial states in which CTL properties are checked. In SMV those are the ones with an
    /// infinite fair path, and in a Kripke structure all.
    pub fn fair_initial_states(&mut self) -> Result<StateSet> {
        self.fair_among_reachable(&self.initial.clone())
            .map(StateSet)
    }

    fn stuck(&mut self, within: &Bdd) -> Result<Bdd, Limit> {
        if let Some((_, stuck)) = self.stuck.as_ref().filter(|(asked, _)| asked == within) {
            return Ok(stuck.clone());
        }
        let states = self.states.clone();
        let live = self.confined(within, |system| system.predecessors(&states, within))?;
        let stuck = self.store.without(within, &live)?;
        self.stuck = Some((within.clone(), stuck.clone()));
        Ok(stuck)
    }

    /// Whether it is plain that all of `within`, which transitions do not leave, is fair.
    fn is_all_fair(&mut self, within: &Bdd) -> Result<bool, Limit> {
        Ok(self.model.is_explicit() || self.justice.is_empty() && self.stuck(within)?.is_false())
    }

    /// The fair states of `states`, though unreachable ones may be left out.
    pub(super) fn fair_among_reachable(&mut self, states: &Bdd) -> Result<Bdd> {
        let known = self.reachable.as_ref().unwrap_or(&self.states).clone();
        if states.is_false() || self.is_all_fair(&known)? {
            return Ok(states.clone());
        }
        let reachable = self.reachable_states()?;
        let fair = self.fair(&reachable.0)?;
        Ok(self.store.and(states, &fair)?)
    }

    /// The fair states of `within`, which transitions do not leave.
    pub(super) fn fair(&mut self, within: &Bdd) -> Result<Bdd, Limit> {
        if let Some((_, fair)) = self.fair.as_ref().filter(|(asked, _)| asked == within) {
            return Ok(fair.clone());
        }
        let fair = if self.is_all_fair(within)? {
            within.clone()
        } else {
            self.confined(within, |system| system.fairly_forever(within.clone()))?
        };
        self.fair = Some((within.clone(), fair.clone()));
        Ok(fair)
    }

    /// EG hold on fair paths (Emerson and Lei, 1986). The constraints prune by turns, until none can.
    pub(super) fn fairly_forever(&mut self, hold: Bdd) -> Result<Bdd, Limit> {
        let mut hull = self.forever(hold)?;
        let mut settled = 0;
        for constraint in self.justice.clone().iter().cycle() {
            let meeting = self.predecessors_by(constraint, &hull, &hull)?;
            let leading = self.until(&hull, meeting)?;
            if leading != hull {
                (hull, settled) = (self.forever(leading)?, 0);
                continue;
            }
            settled += 1;
            if settled == self.justice.len() {
                break;
            }
        }
        Ok(hull)
    }
}
