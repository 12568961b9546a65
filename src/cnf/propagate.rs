//! Unit propagation with two watched literals (Moskewicz et al., "Chaff", 2001).
//!
//! Invariant: `add_clause` and `assume` leave the trail closed under propagation and free of
//! conflict, unless the clauses are refuted outright. Whoever works with `attach` and `assign`
//! restores that by `propagate` or `backtrack`.
//!
//! This is the only propagator, but for the proof checker's, which must not share its faults.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Cnf, Lit, Var, normalize};

/// A stored clause.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Slot(pub(crate) u32);

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it holds, the clause needs no visit.
    blocker: Lit,
    /// Twice the slot, plus one if the clause is just the watched literal and the blocker.
    tag: u32,
}

impl Watch {
    #[inline]
    fn slot(self) -> Slot {
        Slot(self.tag >> 1)
    }
}

/// Why a variable has its value.
#[derive(Clone, Copy)]
struct Cause {
    reason: Option<Slot>,
    level: u32,
}

/// A literal with more watches waits in `entails`.
const BUSY: u64 = 32;

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u32,
    /// Where the last search for a watch ended, which keeps long clauses linear.
    /// Zero if the watches hold the whole clause.
    resume: u32,
}

impl Span {
    fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// A partial assignment that unit propagation keeps up to date.
#[derive(Clone, Default)]
pub(crate) struct Propagator {
    values: Vec<Option<bool>>,
    causes: Vec<Cause>,
    watches: Vec<Vec<Watch>>,
    lits: Vec<Lit>,
    /// How many of `lits` belong to detached clauses.
    garbage: usize,
    spans: Vec<Span>,
    trail: Vec<Lit>,
    /// The trail's length before each decision.
    decisions: Vec<usize>,
    ignored: Option<Slot>,
    refuted: bool,
    steps: u64,
}

impl Propagator {
    pub(crate) fn new(cnf: &Cnf) -> Self {
        let mut this = Self::default();
        this.grow(cnf.var_count());
        // Lists that are allocated once, and in order, lie together in memory.
        let mut counts = vec![0u32; this.watches.len()];
        let binaries = cnf.clauses().filter(|clause| clause.len() == 2);
        binaries.flatten().for_each(|lit| counts[lit.code()] += 1);
        for (watches, count) in this.watches.iter_mut().zip(counts) {
            watches.reserve(count as usize);
        }
        let mut buffer = Vec::new();
        for clause in cnf.clauses() {
            this.add_through(clause, &mut buffer);
        }
        this
    }

    pub(crate) fn var_count(&self) -> usize {
        self.causes.len()
    }

    /// Makes room for at least `var_count` variables.
    pub(crate) fn grow(&mut self, var_count: usize) {
        if var_count > self.var_count() {
            let (reason, level) = (None, 0);
            self.causes.resize(var_count, Cause { reason, level });
            self.values.resize(2 * var_count, None);
            self.watches.resize(2 * var_count, Vec::new());
        }
    }

    /// Adds a clause, without its false literals. No assumption may be in force.
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        self.add_through(clause, &mut Vec::new());
    }

    fn add_through(&mut self, clause: &[Lit], open: &mut Vec<Lit>) {
        open.clear();
        open.extend(clause.iter().filter(|&&lit| self.value(lit) != Some(false)));
        if !normalize(open) || open.iter().any(|&lit| self.value(lit).is_some()) {
            return;
        }
        // Added variables occur less often than inputs, which makes them the better watches.
        open.reverse();
        match open[..] {
            [] => self.refuted = true,
            [_] if self.refuted => {}
            [unit] => {
                let mark = self.trail.len();
                self.assign(unit, None);
                self.refuted = self
                    .propagate(mark)
                    .inspect(|_| self.backtrack(mark))
                    .is_some();
            }
            _ => _ = self.store(open, open.len() == 2),
        }
    }

    /// Stores a clause as it is, and watches its first two literals.
    pub(crate) fn attach(&mut self, clause: &[Lit]) -> Slot {
        self.store(clause, false)
    }

    fn store(&mut self, clause: &[Lit], inline: bool) -> Slot {
        let slot = Slot(self.spans.len() as u32);
        self.spans.push(Span {
            start: self.lits.len() as u32,
            len: clause.len() as u32,
            resume: if inline { 0 } else { 2 },
        });
        self.lits.extend(clause);
        if let [a, b, ..] = *clause {
            let tag = slot.0 << 1 | u32::from(inline);
            self.watches[a.code()].push(Watch { blocker: b, tag });
            self.watches[b.code()].push(Watch { blocker: a, tag });
        }
        slot
    }

