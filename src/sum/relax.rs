//! What the linear relaxation says of a sum.
//!
//! Adding multiples of the other rows to a sum takes out all weight that they force it to carry.
//! What is left are the *reduced costs*, and their bound is only the *gap* between the sum's bound and
//! its least value in the relaxation. A literal that costs more is false, and the rest have a far
//! smaller encoding, on which propagation knows what the relaxation knew.

use itertools::Itertools;

use super::groups::Groups;
use super::simplex::{Solution, minimize};
use super::system::{Multiples, RowId, System};
use super::terms::Terms;
use super::tuning::*;
use crate::budget::{Budget, STEPS_PER_ITEM};

/// The rows that a relaxation may add to its objective.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Scope {
    /// Equations and groups, which keep the objective's meaning.
    Equations,
    /// Short cardinality constraints too, which keep it with their surplus.
    Counts,
    All,
}

/// The least value of one row, under some of the others.
pub(super) struct Relaxation {
    objective: RowId,
    /// Positive, and each for the row of the side that binds.
    multipliers: Vec<(f64, RowId)>,
    pub(super) solution: Solution,
}

impl Relaxation {
    pub(super) fn of(
        system: &System,
        groups: &Groups,
        objective: RowId,
        scope: Scope,
        budget: &mut Budget,
    ) -> Self {
        let opposite = |id: RowId| groups.opposites.get(&id).copied();
        let is_used = |&id: &RowId| {
            id != objective
                && opposite(id).is_none_or(|other| id < other && other != objective)
                && [Some(id), opposite(id)]
                    .into_iter()
                    .flatten()
                    .all(|id| scope_of(system, groups, id) <= scope)
        };
        let ids = system.ids().filter(is_used).collect_vec();
        let range = |&id: &RowId| {
            (
                &system[id].row,
                opposite(id).map_or(0, |it| system.least(it)),
            )
        };
        let rows = ids.iter().map(range).collect_vec();
        budget.charge(
            rows.iter()
                .map(|row| STEPS_PER_ITEM * row.0.terms.len() as u64)
                .sum(),
        );
        let solution = minimize(&system[objective].row, &rows, budget);
        let signed = |(&times, &id): (&f64, &RowId)| match times {
            0.0.. => Some((times, id)),
            _ => Some((-times, opposite(id)?)),
        };
        let multipliers = solution.multipliers.iter().zip(&ids).filter_map(signed);
        Self {
            objective,
            multipliers: multipliers
                .filter(|it| it.0 > 0.0 && it.0.is_finite())
                .collect(),
            solution,
        }
    }

    /// The objective `scale` times, and the other rows in proportion.
    fn multiples(&self, scale: f64) -> Multiples {
        let own = (1.0, self.objective);
        let all = [own].into_iter().filter(|_| !self.solution.is_infeasible);
        let rounded =
            |(times, id): (f64, RowId)| ((times * scale).round().min(MAX_MULTIPLE) as u128, id);
        let all = all.chain(self.multipliers.iter().copied()).map(rounded);
        all.filter(|multiple| multiple.0 > 0).collect()
    }

    /// Multiples at which rounding loses next to nothing, and whose sum has weights of about `size`.
    fn precise(&self, system: &System, size: f64) -> Multiples {
        let all = self
            .multipliers
            .iter()
            .copied()
            .chain([(1.0, self.objective)]);
        let total: f64 = all
            .map(|(times, id)| times * system[id].row.total() as f64)
            .sum();
        let greatest = self.multipliers.iter().map(|it| it.0).fold(1.0, f64::max);
        self.multiples((size / total).min(MAX_MULTIPLE / greatest).max(1.0).floor())
    }

    /// By how much the objective's bound is above its least value.
    pub(super) fn gap(&self, system: &System) -> f64 {
        let multiples = self.precise(system, PRECISION);
        system.total(&multiples).bound as f64 / multiples.first().map_or(1, |it| it.0) as f64
    }

    /// The share of the reduced costs that the gap leaves room for. The less, the more they tell.
    pub(super) fn looseness(&self, system: &System) -> f64 {
        let sum = system.total(&self.precise(system, PRECISION));
        sum.bound as f64 / (1 + sum.terms.iter().map(|term| term.0).sum::<i128>()) as f64
    }

    /// Fixes each literal that costs more than the gap, and makes an equation of each row whose
    /// slack does. Returns whether there was any.
    pub(super) fn apply(&self, system: &mut System, groups: &Groups) -> bool {
        let multiples = self.precise(system, PRECISION);
        let has_fixed = system.fix_by(&multiples);
        let gap = system.total(&multiples).bound;
        if gap < 0 {
            return true;
        }
        let is_tight = |&(times, id): &(u128, RowId)| {
            times > gap as u128 && id != self.objective && !is_equation(system, groups, id)
        };
        let tight = multiples.iter().positions(is_tight);
        let tight = tight
            .take(MAX_SUMMANDS / multiples.len().max(1))
            .collect_vec();
        for &at in &tight {
            let mut others = multiples.clone();
            let (times, id) = others.remove(at);
            let row = &system[id].row;
            system.derive(row.at_least(row.bound), times, &others);
        }
        has_fixed || !tight.is_empty()
    }

    fn terms(&self, system: &System, groups: &Groups, multiples: Multiples) -> Option<Terms> {
        let is_slack = |&(_, id): &(u128, RowId)| {
            id != self.objective
                && scope_of(system, groups, id) < Scope::All
                && !is_equation(system, groups, id)
        };
        let (slacks, others): (Multiples, _) = multiples.into_iter().partition(is_slack);
        Terms::over_groups(system, groups, others, &slacks)
    }

    /// The objective in reduced costs, for a scope that keeps its meaning. The multipliers are
    /// rounded at the least scale that keeps the gap about as it is.
    pub(super) fn restated(&self, system: &System, groups: &Groups) -> Option<Terms> {
        let gap = (!self.solution.is_infeasible).then(|| self.gap(system))?;
        let at = |scale: &f64| self.terms(system, groups, self.multiples(*scale));
        let candidates = SCALES.iter().filter_map(at);
        candidates.find_or_last(|terms| terms.gap() <= MAX_GAP_GROWTH * gap + 1.0)
    }

    /// The reduced costs, unless they only restate the objective.
    pub(super) fn surrogate(&self, system: &System, groups: &Groups) -> Option<Terms> {
        let multiples = self.precise(system, SURROGATE_PRECISION);
        let is_inequality = |&(_, id): &(u128, RowId)| scope_of(system, groups, id) == Scope::All;
        let is_new = multiples.iter().skip(1).any(is_inequality);
        self.terms(system, groups, is_new.then_some(multiples)?)
    }
}

/// The least scope that has a row.
fn scope_of(system: &System, groups: &Groups, id: RowId) -> Scope {
    let row = &system[id].row;
    if groups.has(id) || is_equation(system, groups, id) {
        Scope::Equations
    } else if row.is_cardinality() && row.terms.len() <= MAX_SURPLUS_TERMS {
        Scope::Counts
    } else {
        Scope::All
    }
}

fn is_equation(system: &System, groups: &Groups, id: RowId) -> bool {
    let opposite = groups.opposites.get(&id);
    opposite.is_some_and(|&other| system.least(other) == system[id].row.bound)
}
