//! Unit propagation. Afterwards a fixed variable is in no clause, or only in its unit if it is kept.

use super::work::{Formula, Work};
use super::{Condition, Repair};
use crate::cnf::Lit;
use crate::proof::ClauseId;

impl Work<'_, '_> {
    pub(super) fn propagate_units(&mut self) {
        if !self.is_open() || self.formula.cnf.clauses().all(|clause| clause.len() > 1) {
            return;
        }
        let tracer = self.tracer();
        if tracer.is_refuted() {
            return self.refute();
        }
        let mut added = Formula::default();
        let mut shorten = |(clause, id): (&[Lit], ClauseId)| {
            let touched = clause.iter().any(|&lit| tracer.value(lit).is_some());
            if touched && clause.iter().all(|&lit| tracer.value(lit) != Some(true)) {
                let open: Vec<Lit> = clause.iter().copied().filter(|&lit| tracer.value(lit).is_none()).collect();
                let hints: Vec<ClauseId> = clause.iter().filter_map(|lit| tracer.unit(lit.var())).chain([id]).collect();
                added.push(&open, self.log.add(&open, &hints));
            }
            touched
        };
        let dropped: Vec<bool> = self.formula.iter().map(&mut shorten).collect();
        for (lit, id) in tracer.units() {
            if self.is_kept(lit.var()) {
                added.push(&[lit], id);
            } else {
                self.retire(&[lit], id);
                self.fix(lit);
                self.report.units += 1;
            }
        }
        self.replace(&dropped, &added);
    }

    /// Makes `lit` true in every extended model.
    pub(super) fn fix(&mut self, lit: Lit) {
        self.repairs.push(Repair { var: lit.var(), condition: Condition::Clause(vec![lit]) });
    }
}
