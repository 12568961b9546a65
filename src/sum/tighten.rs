//! The schedule that simplifies the rows of a block, and asks their relaxation how to write them.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::groups::Groups;
use super::relax::{Relaxation, Scope};
use super::system::{RowId, Status, System};
use super::terms::Terms;
use super::tuning::*;
use crate::budget::{Budget, STEPS_PER_ITEM};

/// What the relaxation has to say of the rows as they are.
#[derive(Default)]
pub(super) struct Advice {
    /// Rows that are better written in reduced costs.
    pub(super) restated: FxHashMap<RowId, Terms>,
    /// Sums of several rows. They are not needed, but propagate what no single row does.
    pub(super) surrogates: Vec<Terms>,
}

/// Simplifies each row by itself, until no row is left that always or never holds.
pub(super) fn settle(system: &mut System, budget: &mut Budget) {
    system.propagate(budget);
    if !system.is_refuted {
        system.reduce_weights();
        for (id, other) in system.opposites().into_iter().sorted() {
            if system.least(other) > system[id].row.bound {
                system.fix_by(&[(1, id), (1, other)]);
            }
        }
    }
}

/// Fixes literals, finds equations and cliques, and goes on for as long as that brings news.
pub(super) fn advise(system: &mut System, budget: &mut Budget) -> Advice {
    let mut earlier_gap = f64::INFINITY;
    for round in 0.. {
        settle(system, budget);
        if system.is_refuted {
            break;
        }
        let groups = Groups::of(system);
        let sums = sums(system, &groups);
        let may_go_on = round < MAX_ROUNDS && budget.check().is_ok();
        if may_go_on && fix_by_groups(system, &groups, &sums, budget) {
            continue;
        }
        // Another objective tells more only where several sums pull against each other.
        let is_weighted = |id: &RowId| !system[*id].row.is_cardinality();
        let others = sums.iter().skip(1).copied().filter(is_weighted);
        // Without a sum, the relaxation may still refute the groups.
        let mut stated = groups
            .all
            .iter()
            .map(|it| it.row)
            .filter(|&id| system[id].status == Status::Needed);
        let objectives = sums
            .first()
            .copied()
            .or_else(|| stated.next())
            .into_iter()
            .chain(others);
        if sums.is_empty() {
            *budget = budget.lend(budget.left() / GROUP_SHARE);
        }
        let (mut relaxations, mut has_changed) = (Vec::new(), false);
        for id in objectives.take(MAX_OBJECTIVES).collect_vec() {
            if has_changed || (budget.check().is_err() && !relaxations.is_empty()) {
                break;
            }
            let relaxation = Relaxation::of(system, &groups, id, Scope::All, budget);
            has_changed = may_go_on && relaxation.apply(system, &groups);
            if may_go_on && relaxations.is_empty() && !system.is_refuted && !sums.is_empty() {
                let gap = relaxation.gap(system);
                if gap < MIN_PROGRESS * std::mem::replace(&mut earlier_gap, gap) {
                    for clique in groups.broken_cliques(system, &relaxation.solution.point, budget)
                    {
                        groups.add_clique(system, clique, Status::Implied);
                        has_changed = true;
                    }
                }
            }
            relaxations.push(relaxation);
        }
        if !has_changed {
            let mut budget = budget.with_steps(budget.max_steps / 2);
            return Advice {
                restated: restate(system, &groups, &sums, &mut budget),
                surrogates: surrogates(system, &groups, relaxations),
            };
        }
    }
    Advice::default()
}

/// The rows that are neither clauses nor groups, the largest first.
fn sums(system: &System, groups: &Groups) -> Vec<RowId> {
    let is_sum = |&id: &RowId| {
        system[id].status == Status::Needed && !system[id].row.is_clause() && !groups.has(id)
    };
    let bits = |&id: &RowId| {
        let bits = system[id]
            .row
            .terms
            .iter()
            .map(|term| u64::from(term.0.ilog2()) + 1);
        std::cmp::Reverse(bits.sum::<u64>())
    };
    system
        .ids()
        .filter(is_sum)
        .sorted_by_cached_key(bits)
        .collect()
}

/// Each group adds at least its least value, which leaves less room for any one literal.
fn fix_by_groups(
    system: &mut System,
    groups: &Groups,
    sums: &[RowId],
    budget: &mut Budget,
) -> bool {
    let mut has_fixed = false;
    for &id in sums {
        budget.charge(STEPS_PER_ITEM * system[id].row.terms.len() as u64);
        if let Some(sum) = Terms::over_groups(system, groups, vec![(1, id)], &[]) {
            has_fixed |= system.fix_by(&sum.without_slacks());
        }
    }
    has_fixed
}

/// Only the first sum may rest on the others, so that no two rest on each other.
fn restate(
    system: &System,
    groups: &Groups,
    sums: &[RowId],
    budget: &mut Budget,
) -> FxHashMap<RowId, Terms> {
    let restate = |(at, &id): (usize, &RowId)| {
        budget
            .check()
            .ok()
            .filter(|()| !groups.opposites.contains_key(&id))?;
        let greedy = Terms::over_groups(system, groups, vec![(1, id)], &[])?;
        if at > 0 && greedy.bound.saturating_mul(greedy.terms.len() as i64) < MIN_RESTATED_NODES {
            return None;
        }
        let scope = if at == 0 {
            Scope::Counts
        } else {
            Scope::Equations
        };
        let sum = Relaxation::of(system, groups, id, scope, budget).restated(system, groups)?;
        (sum.gap() < greedy.gap()).then_some((id, sum))
    };
    sums.iter().enumerate().filter_map(restate).collect()
}

/// The tightest ones. Objectives that bind together give the same surrogate.
fn surrogates(system: &System, groups: &Groups, relaxations: Vec<Relaxation>) -> Vec<Terms> {
    let ranked = relaxations.into_iter().map(|it| (it.looseness(system), it));
    let ranked = ranked.sorted_by(|a, b| a.0.total_cmp(&b.0));
    let distinct = ranked.dedup_by(|a, b| b.0 - a.0 <= 1e-6 * b.0);
    let surrogates = distinct.filter_map(|(_, it)| it.surrogate(system, groups));
    surrogates.take(MAX_SURROGATES).collect()
}
