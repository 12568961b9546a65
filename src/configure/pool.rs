//! Models of one block, kept as witnesses that its literals are possible.
//!
//! Invariant: `holders` counts the models in which each literal holds, and a wanted literal whose
//! count is 0 is on `lacking`, unless it was taken from there.

use crate::cnf::{Lit, Var};

/// A model's place in the pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ModelId(u32);

#[derive(Clone, Copy, Default)]
struct Holders {
    count: u32,
    /// The exclusive or of their places, which is the place if there is only one.
    places: u32,
}

#[derive(Default)]
struct Model {
    values: Vec<bool>,
    /// The number of wanted literals that hold in no other model.
    unique: usize,
}

pub(super) struct Pool {
    /// By variable.
    is_wanted: Vec<bool>,
    holders: Vec<Holders>,
    models: Vec<Model>,
    /// The models that are in the pool, oldest first.
    live: Vec<ModelId>,
    vacant: Vec<ModelId>,
    lacking: Vec<Lit>,
}

impl Pool {
    pub(super) fn new(is_wanted: Vec<bool>) -> Self {
        let mut pool = Self {
            holders: vec![Holders::default(); 2 * is_wanted.len()],
            is_wanted,
            models: Vec::new(),
            live: Vec::new(),
            vacant: Vec::new(),
            lacking: Vec::new(),
        };
        Var::first(pool.is_wanted.len())
            .rev()
            .for_each(|var| pool.reconsider(var));
        pool
    }

    pub(super) fn live(&self) -> &[ModelId] {
        &self.live
    }

    pub(super) fn values(&self, id: ModelId) -> &[bool] {
        &self.models[id.0 as usize].values
    }

    /// Whether some literal would lose its last witness without this model.
    pub(super) fn is_needed(&self, id: ModelId) -> bool {
        self.models[id.0 as usize].unique > 0
    }

    /// Whether a model can make this literal true without taking a last witness from its negation.
    pub(super) fn can_flip_to(&self, lit: Lit) -> bool {
        !self.is_wanted[lit.var().index()] || self.holders[(!lit).code()].count > 1
    }

    /// Puts those of the variable's literals on `lacking` that have no witness.
    pub(super) fn reconsider(&mut self, var: Var) {
        let lits = [var.negative(), var.positive()].into_iter();
        let is_lacking =
            |lit: &Lit| self.is_wanted[var.index()] && self.holders[lit.code()].count == 0;
        self.lacking.extend(lits.filter(is_lacking));
    }

    /// A wanted literal that is open and has no witness. It stays listed until one of those changes.
    pub(super) fn next_lacking(&mut self, is_open: impl Fn(Lit) -> bool) -> Option<Lit> {
        let is_done = |lit: &mut Lit| self.holders[lit.code()].count > 0 || !is_open(*lit);
        while self.lacking.pop_if(is_done).is_some() {}
        self.lacking.last().copied()
    }

    pub(super) fn insert(&mut self, values: Vec<bool>) {
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.models.push(Model::default());
            ModelId(self.models.len() as u32 - 1)
        });
        for (var, &value) in Var::first(values.len()).zip(&values) {
            self.count(id, var.lit(value), true);
        }
        self.models[id.0 as usize].values = values;
        self.live.push(id);
    }

    pub(super) fn remove(&mut self, id: ModelId) {
        let values = std::mem::take(&mut self.models[id.0 as usize].values);
        for (var, value) in Var::first(values.len()).zip(values) {
            self.count(id, var.lit(value), false);
        }
        self.live.retain(|&other| other != id);
        self.vacant.push(id);
    }

    /// Makes literals true that are false in the model.
    pub(super) fn flip(&mut self, id: ModelId, lits: &[Lit]) {
        for &lit in lits {
            self.models[id.0 as usize].values[lit.var().index()] = lit.is_positive();
            self.count(id, !lit, false);
            self.count(id, lit, true);
        }
    }

    /// Notes that `lit` has come to hold in a model, or has ceased to.
    #[inline]
    fn count(&mut self, id: ModelId, lit: Lit, holds: bool) {
        if !self.is_wanted[lit.var().index()] {
            return;
        }
        let holders = &mut self.holders[lit.code()];
        if holders.count == 1 {
            self.models[holders.places as usize].unique -= 1;
        }
        holders.places ^= id.0;
        holders.count = if holds {
            holders.count + 1
        } else {
            holders.count - 1
        };
        match holders.count {
            0 => self.lacking.push(lit),
            1 => self.models[holders.places as usize].unique += 1,
            _ => {}
        }
    }
}
