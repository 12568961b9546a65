//! The inequalities of one block, with the argument for each change to them.
//!
//! Invariant: the fixed literals and the rows that are not `Implied` have the block's models.
//! Each row says the same as its fact, given the fixed literals.

use std::collections::VecDeque;
use std::ops::Index;

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::row::{Row, Total};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var};
use crate::problem::linear::{Argument, Combination, Fact, Summand};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RowId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// It is one of the block's clauses, which pass through.
    Clause,
    /// It is to be encoded.
    Needed,
    /// It follows from the others, and only helps to encode them.
    Implied,
    /// Nothing uses it any more.
    Gone,
}

pub(super) struct Entry {
    pub(super) row: Row,
    pub(super) status: Status,
    pub(super) fact: Fact,
    /// The index of the block's restriction that states it.
    pub(super) origin: Option<usize>,
}

/// Rows, each with the positive number that it is multiplied by.
pub(super) type Multiples = Vec<(u128, RowId)>;

/// The arguments from the block to its encoding, and back.
#[derive(Default)]
pub(super) struct Log {
    pub(super) is_kept: bool,
    pub(super) forward: Vec<Argument>,
    /// The last comes first.
    pub(super) backward: Vec<Argument>,
}

#[derive(Default)]
pub(super) struct System {
    entries: Vec<Entry>,
    /// In the order in which they were found.
    pub(super) fixed: Vec<Lit>,
    values: FxHashMap<Var, bool>,
    occurrences: FxHashMap<Var, Vec<RowId>>,
    /// Rows that may simplify.
    queue: VecDeque<RowId>,
    queued: FxHashSet<RowId>,
    pub(super) is_refuted: bool,
    /// The origins of the rows that have given way to a tighter one.
    pub(super) dominated: Vec<usize>,
    pub(super) log: Log,
}

impl Index<RowId> for System {
    type Output = Entry;

    fn index(&self, id: RowId) -> &Entry {
        &self.entries[id.0]
    }
}

/// Shows `conclusion`: `times` its negation contradicts the summands.
pub(super) fn concluding(mut summands: Vec<Summand>, times: u128, conclusion: &Fact) -> Argument {
    let mut clauses = Cnf::default();
    match conclusion {
        Fact::Clause(clause) => clauses.add_clause(clause.iter().copied()),
        bound => {
            summands.push(Summand::Times(times, bound.negated()));
            clauses.add_clause([]);
        }
    }
    Argument::Combine(Combination { summands, clauses })
}

impl Log {
    pub(super) fn forward(&mut self, argument: impl FnOnce() -> Argument) {
        self.forward.extend(self.is_kept.then(argument));
    }

    pub(super) fn backward(&mut self, argument: impl FnOnce() -> Argument) {
        self.backward.extend(self.is_kept.then(argument));
    }

    /// Notes that two facts say the same, given the fixed literals.
    pub(super) fn restate(&mut self, old: &Fact, new: &Fact) {
        self.forward(|| concluding(vec![Summand::Times(1, old.clone())], 1, new));
        self.backward(|| concluding(vec![Summand::Times(1, new.clone())], 1, old));
    }
}

impl Row {
    /// The fact that states a row whose bound is within its reach.
    pub(super) fn to_fact(&self) -> Fact {
        match self.is_clause() {
            true => Fact::Clause(self.lits().map(|lit| !lit).collect()),
            false => Fact::upper(&self.to_linear(0)),
        }
    }
}

impl System {
    pub(super) fn push(
        &mut self,
        row: Row,
        fact: Fact,
        status: Status,
        origin: Option<usize>,
    ) -> RowId {
        let id = RowId(self.entries.len());
        for lit in row.lits() {
            self.occurrences.entry(lit.var()).or_default().push(id);
        }
        self.entries.push(Entry {
            row,
            status,
            fact,
            origin,
        });
        self.enqueue(id);
        id
    }

    /// Adds a row that follows from `multiples`, which contradict `times` its negation.
    pub(super) fn derive(&mut self, row: Row, times: u128, from: &[(u128, RowId)]) -> RowId {
        let (fact, summands) = (row.to_fact(), self.summands(from));
        self.log.forward(|| concluding(summands, times, &fact));
        self.push(row, fact, Status::Needed, None)
    }

