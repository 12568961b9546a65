//! Sets of states.
//!
//! Invariant: a set is a function of the current variables, and holds only for valuations that
//! are states. Unused codes and valuations that break an `INVAR` are in no set.

use itertools::Itertools;
use num_bigint::BigUint;

use super::build::System;
use super::model::number_of;
use crate::bdd::{Bdd, Diagram, NodeId};
use crate::cnf::Var;
use crate::error::{Error, Limit, Result};
use crate::problem::Problem;

/// A set of states of one [`System`]. Two of its sets are equal exactly when they have the same states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateSet(pub(super) Bdd);

impl StateSet {
    /// Whether it has no state.
    pub fn is_empty(&self) -> bool {
        self.0.is_false()
    }
}

impl System {
    /// The empty set.
    pub fn no_states(&mut self) -> StateSet {
        StateSet(self.store.constant(false))
    }

    /// The set of all states.
    pub fn all_states(&self) -> StateSet {
        StateSet(self.states.clone())
    }

    /// The initial states. In a Kripke structure that is state 0.
    pub fn initial_states(&self) -> StateSet {
        StateSet(self.initial.clone())
    }

    /// Makes `states` the initial states.
    pub fn set_initial_states(&mut self, states: &StateSet) {
        (self.initial, self.reachable) = (self.store.handle(self.store.root_of(&states.0)), None);
    }

    /// Whether `state` is in `set`.
    pub fn contains(&self, set: &StateSet, state: &[bool]) -> bool {
        if state.len() != self.bit_count() {
            return false;
        }
        let mut id = self.store.root_of(&set.0);
        while !id.is_sink() {
            let node = self.store.node(id);
            id = node.child(state[self.store.var_at(node.level).bit()]);
        }
        id == NodeId::TRUE
    }

    /// Adds `state` to `set`. Values that are no state of the model are an error.
    pub fn insert(&mut self, set: &mut StateSet, state: &[bool]) -> Result<()> {
        if !self.contains(&self.all_states(), state) {
            return Err(Error::Usage(
                "these values are not a state of the model".to_owned(),
            ));
        }
        let single = self.single(state)?;
        set.0 = self.store.or(&set.0, &single)?;
        Ok(())
    }

    /// Takes `state` out of `set`, if it is there.
    pub fn remove(&mut self, set: &mut StateSet, state: &[bool]) -> Result<()> {
        if self.contains(set, state) {
            let single = self.single(state)?;
            set.0 = self.without(&set.0, &single)?;
        }
        Ok(())
    }

    /// The states in either set.
    pub fn union(&mut self, a: &StateSet, b: &StateSet) -> Result<StateSet> {
        Ok(StateSet(self.store.or(&a.0, &b.0)?))
    }

    /// The states in both sets.
    pub fn intersection(&mut self, a: &StateSet, b: &StateSet) -> Result<StateSet> {
        Ok(StateSet(self.store.and(&a.0, &b.0)?))
    }

    /// The states in `a` but not in `b`.
    pub fn difference(&mut self, a: &StateSet, b: &StateSet) -> Result<StateSet> {
        Ok(StateSet(self.without(&a.0, &b.0)?))
    }

    /// The states that are not in `set`.
    pub fn complement(&mut self, set: &StateSet) -> Result<StateSet> {
        self.difference(&self.all_states(), set)
    }

    /// The states that one step leads to from `set`.
    pub fn image(&mut self, set: &StateSet) -> Result<StateSet> {
        let successors = match &self.listed {
            Some(listed) => listed.image(&mut self.store, &set.0)?,
            None => self.relation.image(&mut self.store, &set.0)?,
        };
        Ok(StateSet(self.store.and(&successors, &self.states)?))
    }

    /// The states from which one step can lead into `set`.
    pub fn preimage(&mut self, set: &StateSet) -> Result<StateSet> {
        Ok(StateSet(self.predecessors(&set.0, &self.states.clone())?))
    }

    /// The number of states in `set`.
    pub fn count(&self, set: &StateSet) -> BigUint {
        self.diagram(set).count(self.bit_count())
    }

    /// The number of transitions that leave the states of `set`.
    pub fn count_transitions(&mut self, set: &StateSet) -> Result<BigUint> {
        if let Some(listed) = &self.listed {
            return Ok(listed.count_transitions(&self.store, &set.0).into());
        }
        let targets = self.store.primed(&self.states)?;
        let mut parts = self.relation.clusters().chain([&targets]);
        let transitions =
            parts.try_fold(set.0.clone(), |so_far, part| self.store.and(&so_far, part))?;
        Ok(self.store.diagram(&transitions).count(2 * self.bit_count()))
    }

    /// One state of `set`, unless it is empty. Variables are false where they can be.
    pub fn any_state(&self, set: &StateSet) -> Option<Vec<bool>> {
        let (mut id, mut state) = (self.store.root_of(&set.0), vec![false; self.bit_count()]);
        while !id.is_sink() {
            let node = self.store.node(id);
            let value = node.low == NodeId::FALSE;
            state[self.store.var_at(node.level).bit()] = value;
            id = node.child(value);
        }
        (id == NodeId::TRUE).then_some(state)
    }

    /// The numbers of the states in `set`, ascending, if the model is a Kripke structure.
    pub fn state_numbers(&self, set: &StateSet) -> Option<Vec<usize>> {
        let numbers = || {
            self.diagram(set)
                .models(self.bit_count())
                .map(|state| number_of(&state))
                .sorted_unstable()
                .collect()
        };
        self.model.is_explicit().then(numbers)
    }

    /// The BDD of `set`, in which variable i is the model's i-th variable.
    pub fn diagram(&self, set: &StateSet) -> Diagram {
        self.store
            .diagram(&set.0)
            .renamed(|var| Var::from_index(var.bit()))
    }

    /// The problem whose models are the states of `set`, over the model's variables and with their names.
    pub fn to_problem(&self, set: &StateSet) -> Problem {
        self.model.unconstrained().restated_as(self.diagram(set))
    }

    pub(super) fn single(&mut self, state: &[bool]) -> Result<Bdd, Limit> {
        self.store.cube(
            &state
                .iter()
                .enumerate()
                .map(|(bit, &value)| Var::current(bit).lit(value))
                .collect_vec(),
        )
    }

    /// f ∧ ¬g, without building ¬g.
    pub(super) fn without(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.store.run(&[f, g], |store| {
            store.choose(g.id(), NodeId::FALSE, f.id(), 0)
        })
    }

    /// The states of `among` that have a successor in `targets`.
    pub(super) fn predecessors(&mut self, targets: &Bdd, among: &Bdd) -> Result<Bdd, Limit> {
        let sources = match &self.listed {
            Some(listed) => listed.preimage(&mut self.store, targets)?,
            None => self.relation.preimage(&mut self.store, targets)?,
        };
        self.store.and(&sources, among)
    }
}
