//! Sets of states.
//!
//! Invariant: a set is a function of the current variables, and holds only for valuations that
//! are states. Unused codes and valuations that break an `INVAR` are in no set.

use std::sync::Arc;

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

/// A transition. Its source has the bits of the inputs after those of the state.
pub(super) struct Step {
    pub(super) source: Vec<bool>,
    pub(super) target: Vec<bool>,
}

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
        self.from_reachable = None;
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
            set.0 = self.store.without(&set.0, &single)?;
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
        Ok(StateSet(self.store.without(&a.0, &b.0)?))
    }

    /// The states that are not in `set`.
    pub fn complement(&mut self, set: &StateSet) -> Result<StateSet> {
        self.difference(&self.all_states(), set)
    }

    /// The states that one step leads to from `set`.
    pub fn image(&mut self, set: &StateSet) -> Result<StateSet> {
        let successors = match &self.listed {
            Some(listed) => listed.image(&mut self.store, &set.0)?,
            None => Arc::clone(&self.relation).image(self, &set.0)?,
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

    /// The number of pairs of a state of `set` and one of its successors.
    pub fn count_transitions(&mut self, set: &StateSet) -> Result<BigUint> {
        if let Some(listed) = &self.listed {
            return Ok(listed.count_transitions(&self.store, &set.0).into());
        }
        let with_inputs = self.transitions(set.0.clone())?;
        let transitions = self.store.exists(&with_inputs, &self.inputs())?;
        Ok(self.store.diagram(&transitions).count(2 * self.bit_count()))
    }

    /// One state of `set`, unless it is empty. Variables are false where they can be.
    pub fn any_state(&self, set: &StateSet) -> Option<Vec<bool>> {
        let values = self.any_valuation(&set.0)?;
        let bits = (0..self.bit_count()).map(|bit| values[Var::current(bit).index()]);
        Some(bits.collect())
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

    /// The BDD of `set`, in which variable i is the i-th of [`Model::variables`](super::Model::variables).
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
                .take(self.bit_count())
                .enumerate()
                .map(|(bit, &value)| Var::current(bit).lit(value))
                .collect_vec(),
        )
    }

    /// One valuation under which `f` holds, by the index of each current and next variable.
    pub(super) fn any_valuation(&self, f: &Bdd) -> Option<Vec<bool>> {
        let (mut id, mut values) = (self.store.root_of(f), vec![false; self.store.order().len()]);
        while !id.is_sink() {
            let node = self.store.node(id);
            let value = node.low == NodeId::FALSE;
            values[self.store.var_at(node.level).index()] = value;
            id = node.child(value);
        }
        (id == NodeId::TRUE).then_some(values)
    }

    /// One transition from `state` that satisfies `condition`.
    pub(super) fn any_step(
        &mut self,
        state: &[bool],
        condition: &Bdd,
    ) -> Result<Option<Step>, Limit> {
        let source = self.single(state)?;
        let sources = self.store.and(&source, condition)?;
        let steps = self.transitions(sources)?;
        let side = |values: &[bool], var: fn(usize) -> Var, width| {
            (0..width).map(|bit| values[var(bit).index()]).collect()
        };
        Ok(self.any_valuation(&steps).map(|values| Step {
            source: side(&values, Var::current, values.len() / 2),
            target: side(&values, Var::next, self.bit_count()),
        }))
    }

    /// The transitions that satisfy `condition`, with their inputs.
    fn transitions(&mut self, condition: Bdd) -> Result<Bdd, Limit> {
        let targets = self.store.primed(&self.states)?;
        let mut parts = self.relation.clusters().chain([&targets]);
        parts.try_fold(condition, |so_far, part| self.store.and(&so_far, part))
    }
}
