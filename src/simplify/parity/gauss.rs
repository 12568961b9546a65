//! Sparse Gaussian elimination over GF(2), which remembers how each row came about.
//!
//! The next pivot is a variable that only one row has, or else the rarest of the shortest row.
//! Invariant: no open row has the variable of a pivot, and `counts` counts the open rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::{EitherOrBoth, Itertools};

use crate::cnf::Var;
use crate::error::Limit;
use crate::simplify::budget::Budget;

/// "An odd number of `vars` is true", or an even number.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// Ascending.
    pub(super) vars: Vec<Var>,
    pub(super) odd: bool,
    /// Its entry in the history.
    origin: u32,
}

#[derive(Clone, Copy)]
enum Origin {
    Source(u32),
    Sum(u32, u32),
}

/// A row that was used to clear `var` from the others, and the source that it started as.
pub(super) struct Pivot {
    pub(super) var: Var,
    pub(super) row: Row,
    pub(super) source: usize,
}

pub(super) struct System {
    /// The open rows, by the source that each started as.
    rows: Vec<Option<Row>>,
    /// The rows that have a variable, and some that had it.
    with_var: Vec<Vec<u32>>,
    counts: Vec<u32>,
    history: Vec<Origin>,
    pub(super) pivots: Vec<Pivot>,
    /// A row that reads 0 = 1.
    pub(super) contradiction: Option<Row>,
}

impl System {
    pub(super) fn new(var_count: usize) -> Self {
        Self {
            rows: Vec::new(),
            with_var: vec![Vec::new(); var_count],
            counts: vec![0; var_count],
            history: Vec::new(),
            pivots: Vec::new(),
            contradiction: None,
        }
    }

    /// Adds the next source. It must have variables, and none that has been a pivot.
    pub(super) fn add_source(&mut self, vars: Vec<Var>, odd: bool) {
        let source = self.rows.len() as u32;
        for var in &vars {
            self.with_var[var.index()].push(source);
            self.counts[var.index()] += 1;
        }
        self.rows.push(Some(Row { vars, odd, origin: self.history.len() as u32 }));
        self.history.push(Origin::Source(source));
    }

    /// The open rows, each with the source that it started as.
    pub(super) fn open_rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter_map(|(source, row)| Some((source, row.as_ref()?)))
    }

    /// Pivots until no open row has an allowed variable, or a contradiction turns up.
    pub(super) fn eliminate(&mut self, allowed: impl Fn(Var) -> bool, budget: &mut Budget) -> Result<(), Limit> {
        let mut shortest: BinaryHeap<_> = self.open_rows().map(|(at, row)| Reverse((row.vars.len(), at))).collect();
        let mut lone: Vec<Var> = Var::first(self.counts.len()).filter(|var| self.counts[var.index()] == 1).collect();
        while self.contradiction.is_none() {
            let choice = if let Some(var) = lone.pop() {
                let rows = self.with_var[var.index()].iter().map(|&at| at as usize);
                rows.filter(|_| allowed(var)).find(|&at| self.has(at, var)).map(|at| (at, var))
            } else if let Some(Reverse((len, at))) = shortest.pop() {
                let vars = self.rows[at].iter().filter(|row| row.vars.len() == len).flat_map(|row| &row.vars);
                vars.filter(|&&var| allowed(var)).min_by_key(|var| self.counts[var.index()]).map(|&var| (at, var))
            } else {
                break;
            };
            let Some((source, var)) = choice else { continue };
            let Some(row) = self.rows[source].take() else { continue };
            for at in std::mem::take(&mut self.with_var[var.index()]).into_iter().map(|at| at as usize) {
                if self.has(at, var) {
                    let len = self.add_to_open(at, &row);
                    budget.spend(len + row.vars.len())?;
                    shortest.push(Reverse((len, at)));
                }
            }
            for &var in &row.vars {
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
            for later in self.pivots[at].row.vars.iter().filter_map(|var| reduced[var.index()]).collect_vec() {
                let (row, other) = (&self.pivots[at].row, &self.pivots[later].row);
                budget.spend(row.vars.len() + other.vars.len())?;
                self.pivots[at].row = sum(row, other, &mut self.history, |_, _| {});
            }
            reduced[self.pivots[at].var.index()] = Some(at);
        }
        Ok(())
    }

    /// The sources whose sum is `row`.
    pub(super) fn sources(&self, row: &Row, budget: &mut Budget) -> Result<Vec<usize>, Limit> {
        // Latest first, so that all uses of an entry are at the top together, and cancel in pairs.
        let (mut sources, mut pending) = (Vec::new(), BinaryHeap::from([row.origin]));
        while let Some(entry) = pending.pop() {
            budget.spend(8)?;
            if pending.peek() == Some(&entry) {
                pending.pop();
                continue;
            }
            match self.history[entry as usize] {
                Origin::Source(source) => sources.push(source as usize),
                Origin::Sum(a, b) => pending.extend([a, b]),
            }
        }
        Ok(sources)
    }

    fn has(&self, at: usize, var: Var) -> bool {
        self.rows[at].as_ref().is_some_and(|row| row.vars.binary_search(&var).is_ok())
    }

    /// Adds `pivot` to an open row, and returns its new length.
    fn add_to_open(&mut self, at: usize, pivot: &Row) -> usize {
        let Some(row) = self.rows[at].take() else { return 0 };
        let row = sum(&row, pivot, &mut self.history, |var, cancels| {
            if cancels {
                self.counts[var.index()] -= 1;
            } else {
                self.counts[var.index()] += 1;
                self.with_var[var.index()].push(at as u32);
            }
        });
        let len = row.vars.len();
        if len > 0 {
            self.rows[at] = Some(row);
        } else if row.odd {
            self.contradiction = Some(row);
        }
        len
    }
}

/// Tells `changed` of each variable of `b`, and whether it cancels.
fn sum(a: &Row, b: &Row, history: &mut Vec<Origin>, mut changed: impl FnMut(Var, bool)) -> Row {
    let mut vars = Vec::with_capacity(a.vars.len() + b.vars.len());
    for pair in a.vars.iter().merge_join_by(&b.vars, |x, y| x.cmp(y)) {
        match pair {
            EitherOrBoth::Left(&var) => vars.push(var),
            EitherOrBoth::Right(&var) => {
                changed(var, false);
                vars.push(var);
            }
            EitherOrBoth::Both(&var, _) => changed(var, true),
        }
    }
    history.push(Origin::Sum(a.origin, b.origin));
    Row { vars, odd: a.odd != b.odd, origin: history.len() as u32 - 1 }
}