    /// Empties a stored clause. Its watches go at their next visit, unless that would not read it.
    pub(crate) fn detach(&mut self, slot: Slot) {
        let span = self.spans[slot.0 as usize];
        for lit in self.lits[span.range()].iter().filter(|_| span.resume == 0) {
            self.steps += self.watches[lit.code()].len() as u64 / 4;
            self.watches[lit.code()].retain(|watch| watch.slot() != slot);
        }
        self.garbage += std::mem::take(&mut self.spans[slot.0 as usize].len) as usize;
        if self.garbage > self.lits.len() / 2 + self.spans.len() {
            let mut end = 0;
            for span in &mut self.spans {
                self.lits.copy_within(span.range(), end);
                (span.start, end) = (end as u32, end + span.len as usize);
            }
            self.lits.truncate(end);
            self.garbage = 0;
        }
    }

    pub(crate) fn clause(&self, slot: Slot) -> &[Lit] {
        &self.lits[self.spans[slot.0 as usize].range()]
    }

    /// The clauses that are stored and not detached.
    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> + Clone {
        let slots = (0..self.spans.len() as u32).map(Slot);
        slots.filter(|slot| self.spans[slot.0 as usize].len > 0)
    }

    /// Runs `work` as if a clause were not there. It must leave the trail as it found it.
    pub(crate) fn without<T>(&mut self, slot: Slot, work: impl FnOnce(&mut Self) -> T) -> T {
        self.ignored = Some(slot);
        let result = work(self);
        self.ignored = None;
        result
    }

    /// The stored clause that gave an assigned variable its value.
    #[inline]
    pub(crate) fn reason(&self, var: Var) -> Option<Slot> {
        self.causes[var.index()].reason
    }

    /// The number of decisions in force.
    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The number of decisions that were in force when `var` got its value.
    #[inline]
    pub(crate) fn level_of(&self, var: Var) -> usize {
        self.causes[var.index()].level as usize
    }

    /// The mark that leaves the first `level` decisions and their consequences.
    pub(crate) fn mark_of(&self, level: usize) -> usize {
        self.decisions.get(level).map_or(self.trail.len(), |&at| at)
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
        self.decide(lit);
        self.propagate(mark)
            .inspect(|_| self.backtrack(mark))
            .is_none()
    }

    /// Propagates the trail from `mark` on. Returns a clause that is false, if one turns up.
    pub(crate) fn propagate(&mut self, mut mark: usize) -> Option<Slot> {
        while let Some(&lit) = self.trail.get(mark) {
            mark += 1;
            if let Some(conflict) = self.visit_watches(!lit) {
                return Some(conflict);
            }
        }
        None
    }

    /// Looks for a model without going back: it decides `wishes` and then `vars` as `model` has
    /// them, each the other way on a conflict. Only success changes anything, and only `model`.
    pub(crate) fn dive(
        &mut self,
        wishes: impl IntoIterator<Item = Lit>,
        vars: impl IntoIterator<Item = Var>,
        model: &mut [bool],
    ) -> bool {
        let mark = self.trail.len();
        let saved = vars.into_iter().map(|var| var.lit(model[var.index()]));
        let mut decisions = wishes.into_iter().chain(saved);
        let found = decisions.all(|lit| self.assume(lit) || self.assume(!lit));
        drop(decisions);
        for lit in self.trail[mark..].iter().filter(|_| found) {
            model[lit.var().index()] = lit.is_positive();
        }
        self.backtrack(mark);
        found
    }

    /// Undoes all but the first `mark` literals of the trail.
    pub(crate) fn backtrack(&mut self, mark: usize) {
        for lit in self.trail.drain(mark..) {
            self.values[lit.code()] = None;
            self.values[(!lit).code()] = None;
        }
        while self.decisions.pop_if(|at| *at >= mark).is_some() {}
    }

