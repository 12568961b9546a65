//! The state that the techniques share: the current clauses, the proof and the repairs.
//!
//! Invariant: the formula follows from the input, the repairs turn each of its models into one of
//! the input, and no repair changes a kept variable. Clauses that leave the formula stay in the
//! proof until `finish`, since the input may yet be preferred to the result.

use bitvec::vec::BitVec;

use super::{Encoder, Options, Repair, Report};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::proof::{ClauseId, Log, Tracer};

/// A result must be smaller than this share of the input. Solvers make lesser gains by themselves,
/// and do so better while the gates are still whole.
pub(super) const WORTHWHILE: f64 = 0.8;

/// Sorted clauses over distinct variables, with their ids in the proof.
#[derive(Clone, Default)]
pub(crate) struct Formula {
    pub(crate) cnf: Cnf,
    pub(crate) ids: Vec<ClauseId>,
}

impl Formula {
    pub(super) fn new(var_count: usize) -> Self {
        Self {
            cnf: Cnf::new(var_count),
            ids: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, clause: &[Lit], id: ClauseId) {
        self.cnf.add_clause(clause.iter().copied());
        self.ids.push(id);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Lit], ClauseId)> {
        self.cnf.clauses().zip(self.ids.iter().copied())
    }
}

/// The measure by which ways to write a function are compared.
pub(crate) fn cost(clauses: usize, literals: usize) -> usize {
    clauses + literals
}

pub(super) fn cost_of(cnf: &Cnf) -> usize {
    cost(cnf.clause_count(), cnf.literal_count())
}

pub(super) struct Work<'a, 'p> {
    pub(super) formula: Formula,
    pub(super) repairs: Vec<Repair>,
    pub(super) log: &'a mut Log<'p>,
    pub(super) options: &'a Options,
    pub(super) encoder: Option<Encoder>,
    /// What each attempt may spend at most.
    pub(super) cap: Budget,
    pub(super) report: Report,
    /// Set by a conclusion that a solver would hardly reach, however little it shrinks the formula.
    pub(super) insight: bool,
    pub(super) input: &'a Cnf,
    original: Formula,
    retired: Formula,
    kept: BitVec,
    refuted: bool,
}

impl<'a, 'p> Work<'a, 'p> {
    pub(super) fn new(
        input: &'a Cnf,
        kept: &[Var],
        options: &'a Options,
        log: &'a mut Log<'p>,
    ) -> Self {
        let (mut formula, mut sorted) = (Formula::new(input.var_count()), Vec::new());
        for (index, clause) in input.clauses().enumerate() {
            let id = ClauseId::of_input(index);
            clause.clone_into(&mut sorted);
            if !normalize(&mut sorted) {
                log.delete(id, clause);
            } else if sorted.len() < clause.len()
                && log.format() == Some(crate::proof::Format::Lrat)
            {
                // Not every checker takes a clause with a repeated literal for a unit.
                formula.push(&sorted, log.add(&sorted, &[id]));
                log.delete(id, clause);
            } else {
                formula.push(&sorted, id);
            }
        }
        let mut flags = BitVec::repeat(false, input.var_count());
        kept.iter().for_each(|var| flags.set(var.index(), true));
        Self {
            original: formula.clone(),
            formula,
            repairs: Vec::new(),
            log,
            options,
            encoder: None,
            cap: Budget::until(options.cancel.clone()).with_nodes(options.max_nodes),
            report: Report::default(),
            insight: false,
            input,
            retired: Formula::default(),
            kept: flags,
            refuted: false,
        }
    }

    /// Whether the formula is not known to be constant.
    pub(super) fn is_open(&self) -> bool {
        !self.refuted && !self.formula.ids.is_empty()
    }

    pub(super) fn is_kept(&self, var: Var) -> bool {
        self.kept.get(var.index()).is_some_and(|flag| *flag)
    }

    pub(super) fn keeps_any(&self) -> bool {
        self.kept.any()
    }

    /// A number of steps that grows with the formula, scaled by the effort asked for.
    pub(super) fn steps(&self, base: u64, per_literal: u64) -> u64 {
        let steps = base + per_literal * self.formula.cnf.literal_count() as u64;
        self.cap
            .left()
            .min((steps as f64 * self.options.effort) as u64)
    }

    pub(super) fn budget(&self, base: u64, per_literal: u64) -> Budget {
        self.cap.lend(self.steps(base, per_literal))
    }

    /// For proving what has been found, which only cancelling may stop.
    pub(super) fn unlimited(&self) -> Budget {
        self.cap.with_steps(u64::MAX).with_nodes(usize::MAX)
    }

    /// Propagation over the current clauses.
    pub(super) fn tracer(&mut self) -> Tracer {
        let mut tracer = Tracer::default();
        for (clause, id) in self.formula.iter() {
            tracer.add(clause, id, self.log);
        }
        tracer
    }

    /// Ends the work. The proof must have its empty clause already.
    pub(super) fn refute(&mut self) {
        self.refuted = true;
    }

    /// Drops the clauses whose indices are flagged, and adds others.
    pub(super) fn replace(&mut self, dropped: &[bool], added: &Formula) {
        let var_count = self.formula.cnf.var_count().max(added.cnf.var_count());
        let old = std::mem::replace(&mut self.formula, Formula::new(var_count));
        for ((clause, id), &dropped) in old.iter().zip(dropped) {
            if dropped {
                self.retire(clause, id)
            } else {
                self.formula.push(clause, id)
            }
        }
        added
            .iter()
            .for_each(|(clause, id)| self.formula.push(clause, id));
    }

    /// Notes a clause of the proof that the formula does not have.
    pub(super) fn retire(&mut self, clause: &[Lit], id: ClauseId) {
        if self.log.is_active() {
            self.retired.push(clause, id);
        }
    }

    /// Notes the units that a tracer logged, once it is no longer needed.
    pub(super) fn retire_units(&mut self, tracer: &Tracer) {
        tracer.units().for_each(|(lit, id)| self.retire(&[lit], id));
    }

    /// Chooses between the result and the input, and deletes all other clauses from the proof.
    pub(super) fn finish(mut self) -> (Formula, Vec<Repair>, Report) {
        if self.refuted {
            let mut empty = Formula::new(self.input.var_count());
            empty.cnf.add_clause([]);
            return (
                empty,
                Vec::new(),
                Report {
                    verdict: Some(false),
                    ..self.report
                },
            );
        }
        let share = if self.options.eager { 1.0 } else { WORTHWHILE };
        let shrunk = (cost_of(&self.formula.cnf) as f64) < share * cost_of(self.input) as f64;
        self.report.verdict = self.formula.ids.is_empty().then_some(true);
        self.report.unchanged = !shrunk && !self.insight && self.is_open();
        if self.report.unchanged {
            // The original clauses have the lowest ids.
            let last = self.original.ids.iter().max().copied();
            let derived = self
                .retired
                .iter()
                .chain(self.formula.iter())
                .filter(|&(_, id)| Some(id) > last);
            derived.for_each(|(clause, id)| self.log.delete(id, clause));
            return (self.original, Vec::new(), self.report);
        }
        self.retired
            .iter()
            .for_each(|(clause, id)| self.log.delete(id, clause));
        (self.formula, self.repairs, self.report)
    }
}
