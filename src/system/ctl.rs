//! CTL by fixpoints (Clarke and Emerson, 1981). Everything comes from EX, EU and EG.
//!
//! Operators range over [fair](super::fairness) states alone. At any other state, whatever speaks of
//! some path is false, and whatever speaks of all paths is true. The same goes for EX, EG, AX and AF
//! at a state of a Kripke structure that has no successor.

use super::build::System;
use super::rounds::Rounds;
use crate::bdd::Bdd;
use crate::error::Limit;

/// Whether a temporal operator speaks of some path or of all paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Paths {
    Some,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Modality {
    Next,
    Finally,
    Globally,
    Until,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Temporal {
    pub(crate) paths: Paths,
    pub(crate) modality: Modality,
    /// The first and the last step that it speaks of, as in `EBF 2..5 p`.
    pub(crate) bounds: Option<[u32; 2]>,
}

impl System {
    /// The states of `within` that satisfy an operator. Transitions do not leave `within`.
    pub(super) fn temporal(
        &mut self,
        operator: Temporal,
        operands: &[Bdd],
        within: &Bdd,
    ) -> Result<Bdd, Limit> {
        let (paths, fair) = (operator.paths, self.fair(within)?);
        // "On all paths" is "on no path the opposite".
        let mut side = |operand| {
            if paths == Paths::Some {
                self.store.and(&fair, operand)
            } else {
                self.store.without(&fair, operand)
            }
        };
        let (first, last) = (side(&operands[0])?, side(&operands[operands.len() - 1])?);
        let never = self.store.constant(false);
        let witnessed = match (paths, operator.modality, operator.bounds) {
            (_, Modality::Next, _) => self.predecessors(&first, &fair)?,
            (Paths::Some, Modality::Finally, bounds) | (Paths::All, Modality::Globally, bounds) => {
                self.until_in(bounds, &fair, first)?
            }
            (Paths::Some, Modality::Until, bounds) => self.until_in(bounds, &first, last)?,
            (Paths::All, Modality::Until, None) => {
                let neither = self.store.and(&first, &last)?;
                let breaks_off = self.until(&last, neither)?;
                let never_arrives = self.fairly_forever(last)?;
                self.store.or(&breaks_off, &never_arrives)?
            }
            (Paths::All, Modality::Until, Some([from, to])) => {
                let neither = self.store.and(&first, &last)?;
                let misses = self.back(to - from, &neither, &last, last.clone())?;
                self.back(from, &first, &fair, misses)?
            }
            (_, _, None) => self.fairly_forever(first)?,
            (_, _, Some([from, to])) => {
                let stays = self.back(to - from, &never, &first, first.clone())?;
                self.back(from, &never, &fair, stays)?
            }
        };
        if paths == Paths::Some {
            Ok(witnessed)
        } else {
            self.store.without(within, &witnessed)
        }
    }

    /// E [hold U goal], where the goal may have to come between two steps.
    fn until_in(&mut self, bounds: Option<[u32; 2]>, hold: &Bdd, goal: Bdd) -> Result<Bdd, Limit> {
        let Some([from, to]) = bounds else {
            return self.until(hold, goal);
        };
        let arrives = self.back(to - from, &goal, hold, goal.clone())?;
        let never = self.store.constant(false);
        self.back(from, &never, hold, arrives)
    }

    /// Applies Z ↦ done ∨ (hold ∧ EX Z) to `states`, `steps` times.
    fn back(&mut self, steps: u32, done: &Bdd, hold: &Bdd, mut states: Bdd) -> Result<Bdd, Limit> {
        for _ in 0..steps {
            let sources = self.predecessors(&states, hold)?;
            let earlier = self.store.or(done, &sources)?;
            if earlier == states {
                break;
            }
            states = earlier;
        }
        Ok(states)
    }

    /// E [hold U goal]: the least Z with Z = goal ∨ (hold ∧ EX Z).
    pub(super) fn until(&mut self, hold: &Bdd, goal: Bdd) -> Result<Bdd, Limit> {
        if let Some(listed) = &self.listed {
            return listed.until(&mut self.store, hold, &goal);
        }
        let (mut found, mut frontier) = (goal.clone(), goal);
        let mut rounds = Rounds::new(&self.store);
        while !frontier.is_false() {
            if let Some(closure) = self.begin_round(&mut rounds, hold)? {
                let before = closure.preimage(self, &found)?;
                return self.store.or(&found, &before);
            }
            let sources = self.predecessors(&frontier, hold)?;
            frontier = self.store.without(&sources, &found)?;
            found = self.store.or(&found, &frontier)?;
        }
        Ok(found)
    }

    /// EG hold: the greatest Z with Z = hold ∧ EX Z.
    pub(super) fn forever(&mut self, mut hold: Bdd) -> Result<Bdd, Limit> {
        if let Some(listed) = &self.listed {
            return listed.forever(&mut self.store, &hold);
        }
        let mut rounds = Rounds::new(&self.store);
        loop {
            if let Some(closure) = self.begin_round(&mut rounds, &hold)? {
                let on_cycles = closure.loops(self)?;
                return closure.preimage(self, &on_cycles);
            }
            let staying = self.predecessors(&hold, &hold)?;
            if staying == hold {
                return Ok(hold);
            }
            hold = staying;
        }
    }
}
