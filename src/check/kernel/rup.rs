//! Reverse unit propagation: a clause follows if its negation propagates to a conflict.
//!
//! Invariant: between calls, every literal on the trail follows from the clauses added so far.
//! Without a conflict the trail is closed under propagation: a watched literal is false only if
//! its clause has a true one that was set no later. The rules for blocks rely on that too.

use rustc_hash::FxHashSet;

use super::{Proof, Rejection};
use crate::cnf::{Cnf, Lit, normalize};

const VARS_PER_SET: usize = 128;

fn set_of(sorted: &[Lit]) -> usize {
    sorted
        .first()
        .map_or(0, |lit| lit.var().index() / VARS_PER_SET)
}

#[derive(Default)]
pub(in crate::check) struct Rup {
    /// All that were added, with the two watched literals first. A deleted one is `None`.
    pub(in crate::check) clauses: Vec<Option<Box<[Lit]>>>,
    /// Clauses that follow, sorted, which spares most propagations. Those that start with nearby
    /// literals share a set, so that a long run of clauses stays in the processor's cache.
    known: Vec<FxHashSet<Box<[Lit]>>>,
    /// By literal code: the clauses that watch it, each with another of its literals.
    watches: Vec<Vec<(Lit, u32)>>,
    holds: Vec<bool>,
    pub(super) trail: Vec<Lit>,
    refuted: bool,
    pub(in crate::check) steps: u64,
}

impl Rup {
    /// No clause may have a variable past these.
    pub(in crate::check) fn new(var_count: usize) -> Self {
        let mut this = Self::default();
        this.grow(var_count);
        this
    }

    pub(in crate::check) fn of(cnf: &Cnf) -> Self {
        let mut this = Self::new(cnf.var_count());
        cnf.clauses().for_each(|clause| _ = this.add(clause));
        this
    }

    pub(super) fn grow(&mut self, var_count: usize) {
        self.holds.resize(2 * var_count, false);
        self.watches.resize(2 * var_count, Vec::new());
        self.known
            .resize(var_count / VARS_PER_SET + 1, FxHashSet::default());
    }

    /// The literals that are not false, sorted, unless the clause is true already.
    fn open(&self, clause: &[Lit]) -> Option<Vec<Lit>> {
        let is_open = |lit: &&Lit| !self.holds[(!**lit).code()];
        let mut open = clause.iter().filter(is_open).copied().collect();
        let is_needed = normalize(&mut open) && !open.iter().any(|lit| self.holds[lit.code()]);
        (is_needed && !self.refuted && !self.known[set_of(&open)].contains(&open[..]))
            .then_some(open)
    }

    /// Takes the clause on trust. Returns its index, unless it brings nothing new.
    pub(in crate::check) fn add(&mut self, clause: &[Lit]) -> Option<usize> {
        let (open, index) = (self.open(clause)?, self.clauses.len());
        match open[..] {
            [] => self.refuted = true,
            [unit] => self.refuted = self.conflicts([unit]),
            [a, b, ..] => {
                self.watches[a.code()].push((b, index as u32));
                self.watches[b.code()].push((a, index as u32));
            }
        }
        self.known[set_of(&open)].insert(open[..].into());
        self.clauses.push(Some(open.into()));
        Some(index)
    }

    /// Whether the clause follows by propagation. One with an unknown variable does not.
    pub(in crate::check) fn implies(&mut self, clause: &[Lit]) -> bool {
        if clause.iter().any(|lit| lit.code() >= self.holds.len()) {
            return false;
        }
        let Some(open) = self.open(clause) else {
            return true;
        };
        let mark = self.trail.len();
        let follows = self.conflicts(open.into_iter().map(|lit| !lit));
        self.backtrack(mark);
        follows
    }

    pub(in crate::check) fn holds(&self, lit: Lit) -> bool {
        self.holds[lit.code()]
    }

    pub(super) fn var_count(&self) -> usize {
        self.holds.len() / 2
    }

    /// Runs `work` with the literals set and propagated, unless that is a conflict. Afterwards they
    /// and all that `work` has added are gone.
    pub(super) fn assuming<T>(
        &mut self,
        lits: &[Lit],
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let (mark, count, was_refuted) = (self.trail.len(), self.clauses.len(), self.refuted);
        let mut is_sound =
            |&lit: &Lit| self.holds(lit) || !(self.holds(!lit) || self.conflicts([lit]));
        let result = (!was_refuted && lits.iter().all(&mut is_sound)).then(|| work(self));
        self.backtrack(mark);
        for mut clause in self.clauses[count..].iter_mut().filter_map(Option::take) {
            clause.sort_unstable();
            self.known[set_of(&clause)].remove(&clause);
        }
        self.refuted = was_refuted;
        result
    }

    /// Takes the steps so far from those that are left.
    pub(super) fn pay(&mut self, steps_left: &mut u64) -> Proof {
        let left = steps_left.checked_sub(std::mem::take(&mut self.steps));
        left.map(|left| *steps_left = left)
            .ok_or(Rejection::OutOfBudget)
    }

    pub(super) fn backtrack(&mut self, mark: usize) {
        for lit in self.trail.drain(mark..) {
            self.holds[lit.code()] = false;
        }
    }

    /// Sets literals of distinct open variables, and propagates.
    pub(super) fn conflicts(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        let mut next = self.trail.len();
        lits.into_iter().for_each(|lit| self.set(lit));
        let (mut conflict, start) = (false, self.steps);
        while next < self.trail.len() && !conflict {
            // Most conflicts lie close by. So a literal that many clauses watch lets the others
            // go first, until they have cost as much as it will.
            let cost = |at: usize| self.watches[(!self.trail[at]).code()].len() as u64;
            if next + 1 < self.trail.len() && cost(next) > cost(next + 1) + self.steps - start + 16
            {
                self.trail.swap(next, next + 1);
            }
            let lit = self.trail[next];
            next += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).code()]);
            self.steps += 1 + watches.len() as u64;
            watches.retain_mut(|(other, index)| {
                if conflict || self.holds[other.code()] {
                    return true;
                }
                let Some(clause) = &mut self.clauses[*index as usize] else {
                    return false;
                };
                if clause[0] == !lit {
                    clause.swap(0, 1);
                }
                *other = clause[0];
                if let Some(at) = (2..clause.len()).find(|&at| !self.holds[(!clause[at]).code()]) {
                    clause.swap(1, at);
                    self.watches[clause[1].code()].push((*other, *index));
                    return false;
                }
                conflict = self.holds[(!*other).code()];
                if !conflict && !self.holds[other.code()] {
                    self.set(*other);
                }
                true
            });
            self.watches[(!lit).code()] = watches;
        }
        conflict
    }

    fn set(&mut self, lit: Lit) {
        self.holds[lit.code()] = true;
        self.trail.push(lit);
    }
}
