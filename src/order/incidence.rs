//! Variable orders from the incidence of factors and variables.
//!
//! A level is narrow when few variables matter both above and below it. So the factors are
//! arranged in a line that few variables span, and each variable stands where it is first needed.

use std::cmp::Reverse;
use std::mem::replace;
use std::ops::Range;

use fastrand::Rng;
use itertools::Itertools;
use rayon::prelude::*;

use super::bisect;
use super::hypergraph::Builder;
use super::search::Search;
use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::recover::{Reach, at_most_one};
use crate::cnf::{Cnf, Lists, Var};
use crate::problem::Subproblem;

pub(crate) struct Incidence {
    /// The variables that belong together. Signs mean nothing.
    groups: Cnf,
    groups_of: Lists<u32>,
}

impl Incidence {
    /// A clique of binary clauses makes one group, and so do clauses over the same variables.
    /// `budget` serves only to cancel it.
    pub(crate) fn of(sub: &Subproblem, budget: &Budget) -> Self {
        let budget = budget.with_steps(RECOVERY_STEPS * sub.size() as u64);
        let cliques = at_most_one(&sub.cnf, Reach::Direct, budget);
        let mut covered = vec![false; sub.factor_count()];
        let clauses = cliques.iter().flat_map(|clique| &clique.clauses);
        clauses.for_each(|&clause| covered[clause] = true);
        let mut groups = Cnf::new(sub.vars.len());
        (0..sub.factor_count())
            .filter(|&factor| !covered[factor])
            .dedup_by(|&a, &b| sub.support(a).eq(sub.support(b)))
            .for_each(|factor| groups.add_clause(sub.support(factor).map(Var::positive)));
        cliques
            .into_iter()
            .for_each(|clique| groups.add_clause(clique.lits));
        Self {
            groups_of: groups.clauses_by_var(),
            groups,
        }
    }

    /// What one bisection costs, in steps.
    pub(crate) fn bisection_cost(&self) -> u64 {
        STEPS_PER_PIN * self.groups.literal_count() as u64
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
        (0..self.groups.var_count())
            .for_each(|var| builder.add(self.groups_of[var].iter().copied(), 1, [false; 2]));
        let graph = builder.finish(vec![1; self.groups.clause_count()]);
        let arrange = |seed| {
            let line = bisect::arrange(&graph, Rng::with_seed(seed), budget);
            (self.estimated_size(&line), line)
        };
        let mut lines: Vec<_> = seeds.into_par_iter().map(arrange).collect();
        lines.sort_by(|a, b| a.0.total_cmp(&b.0));
        let best = lines.iter().take(kept).map(|(_, line)| line.iter());
        best.flat_map(|line| {
            [
                self.as_first_needed(line.clone()),
                self.as_first_needed(line.rev()),
            ]
        })
        .collect()
    }

    /// Breadth first from a far end (Cuthill and McKee, 1969). It is crude, but takes linear time.
    pub(crate) fn by_distance(&self) -> Vec<Var> {
        Search::new(&self.groups, &self.groups_of).across(Var::from_index(0))
    }

    fn vars(&self, group: u32) -> impl Iterator<Item = Var> {
        self.groups
            .clause(group as usize)
            .iter()
            .map(|lit| lit.var())
    }

    /// A guess at the BDD's size, in which each variable that spans a place widens it by half.
    fn estimated_size(&self, line: &[u32]) -> f64 {
        let mut seen = vec![0; self.groups.var_count()];
        let factor = |applies| if applies { 1.5 } else { 1.0 };
        let (mut width, mut size) = (1.0, 0.0);
        for &group in line {
            for var in self.vars(group).map(Var::index) {
                seen[var] += 1;
                width *= factor(seen[var] == 1);
                width /= factor(seen[var] == self.groups_of[var].len());
            }
            size += width;
        }
        size
    }

    /// Among the variables that one group brings in, the busiest come first.
    fn as_first_needed<'a>(&self, line: impl Iterator<Item = &'a u32>) -> Vec<Var> {
        let mut seen = vec![false; self.groups.var_count()];
        line.flat_map(|&group| {
            self.vars(group)
                .filter(|var| !replace(&mut seen[var.index()], true))
                .sorted_by_key(|var| Reverse(self.groups_of[var.index()].len()))
        })
        .collect()
    }
}
