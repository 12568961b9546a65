//! Unit propagation.
//!
//! Afterwards a fixed variable is in no clause, or only in its unit if it is kept.

use super::work::{Formula, Work};
use super::{Condition, Repair};
use crate::cnf::Lit;
use crate::proof::Tracer;

impl Work<'_, '_> {
    pub(crate) fn propagate_units(&mut self) {
        let Formula { cnf, ids } = &self.formula;
        let mut pending = Vec::from_iter((0..ids.len()).filter(|&at| cnf.clause(at).len() <= 1));
        if pending.is_empty() || !self.is_open() {
            return;
        }
        // Watching every clause would cost more than all that follows, so only shortened ones are.
        let (clauses_of, mut tracer) = (cnf.clauses_by_lit(), Tracer::default());
        let mut watched = vec![false; ids.len()];
        while let Some(at) = pending.pop() {
            let mark = tracer.trail().len();
            if !std::mem::replace(&mut watched[at], true) {
                tracer.add(cnf.clause(at), ids[at], self.log);
            }
            let shortened = tracer.trail()[mark..]
                .iter()
                .flat_map(|&lit| &clauses_of[(!lit).code()]);
            pending.extend(shortened.map(|&at| at as usize));
        }
        if tracer.is_refuted() {
            self.refuted = true;
            return;
        }
        let (mut dropped, mut added) = (Vec::new(), Formula::default());
        for (clause, id) in self.formula.iter() {
            let mut hints: Vec<_> = clause
                .iter()
                .filter_map(|lit| tracer.unit(lit.var()))
                .collect();
            dropped.push(!hints.is_empty());
            if !hints.is_empty() && clause.iter().all(|&lit| tracer.value(lit) != Some(true)) {
                let mut open = clause.to_vec();
                open.retain(|&lit| tracer.value(lit).is_none());
                hints.push(id);
                added.push(&open, self.log.add(&open, &hints));
            }
        }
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
        self.repairs.push(Repair {
            var: lit.var(),
            condition: Condition::Clause(vec![lit]),
        });
    }
}
