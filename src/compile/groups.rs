//! Groups of clauses over few variables, grown greedily from a seed clause.

use crate::cnf::{Cnf, Lists, Var};

/// The most variables in a group.
const MAX_VARS: usize = 12;
/// A busier variable would pull in half the formula, so its clauses are found through their others.
const MAX_OCCURRENCES: usize = 100;

struct Grower<'a> {
    cnf: &'a Cnf,
    occurrences: Lists<u32>,
    taken: Vec<bool>,
    inside: Vec<bool>,
    steps: u64,
}

/// Disjoint sets of clause indices. The search ends after about `max_steps` visits of a literal.
pub(super) fn tight_groups(cnf: &Cnf, max_steps: u64) -> Vec<Vec<u32>> {
    let short = cnf
        .clauses()
        .zip(0u32..)
        .filter(|(clause, _)| clause.len() < MAX_VARS);
    let pairs = short
        .clone()
        .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.var().index(), index)));
    let occurrences = Lists::new(cnf.var_count(), pairs);
    let (taken, inside) = (
        vec![false; cnf.clause_count()],
        vec![false; cnf.var_count()],
    );
    let mut grower = Grower {
        cnf,
        occurrences,
        taken,
        inside,
        steps: 0,
    };
    let mut groups = Vec::new();
    for (_, seed) in short {
        if grower.steps < max_steps && !grower.taken[seed as usize] {
            groups.extend(grower.grow(seed));
        }
    }
    groups
}

impl Grower<'_> {
    fn missing(&self, clause: u32) -> impl Iterator<Item = Var> {
        self.cnf
            .clause(clause as usize)
            .iter()
            .map(|lit| lit.var())
            .filter(|var| !self.inside[var.index()])
    }

    fn grow(&mut self, seed: u32) -> Option<Vec<u32>> {
        let (mut vars, mut touched, mut votes) = (Vec::new(), vec![seed], Vec::new());
        let mut wanted: Vec<Var> = self.missing(seed).collect();
        while !wanted.is_empty() && vars.len() < MAX_VARS {
            for var in wanted.drain(..) {
                self.inside[var.index()] = true;
                vars.push(var);
                let clauses = Some(&self.occurrences[var.index()])
                    .filter(|clauses| clauses.len() <= MAX_OCCURRENCES);
                touched.extend(
                    clauses
                        .into_iter()
                        .flatten()
                        .filter(|&&clause| !self.taken[clause as usize]),
                );
            }
            // Each clause that lacks one variable votes for it, once for each variable that led to it.
            votes.clear();
            votes.extend(touched.iter().filter_map(|&clause| {
                itertools::Itertools::exactly_one(self.missing(clause)).ok()
            }));
            votes.sort_unstable();
            wanted.extend(
                votes
                    .chunk_by(|a, b| a == b)
                    .max_by_key(|run| run.len())
                    .map(|run| run[0]),
            );
            self.steps += 4 * touched.len() as u64;
        }
        touched.sort_unstable();
        touched.dedup();
        touched.retain(|&clause| self.missing(clause).next().is_none());
        vars.iter().for_each(|var| self.inside[var.index()] = false);

        // On clauses whose incidence graph has no cycle, propagation misses nothing.
        let literals: usize = touched
            .iter()
            .map(|&clause| self.cnf.clause(clause as usize).len())
            .sum();
        let is_tight = literals >= vars.len() + touched.len() + 2;
        touched
            .iter()
            .for_each(|&clause| self.taken[clause as usize] = is_tight);
        is_tight.then_some(touched)
    }
}
