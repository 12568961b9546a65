//! The dual simplex method, for the least value of a sum over variables between 0 and 1.
//!
//! Unknowns are the variables and the sum of each constraint, and all have two bounds. The tableau
//! has a row only for each basic variable, so a constraint that never binds costs next to nothing.
//!
//! Invariant: each unknown that is not basic is at the bound that its cost prefers. So the
//! multipliers give a valid bound whenever the search stops. They are only advice: what follows
//! from them is worked out in integers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::row::Row;
use super::tuning::{ENTRIES_PER_STEP, MAX_TABLEAU};
use crate::budget::Budget;
use crate::cnf::Var;

const ZERO: f64 = 1e-9;
const TOLERANCE: f64 = 1e-7;
/// Costs are spread by this share of the greatest, so that ties do not stall the search.
const PERTURBATION: f64 = 1e-9;

pub(super) struct Solution {
    /// Whether the multipliers refute the constraints without the objective.
    pub(super) is_infeasible: bool,
    /// By constraint: how often to add its upper bound, or if negative its lower one.
    pub(super) multipliers: Vec<f64>,
    /// The variables that are not 0 where the search ended.
    pub(super) point: FxHashMap<Var, f64>,
}

/// A sum of variables, scaled to a greatest weight of 1.
struct Constraint {
    terms: Vec<(usize, f64)>,
    scale: f64,
    norm: f64,
}

struct Tableau {
    constraints: Vec<Constraint>,
    /// By unknown, the variables first.
    bounds: Vec<[f64; 2]>,
    values: Vec<f64>,
    /// The unknown of each column, and the column of each unknown that is not basic.
    columns: Vec<usize>,
    places: Vec<Option<usize>>,
    /// Each basic variable, with how it changes with the columns.
    rows: Vec<(usize, Vec<f64>)>,
    row_of: Vec<Option<usize>>,
    /// By column: the perturbed costs that steer, and the true ones.
    costs: [Vec<f64>; 2],
    steps: usize,
}

/// Each constraint is a row, with the least value of its sum.
pub(super) fn minimize(objective: &Row, rows: &[(&Row, i64)], budget: &mut Budget) -> Solution {
    let all = rows.iter().flat_map(|(row, _)| row.lits());
    let vars = objective.lits().chain(all).map(|lit| lit.var());
    let vars = vars.unique().collect_vec();
    let numbers: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
    let (objective, _) = Constraint::of(objective, 0, &numbers);
    let constraints = rows
        .iter()
        .map(|(row, least)| Constraint::of(row, *least, &numbers));
    let mut tableau = Tableau::new(vars.len(), &objective, constraints);

    let mut ray = None;
    while budget
        .spend(std::mem::take(&mut tableau.steps) as u64)
        .is_ok()
        && tableau.rows.len() * vars.len() <= MAX_TABLEAU
        && let Some((leaving, shortfall)) = tableau.leaving()
    {
        let row = tableau.row(leaving);
        let Some(entering) = tableau.entering(&row, shortfall) else {
            ray = Some((leaving, shortfall.signum(), row));
            break;
        };
        tableau.pivot(leaving, row, entering, shortfall);
    }
    let multiplier = |(index, constraint): (usize, &Constraint)| {
        let unknown = vars.len() + index;
        let scaled = match (&ray, tableau.places[unknown]) {
            (Some((leaving, sign, _)), _) if *leaving == unknown => -sign,
            (Some((_, sign, row)), Some(column)) => sign * row[column],
            (None, Some(column)) => -tableau.costs[1][column] * objective.scale,
            (_, None) => 0.0,
        };
        scaled / constraint.scale
    };
    let point = vars.iter().copied().zip(tableau.values.iter().copied());
    Solution {
        is_infeasible: ray.is_some(),
        multipliers: tableau
            .constraints
            .iter()
            .enumerate()
            .map(multiplier)
            .collect(),
        point: point.filter(|&(_, value)| value > TOLERANCE).collect(),
    }
}

impl Constraint {
    /// The sum over positive literals, and its bounds.
    fn of(row: &Row, least: i64, numbers: &FxHashMap<Var, usize>) -> (Self, [f64; 2]) {
        let scale = row.terms.iter().map(|term| term.0).max().unwrap_or(1) as f64;
        let negated = row.terms.iter().filter(|term| !term.1.is_positive());
        let shift: i64 = negated.map(|term| term.0).sum();
        let terms = row.terms.iter().map(|&(weight, lit)| {
            let signed = if lit.is_positive() { weight } else { -weight };
            (numbers[&lit.var()], signed as f64 / scale)
        });
        let terms = terms.collect_vec();
        let norm = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt();
        let bounds = [least, row.bound].map(|bound| (bound - shift) as f64 / scale);
        (Self { terms, scale, norm }, bounds)
    }
}

fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    (row.iter_mut().zip(other)).for_each(|(entry, other)| *entry += factor * other);
}

