//! The simplex method without an objective (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver
//! for DPLL(T)", 2006), for cardinality constraints over variables between 0 and 1.
//!
//! Unknowns are the variables and one slack per constraint. The tableau has a row only for each
//! basic variable; that of a slack is made when its constraint is violated. So constraints that
//! never bind cost next to nothing.
//!
//! Invariant: every unknown that is not basic is at a bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::{EitherOrBoth, Itertools};

use crate::budget::Budget;
use crate::cnf::Lists;
use crate::cnf::recover::AtMost;
use crate::error::Limit;

const ZERO: f64 = 1e-9;
const TOLERANCE: f64 = 1e-6;

pub(super) enum Answer {
    /// A solution, rounded.
    Feasible(Vec<bool>),
    /// Constraints, by index, with the positive multipliers under which their sum has no solution.
    Infeasible(Vec<(usize, f64)>),
}

/// How an unknown changes with those that are not basic. Ascending by unknown.
type Row = Vec<(u32, f64)>;

pub(super) fn solve(
    var_count: usize,
    constraints: &[AtMost],
    budget: &mut Budget,
) -> Result<Answer, Limit> {
    let mut tableau = Tableau::new(var_count, constraints);
    while let Some((unknown, shortfall)) = tableau.leaving() {
        budget.spend(std::mem::take(&mut tableau.steps) as u64)?;
        let row = tableau.take_row(unknown);
        match tableau.entering(&row, shortfall) {
            Some(entering) => tableau.pivot(unknown, row, entering, shortfall),
            None => {
                let parts = row
                    .iter()
                    .map(|&(other, by)| (other as usize, by.abs()))
                    .chain([(unknown, 1.0)]);
                let slacks =
                    parts.filter_map(|(other, by)| Some((other.checked_sub(var_count)?, by)));
                return Ok(Answer::Infeasible(slacks.collect()));
            }
        }
    }
    Ok(Answer::Feasible(
        tableau.values[..var_count]
            .iter()
            .map(|&value| value > 0.5)
            .collect(),
    ))
}

struct Tableau<'a> {
    constraints: &'a [AtMost],
    /// The slacks that each variable bears on.
    slacks_of: Lists<u32>,
    /// By variable. None unless it is basic.
    rows: Vec<Option<Row>>,
    /// By unknown: the variables whose rows have it, and some whose rows had it.
    columns: Vec<Vec<u32>>,
    /// By unknown. Slacks stay at 0 here, which is their value while they are not basic.
    values: Vec<f64>,
    random: fastrand::Rng,
    /// The unknowns that may be out of bounds, by the length that their rows were last seen to have.
    suspects: BinaryHeap<Reverse<(usize, usize)>>,
    suspected: Vec<bool>,
    steps: usize,
}

impl<'a> Tableau<'a> {
    fn new(var_count: usize, constraints: &'a [AtMost]) -> Self {
        let unknowns = var_count + constraints.len();
        let uses = (var_count..)
            .zip(constraints)
            .flat_map(|(slack, constraint)| {
                constraint
                    .lits
                    .iter()
                    .map(move |lit| (lit.var().index(), slack as u32))
            });
        // Each variable starts at the bound that suits its tightest constraints.
        let mut pull = vec![0.0; var_count];
        for AtMost { lits, bound, .. } in constraints {
            let tightness = (lits.len() - bound) as f64 / lits.len() as f64;
            lits.iter().for_each(|lit| {
                pull[lit.var().index()] += if lit.is_positive() {
                    -tightness
                } else {
                    tightness
                }
            });
        }
        let mut values: Vec<f64> = pull.into_iter().map(|pull| f64::from(pull > 0.0)).collect();
        values.resize(unknowns, 0.0);
        Self {
            constraints,
            slacks_of: Lists::new(var_count, uses),
            rows: vec![None; var_count],
            columns: vec![Vec::new(); unknowns],
            values,
            random: fastrand::Rng::with_seed(1),
            suspects: (var_count..unknowns)
                .map(|slack| Reverse((0, slack)))
                .collect(),
            suspected: (0..unknowns).map(|unknown| unknown >= var_count).collect(),
            steps: 0,
        }
    }

    /// An unknown that is out of bounds, with its shortfall. Short rows go first: they make for a
    /// steep step, and keep the tableau sparse.
    fn leaving(&mut self) -> Option<(usize, f64)> {
        loop {
            let Reverse((last_seen, unknown)) = self.suspects.pop()?;
            self.steps += 8;
            let Some(shortfall) = self.shortfall(unknown) else {
                self.suspected[unknown] = false;
                continue;
            };
            let len_of = |var: usize| self.rows[var].as_ref().map_or(1, Vec::len);
            let len = match unknown.checked_sub(self.rows.len()) {
                None => len_of(unknown),
                Some(index) => self.constraints[index]
                    .lits
                    .iter()
                    .map(|lit| len_of(lit.var().index()))
                    .sum(),
            };
            if len <= last_seen {
                self.suspected[unknown] = false;
                return Some((unknown, shortfall));
            }
            self.suspects.push(Reverse((len, unknown)));
        }
    }

