//! Unit propagation on many assignments at once: each literal has a BDD of those that derive it.

use rustc_hash::FxHashMap;

use super::Proof;
use super::table::{FALSE, Ref, TRUE, Table};
use crate::cnf::{Cnf, Lit, Var, normalize};

/// Clauses whose first variables are the inputs.
pub(in crate::check) struct Symbolic<'a> {
    pub(super) cnf: &'a Cnf,
    pub(super) inputs: usize,
    /// By literal code: its clauses, but for tautologies.
    occurrences: Vec<Vec<u32>>,
    pub(super) levels: FxHashMap<Var, u32>,
    /// It holds the BDDs of the literals by their codes, and after those the sets of its user.
    pub(in crate::check) table: Table,
    /// By literal code: when its BDD last changed, and when its clauses were last applied.
    changed: Vec<u64>,
    applied: Vec<u64>,
    now: u64,
}

impl<'a> Symbolic<'a> {
    pub(super) fn new(cnf: &'a Cnf, inputs: usize, order: &[Var], steps: u64) -> Self {
        let (mut table, lits) = (Table::new(steps), 2 * cnf.var_count());
        // Operations are many and small, so a cache that the processor can hold serves best.
        (table.held, table.max_cache) = (vec![FALSE; lits + 6], 1 << 18);
        let mut occurrences = vec![Vec::new(); lits];
        for (mut clause, at) in cnf.clauses().map(<[Lit]>::to_vec).zip(0..) {
            if normalize(&mut clause) {
                (clause.iter()).for_each(|lit| occurrences[lit.code()].push(at));
            }
        }
        Self {
            cnf,
            inputs,
            occurrences,
            levels: order.iter().copied().zip(0..).collect(),
            table,
            changed: vec![0; lits],
            applied: vec![0; lits],
            now: 1,
        }
    }

    pub(in crate::check) fn get(&self, lit: Lit) -> Ref {
        self.table.held[lit.code()]
    }

    pub(super) fn put(&mut self, lit: Lit, f: Ref) {
        self.now += 1;
        (self.table.held[lit.code()], self.changed[lit.code()]) = (f, self.now);
    }

    pub(super) fn sets(&mut self) -> &mut [Ref; 6] {
        self.table
            .held
            .last_chunk_mut()
            .expect("made with the table")
    }

    /// Takes `f` out of one of the sets.
    pub(super) fn exclude(&mut self, at: usize, f: Ref) -> Proof {
        let set = self.sets()[at];
        self.table
            .and(set, f ^ 1)
            .map(|rest| self.sets()[at] = rest)
    }

    pub(super) fn clauses(&self, lit: Lit) -> impl Iterator<Item = &'a [Lit]> {
        let own = self.occurrences[lit.code()].iter();
        own.map(|&at| self.cnf.clause(at as usize))
    }

    pub(super) fn forget(&mut self, lits: impl Iterator<Item = Lit>) {
        lits.for_each(|lit| (self.table.held[lit.code()], self.applied[lit.code()]) = (FALSE, 0));
    }

    /// Where all other literals are false in one of its clauses, of those changed after `since`.
    pub(super) fn needed(&mut self, lit: Lit, since: u64) -> Proof<Ref> {
        let mut ways = Vec::new();
        (self.table).spend(1 + self.occurrences[lit.code()].len() as u64 / 16)?;
        for &at in &self.occurrences[lit.code()] {
            let others = self.cnf.clause(at as usize).iter().filter(|&&it| it != lit);
            let premises = others.map(|&other| (!other).code());
            if since == 0 || premises.clone().any(|it| self.changed[it] > since) {
                let premises = premises.map(|it| self.table.held[it]).collect();
                ways.push(self.table.all(premises)?);
            }
        }
        self.table.any(ways)
    }

    /// Applies the clauses of a literal, and returns whether it is now derived more often.
    pub(super) fn derive(&mut self, lit: Lit) -> Proof<bool> {
        self.table.tidy()?;
        let (old, needed) = (self.get(lit), self.needed(lit, self.applied[lit.code()])?);
        let new = self.table.ite(old, TRUE, needed)?;
        self.applied[lit.code()] = self.now;
        if new != old {
            self.put(lit, new);
        }
        Ok(new != old)
    }
}
