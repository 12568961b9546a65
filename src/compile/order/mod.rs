//! Variable orders from a piece's structure.
//!
//! A level is narrow when few variables matter both above and below it. So the constraints are
//! arranged in a line that few variables span, and each variable stands where it is first needed.

mod bisect;
mod hypergraph;
mod refine;

use std::cmp::Reverse;
use std::ops::Range;

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

use super::piece::Piece;
use crate::cnf::Var;
use crate::cnf::recover::{Lists, Reach, at_most_one};
use hypergraph::Builder;

/// The steps that bisection is charged for each occurrence of a variable.
const STEPS_PER_PIN: u64 = 24;
const MAX_RECOVERY_SIZE: usize = 4 << 20;

/// Which variables the constraints of a piece tie together.
pub(super) struct Structure {
    var_count: usize,
    groups: Lists<Var>,
    group_count: usize,
    /// The groups of each variable.
    occurrences: Lists<u32>,
    pin_count: usize,
}

impl Structure {
    /// A clique of binary clauses makes one group, and so do clauses over the same variables.
    pub(super) fn of(piece: &Piece) -> Self {
        let size = piece.size();
        let cliques = match size {
            ..MAX_RECOVERY_SIZE => at_most_one(&piece.cnf, Reach::Direct, 100 * size as u64),
            _ => Vec::new(),
        };
        let mut covered = vec![false; piece.item_count()];
        cliques
            .iter()
            .flat_map(|clique| &clique.clauses)
            .for_each(|&clause| covered[clause] = true);
        let items = (0..piece.item_count()).filter(|&item| !covered[item]);
        let items: Vec<usize> = items
            .dedup_by(|&a, &b| piece.support(a).eq(piece.support(b)))
            .collect();

        let of_items = items
            .iter()
            .enumerate()
            .flat_map(|(group, &item)| piece.support(item).map(move |var| (group, var)));
        let of_cliques = (items.len()..)
            .zip(&cliques)
            .flat_map(|(group, clique)| clique.lits.iter().map(move |lit| (group, lit.var())));
        let pins = of_items.chain(of_cliques);
        let (var_count, group_count) = (piece.vars.len(), items.len() + cliques.len());
        let occurrences = Lists::new(
            var_count,
            pins.clone().map(|(group, var)| (var.index(), group as u32)),
        );
        Self {
            var_count,
            pin_count: pins.clone().count(),
            groups: Lists::new(group_count, pins),
            group_count,
            occurrences,
        }
    }

    /// What `by_bisection` costs, in steps.
    pub(super) fn bisection_cost(&self) -> u64 {
        STEPS_PER_PIN * self.pin_count as u64
    }

    /// Two orders from one arrangement of the groups, read from either end.
    pub(super) fn by_bisection(&self, seed: u64) -> [Vec<Var>; 2] {
        self.best_bisections(seed..seed + 1, 1)
            .try_into()
            .unwrap_or_default()
    }

    /// Bisects with each seed. Returns the `kept` narrowest arrangements, each read from either end.
    pub(super) fn best_bisections(&self, seeds: Range<u64>, kept: usize) -> Vec<Vec<Var>> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let mut builder = Builder::default();
        (0..self.var_count)
            .for_each(|var| builder.add(self.occurrences[var].iter().copied(), 1, [false; 2]));
        let graph = builder.finish(vec![1; self.group_count]);
        let arrange = |seed| {
            let groups = bisect::arrange(&graph, Rng::with_seed(seed));
            (self.estimated_size(&groups), groups)
        };
        let mut arrangements: Vec<_> = seeds.into_par_iter().map(arrange).collect();
        arrangements.sort_by(|a, b| a.0.total_cmp(&b.0));
        let both_ways = |(_, groups): (_, Vec<u32>)| {
            [
                self.as_first_needed(groups.iter().copied()),
                self.as_first_needed(groups.into_iter().rev()),
            ]
        };
        arrangements
            .into_iter()
            .take(kept)
            .flat_map(both_ways)
            .collect()
    }

    /// A guess at the BDD's size, in which each variable that spans a place widens it by half.
    fn estimated_size(&self, groups: &[u32]) -> f64 {
        let mut seen = vec![0; self.var_count];
        let (mut width, mut size) = (1.0, 0.0);
        for &group in groups {
            for var in &self.groups[group as usize] {
                seen[var.index()] += 1;
                width *= if seen[var.index()] == 1 { 1.5 } else { 1.0 };
                width /= if seen[var.index()] == self.occurrences[var.index()].len() {
                    1.5
                } else {
                    1.0
                };
            }
            size += width;
        }
        size
    }

    /// Breadth first from a far end (Cuthill and McKee, 1969). It is crude, but takes linear time.
    pub(super) fn by_distance(&self) -> Vec<Var> {
        let sweep = |start: Var| {
            let (mut order, mut next) = (vec![start], 0);
            let (mut seen_var, mut seen_group) =
                (vec![false; self.var_count], vec![false; self.group_count]);
            seen_var[start.index()] = true;
            while let Some(var) = order.get(next) {
                next += 1;
                let groups = self.occurrences[var.index()]
                    .iter()
                    .map(|&group| group as usize);
                for group in
                    groups.filter(|&group| !std::mem::replace(&mut seen_group[group], true))
                {
                    order.extend(
                        self.groups[group]
                            .iter()
                            .filter(|var| !std::mem::replace(&mut seen_var[var.index()], true)),
                    );
                }
            }
            order
        };
        let far_end = Var::first(self.var_count)
            .next()
            .and_then(|first| sweep(first).pop());
        far_end.map(sweep).unwrap_or_default()
    }

    /// Among the variables that one group brings in, the busiest come first.
    fn as_first_needed(&self, groups: impl Iterator<Item = u32>) -> Vec<Var> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.var_count]);
        for group in groups {
            let start = order.len();
            order.extend(
                self.groups[group as usize]
                    .iter()
                    .filter(|var| !std::mem::replace(&mut seen[var.index()], true)),
            );
            order[start..].sort_by_key(|var: &Var| Reverse(self.occurrences[var.index()].len()));
        }
        order
    }
}

/// The variables in the orders that the members ask for, the widest member first, then by number.
pub(super) fn as_stated(piece: &Piece) -> Vec<Var> {
    let widest_first = piece
        .members
        .iter()
        .sorted_by_key(|member| Reverse(member.support.len()));
    let mut seen = vec![false; piece.vars.len()];
    let all = widest_first
        .flat_map(|member| member.support.iter().copied())
        .chain(Var::first(piece.vars.len()));
    all.filter(|var| !std::mem::replace(&mut seen[var.index()], true))
        .collect()
}
