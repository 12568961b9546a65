//! Variables by how much they took part in recent conflicts (VSIDS, as in MiniSat).
//!
//! Invariant: `heap` is a max-heap by score, and `places` is its inverse.

use super::Var;

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.92;

#[derive(Default)]
pub(super) struct Activity {
    scores: Vec<f64>,
    heap: Vec<Var>,
    places: Vec<u32>,
    increment: f64,
}

impl Activity {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.increment = self.increment.max(1.0);
        for var in Var::first(var_count).skip(self.scores.len()) {
            self.scores.push(0.0);
            self.places.push(ABSENT);
            self.insert(var);
        }
    }

    #[inline]
    pub(super) fn score(&self, var: Var) -> f64 {
        self.scores[var.index()]
    }

    /// Rewards the variables of one conflict.
    pub(super) fn bump(&mut self, vars: &[Var]) {
        for &var in vars {
            self.scores[var.index()] += self.increment;
            if self.places[var.index()] != ABSENT {
                self.lift(var, self.places[var.index()] as usize);
            }
        }
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.scores.iter_mut().for_each(|score| *score *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            self.heap.push(var);
            self.lift(var, self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Var> {
        let (top, last) = (*self.heap.first()?, self.heap.pop()?);
        let mut at = 0;
        while let Some(&left) = self.heap.get(2 * at + 1) {
            let right = self.heap.get(2 * at + 2);
            let child = 2 * at
                + 1
                + usize::from(right.is_some_and(|&right| self.score(right) > self.score(left)));
            if self.score(self.heap[child]) <= self.score(last) {
                break;
            }
            self.put(self.heap[child], at);
            at = child;
        }
        if top != last {
            self.put(last, at);
        }
        self.places[top.index()] = ABSENT;
        Some(top)
    }

    fn lift(&mut self, var: Var, mut at: usize) {
        while at > 0 && self.score(self.heap[(at - 1) / 2]) < self.score(var) {
            self.put(self.heap[(at - 1) / 2], at);
            at = (at - 1) / 2;
        }
        self.put(var, at);
    }

    fn put(&mut self, var: Var, at: usize) {
        self.heap[at] = var;
        self.places[var.index()] = at as u32;
    }
}
