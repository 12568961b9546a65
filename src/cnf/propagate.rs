//! Unit propagation with two watched literals (Moskewicz et al., "Chaff", 2001).
//!
//! Invariant: between calls, the trail is closed under propagation and has no conflict,
//! unless the clauses are refuted outright.

use std::collections::VecDeque;

use super::{Cnf, Lit, normalize};

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it holds, the clause needs no visit.
    blocker: Lit,
    clause: u32,
}

/// Marks a watch whose clause is just the watched literal and the blocker.
const BINARY: u32 = u32::MAX;
const BUSY: u64 = 32;

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    len: u32,
    /// Where the last search for a watch ended, which keeps long clauses linear.
    resume: u32,
}

/// A partial assignment that unit propagation keeps up to date.
#[derive(Clone)]
pub(crate) struct Propagator {
    values: Vec<Option<bool>>,
    watches: Vec<Vec<Watch>>,
    lits: Vec<Lit>,
    spans: Vec<Span>,
    trail: Vec<Lit>,
    refuted: bool,
    steps: u64,
}

impl Propagator {
    pub(crate) fn new(cnf: &Cnf) -> Self {
        let mut this = Self {
            values: vec![None; 2 * cnf.var_count()],
            watches: vec![Vec::new(); 2 * cnf.var_count()],
            lits: Vec::new(),
            spans: Vec::new(),
            trail: Vec::new(),
            refuted: false,
            steps: 0,
        };
        for clause in cnf.clauses() {
            this.add_clause(clause);
        }
        this
    }

    /// Adds a clause for good. No assumption may be in force.
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        let mut open: Vec<Lit> = clause
            .iter()
            .copied()
            .filter(|&lit| self.value(lit) != Some(false))
            .collect();
        if !normalize(&mut open) || open.iter().any(|&lit| self.value(lit).is_some()) {
            return;
        }
        // Added variables occur less often than inputs, which makes them the better watches.
        open.reverse();
        match open[..] {
            [] => self.refuted = true,
            [unit] => self.refuted |= !self.assume(unit),
            [a, b, ..] => {
                let mut clause = BINARY;
                if open.len() > 2 {
                    clause = self.spans.len() as u32;
                    self.spans.push(Span {
                        start: self.lits.len(),
                        len: open.len() as u32,
                        resume: 2,
                    });
                    self.lits.extend(open);
                }
                self.watches[a.code()].push(Watch { blocker: b, clause });
                self.watches[b.code()].push(Watch { blocker: a, clause });
            }
        }
    }

    /// Whether propagation finds a conflict without any assumption.
    pub(crate) fn is_refuted(&self) -> bool {
        self.refuted
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.code()]
    }

    /// The literals that hold, oldest first. Its length is a mark for `backtrack`.
    pub(crate) fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The work done so far, in visited watches.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Makes `lit` true and propagates. On a conflict it changes nothing and returns false.
    pub(crate) fn assume(&mut self, lit: Lit) -> bool {
        if self.refuted {
            return false;
        }
        if let Some(value) = self.value(lit) {
            return value;
        }
        let mark = self.trail.len();
        self.assign(lit);
        let mut next = mark;
        while let Some(&lit) = self.trail.get(next) {
            next += 1;
            if !self.visit_watches(!lit) {
                self.backtrack(mark);
                return false;
            }
        }
        true
    }

    /// Undoes all but the first `mark` literals of the trail.
    pub(crate) fn backtrack(&mut self, mark: usize) {
        for lit in self.trail.drain(mark..) {
            self.values[lit.code()] = None;
            self.values[(!lit).code()] = None;
        }
    }

    /// Whether propagation finds a conflict once all of `clause` is false.
    pub(crate) fn entails(&mut self, clause: &[Lit]) -> bool {
        let mark = self.trail.len();
        let mut conflict = self.refuted;
        for &lit in clause {
            match self.value(lit) {
                None => self.assign(!lit),
                Some(value) => conflict |= value,
            }
        }
        // Most conflicts lie close by, so a literal that many clauses watch waits until the others
        // have cost as much as it will.
        let (mut next, mut busy, mut since) = (mark, VecDeque::new(), self.steps);
        while !conflict {
            let fresh = self.trail.get(next).copied();
            let watchers = |lit: Lit| self.watches[(!lit).code()].len() as u64;
            if let Some(lit) =
                busy.pop_front_if(|lit| fresh.is_none() || self.steps - since > watchers(*lit))
            {
                conflict = !self.visit_watches(!lit);
                since = self.steps;
                continue;
            }
            let Some(lit) = fresh else { break };
            next += 1;
            if watchers(lit) > BUSY {
                busy.push_back(lit)
            } else {
                conflict = !self.visit_watches(!lit)
            }
        }
        self.backtrack(mark);
        conflict
    }

    #[inline]
    fn assign(&mut self, lit: Lit) {
        self.values[lit.code()] = Some(true);
        self.values[(!lit).code()] = Some(false);
        self.trail.push(lit);
    }

    fn visit_watches(&mut self, falsified: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified.code()]);
        self.steps += 1 + watches.len() as u64;
        let mut consistent = true;
        watches.retain_mut(|watch| {
            if !consistent || self.value(watch.blocker) == Some(true) {
                return true;
            }
            if watch.clause != BINARY && self.move_watch(watch, falsified) {
                return false;
            }
            match self.value(watch.blocker) {
                None => self.assign(watch.blocker),
                Some(value) => consistent = value,
            }
            true
        });
        self.watches[falsified.code()] = watches;
        consistent
    }

    /// Moves the watch to a literal that is not false, if there is one.
    /// Either way its blocker becomes the clause's other watched literal.
    #[inline]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let span = &mut self.spans[watch.clause as usize];
        let clause = &mut self.lits[span.start..span.start + span.len as usize];
        if clause[0] == falsified {
            clause.swap(0, 1);
        }
        watch.blocker = clause[0];
        if self.values[clause[0].code()] == Some(true) {
            return false;
        }
        let resume = span.resume as usize;
        let open = |&at: &usize| self.values[clause[at].code()] != Some(false);
        let Some(at) = (resume..clause.len()).chain(2..resume).find(open) else {
            return false;
        };
        span.resume = at as u32;
        clause.swap(1, at);
        self.watches[clause[1].code()].push(*watch);
        true
    }
}
