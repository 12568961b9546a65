//! The state that the techniques share: the current clauses, the proof and the repairs.
//!
//! Invariant: the formula follows from the input, the repairs turn each of its models into one of
//! the input, and no repair changes a kept variable. Clauses that leave the formula stay in the
//! proof, as `retired`, since the input may yet be preferred to the result.

use bitvec::vec::BitVec;

use super::tuning::{BRIEF, THOROUGH};
use super::{Allowance, Options, Repair, Report};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::eliminate::Encoder;
use crate::proof::{ClauseId, Log, Tracer};

/// Sorted clauses over distinct variables, with their ids in the proof.
#[derive(Clone, Default)]
pub(crate) struct Formula {
    pub(crate) cnf: Cnf,
    pub(crate) ids: Vec<ClauseId>,
}

impl Formula {
    pub(crate) fn new(var_count: usize) -> Self {
        Self {
            cnf: Cnf::new(var_count),
            ids: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, clause: &[Lit], id: ClauseId) {
        self.cnf.add_clause(clause.iter().copied());
        self.ids.push(id);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[Lit], ClauseId)> {
        self.cnf.clauses().zip(self.ids.iter().copied())
    }
}

pub(crate) struct Work<'a, 'p> {
    pub(crate) formula: Formula,
    pub(crate) repairs: Vec<Repair>,
    pub(crate) log: &'a mut Log<'p>,
    pub(crate) options: &'a Options,
    pub(crate) encoder: Option<Encoder>,
    /// What each attempt may spend at most.
    pub(crate) cap: Budget,
    pub(crate) report: Report,
    /// Set by a conclusion that a solver would hardly reach, however little it shrinks the formula.
    pub(crate) insight: bool,
    pub(crate) input: &'a Cnf,
    pub(crate) retired: Formula,
    /// The proof must have its empty clause before this is set.
    pub(crate) refuted: bool,
    kept: BitVec,
}

impl<'a, 'p> Work<'a, 'p> {
    pub(crate) fn new(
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
    pub(crate) fn is_open(&self) -> bool {
        !self.refuted && !self.formula.ids.is_empty()
    }

    pub(crate) fn is_kept(&self, var: Var) -> bool {
        self.kept.get(var.index()).is_some_and(|flag| *flag)
    }

    pub(crate) fn removable(&self, vars: &[Var]) -> Vec<Var> {
        vars.iter()
            .copied()
            .filter(|&var| !self.is_kept(var))
            .collect()
    }

    pub(crate) fn keeps_any(&self) -> bool {
        self.kept.any()
    }

    /// The allowance, scaled by the effort asked for.
    pub(crate) fn budget(&self, (base, per_literal): Allowance) -> Budget {
        let steps = base + per_literal * self.formula.cnf.literal_count() as u64;
        self.cap.lend((steps as f64 * self.options.effort) as u64)
    }

    /// For a technique whose constraints stand for so many of the clauses. The more that is, the
    /// likelier that a solver is stuck on the formula.
    pub(super) fn budget_by_outlook(&self, explained: usize) -> Budget {
        let is_mostly = 2 * explained >= self.formula.cnf.clause_count();
        self.budget(if is_mostly { THOROUGH } else { BRIEF })
    }

    /// For proving what has been found, which only cancelling may stop.
    pub(crate) fn unlimited(&self) -> Budget {
        self.cap.with_steps(u64::MAX).with_nodes(usize::MAX)
    }

    /// Propagation over the current clauses.
    pub(crate) fn tracer(&mut self) -> Tracer {
        let mut tracer = Tracer::default();
        for (clause, id) in self.formula.iter() {
            tracer.add(clause, id, self.log);
        }
        tracer
    }

    /// Drops the clauses whose indices are flagged, and adds others.
    pub(crate) fn replace(&mut self, dropped: &[bool], added: &Formula) {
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
    pub(crate) fn retire(&mut self, clause: &[Lit], id: ClauseId) {
        if self.log.is_active() {
            self.retired.push(clause, id);
        }
    }

    /// Notes the units that a tracer logged, once it is no longer needed.
    pub(crate) fn retire_units(&mut self, tracer: &Tracer) {
        tracer.units().for_each(|(lit, id)| self.retire(&[lit], id));
    }
}
