//! Unit propagation that says why: it turns a clause that propagation implies into LRAT hints.
//!
//! Invariant: between calls, the trail holds just the literals that follow without assumptions,
//! and each has a unit clause in the log. Deleting their reasons thus loses nothing.

use std::mem::replace;

use super::{ClauseId, Log};
use crate::cnf::{Lit, Propagator, Slot, Var};

/// Why a variable has its value.
#[derive(Clone, Copy)]
enum Origin {
    Propagated,
    Assumed,
    Unit(ClauseId),
}

/// Why a clause holds.
pub(super) struct Explanation {
    /// The part of the clause that is needed.
    pub(super) clause: Vec<Lit>,
    pub(super) hints: Vec<ClauseId>,
}

/// A clause that is needed for a while.
pub(super) struct Lemma {
    pub(super) lits: Vec<Lit>,
    pub(super) id: ClauseId,
    /// False if the proof had it already.
    pub(super) derived: bool,
}

impl Lemma {
    pub(super) fn forget(&self, log: &mut Log) {
        if self.derived {
            log.delete(self.id, &self.lits);
        }
    }
}

#[derive(Default)]
pub(crate) struct Tracer {
    propagator: Propagator,
    /// By slot.
    ids: Vec<ClauseId>,
    /// By variable.
    origins: Vec<Origin>,
    seen: Vec<bool>,
    refuted: bool,
}

impl Tracer {
    /// Whether the empty clause has been logged.
    pub(crate) fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Without assumptions.
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        self.unit(lit.var())
            .and_then(|_| self.propagator.value(lit))
    }

    pub(crate) fn trail(&self) -> &[Lit] {
        self.propagator.trail()
    }

    /// The literals that follow without assumptions, each with its unit clause.
    pub(crate) fn units(&self) -> impl Iterator<Item = (Lit, ClauseId)> {
        let trail = self.propagator.trail().iter();
        trail.filter_map(|&lit| Some((lit, self.unit(lit.var())?)))
    }

    /// The unit clause that settles a variable.
    pub(crate) fn unit(&self, var: Var) -> Option<ClauseId> {
        match self.origins.get(var.index()) {
            Some(&Origin::Unit(id)) => Some(id),
            _ => None,
        }
    }

    /// Adds a clause without repeated literals, and logs the units or the conflict that follow.
    pub(crate) fn add(&mut self, clause: &[Lit], id: ClauseId, log: &mut Log) -> Slot {
        self.make_room(clause);
        let is_false = |lit: &Lit| self.value(*lit) == Some(false);
        let mut lits = clause.to_vec();
        lits.sort_by_key(is_false);
        let open = lits.partition_point(|lit| !is_false(lit));
        let (slot, mark) = (self.propagator.attach(&lits), self.propagator.trail().len());
        self.ids.push(id);
        match lits[..open] {
            _ if self.refuted => {}
            [] => self.log_units(mark, Some(slot), log),
            [lit] if self.value(lit).is_none() => {
                self.propagator.assign(lit, Some(slot));
                let conflict = self.propagator.propagate(mark);
                self.log_units(mark, conflict, log);
            }
            _ => {}
        }
        slot
    }

    pub(super) fn clause(&self, slot: Slot) -> (&[Lit], ClauseId) {
        (self.propagator.clause(slot), self.ids[slot.0 as usize])
    }

    pub(crate) fn remove(&mut self, slot: Slot) {
        self.propagator.detach(slot);
    }

    /// Proves the part of a clause that propagation needs to refute its negation, if it does.
    pub(super) fn lemma(&mut self, clause: &[Lit], log: &mut Log) -> Option<Lemma> {
        let Explanation {
            clause: lits,
            hints,
        } = self.explain(clause)?;
        Some(match hints[..] {
            [id] => Lemma {
                lits,
                id,
                derived: false,
            },
            _ => Lemma {
                id: log.add(&lits, &hints),
                lits,
                derived: true,
            },
        })
    }

    /// Hints for a clause over distinct variables, if its negation propagates to a conflict.
    pub(super) fn explain(&mut self, clause: &[Lit]) -> Option<Explanation> {
        self.make_room(clause);
        if let Some(&lit) = clause.iter().find(|&&lit| self.value(lit) == Some(true)) {
            return Some(Explanation {
                clause: vec![lit],
                hints: vec![self.unit(lit.var())?],
            });
        }
        let mark = self.propagator.trail().len();
        // A checker assumes the whole negation, so a unit among it must not be given as a hint.
        let mut origins = Vec::new();
        for &lit in clause {
            if self.value(lit).is_none() {
                self.propagator.assign(!lit, None);
            }
            origins.push(replace(
                &mut self.origins[lit.var().index()],
                Origin::Assumed,
            ));
        }
        let conflict = self.propagator.propagate(mark);
        let explanation = conflict.map(|conflict| self.analyze(conflict, mark));
        self.propagator.backtrack(mark);
        for (lit, origin) in clause.iter().zip(origins) {
            self.origins[lit.var().index()] = origin;
        }
        explanation
    }

    fn make_room(&mut self, clause: &[Lit]) {
        let ends = clause.iter().map(|lit| lit.var().index() + 1);
        let count = ends.fold(self.seen.len(), usize::max);
        self.propagator.grow(count);
        self.origins.resize(count, Origin::Propagated);
        self.seen.resize(count, false);
    }

    fn log_units(&mut self, mark: usize, conflict: Option<Slot>, log: &mut Log) {
        let mut derive = |this: &Self, clause: &[Lit], slot| {
            let (lits, id) = this.clause(slot);
            let settled = lits
                .iter()
                .filter(|lit| !clause.contains(lit))
                .filter_map(|lit| this.unit(lit.var()));
            log.add(clause, &settled.chain([id]).collect::<Vec<_>>())
        };
        for &lit in &self.propagator.trail()[mark..] {
            if let Some(slot) = self.propagator.reason(lit.var()) {
                self.origins[lit.var().index()] = Origin::Unit(derive(self, &[lit], slot));
            }
        }
        if let Some(slot) = conflict {
            derive(self, &[], slot);
            self.refuted = true;
        }
    }

    /// Collects what the conflict rests on: units first, then reasons in the order of the trail.
    fn analyze(&mut self, conflict: Slot, mark: usize) -> Explanation {
        let (mut clause, mut units, mut steps, mut touched) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut earlier = self.propagator.trail()[mark..].iter().rev();
        let mut next = Some(conflict);
        while let Some(slot) = next {
            steps.push(self.ids[slot.0 as usize]);
            for &lit in self.propagator.clause(slot) {
                if replace(&mut self.seen[lit.var().index()], true) {
                    continue;
                }
                touched.push(lit.var());
                match self.origins[lit.var().index()] {
                    Origin::Assumed => clause.push(lit),
                    Origin::Unit(id) => units.push(id),
                    Origin::Propagated => {}
                }
            }
            let needed = earlier.find(|lit| self.seen[lit.var().index()]);
            next = needed.and_then(|lit| self.propagator.reason(lit.var()));
        }
        touched
            .iter()
            .for_each(|var| self.seen[var.index()] = false);
        units.extend(steps.into_iter().rev());
        Explanation {
            clause,
            hints: units,
        }
    }
}
