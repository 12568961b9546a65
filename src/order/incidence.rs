//! Variable orders from the incidence of factors and variables.
//!
//! A level is narrow when few variables matter both above and below it. So the constraints are
//! arranged in a line that few variables span, and each variable stands where it is first needed.

use std::cmp::Reverse;
use std::mem::replace;
use std::ops::Range;

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

use super::bisect;
use super::hypergraph::Builder;
use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::recover::{Reach, at_most_one};
use crate::cnf::{Lists, Var};
use crate::problem::Subproblem;

/// Which variables the factors of a subproblem tie together.
pub(crate) struct Incidence {
    var_count: usize,
    groups: Lists<Var>,
    group_count: usize,
    /// The groups of each variable.
    occurrences: Lists<u32>,
    pin_count: usize,
}

impl Incidence {
    /// A clique of binary clauses makes one group, and so do clauses over the same variables.
    pub(crate) fn of(sub: &Subproblem) -> Self {
        let size = sub.size();
        let cliques = match size {
            ..MAX_RECOVERY_SIZE => {
                at_most_one(&sub.cnf, Reach::Direct, RECOVERY_STEPS * size as u64)
            }
            _ => Vec::new(),
        };
        let mut covered = vec![false; sub.factor_count()];
        cliques
            .iter()
            .flat_map(|clique| &clique.clauses)
            .for_each(|&clause| covered[clause] = true);
        let factors = (0..sub.factor_count()).filter(|&factor| !covered[factor]);
        let factors: Vec<usize> = factors
            .dedup_by(|&a, &b| sub.support(a).eq(sub.support(b)))
            .collect();

        let of_factors = factors
            .iter()
            .enumerate()
            .flat_map(|(group, &factor)| sub.support(factor).map(move |var| (group, var)));
        let of_cliques = (factors.len()..)
            .zip(&cliques)
            .flat_map(|(group, clique)| clique.lits.iter().map(move |lit| (group, lit.var())));
        let pins = of_factors.chain(of_cliques);
        let (var_count, group_count) = (sub.vars.len(), factors.len() + cliques.len());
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

    /// What one bisection costs, in steps.
    pub(crate) fn bisection_cost(&self) -> u64 {
        STEPS_PER_PIN * self.pin_count as u64
    }

    /// Bisects with each seed. Returns the `kept` narrowest arrangements, each read from either end.
    pub(crate) fn bisections(
        &self,
        seeds: Range<u64>,
        kept: usize,
        budget: &Budget,
    ) -> Vec<Vec<Var>> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let mut builder = Builder::default();
        (0..self.var_count)
            .for_each(|var| builder.add(self.occurrences[var].iter().copied(), 1, [false; 2]));
        let graph = builder.finish(vec![1; self.group_count]);
        let arrange = |seed| {
            let groups = bisect::arrange(&graph, Rng::with_seed(seed), budget);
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
    pub(crate) fn by_distance(&self) -> Vec<Var> {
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
                for group in groups.filter(|&group| !replace(&mut seen_group[group], true)) {
                    order.extend(
                        self.groups[group]
                            .iter()
                            .filter(|var| !replace(&mut seen_var[var.index()], true)),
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
                    .filter(|var| !replace(&mut seen[var.index()], true)),
            );
            order[start..].sort_by_key(|var: &Var| Reverse(self.occurrences[var.index()].len()));
        }
        order
    }
}
