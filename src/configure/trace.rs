//! Which of some clauses a refutation uses.
//!
//! Propagation runs on the clauses as they are, so that each assignment keeps its reason. Where it
//! is not enough, a solver's lemmas are checked by propagation, and each keeps what that used.

use rustc_hash::FxHashSet;

use super::assume::{self, Then};
use crate::budget::Budget;
use crate::cnf::cdcl::{Cdcl, Log};
use crate::cnf::{Cnf, Lit, Propagator, Slot, Var, normalize};
use crate::error::Limit;

/// What a conflict rests on: clauses, and variables that have their values without any assumption.
#[derive(Clone, Default)]
struct Grounds {
    slots: Vec<Slot>,
    fixed: Vec<Var>,
}

enum Source {
    Given(usize),
    Lemma(Box<Grounds>),
}

pub(super) struct Tracer {
    state: Propagator,
    /// By slot.
    sources: Vec<Source>,
    /// Of a conflict without assumptions.
    refutation: Option<Grounds>,
    solver: Cdcl,
}

impl Tracer {
    pub(super) fn new(cnf: &Cnf) -> Self {
        let mut tracer = Self {
            state: Propagator::new(&Cnf::new(cnf.var_count())),
            sources: Vec::new(),
            refutation: None,
            solver: Cdcl::new(cnf),
        };
        tracer.solver.log = Some(Log::default());
        let mut lits = Vec::new();
        for (at, clause) in cnf.clauses().enumerate() {
            clause.clone_into(&mut lits);
            tracer.add(&mut lits, Source::Given(at));
        }
        tracer
    }

    fn add(&mut self, lits: &mut Vec<Lit>, source: Source) {
        let state = &mut self.state;
        let is_idle = !normalize(lits) || lits.iter().any(|&lit| state.value(lit) == Some(true));
        if is_idle || self.refutation.is_some() {
            return;
        }
        lits.sort_by_key(|&lit| state.value(lit).is_some());
        let (slot, mark) = (state.attach(lits), state.trail().len());
        assert_eq!(
            slot.0 as usize,
            self.sources.len(),
            "slots are handed out in turn"
        );
        self.sources.push(source);
        let conflict = match lits
            .iter()
            .take(2)
            .filter(|&&lit| state.value(lit).is_none())
            .count()
        {
            0 => Some(slot),
            1 => {
                state.assign(lits[0], Some(slot));
                state.propagate(mark)
            }
            _ => None,
        };
        self.refutation = conflict.map(|slot| self.grounds(Some(slot), self.state.clause(slot)));
    }

    /// What gave these literals their values, back to the assumptions and the fixed variables.
    fn grounds(&self, conflict: Option<Slot>, lits: &[Lit]) -> Grounds {
        let (mut pending, mut seen) = (lits.to_vec(), FxHashSet::default());
        let mut grounds = Grounds::default();
        grounds.slots.extend(conflict);
        while let Some(var) = pending.pop().map(Lit::var) {
            match self.state.reason(var) {
                _ if !seen.insert(var) => {}
                _ if self.state.level_of(var) == 0 => grounds.fixed.push(var),
                Some(reason) => {
                    grounds.slots.push(reason);
                    pending.extend(self.state.clause(reason));
                }
                None => {}
            }
        }
        grounds
    }

    /// The grounds of the conflict that propagation finds under these literals, if it finds one.
    fn conflict(&mut self, assumed: impl IntoIterator<Item = Lit>) -> Option<Grounds> {
        if self.refutation.is_some() {
            return self.refutation.clone();
        }
        let mark = self.state.trail().len();
        let failed = assumed.into_iter().find(|&lit| {
            if self.state.value(lit).is_none() {
                self.state.decide(lit);
            }
            self.state.value(lit) == Some(false)
        });
        let grounds = match failed {
            Some(lit) => Some(self.grounds(None, &[lit])),
            None => (self.state.propagate(mark))
                .map(|slot| self.grounds(Some(slot), self.state.clause(slot))),
        };
        self.state.backtrack(mark);
        grounds
    }

    /// The places of clauses that have no model with the assumptions. All together must have none.
    pub(super) fn refute(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<Vec<usize>, Limit> {
        let mut grounds = self.conflict(assumptions.iter().copied());
        if grounds.is_none() {
            assume::core(&mut self.solver, assumptions, Then::Search(&[]), budget)?;
            let log = self.solver.log.replace(Log::default()).unwrap_or_default();
            for lemma in log.learnt().clauses() {
                if let Some(grounds) = self.conflict(lemma.iter().map(|&lit| !lit)) {
                    self.add(&mut lemma.to_vec(), Source::Lemma(grounds.into()));
                }
            }
            grounds = self.conflict(assumptions.iter().copied());
        }
        Ok(self.given_in(grounds.expect("the solver's lemmas lead to the conflict")))
    }

    fn given_in(&self, mut pending: Grounds) -> Vec<usize> {
        let (mut given, mut slots, mut fixed) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        loop {
            if let Some(var) = pending.fixed.pop() {
                if let Some(reason) = self.state.reason(var).filter(|_| fixed.insert(var)) {
                    pending.slots.push(reason);
                    pending
                        .fixed
                        .extend(self.state.clause(reason).iter().map(|lit| lit.var()));
                }
            } else if let Some(slot) = pending.slots.pop() {
                match &self.sources[slot.0 as usize] {
                    _ if !slots.insert(slot.0) => {}
                    &Source::Given(at) => given.push(at),
                    Source::Lemma(grounds) => {
                        pending.slots.extend(&grounds.slots);
                        pending.fixed.extend(&grounds.fixed);
                    }
                }
            } else {
                return given;
            }
        }
    }
}
