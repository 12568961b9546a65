//! Breadth-first search over sets of states.

use super::build::System;
use super::rounds::Rounds;
use super::sets::StateSet;
use crate::bdd::Bdd;
use crate::error::Result;

impl System {
    /// The states that some path leads to from an initial state, those included.
    pub fn reachable_states(&mut self) -> Result<StateSet> {
        if let Some(listed) = &self.listed {
            return Ok(StateSet(listed.reachable(&mut self.store, &self.initial)?));
        }
        let (mut reached, mut frontier) = (self.initial.clone(), self.initial.clone());
        let mut rounds = Rounds::new(&self.store);
        loop {
            if let Some(reachable) = &self.reachable {
                return Ok(StateSet(reachable.clone()));
            }
            frontier = self.expand(&frontier, &mut reached, &mut rounds)?;
        }
    }

    /// The states of a shortest path from an initial state into `goal`, or `None` if there is no path.
    pub fn shortest_path(&mut self, goal: &StateSet) -> Result<Option<Vec<Vec<bool>>>> {
        if let Some(listed) = &self.listed {
            return Ok(listed.shortest_path(&self.store, &self.initial, &goal.0));
        }
        let (mut reached, mut frontier) = (self.initial.clone(), self.initial.clone());
        let mut rounds = Rounds::new(&self.store);
        let mut goal = goal.0.clone();
        let mut layers = Vec::new();
        let mut is_narrowed = false;
        let mut ends = loop {
            if let Some(reachable) = self.reachable.as_ref().filter(|_| !is_narrowed) {
                (goal, is_narrowed) = (self.store.and(&goal, reachable)?, true);
                rounds.forgo_closure();
            }
            let ends = self.store.and(&frontier, &goal)?;
            if goal.is_false() || !ends.is_false() {
                break ends;
            }
            let next = self.expand(&frontier, &mut reached, &mut rounds)?;
            layers.push(std::mem::replace(&mut frontier, next));
        };
        let mut path = Vec::new();
        while let Some(state) = self.any_state(&StateSet(ends)) {
            let target = self.single(&state)?;
            path.push(state);
            let Some(layer) = layers.pop() else { break };
            ends = self.predecessors(&target, &layer)?;
        }
        path.reverse();
        Ok((!path.is_empty()).then_some(path))
    }

    /// Takes one step from `frontier`, and returns the new states. Sets `reachable` once that is known.
    fn expand(&mut self, frontier: &Bdd, reached: &mut Bdd, rounds: &mut Rounds) -> Result<Bdd> {
        if let Some(closure) = self.begin_round(rounds, &self.states.clone())? {
            let beyond = closure.image(self, &self.initial.clone())?;
            self.reachable = Some(self.store.or(&self.initial, &beyond)?);
        }
        let successors = self.image(&StateSet(frontier.clone()))?;
        let new = self.store.without(&successors.0, reached)?;
        *reached = self.store.or(reached, &new)?;
        if new.is_false() {
            self.reachable = Some(reached.clone());
        }
        Ok(new)
    }
}
