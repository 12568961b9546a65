//! Unit propagation. Afterwards a fixed variable is in no clause, or only in its unit if it is kept.

use super::work::{Formula, Work};
use super::{Condition, Repair};
use crate::cnf::Lit;
use crate::cnf::recover::Lists;
use crate::proof::{ClauseId, Log};

/// By literal code, the unit clause that makes it true.
struct Units(Vec<Option<ClauseId>>);

impl Units {
    fn holds(&self, lit: Lit) -> bool {
        self.0[lit.code()].is_some()
    }

    /// Derives a clause without its false literals, unless it holds already.
    fn shorten(&self, clause: &[Lit], id: ClauseId, log: &mut Log) -> Option<(Vec<Lit>, ClauseId)> {
        if clause.iter().any(|&lit| self.holds(lit)) {
            return None;
        }
        let open: Vec<Lit> = clause
            .iter()
            .copied()
            .filter(|&lit| !self.holds(!lit))
            .collect();
        let hints: Vec<ClauseId> = clause
            .iter()
            .filter_map(|&lit| self.0[(!lit).code()])
            .chain([id])
            .collect();
        let id = log.add(&open, &hints);
        Some((open, id))
    }
}

impl Work<'_, '_> {
    pub(super) fn propagate_units(&mut self) {
        let Formula { cnf, ids } = &self.formula;
        let mut pending: Vec<usize> = (0..ids.len())
            .filter(|&index| cnf.clause(index).len() <= 1)
            .collect();
        if pending.is_empty() || !self.is_open() {
            return;
        }
        let uses = cnf
            .clauses()
            .zip(0u32..)
            .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.code(), index)));
        let clauses_of = Lists::new(2 * cnf.var_count(), uses);
        let mut open: Vec<usize> = cnf.clauses().map(<[Lit]>::len).collect();
        let (mut units, mut trail) = (Units(vec![None; 2 * cnf.var_count()]), Vec::new());
        while let Some(index) = pending.pop() {
            let Some((rest, id)) = units.shorten(cnf.clause(index), ids[index], self.log) else {
                continue;
            };
            let Some(&lit) = rest.first() else {
                return self.refute();
            };
            units.0[lit.code()] = Some(id);
            trail.push((lit, id));
            for index in clauses_of[(!lit).code()]
                .iter()
                .map(|&index| index as usize)
            {
                open[index] -= 1;
                pending.extend((open[index] == 1).then_some(index));
            }
        }

        let (mut dropped, mut added) = (vec![false; ids.len()], Formula::default());
        let touched = trail
            .iter()
            .flat_map(|&(lit, _)| [lit, !lit])
            .flat_map(|lit| &clauses_of[lit.code()]);
        touched.for_each(|&index| dropped[index as usize] = true);
        for index in (0..ids.len()).filter(|&index| dropped[index]) {
            if let Some((rest, id)) = units.shorten(cnf.clause(index), ids[index], self.log) {
                added.push(&rest, id);
            }
        }
        for (lit, id) in trail {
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