    /// Whether propagation finds a conflict once all of `clause` is false.
    pub(crate) fn entails(&mut self, clause: &[Lit]) -> bool {
        let mark = self.trail.len();
        let mut conflict = self.refuted;
        for &lit in clause {
            match self.value(lit) {
                None => self.assign(!lit, None),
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
                conflict = self.visit_watches(!lit).is_some();
                since = self.steps;
                continue;
            }
            let Some(lit) = fresh else { break };
            next += 1;
            if watchers(lit) > BUSY {
                busy.push_back(lit)
            } else {
                conflict = self.visit_watches(!lit).is_some()
            }
        }
        self.backtrack(mark);
        conflict
    }

    /// Opens a level with an open literal, without propagating.
    pub(crate) fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.trail.len());
        self.assign(lit, None);
    }

    /// Makes an open literal true, without propagating.
    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Option<Slot>) {
        let level = self.decisions.len() as u32;
        self.causes[lit.var().index()] = Cause { reason, level };
        self.values[lit.code()] = Some(true);
        self.values[(!lit).code()] = Some(false);
        self.trail.push(lit);
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit) -> Option<Slot> {
        let mut watches = std::mem::take(&mut self.watches[falsified.code()]);
        self.steps += 1 + watches.len() as u64;
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(mut watch) = watches.get(next).copied() {
            next += 1;
            if self.value(watch.blocker) != Some(true) && Some(watch.slot()) != self.ignored {
                if watch.tag & 1 == 0 && self.move_watch(&mut watch, falsified) {
                    continue;
                }
                match self.value(watch.blocker) {
                    None => self.assign(watch.blocker, Some(watch.slot())),
                    Some(holds) => conflict = (!holds).then_some(watch.slot()),
                }
            }
            watches[kept] = watch;
            kept += 1;
            if conflict.is_some() {
                break;
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.watches[falsified.code()] = watches;
        conflict
    }

    /// Moves the watch to a literal that is not false, if there is one, or drops it with its clause.
    /// Either way its blocker becomes the clause's other watched literal.
    #[inline]
    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let span = &mut self.spans[watch.slot().0 as usize];
        let clause = &mut self.lits[span.range()];
        if clause.is_empty() {
            return true;
        } else if clause[0] == falsified {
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// What passes over all clauses derive from `lit`, or `None` after a conflict.
    fn closure(cnf: &Cnf, lit: Lit) -> Option<BTreeSet<Lit>> {
        let mut holds = BTreeSet::from([lit]);
        for clause in cnf
            .clauses()
            .cycle()
            .take(cnf.clause_count() * (cnf.var_count() + 1))
        {
            let mut open: BTreeSet<_> = clause
                .iter()
                .filter(|&&lit| !holds.contains(&!lit))
                .collect();
            let &first = open.pop_first()?;
            holds.extend(open.is_empty().then_some(first));
        }
        Some(holds)
    }

    #[test]
    fn assumptions_and_dives_agree_with_plain_passes() {
        let (mut rng, mut models) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..300 {
            let cnf = Cnf::random(8, 16, &mut rng);
            let mut propagator = Propagator::new(&cnf);
            let mark = propagator.trail().len();
            for lit in (0..16).map(Lit::from_code) {
                let holds = propagator
                    .assume(lit)
                    .then(|| propagator.trail().iter().copied().collect());
                assert_eq!(holds, closure(&cnf, lit));
                propagator.backtrack(mark);
                assert_eq!(propagator.entails(&[!lit]), holds.is_none());
            }
            let mut model = Vec::from_iter(
                Var::first(8).map(|var| propagator.trail().contains(&var.positive())),
            );
            if propagator.dive([], Var::first(8), &mut model) {
                assert!(cnf.holds_under(&model));
                models += 1;
            }
            assert_eq!(propagator.trail().len(), mark);
        }
        assert!(models > 100);
    }

    #[test]
    fn a_detached_clause_implies_nothing_and_frees_its_room() {
        let cnf = Cnf::of(&[&[1, 2], &[1, 3], &[1, 2, 4, 5]]);
        let mut propagator = Propagator::new(&Cnf::new(5));
        let gone = [0, 2, 2, 2, 2].map(|index| propagator.attach(cnf.clause(index)));
        let kept = propagator.attach(cnf.clause(1));
        gone.iter().for_each(|&slot| propagator.detach(slot));
        assert_eq!(propagator.lits.len(), 2);
        assert!(propagator.assume(Var::from_index(0).negative()));
        assert_eq!(format!("{:?}", propagator.trail()), "[-1, 3]");
        assert!(propagator.reason(Var::from_index(2)) == Some(kept));
    }
}
