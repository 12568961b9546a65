//! Proves a clause by a few case splits and propagation, where that is enough.
//!
//! It needs no extension variables. That matters for DRAT, whose checkers pay for each definition
//! with a pass over all clauses.

use super::tracer::Lemma;
use super::{ClauseId, Log, Tracer};
use crate::cnf::{Lit, Var};

/// The most propagations to spend on one clause.
const MAX_CASES: usize = 256;

impl Tracer {
    /// Tries to prove `goal` by splitting on `vars` in their order. It must have none of them.
    pub(crate) fn prove_by_splits(
        &mut self,
        goal: &[Lit],
        vars: &[Var],
        log: &mut Log,
    ) -> Option<ClauseId> {
        let lemma = self.split(&mut goal.to_vec(), vars, &mut { MAX_CASES }, log)?;
        if lemma.derived && lemma.lits.len() == goal.len() {
            return Some(lemma.id);
        }
        let id = log.add(goal, &[lemma.id]);
        lemma.forget(log);
        Some(id)
    }

    /// Proves a part of `clause`.
    fn split(
        &mut self,
        clause: &mut Vec<Lit>,
        vars: &[Var],
        cases: &mut usize,
        log: &mut Log,
    ) -> Option<Lemma> {
        *cases = cases.checked_sub(1)?;
        if let Some(lemma) = self.lemma(clause, log) {
            return Some(lemma);
        }
        let (&var, rest) = vars.split_first()?;
        let mut halves: Vec<Lemma> = Vec::new();
        for lit in [var.positive(), var.negative()] {
            clause.push(lit);
            let half = self.split(clause, rest, cases, log);
            clause.pop();
            match half {
                Some(half) if half.lits.contains(&lit) => halves.push(half),
                // This case has failed, or shows that the split was not needed.
                outcome => {
                    halves.iter().for_each(|half| half.forget(log));
                    return outcome;
                }
            }
        }
        let needed = |lit: &Lit| halves.iter().any(|half| half.lits.contains(lit));
        let lits: Vec<Lit> = clause.iter().copied().filter(needed).collect();
        let id = log.add(&lits, &[halves[0].id, halves[1].id]);
        halves.iter().for_each(|half| half.forget(log));
        Some(Lemma {
            lits,
            id,
            derived: true,
        })
    }
}
