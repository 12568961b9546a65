//! At-most-k constraints for k above one, written as a clause for every k + 1 of the literals.
//!
//! A group grows from one clause. A literal may join if it forms a clause with every k members.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{AtMost, has_distinct_vars, negated, signature};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lists, Lit};

const MAX_WIDTH: usize = 12;

/// Groups that take more than one clause, and whose bound is two or more. A step is a visit of a
/// literal, and a spent budget leaves the groups that were found.
pub(crate) fn at_most_k(cnf: &Cnf, mut budget: Budget) -> Vec<AtMost> {
    let mut by_width = vec![Vec::new(); MAX_WIDTH + 1];
    for (index, clause) in cnf.clauses().enumerate() {
        if (3..=MAX_WIDTH).contains(&clause.len()) && has_distinct_vars(clause) {
            by_width[clause.len()].push(index);
        }
    }
    let mut groups = Vec::new();
    let mut covered = vec![false; cnf.clause_count()];
    for (width, clauses) in by_width
        .into_iter()
        .enumerate()
        .filter(|(width, clauses)| clauses.len() > *width)
    {
        let (table, seeds) = Table::new(cnf, clauses, width);
        for seed in seeds {
            if budget.check().is_err() {
                return groups;
            }
            if let Some(group) = (!covered[seed])
                .then(|| table.grow(seed, &mut budget))
                .flatten()
            {
                group
                    .clauses
                    .iter()
                    .for_each(|&index| covered[index] = true);
                groups.push(group);
            }
        }
    }
    groups
}

/// The clauses of one width that could be part of a group.
struct Table<'a> {
    cnf: &'a Cnf,
    by_signature: FxHashMap<u64, usize>,
    by_literal: Lists<usize>,
}

impl<'a> Table<'a> {
    fn new(cnf: &'a Cnf, mut clauses: Vec<usize>, width: usize) -> (Self, Vec<usize>) {
        // In the smallest group, of width + 1 literals, each is in `width` clauses.
        let mut counts = vec![0; 2 * cnf.var_count()];
        clauses
            .iter()
            .flat_map(|&index| cnf.clause(index))
            .for_each(|lit| counts[lit.code()] += 1);
        clauses.retain(|&index| {
            cnf.clause(index)
                .iter()
                .all(|lit| counts[lit.code()] >= width)
        });
        let occurrences = clauses
            .iter()
            .flat_map(|&index| cnf.clause(index).iter().map(move |lit| (lit.code(), index)));
        let by_literal = Lists::new(counts.len(), occurrences);
        let by_signature = clauses
            .iter()
            .map(|&index| (key(cnf.clause(index)), index))
            .collect();
        (
            Self {
                cnf,
                by_signature,
                by_literal,
            },
            clauses,
        )
    }

    fn find(&self, lits: &[Lit]) -> Option<usize> {
        let found = self.by_signature.get(&key(lits)).copied();
        found.filter(|&index| lits.iter().all(|lit| self.cnf.clause(index).contains(lit)))
    }

    fn grow(&self, seed: usize, budget: &mut Budget) -> Option<AtMost> {
        let first = self.cnf.clause(seed);
        let rarest = first
            .iter()
            .map(|lit| &self.by_literal[lit.code()])
            .min_by_key(|list| list.len())?;
        budget.charge((rarest.len() * first.len()) as u64);
        let (mut members, mut clauses) = (first.to_vec(), vec![seed]);
        let newcomer = |&index: &usize| {
            self.cnf
                .clause(index)
                .iter()
                .filter(|lit| !first.contains(lit))
                .exactly_one()
                .ok()
        };
        // A newcomer is in a clause with the rarest literal for each other one that it can replace.
        let newcomers = rarest
            .iter()
            .filter_map(newcomer)
            .sorted_unstable()
            .dedup_with_count();
        for (_, &lit) in newcomers.filter(|&(count, _)| count + 1 >= first.len()) {
            if members.iter().any(|member| member.var() == lit.var()) {
                continue;
            }
            let needed = members
                .iter()
                .copied()
                .combinations(first.len() - 1)
                .map(|mut clause| {
                    budget.spend(first.len() as u64).ok()?;
                    clause.push(lit);
                    self.find(&clause)
                });
            if let Some(more) = needed.collect::<Option<Vec<usize>>>() {
                members.push(lit);
                clauses.extend(more);
            }
        }
        (members.len() > first.len()).then(|| AtMost {
            lits: negated(&members),
            bound: first.len() - 1,
            clauses,
        })
    }
}

fn key(lits: &[Lit]) -> u64 {
    signature(lits.iter().map(|lit| lit.code()))
}