    /// By how much an unknown must change to be within its bounds, if it is not.
    fn shortfall(&mut self, unknown: usize) -> Option<f64> {
        let shortfall = match unknown.checked_sub(self.rows.len()) {
            None => self.values[unknown].clamp(0.0, 1.0) - self.values[unknown],
            Some(index) => {
                let AtMost { lits, bound, .. } = &self.constraints[index];
                self.steps += lits.len();
                let values = lits
                    .iter()
                    .map(|lit| (lit.is_positive(), self.values[lit.var().index()]));
                let held: f64 = values
                    .map(|(positive, value)| if positive { value } else { 1.0 - value })
                    .sum();
                (held - *bound as f64).max(0.0)
            }
        };
        (shortfall.abs() > TOLERANCE).then_some(shortfall)
    }

    fn take_row(&mut self, unknown: usize) -> Row {
        let Some(index) = unknown.checked_sub(self.rows.len()) else {
            return self.rows[unknown].take().unwrap_or_default();
        };
        let mut terms = Row::new();
        for lit in &self.constraints[index].lits {
            let (var, sign) = (
                lit.var().index(),
                if lit.is_positive() { -1.0 } else { 1.0 },
            );
            match &self.rows[var] {
                Some(row) => terms.extend(row.iter().map(|&(other, by)| (other, sign * by))),
                None => terms.push((var as u32, sign)),
            }
        }
        self.steps += 4 * terms.len();
        terms.sort_by_key(|&(other, _)| other);
        let merged = terms.into_iter().coalesce(|a, b| {
            if a.0 == b.0 {
                Ok((a.0, a.1 + b.1))
            } else {
                Err((a, b))
            }
        });
        merged.filter(|(_, by)| by.abs() > ZERO).collect()
    }

    /// A term of `row` that can make up the shortfall: mostly the one that disturbs the fewest rows,
    /// but now and then any, so as not to go round in circles.
    fn entering(&mut self, row: &Row, shortfall: f64) -> Option<(u32, f64)> {
        let helps = |&&(other, by): &&(u32, f64)| {
            let direction = if self.values[other as usize] > 0.5 {
                -1.0
            } else {
                1.0
            };
            by * direction * shortfall.signum() > TOLERANCE
        };
        let wander = self.random.u8(..) < 4;
        let rank = |&&(other, _): &&(u32, f64)| {
            (
                if wander {
                    0
                } else {
                    self.columns[other as usize].len()
                },
                self.random.u32(..),
            )
        };
        row.iter().filter(helps).min_by_key(rank).copied()
    }

    /// Brings `leaving` to its bound by moving `entering`, and lets the two change places.
    fn pivot(&mut self, leaving: usize, mut row: Row, (entering, by): (u32, f64), shortfall: f64) {
        let change = shortfall / by;
        self.steps += row.len();
        // Solved for `entering`, with that itself at -1: adding a multiple substitutes for it.
        row.insert(
            row.partition_point(|&(other, _)| (other as usize) < leaving),
            (leaving as u32, -1.0),
        );
        row.iter_mut().for_each(|term| term.1 /= -by);

        for basic in std::mem::take(&mut self.columns[entering as usize]) {
            self.steps += 4;
            let Some(old) = &self.rows[basic as usize] else {
                continue;
            };
            let Ok(at) = old.binary_search_by_key(&entering, |&(other, _)| other) else {
                continue;
            };
            let factor = old[at].1;
            self.steps += old.len() + row.len();
            let mut new = Row::with_capacity(old.len() + row.len());
            for pair in old.iter().merge_join_by(&row, |a, b| a.0.cmp(&b.0)) {
                match pair {
                    EitherOrBoth::Left(&term) => new.push(term),
                    EitherOrBoth::Right(&(other, by)) => {
                        self.columns[other as usize].push(basic);
                        new.push((other, factor * by));
                    }
                    EitherOrBoth::Both(&(other, a), &(_, b)) => {
                        new.extend(
                            Some((other, a + factor * b)).filter(|term| term.1.abs() > ZERO),
                        );
                    }
                }
            }
            self.rows[basic as usize] = Some(new);
            self.shift(basic as usize, factor * change);
        }
        if leaving < self.rows.len() {
            self.shift(leaving, shortfall);
            self.values[leaving] = self.values[leaving].round();
        }
        if (entering as usize) < self.rows.len() {
            row.retain(|&(other, _)| other != entering);
            row.iter()
                .for_each(|&(other, _)| self.columns[other as usize].push(entering));
            self.rows[entering as usize] = Some(row);
            self.shift(entering as usize, change);
        }
    }

    fn shift(&mut self, var: usize, change: f64) {
        self.values[var] += change;
        self.steps += self.slacks_of[var].len();
        for unknown in self.slacks_of[var]
            .iter()
            .map(|&slack| slack as usize)
            .chain([var])
        {
            if !std::mem::replace(&mut self.suspected[unknown], true) {
                self.suspects.push(Reverse((0, unknown)));
            }
        }
    }
}
