//! At-most-one constraints, as a greedy cover of the conflict graph by cliques.
//!
//! A clique grows from an edge that none covers yet. Of the literals that could join it, those
//! with the most uncovered edges to the others go first, so a stray triangle does not break up a
//! large group.

use std::cmp::Reverse;

use itertools::Itertools;

use super::AtMost;
use super::conflicts::{Conflict, Conflicts, Reach};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit};

/// Groups of three or more literals of which at most one holds. Groups may overlap. A step is a
/// visit of an edge, and a spent budget leaves the groups that were found.
pub(crate) fn at_most_one(cnf: &Cnf, reach: Reach, budget: Budget) -> Vec<AtMost> {
    let graph = Conflicts::new(cnf, reach, budget.lend(budget.left() / 4));
    let mut cover = Cover {
        graph: &graph,
        covered: vec![false; graph.edge_count],
        marks: vec![0; 2 * cnf.var_count()],
        mark: 0,
        budget,
    };
    let mut groups = Vec::new();
    for lit in (0..2 * cnf.var_count()).map(Lit::from_code) {
        for &Conflict { other, edge } in &graph.of[lit.code()] {
            if cover.budget.check().is_err() {
                return groups;
            }
            if other < lit || cover.covered[edge as usize] {
                continue;
            }
            if let Some(lits) = cover.grow(lit, other) {
                let mut clauses = cover.cover(&lits);
                clauses.retain(|&edge| edge < cnf.clause_count());
                groups.push(AtMost {
                    lits,
                    bound: 1,
                    clauses,
                });
            }
        }
    }
    groups
}

struct Cover<'a> {
    graph: &'a Conflicts,
    covered: Vec<bool>,
    /// A literal is marked if its entry equals `mark`.
    marks: Vec<u64>,
    mark: u64,
    budget: Budget,
}

impl<'a> Cover<'a> {
    fn edges(&mut self, lit: Lit) -> &'a [Conflict] {
        let edges = &self.graph.of[lit.code()];
        self.budget.charge(1 + edges.len() as u64);
        edges
    }

    fn mark_only(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.mark += 1;
        lits.into_iter()
            .for_each(|lit| self.marks[lit.code()] = self.mark);
    }

    fn is_marked(&self, lit: Lit) -> bool {
        self.marks[lit.code()] == self.mark
    }

    fn mark_neighbours(&mut self, lit: Lit) {
        let edges = self.edges(lit);
        self.mark_only(edges.iter().map(|conflict| conflict.other));
    }

    /// A maximal clique around an edge, ascending, unless that is just the edge.
    fn grow(&mut self, a: Lit, b: Lit) -> Option<Vec<Lit>> {
        self.mark_neighbours(a);
        let neighbours = self.edges(b).iter().map(|conflict| conflict.other);
        let mut candidates: Vec<Lit> = neighbours.filter(|&lit| self.is_marked(lit)).collect();
        if candidates.is_empty() {
            return None;
        }
        self.mark_only(candidates.iter().copied().chain([a, b]));
        candidates.sort_by_cached_key(|&lit| {
            let inner = self
                .edges(lit)
                .iter()
                .filter(|conflict| self.is_marked(conflict.other));
            let (all, fresh) = inner.fold((0, 0), |(all, fresh), it| {
                (
                    all + 1,
                    fresh + usize::from(!self.covered[it.edge as usize]),
                )
            });
            (fresh, all, Reverse(lit))
        });
        let mut clique = vec![a, b];
        while let Some(next) = candidates.pop() {
            clique.push(next);
            self.mark_neighbours(next);
            candidates.retain(|&lit| self.is_marked(lit));
        }
        clique.sort_unstable();
        Some(clique)
    }

    /// Marks the edges within a clique as covered, and returns them.
    fn cover(&mut self, clique: &[Lit]) -> Vec<usize> {
        self.mark_only(clique.iter().copied());
        let mut edges = Vec::new();
        for &lit in clique {
            let inner = self
                .edges(lit)
                .iter()
                .filter(|it| lit < it.other && self.is_marked(it.other));
            edges.extend(inner.map(|conflict| conflict.edge as usize));
        }
        edges.iter().for_each(|&edge| self.covered[edge] = true);
        edges.into_iter().sorted_unstable().collect()
    }
}
