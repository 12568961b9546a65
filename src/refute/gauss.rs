//! Sparse Gaussian elimination modulo a prime, which remembers how each row came about.
//!
//! The next pivot is a variable that only one row has, or else the rarest of the shortest row.
//! Invariant: no open row has the variable of a pivot, and `counts` counts the open rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::sum::Sum;
use crate::budget::Budget;
use crate::cnf::Var;
use crate::error::Limit;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) sum: Sum,
    /// Its entry in the history.
    origin: u32,
}

#[derive(Clone, Copy)]
enum Origin {
    Source(u32),
    /// An entry plus a multiple of another.
    Sum(u32, u8, u32),
}

/// A row that was used to clear `var` from the others, and the source that it started as.
pub(super) struct Pivot {
    pub(super) var: Var,
    pub(super) row: Row,
    pub(super) source: usize,
}

#[derive(Default)]
pub(super) struct System {
    /// The open rows, by the source that each started as.
    rows: Vec<Option<Row>>,
    /// The rows that have a variable, and some that had it.
    with_var: Vec<Vec<u32>>,
    counts: Vec<u32>,
    history: Vec<Origin>,
    pub(super) pivots: Vec<Pivot>,
    /// A row without terms whose constant is not zero.
    pub(super) contradiction: Option<Row>,
}

impl Row {
    pub(super) fn vars(&self) -> impl ExactSizeIterator<Item = Var> {
        self.sum.terms.iter().map(|term| term.0)
    }

    pub(super) fn len(&self) -> usize {
        self.sum.terms.len()
    }

    /// Adds the multiple of `pivot` that cancels `var`, which both have.
    fn without(
        &self,
        var: Var,
        pivot: &Self,
        history: &mut Vec<Origin>,
        changed: impl FnMut(Var, bool),
    ) -> Self {
        let [own, other] = [self, pivot].map(|row| row.sum.coefficient(var).unwrap_or(0));
        let cancels = |&factor: &u8| self.sum.reduced(own + i32::from(factor) * other) == 0;
        let factor = (1..=u8::MAX)
            .find(cancels)
            .expect("the modulus is a small prime");
        history.push(Origin::Sum(self.origin, factor, pivot.origin));
        Self {
            sum: self.sum.plus(factor.into(), &pivot.sum, changed),
            origin: history.len() as u32 - 1,
        }
    }
}

impl System {
    pub(super) fn new(var_count: usize) -> Self {
        Self {
            with_var: vec![Vec::new(); var_count],
            counts: vec![0; var_count],
            ..Self::default()
        }
    }

    /// Adds the next source: a congruence with variables, none of which has been a pivot.
    pub(super) fn add_source(&mut self, sum: Sum) {
        let (source, origin) = (self.rows.len() as u32, self.history.len() as u32);
        let row = Row { sum, origin };
        for var in row.vars() {
            self.with_var[var.index()].push(source);
            self.counts[var.index()] += 1;
        }
        self.rows.push(Some(row));
        self.history.push(Origin::Source(source));
    }

    /// The open rows, each with the source that it started as.
    pub(super) fn open_rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows
            .iter()
            .enumerate()
            .filter_map(|(source, row)| Some((source, row.as_ref()?)))
    }

    /// Pivots until no open row has an allowed variable, or a contradiction turns up.
    pub(super) fn eliminate(
        &mut self,
        allowed: impl Fn(Var) -> bool,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut shortest: BinaryHeap<_> = self
            .open_rows()
            .map(|(at, row)| Reverse((row.len(), at)))
            .collect();
        let mut lone: Vec<Var> = Var::first(self.counts.len())
            .filter(|var| self.counts[var.index()] == 1)
            .collect();
        while self.contradiction.is_none() {
            let choice = if let Some(var) = lone.pop() {
                let rows = self.with_var[var.index()].iter().map(|&at| at as usize);
                rows.filter(|_| allowed(var))
                    .find(|&at| self.has(at, var))
                    .map(|at| (at, var))
            } else if let Some(Reverse((len, at))) = shortest.pop() {
                let vars = self.rows[at]
                    .iter()
                    .filter(|row| row.len() == len)
                    .flat_map(Row::vars);
                vars.filter(|&var| allowed(var))
                    .min_by_key(|var| self.counts[var.index()])
                    .map(|var| (at, var))
            } else {
                break;
            };
            let Some((source, var)) = choice else {
                continue;
            };
            let Some(row) = self.rows[source].take() else {
                continue;
            };
            for at in std::mem::take(&mut self.with_var[var.index()])
                .into_iter()
                .map(|at| at as usize)
            {
                if self.has(at, var) {
                    let len = self.clear(at, var, &row);
                    budget.spend((len + row.len()) as u64)?;
                    shortest.push(Reverse((len, at)));
                }
            }
            for var in row.vars() {
                self.counts[var.index()] -= 1;
                lone.extend((self.counts[var.index()] == 1).then_some(var));
            }
            self.pivots.push(Pivot { var, row, source });
        }
        Ok(())
    }

    /// Clears the variable of each pivot from the rows of the earlier ones.
    pub(super) fn substitute_back(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let mut reduced: Vec<Option<usize>> = vec![None; self.counts.len()];
        for at in (0..self.pivots.len()).rev() {
            for later in self.pivots[at]
                .row
                .vars()
                .filter_map(|var| reduced[var.index()])
                .collect_vec()
            {
                let (row, later) = (&self.pivots[at].row, &self.pivots[later]);
                budget.spend((row.len() + later.row.len()) as u64)?;
                self.pivots[at].row =
                    row.without(later.var, &later.row, &mut self.history, |_, _| {});
            }
            reduced[self.pivots[at].var.index()] = Some(at);
        }
        Ok(())
    }

    /// The sources, each with the factor under which they add up to `row`.
    pub(super) fn sources(
        &self,
        row: &Row,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, i32)>, Limit> {
        // Latest first, so that all uses of an entry come to the top together.
        let (mut sources, mut pending) = (Vec::new(), BinaryHeap::from([(row.origin, 1)]));
        let mut total = 0;
        while let Some((entry, factor)) = pending.pop() {
            budget.spend(8)?;
            total = row.sum.reduced(total + factor);
            if pending.peek().is_some_and(|&(next, _)| next == entry) {
                continue;
            }
            match (self.history[entry as usize], std::mem::take(&mut total)) {
                (_, 0) => {}
                (Origin::Source(source), factor) => sources.push((source as usize, factor)),
                (Origin::Sum(a, by, b), factor) => {
                    pending.extend([(a, factor), (b, factor * i32::from(by))])
                }
            }
        }
        Ok(sources)
    }

    fn has(&self, at: usize, var: Var) -> bool {
        self.rows[at]
            .as_ref()
            .is_some_and(|row| row.sum.coefficient(var).is_some())
    }

    /// Clears `var` from an open row, and returns its new length.
    fn clear(&mut self, at: usize, var: Var, pivot: &Row) -> usize {
        let Some(row) = self.rows[at].take() else {
            return 0;
        };
        let row = row.without(var, pivot, &mut self.history, |var, comes| {
            if comes {
                self.counts[var.index()] += 1;
                self.with_var[var.index()].push(at as u32);
            } else {
                self.counts[var.index()] -= 1;
            }
        });
        let len = row.len();
        if len > 0 {
            self.rows[at] = Some(row);
        } else if row.sum.constant != 0 {
            self.contradiction = Some(row);
        }
        len
    }
}
