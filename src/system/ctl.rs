//! CTL by fixpoints (Clarke and Emerson, 1981). Everything comes from EX, EU and EG.
//!
//! At a state without a successor EX and EG are false, so AX and AF are true, whatever they ask.

use std::sync::Arc;

use super::build::System;
use super::language::{Modality, Paths, Special};
use super::model::Formula;
use super::rounds::Rounds;
use super::sets::StateSet;
use crate::bdd::Bdd;
use crate::error::{Error, Limit, Result};
use crate::problem::expr::{Op, TermId};

/// Whether a property holds in every initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does.
    Holds,
    /// It has the form `AG p`, and these are the states of a shortest path to one where `p` is false.
    FailsAlong(Vec<Vec<bool>>),
    /// It has another form, and is false in this initial state.
    FailsAt(Vec<bool>),
}

impl System {
    /// The states, reachable or not, that satisfy a formula of this system's model.
    pub fn satisfying(&mut self, formula: &Formula) -> Result<StateSet> {
        self.states_where(formula, formula.root, &self.states.clone())
            .map(StateSet)
    }

    /// Checks a formula of this system's model in every initial state.
    pub fn check(&mut self, formula: &Formula) -> Result<Verdict> {
        let tree = &formula.script.tree;
        let is_global = tree.term(formula.root).op
            == Op::Other(Special::Temporal(Paths::All, Modality::Globally));
        let claim = if is_global {
            tree.operands(formula.root)[0]
        } else {
            formula.root
        };
        // Fixpoints stay smaller without the unreachable states. Without any, a search may stop early.
        let has_fixpoint = tree
            .walk(claim)
            .any(|term| matches!(term.op, Op::Other(Special::Temporal(..))));
        let within = if has_fixpoint {
            self.reachable_states()?.0
        } else {
            self.states.clone()
        };
        let good = self.states_where(formula, claim, &within)?;
        let candidates = if is_global {
            within
        } else {
            self.initial.clone()
        };
        let bad = StateSet(self.without(&candidates, &good)?);
        let failure = if is_global {
            self.shortest_path(&bad)?.map(Verdict::FailsAlong)
        } else {
            self.any_state(&bad).map(Verdict::FailsAt)
        };
        Ok(failure.unwrap_or(Verdict::Holds))
    }

    /// The states without a successor, reachable or not.
    pub fn dead_ends(&mut self) -> Result<StateSet> {
        let live = self.preimage(&self.all_states())?;
        self.complement(&live)
    }

    fn states_where(&mut self, formula: &Formula, term: TermId, within: &Bdd) -> Result<Bdd> {
        if !Arc::ptr_eq(&formula.symbols, &self.model.symbols) {
            return Err(Error::Usage(format!(
                "the formula `{formula}` was parsed for another model"
            )));
        }
        let value = self.evaluate(&formula.script, term, within)?;
        Ok(self.store.and(&value.can_be_true, within)?)
    }

    pub(super) fn temporal(
        &mut self,
        paths: Paths,
        modality: Modality,
        operands: &[Bdd],
        within: &Bdd,
    ) -> Result<Bdd, Limit> {
        // "On all paths" is "on no path the opposite".
        let mut side = |operand| {
            if paths == Paths::Some {
                self.store.and(within, operand)
            } else {
                self.without(within, operand)
            }
        };
        let (first, last) = (side(&operands[0])?, side(&operands[operands.len() - 1])?);
        let witnessed = match (paths, modality) {
            (_, Modality::Next) => self.predecessors(&first, within)?,
            (Paths::Some, Modality::Finally) | (Paths::All, Modality::Globally) => {
                self.until(within, first)?
            }
            (Paths::Some, Modality::Globally) | (Paths::All, Modality::Finally) => {
                self.forever(first)?
            }
            (Paths::Some, Modality::Until) => self.until(&first, last)?,
            (Paths::All, Modality::Until) => {
                let neither = self.store.and(&first, &last)?;
                let (breaks_off, never_arrives) =
                    (self.until(&last, neither)?, self.forever(last)?);
                self.store.or(&breaks_off, &never_arrives)?
            }
        };
        if paths == Paths::Some {
            Ok(witnessed)
        } else {
            self.without(within, &witnessed)
        }
    }

    /// E [hold U goal]: the least Z with Z = goal ∨ (hold ∧ EX Z).
    fn until(&mut self, hold: &Bdd, goal: Bdd) -> Result<Bdd, Limit> {
        if let Some(listed) = &self.listed {
            return listed.until(&mut self.store, hold, &goal);
        }
        let (mut found, mut frontier) = (goal.clone(), goal);
        let mut rounds = Rounds::new(&self.store);
        while !frontier.is_false() {
            if let Some(closure) = self.begin_round(&mut rounds, hold)? {
                let before = closure.preimage(&mut self.store, &found)?;
                return self.store.or(&found, &before);
            }
            let sources = self.predecessors(&frontier, hold)?;
            frontier = self.without(&sources, &found)?;
            found = self.store.or(&found, &frontier)?;
        }
        Ok(found)
    }

    /// EG hold: the greatest Z with Z = hold ∧ EX Z.
    fn forever(&mut self, mut hold: Bdd) -> Result<Bdd, Limit> {
        if let Some(listed) = &self.listed {
            return listed.forever(&mut self.store, &hold);
        }
        let mut rounds = Rounds::new(&self.store);
        loop {
            if let Some(closure) = self.begin_round(&mut rounds, &hold)? {
                let on_cycles = closure.loops(&mut self.store)?;
                return closure.preimage(&mut self.store, &on_cycles);
            }
            let staying = self.predecessors(&hold, &hold)?;
            if staying == hold {
                return Ok(hold);
            }
            hold = staying;
        }
    }
}
