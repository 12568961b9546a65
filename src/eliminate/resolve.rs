//! Quantification on clauses, where it does not make them more: variable elimination with
//! subsumption and strengthening, after Eén and Biere, "Effective Preprocessing in SAT" (2005).
//!
//! It clears away the gates and leaves that would clutter a BDD, and what stays is still clauses.
//!
//! Invariant: the clauses are the input with the variables so far quantified away.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::problem::Problem;

/// Quantifies variables away, as far as is cheap. `may_go` is asked with a variable and the
/// clauses that it is in. Those of other constraints stay. Returns the rest, and the variables that went.
pub(crate) fn resolve_away(
    problem: &Problem,
    budget: &Budget,
    mut may_go: impl FnMut(Var, &[&[Lit]]) -> bool,
) -> (Problem, Vec<Var>) {
    let supports = problem.constraints.iter().flat_map(|other| other.support());
    let pinned: FxHashSet<Var> = supports.collect();
    let mut may_go = |var, clauses: &[&[Lit]]| !pinned.contains(&var) && may_go(var, clauses);
    let mut formula = Formula {
        budget: budget.lend(RESOLUTION_STEPS),
        ..Formula::default()
    };
    for mut clause in problem.cnf.clauses().map(<[Lit]>::to_vec) {
        if normalize(&mut clause) {
            formula.add(clause);
        }
    }
    let mut gone = Vec::new();
    formula.subsume();
    while !formula.touched.is_empty() && formula.may_go_on() {
        let mut round = std::mem::take(&mut formula.touched)
            .into_iter()
            .collect_vec();
        // Ties go to later variables, since a circuit's outputs tend to come last.
        round.sort_by_cached_key(|&var| (formula.pair_count(var), Reverse(var)));
        for var in round {
            if formula.may_go_on() && formula.eliminate(var, &mut may_go) {
                gone.push(var);
                formula.subsume();
            }
        }
    }
    let mut rest = problem.clone();
    rest.cnf = Cnf::new(problem.var_count());
    if formula.refuted {
        rest.cnf.add_clause([]);
    } else {
        let left = formula.clauses.into_iter().filter(|lits| !lits.is_empty());
        left.for_each(|clause| rest.cnf.add_clause(clause));
    }
    (rest, gone)
}

#[derive(Default)]
struct Formula {
    /// Sorted. A removed clause is empty.
    clauses: Vec<Vec<Lit>>,
    /// May still list removed clauses.
    occurrences: FxHashMap<Lit, Vec<usize>>,
    /// Clauses that have not been set against the others yet.
    fresh: VecDeque<usize>,
    touched: BTreeSet<Var>,
    refuted: bool,
    budget: Budget,
}

impl Formula {
    fn may_go_on(&self) -> bool {
        !self.refuted && self.budget.check().is_ok()
    }

    fn add(&mut self, clause: Vec<Lit>) {
        self.refuted |= clause.is_empty();
        self.budget.charge(16 * clause.len() as u64);
        clause.iter().for_each(|&lit| {
            self.occurrences
                .entry(lit)
                .or_default()
                .push(self.clauses.len())
        });
        self.touched.extend(clause.iter().map(|lit| lit.var()));
        self.fresh.push_back(self.clauses.len());
        self.clauses.push(clause);
    }

    fn remove(&mut self, index: usize) -> Vec<Lit> {
        self.touched
            .extend(self.clauses[index].iter().map(|lit| lit.var()));
        std::mem::take(&mut self.clauses[index])
    }

    fn with(&mut self, lit: Lit) -> &[usize] {
        let list = self.occurrences.entry(lit).or_default();
        self.budget.charge(list.len() as u64);
        list.retain(|&index| !self.clauses[index].is_empty());
        list
    }

    fn pair_count(&mut self, var: Var) -> usize {
        self.with(var.positive()).len() * self.with(var.negative()).len()
    }

    /// Lets each fresh clause remove the clauses that contain it, and shorten those that contain
    /// it but for one negated literal.
    fn subsume(&mut self) {
        while let Some(index) = self.fresh.pop_front().filter(|_| self.may_go_on()) {
            let clause = self.clauses[index].clone();
            let listed = |lit: Lit| self.occurrences.get(&lit).map_or(0, Vec::len);
            let Some(&rarest) = clause.iter().min_by_key(|&&lit| listed(lit) + listed(!lit)) else {
                continue;
            };
            if listed(rarest) + listed(!rarest) > MAX_CANDIDATES {
                continue;
            }
            let others = [rarest, !rarest]
                .map(|lit| self.with(lit).to_vec())
                .concat();
            for other in others.into_iter().filter(|&other| other != index) {
                self.budget.charge(4);
                let has = |lit: &Lit| self.clauses[other].binary_search(lit).is_ok();
                let mut missing = clause.iter().filter(|lit| !has(lit));
                match missing.next() {
                    None => drop(self.remove(other)),
                    Some(&lit) if has(&!lit) && missing.next().is_none() => {
                        let shorter = self
                            .remove(other)
                            .into_iter()
                            .filter(|&kept| kept != !lit)
                            .collect();
                        self.add(shorter);
                    }
                    Some(_) => {}
                }
            }
        }
    }

    /// Replaces the clauses of `var` by their resolvents, if those are no more.
    fn eliminate(&mut self, var: Var, may_go: &mut impl FnMut(Var, &[&[Lit]]) -> bool) -> bool {
        let [positive, negative] =
            [var.positive(), var.negative()].map(|lit| self.with(lit).to_vec());
        let all = [&positive[..], &negative].concat();
        let clauses = all
            .iter()
            .map(|&index| &self.clauses[index][..])
            .collect_vec();
        self.budget.charge(
            clauses
                .iter()
                .map(|clause| clause.len() as u64)
                .sum::<u64>(),
        );
        if all.is_empty()
            || positive.len() * negative.len() > (MAX_CANDIDATES / 2).pow(2)
            || !may_go(var, &clauses)
        {
            return false;
        }
        let mut resolvents = Vec::new();
        for (&with, &without) in positive.iter().cartesian_product(&negative) {
            let both = self.clauses[with].iter().chain(&self.clauses[without]);
            let mut resolvent = both.copied().filter(|lit| lit.var() != var).collect_vec();
            self.budget.charge(4 + resolvent.len() as u64);
            if normalize(&mut resolvent) {
                let longest = MAX_RESOLVENT
                    .max(self.clauses[with].len())
                    .max(self.clauses[without].len());
                if resolvents.len() == all.len() || resolvent.len() > longest {
                    return false;
                }
                resolvents.push(resolvent);
            }
        }
        all.into_iter().for_each(|index| drop(self.remove(index)));
        resolvents
            .into_iter()
            .for_each(|resolvent| self.add(resolvent));
        true
    }
}
