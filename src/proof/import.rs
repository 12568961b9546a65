//! Appends a solver's DRAT refutation to our proof, and finds the hints that LRAT needs.
//!
//! Each step is checked on the way, so a solver's false claim never becomes part of a proof.
//! Invariant: the clauses that are live in the tracer and its units are those live in the log.

use std::io::BufRead;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::{FxHashMap, FxHashSet};

use super::drat::{Reader, Step};
use super::{ClauseId, Log, Tracer};
use crate::cnf::{Cnf, Lit, Slot, Var, normalize};
use crate::error::{Error, Limit, Result};

const NAME: &str = "the solver's proof";

/// `drat` must refute `cnf`, whose clauses are normalized and have the given ids.
pub(crate) fn import(
    drat: impl BufRead,
    cnf: &Cnf,
    ids: &[ClauseId],
    log: &mut Log,
    cancel: &AtomicBool,
) -> Result<()> {
    let mut importer = Importer {
        log,
        tracer: Tracer::default(),
        live: FxHashMap::default(),
        by_var: None,
    };
    cnf.clauses()
        .zip(ids)
        .for_each(|(clause, &id)| importer.insert(clause, id));
    let mut reader = Reader::new(drat).map_err(|error| Error::io(NAME, error))?;
    let (mut clause, mut renamed) = (Vec::new(), FxHashMap::<Var, Var>::default());
    let in_use: FxHashSet<Var> = cnf.literals().iter().map(|lit| lit.var()).collect();
    let mut number = 0;
    while !importer.tracer.is_refuted() {
        let Some(step) = reader
            .next(&mut clause)
            .map_err(|error| Error::io(NAME, error))?
        else {
            return Err(Error::input("it ends before the formula is refuted").in_file(NAME));
        };
        number += 1;
        // Variables that the solver adds must not meet the input's, or those of our own steps.
        // Kissat numbers them from the highest that it has seen, whatever the header declares.
        for lit in clause.iter_mut().filter(|lit| !in_use.contains(&lit.var())) {
            let var = renamed
                .get(&lit.var())
                .map_or_else(|| importer.log.fresh_var(), |&var| Ok(var))?;
            renamed.insert(lit.var(), var);
            *lit = var.lit(lit.is_positive());
        }
        let pivot = clause.first().copied();
        if !normalize(&mut clause) {
            continue;
        } else if step == Step::Delete {
            importer.delete(&clause);
        } else if importer.add(&clause, pivot).is_none() {
            return Err(Error::input(format!(
                "step {number} does not follow from those before it"
            ))
            .in_file(NAME));
        }
        importer.log.check()?;
        if cancel.load(Relaxed) {
            return Err(Limit::Cancelled.into());
        }
    }
    Ok(())
}

struct Importer<'l, 'p> {
    log: &'l mut Log<'p>,
    tracer: Tracer,
    /// The copies of each clause, by its sorted literals.
    live: FxHashMap<Box<[Lit]>, Vec<Slot>>,
    /// The clauses of each variable, some removed since. Most proofs never need them.
    by_var: Option<FxHashMap<Var, Vec<Slot>>>,
}

impl Importer<'_, '_> {
    fn insert(&mut self, clause: &[Lit], id: ClauseId) {
        let slot = self.tracer.add(clause, id, self.log);
        self.live.entry(clause.into()).or_default().push(slot);
        if let Some(by_var) = &mut self.by_var {
            clause
                .iter()
                .for_each(|lit| by_var.entry(lit.var()).or_default().push(slot));
        }
    }

    fn delete(&mut self, clause: &[Lit]) {
        // Solvers delete clauses that they never added. Checkers ignore that, and so do we.
        let Some(copies) = self.live.get_mut(clause) else {
            return;
        };
        if let Some(slot) = copies.pop() {
            self.log.delete(self.tracer.clause(slot).1, clause);
            self.tracer.remove(slot);
        }
        if copies.is_empty() {
            self.live.remove(clause);
        }
    }

    fn add(&mut self, clause: &[Lit], pivot: Option<Lit>) -> Option<()> {
        let id = match self.tracer.explain(clause) {
            Some(explanation) => self.log.add(clause, &explanation.hints),
            None => self.add_redundant(clause, pivot?)?,
        };
        self.insert(clause, id);
        Some(())
    }

    /// Adds a clause if propagation implies each of its resolvents on `pivot`.
    fn add_redundant(&mut self, clause: &[Lit], pivot: Lit) -> Option<ClauseId> {
        if self.tracer.value(pivot) == Some(false) {
            return None;
        }
        let mut cases = Vec::new();
        for slot in self.clauses_of(pivot.var()) {
            let (other, id) = self.tracer.clause(slot);
            if other.contains(&!pivot) {
                let mut resolvent: Vec<Lit> = other
                    .iter()
                    .chain(clause)
                    .copied()
                    .filter(|&lit| lit != !pivot)
                    .collect();
                let hints = if normalize(&mut resolvent) {
                    self.tracer.explain(&resolvent)?.hints
                } else {
                    Vec::new()
                };
                cases.push((id, hints));
            }
        }
        cases.sort_unstable();
        let cases: Vec<_> = cases.iter().map(|(id, hints)| (*id, &hints[..])).collect();
        let lits: Vec<Lit> = [pivot]
            .into_iter()
            .chain(clause.iter().copied().filter(|&lit| lit != pivot))
            .collect();
        Some(self.log.add_redundant(&lits, &cases))
    }

    fn clauses_of(&mut self, var: Var) -> Vec<Slot> {
        let by_var = self.by_var.get_or_insert_with(|| {
            let mut by_var = FxHashMap::<Var, Vec<Slot>>::default();
            for (clause, copies) in &self.live {
                clause
                    .iter()
                    .for_each(|lit| by_var.entry(lit.var()).or_default().extend(copies));
            }
            by_var
        });
        by_var.get(&var).cloned().unwrap_or_default()
    }
}