impl Tableau {
    fn new(
        var_count: usize,
        objective: &Constraint,
        constraints: impl Iterator<Item = (Constraint, [f64; 2])>,
    ) -> Self {
        let (constraints, bounds): (Vec<_>, Vec<_>) = constraints.unzip();
        let mut costs = vec![0.0; var_count];
        (objective.terms.iter()).for_each(|&(var, cost)| costs[var] = cost);
        let mut random = fastrand::Rng::with_seed(1);
        let perturb = |cost: &f64| cost + (PERTURBATION * (1.0 + random.f64())).copysign(*cost);
        let unknowns = 0..var_count + constraints.len();
        let start = |unknown| f64::from(costs.get(unknown).is_some_and(|&cost| cost < 0.0));
        Self {
            bounds: [vec![[0.0, 1.0]; var_count], bounds].concat(),
            values: unknowns.clone().map(start).collect(),
            columns: (0..var_count).collect(),
            places: unknowns.map(|it| (it < var_count).then_some(it)).collect(),
            rows: Vec::new(),
            row_of: vec![None; var_count],
            costs: [costs.iter().map(perturb).collect(), costs],
            constraints,
            steps: 0,
        }
    }

    /// The basic unknown that is furthest out of bounds, and by how much it must change.
    fn leaving(&mut self) -> Option<(usize, f64)> {
        let var_count = self.columns.len();
        let (mut worst, mut distance) = (None, TOLERANCE);
        for unknown in (0..self.values.len()).filter(|&it| self.places[it].is_none()) {
            let mut norm = 1.0;
            if let Some(sum) = unknown
                .checked_sub(var_count)
                .map(|it| &self.constraints[it])
            {
                let terms = sum.terms.iter().map(|&(var, by)| by * self.values[var]);
                self.values[unknown] = terms.sum();
                self.steps += 1 + sum.terms.len() / 2;
                norm = sum.norm;
            }
            let ([least, most], value) = (self.bounds[unknown], self.values[unknown]);
            let shortfall = value.max(least).min(most) - value;
            if shortfall.abs() > distance * norm {
                (worst, distance) = (Some((unknown, shortfall)), shortfall.abs() / norm);
            }
        }
        worst
    }

    /// How a basic unknown changes with the columns.
    fn row(&mut self, unknown: usize) -> Vec<f64> {
        let var_count = self.columns.len();
        let own = [(unknown, 1.0)];
        let sum = unknown
            .checked_sub(var_count)
            .map(|it| &self.constraints[it]);
        let mut row = vec![0.0; var_count];
        for &(var, by) in sum.map_or(&own[..], |sum| &sum.terms) {
            if let Some(column) = self.places[var] {
                row[column] += by;
            } else if let Some(at) = self.row_of[var] {
                add_multiple(&mut row, by, &self.rows[at].1);
                self.steps += var_count / ENTRIES_PER_STEP;
            }
        }
        row
    }

    /// How far the unknown of a column is from its other bound.
    fn way(&self, column: usize) -> f64 {
        let unknown = self.columns[column];
        self.bounds[unknown].iter().sum::<f64>() - 2.0 * self.values[unknown]
    }

    /// The column that makes up the shortfall at the least cost. Cheaper ones that cannot do so
    /// alone move to their other bound on the way.
    fn entering(&mut self, row: &[f64], shortfall: f64) -> Option<usize> {
        let helps = |&column: &usize| {
            row[column].abs() > TOLERANCE && row[column] * self.way(column) * shortfall > 0.0
        };
        let price = |column: usize| ((self.costs[0][column] / row[column]).abs(), column);
        let mut offers = (0..row.len()).filter(helps).map(price).collect_vec();
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.steps += row.len() + 4 * offers.len();
        let mut left = shortfall.abs() - TOLERANCE;
        let passed = offers.iter().position(|&(_, column)| {
            left -= (row[column] * self.way(column)).abs();
            left <= 0.0
        })?;
        for &(_, column) in &offers[..passed] {
            self.shift(column, self.way(column));
        }
        Some(offers[passed].1)
    }

    fn shift(&mut self, column: usize, change: f64) {
        self.values[self.columns[column]] += change;
        for (var, row) in &self.rows {
            self.values[*var] += row[column] * change;
        }
        self.steps += self.rows.len();
    }

    /// Brings `leaving` to the bound that it broke, and lets it change places with a column.
    fn pivot(&mut self, leaving: usize, mut row: Vec<f64>, column: usize, shortfall: f64) {
        let (var_count, by) = (row.len(), row[column]);
        let values = self.columns.iter().map(|&unknown| self.values[unknown]);
        let value: f64 = values.zip(&row).map(|(value, by)| value * by).sum();
        let bound = self.bounds[leaving][usize::from(shortfall < 0.0)];
        self.shift(column, (bound - value) / by);
        self.values[leaving] = bound;
        if let Some(at) = self.row_of.get_mut(leaving).and_then(Option::take) {
            self.rows.swap_remove(at);
            (self.rows.get(at).iter()).for_each(|moved| self.row_of[moved.0] = Some(at));
        }

        // Solved for the entering unknown, with the leaving one in its column.
        row[column] = -1.0;
        row.iter_mut().for_each(|entry| *entry /= -by);
        for other in self
            .rows
            .iter_mut()
            .map(|row| &mut row.1)
            .chain(&mut self.costs)
        {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > ZERO * ZERO.sqrt() {
                add_multiple(other, factor, &row);
                self.steps += var_count / ENTRIES_PER_STEP;
            }
        }
        let entering = std::mem::replace(&mut self.columns[column], leaving);
        (self.places[entering], self.places[leaving]) = (None, Some(column));
        if entering < var_count {
            self.row_of[entering] = Some(self.rows.len());
            self.rows.push((entering, row));
        }
    }
}
