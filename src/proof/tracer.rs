//! Unit propagation that says why: it turns a clause that propagation implies into LRAT hints.
//!
//! Invariant: between calls, the trail holds just the literals that follow without assumptions,
//! and each has a unit clause in the log. Deleting their reasons thus loses nothing.

use super::{ClauseId, Log};
use crate::cnf::{Lit, Var};

/// A clause's place in the tracer.
#[derive(Clone, Copy)]
pub(crate) struct Slot(u32);

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it holds, the clause needs no visit.
    blocker: Lit,
    slot: Slot,
}

struct Stored {
    /// The watched literals come first. Empty once the clause is removed.
    lits: Box<[Lit]>,
    id: ClauseId,
}

#[derive(Clone, Copy)]
enum Reason {
    Assumed,
    Unit(ClauseId),
    Clause(Slot),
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
    clauses: Vec<Stored>,
    watches: Vec<Vec<Watch>>,
    values: Vec<Option<bool>>,
    reasons: Vec<Reason>,
    seen: Vec<bool>,
    trail: Vec<Lit>,
    refuted: bool,
}

impl Tracer {
    /// Whether the empty clause has been logged.
    pub(crate) fn is_refuted(&self) -> bool {
        self.refuted
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        self.values.get(lit.code()).copied().flatten()
    }

    /// The literals that follow without assumptions, each with its unit clause.
    pub(crate) fn units(&self) -> impl Iterator<Item = (Lit, ClauseId)> {
        self.trail
            .iter()
            .filter_map(|&lit| Some((lit, self.unit(lit.var())?)))
    }

    /// The unit clause that settles a variable.
    pub(crate) fn unit(&self, var: Var) -> Option<ClauseId> {
        match self
            .value(var.positive())
            .map(|_| self.reasons[var.index()])
        {
            Some(Reason::Unit(id)) => Some(id),
            _ => None,
        }
    }

    /// Adds a clause without repeated literals, and logs the units or the conflict that follow.
    pub(crate) fn add(&mut self, clause: &[Lit], id: ClauseId, log: &mut Log) -> Slot {
        self.make_room(clause);
        let slot = Slot(self.clauses.len() as u32);
        let mut lits: Box<[Lit]> = clause.into();
        lits.sort_by_key(|&lit| self.value(lit) == Some(false));
        let open = lits
            .iter()
            .take_while(|&&lit| self.value(lit) != Some(false))
            .count();
        if open >= 2 {
            self.watches[lits[0].code()].push(Watch {
                blocker: lits[1],
                slot,
            });
            self.watches[lits[1].code()].push(Watch {
                blocker: lits[0],
                slot,
            });
        }
        let forced = lits
            .first()
            .copied()
            .filter(|&lit| open == 1 && self.value(lit).is_none());
        self.clauses.push(Stored { lits, id });
        if !self.refuted && (open == 0 || forced.is_some()) {
            let mark = self.trail.len();
            let conflict = forced.map_or(Some(slot), |lit| {
                self.assign(lit, Reason::Clause(slot));
                self.propagate(mark)
            });
            self.log_units(mark, conflict, log);
        }
        slot
    }

    pub(super) fn clause(&self, slot: Slot) -> (&[Lit], ClauseId) {
        let stored = &self.clauses[slot.0 as usize];
        (&stored.lits, stored.id)
    }

    pub(crate) fn remove(&mut self, slot: Slot) {
        self.clauses[slot.0 as usize].lits = Box::default();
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
        let mark = self.trail.len();
        // A checker assumes the whole negation, so a unit among it must not be given as a hint.
        let reasons: Vec<Reason> = clause
            .iter()
            .map(|lit| self.reasons[lit.var().index()])
            .collect();
        for &lit in clause {
            match self.value(lit) {
                None => self.assign(!lit, Reason::Assumed),
                Some(_) => self.reasons[lit.var().index()] = Reason::Assumed,
            }
        }
        let explanation = self
            .propagate(mark)
            .map(|conflict| self.analyze(conflict, mark));
        for lit in self.trail.drain(mark..) {
            self.values[lit.code()] = None;
            self.values[(!lit).code()] = None;
        }
        clause
            .iter()
            .zip(reasons)
            .for_each(|(lit, reason)| self.reasons[lit.var().index()] = reason);
        explanation
    }

    fn make_room(&mut self, clause: &[Lit]) {
        let count = clause
            .iter()
            .map(|lit| lit.var().index() + 1)
            .max()
            .unwrap_or(0);
        if count > self.reasons.len() {
            self.watches.resize_with(2 * count, Vec::new);
            self.values.resize(2 * count, None);
            self.reasons.resize(count, Reason::Assumed);
            self.seen.resize(count, false);
        }
    }

    fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.code()] = Some(true);
        self.values[(!lit).code()] = Some(false);
        self.reasons[lit.var().index()] = reason;
        self.trail.push(lit);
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
        for at in mark..self.trail.len() {
            let lit = self.trail[at];
            if let Reason::Clause(slot) = self.reasons[lit.var().index()] {
                self.reasons[lit.var().index()] = Reason::Unit(derive(self, &[lit], slot));
            }
        }
        if let Some(slot) = conflict {
            derive(self, &[], slot);
            self.refuted = true;
        }
    }

    /// Propagates the trail from `next` on. Returns a clause that is false, if one turns up.
    fn propagate(&mut self, mut next: usize) -> Option<Slot> {
        let mut conflict = None;
        while let Some(falsified) = self
            .trail
            .get(next)
            .map(|&lit| !lit)
            .filter(|_| conflict.is_none())
        {
            next += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.code()]);
            watches.retain_mut(|watch| {
                if conflict.is_some() || self.values[watch.blocker.code()] == Some(true) {
                    return true;
                }
                let lits = &mut self.clauses[watch.slot.0 as usize].lits;
                if lits.is_empty() {
                    return false;
                } else if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                watch.blocker = lits[0];
                let other = self.values[lits[0].code()];
                if other == Some(true) {
                    return true;
                }
                if let Some(at) =
                    (2..lits.len()).find(|&at| self.values[lits[at].code()] != Some(false))
                {
                    lits.swap(1, at);
                    self.watches[lits[1].code()].push(*watch);
                    return false;
                }
                match other {
                    None => self.assign(watch.blocker, Reason::Clause(watch.slot)),
                    Some(_) => conflict = Some(watch.slot),
                }
                true
            });
            self.watches[falsified.code()] = watches;
        }
        conflict
    }

    /// Collects what the conflict rests on: units first, then reasons in the order of the trail.
    fn analyze(&mut self, conflict: Slot, mark: usize) -> Explanation {
        let (mut clause, mut units, mut steps, mut touched) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut earlier = self.trail[mark..].iter().rev();
        let mut next = Some(conflict);
        while let Some(slot) = next {
            let stored = &self.clauses[slot.0 as usize];
            steps.push(stored.id);
            for &lit in stored
                .lits
                .iter()
                .filter(|lit| !std::mem::replace(&mut self.seen[lit.var().index()], true))
            {
                touched.push(lit.var());
                match self.reasons[lit.var().index()] {
                    Reason::Assumed => clause.push(lit),
                    Reason::Unit(id) => units.push(id),
                    Reason::Clause(_) => {}
                }
            }
            next = earlier.find_map(|lit| match self.reasons[lit.var().index()] {
                Reason::Clause(slot) if self.seen[lit.var().index()] => Some(slot),
                _ => None,
            });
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