    pub(super) fn has(&self, var: Var) -> bool {
        self.occurrences.contains_key(&var)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = RowId> + Clone {
        let ids = (0..self.entries.len()).map(RowId);
        ids.filter(|&id| self[id].status != Status::Gone)
    }

    pub(super) fn summands(&self, multiples: &[(u128, RowId)]) -> Vec<Summand> {
        let kept = multiples.iter().filter(|_| self.log.is_kept);
        kept.map(|&(times, id)| Summand::Times(times, self[id].fact.clone()))
            .collect()
    }

    pub(super) fn total(&self, multiples: &[(u128, RowId)]) -> Row<i128> {
        let mut total = Total::default();
        for &(times, id) in multiples {
            total.add_row(times as i128, &self[id].row);
        }
        total.into_row()
    }

    /// Drops a row that follows from `multiples`, which contradict `times` its negation.
    pub(super) fn remove(&mut self, id: RowId, times: u128, from: &[(u128, RowId)]) {
        let summands = self.summands(from);
        let entry = &mut self.entries[id.0];
        if entry.status == Status::Needed {
            self.log
                .backward(|| concluding(summands, times, &entry.fact));
        }
        entry.status = Status::Gone;
    }

    /// Fixes the literals that are too heavy for the sum of `multiples`, and says whether any was.
    pub(super) fn fix_by(&mut self, multiples: &[(u128, RowId)]) -> bool {
        let Row { terms, bound } = self.total(multiples);
        let mut clauses = Cnf::default();
        if bound < 0 {
            self.is_refuted = true;
            clauses.add_clause([]);
        }
        for &(_, lit) in terms.iter().filter(|term| (0..term.0).contains(&bound)) {
            if self.fix(!lit) {
                clauses.add_clause([!lit]);
            }
        }
        let is_new = clauses.clause_count() > 0;
        if is_new {
            let summands = self.summands(multiples);
            (self.log).forward(|| Argument::Combine(Combination { summands, clauses }));
        }
        is_new
    }

    /// Returns whether that is news.
    pub(super) fn fix(&mut self, lit: Lit) -> bool {
        if let Some(value) = self.values.insert(lit.var(), lit.is_positive()) {
            self.is_refuted |= value != lit.is_positive();
            return value != lit.is_positive();
        }
        self.fixed.push(lit);
        for id in self.occurrences.remove(&lit.var()).unwrap_or_default() {
            self.enqueue(id);
        }
        true
    }

    fn enqueue(&mut self, id: RowId) {
        if self.queued.insert(id) {
            self.queue.push_back(id);
        }
    }

    /// Leaves no fixed variable in a row, no row that always holds, and none that cannot.
    /// While the budget lasts, it also fixes the literals that are too heavy for their row.
    pub(super) fn propagate(&mut self, budget: &mut Budget) {
        while let Some(id) = self.queue.pop_front().filter(|_| !self.is_refuted) {
            self.queued.remove(&id);
            let (Entry { row, status, .. }, values) = (&mut self.entries[id.0], &self.values);
            if *status == Status::Gone {
                continue;
            }
            budget.charge(row.terms.len() as u64);
            row.terms.retain(|&(weight, lit)| {
                let value = values.get(&lit.var());
                row.bound -= weight * i64::from(value == Some(&lit.is_positive()));
                value.is_none()
            });
            let is_tight = row.terms.iter().any(|term| term.0 > row.bound);
            if row.bound >= row.total() {
                self.remove(id, 1, &[]);
            } else if row.bound < 0 || (is_tight && budget.check().is_ok()) {
                self.fix_by(&[(1, id)]);
            }
        }
    }

    /// Saturates the weights of each row that is no half of a range, and divides them by their
    /// greatest common divisor. Both make the linear relaxation tighter, and the encoding smaller.
    pub(super) fn reduce_weights(&mut self) {
        let opposites = self.opposites();
        for id in self.ids().collect_vec() {
            let entry = &mut self.entries[id.0];
            if entry.status != Status::Needed || entry.row.is_cardinality() {
                continue;
            }
            let excess = entry.row.total() - entry.row.bound;
            let cap = if opposites.contains_key(&id) {
                i64::MAX
            } else {
                excess
            };
            let mut row = entry.row.clone();
            row.terms
                .iter_mut()
                .for_each(|term| term.0 = term.0.min(cap));
            let divisor = row.terms.iter().fold(0, |gcd, term| term.0.gcd(&gcd));
            row.bound = (row.total() - excess) / divisor;
            row.terms.iter_mut().for_each(|term| term.0 /= divisor);
            if row != entry.row {
                let (old, new, times) = (&entry.fact, row.to_fact(), divisor as u128);
                let mut from = vec![Summand::Times(1, old.clone())];
                from.extend((cap == excess).then_some(Summand::Saturate));
                self.log.forward(|| concluding(from, times, &new));
                (self.log)
                    .backward(|| concluding(vec![Summand::Times(times, new.clone())], 1, old));
                (entry.row, entry.fact) = (row, new);
            }
        }
    }

    /// Drops each row that another one with the same terms implies, and pairs the rows that bound
    /// one sum from both sides.
    pub(super) fn opposites(&mut self) -> FxHashMap<RowId, RowId> {
        let rank = |&id: &RowId| (self[id].row.bound, self[id].status);
        let (mut tightest, mut needless) = (FxHashMap::default(), Vec::new());
        for id in self.ids().sorted_by_key(rank) {
            let first = *tightest.entry(&self[id].row.terms[..]).or_insert(id);
            if first != id && self[first].status <= self[id].status.max(Status::Needed) {
                needless.push((id, first));
            }
        }
        let opposite =
            |(_, &id): (_, &RowId)| Some((id, *tightest.get(&self[id].row.at_least(0).terms[..])?));
        let opposites = tightest.iter().filter_map(opposite).collect();
        for (id, first) in needless {
            self.dominated.extend(self[id].origin);
            self.remove(id, 1, &[(1, first)]);
        }
        opposites
    }

    /// The least value that `opposite` leaves to the sum of the row that it is opposite to.
    pub(super) fn least(&self, opposite: RowId) -> i64 {
        self[opposite].row.total() - self[opposite].row.bound
    }
}
