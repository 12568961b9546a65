//! Groups: literals of which at most one holds. A sum over a group is one term with several values.
//!
//! Invariant: a group is a row of the system. One that is only `Implied` is a clique of pairs that
//! other such rows or the clauses exclude, so it holds without the help of any sum.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::row::Row;
use super::system::{RowId, Status, System};
use super::tuning::BROKEN_PER_MILLE;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var};
use crate::problem::linear::{Argument, Combination, Linear};

/// Values in a relaxation are compared per mille.
const ONE: i64 = 1000;

pub(super) struct Group {
    pub(super) row: RowId,
    /// Whether one of its literals must hold.
    pub(super) is_exact: bool,
    pub(super) linear: Arc<Linear>,
}

/// How the rows of a system belong together. It is void once they change.
#[derive(Default)]
pub(super) struct Groups {
    pub(super) all: Vec<Group>,
    pub(super) of_row: FxHashMap<RowId, usize>,
    of_var: FxHashMap<Var, Vec<(usize, Lit)>>,
    /// For a row that bounds a sum from one side, the row that does so from the other.
    pub(super) opposites: FxHashMap<RowId, RowId>,
}

impl Groups {
    pub(super) fn of(system: &mut System) -> Self {
        let opposites = system.opposites();
        let mut this = Self {
            opposites,
            ..Self::default()
        };
        for id in system.ids().filter(|&id| system[id].row.is_at_most_one()) {
            let (row, is_exact) = (&system[id].row, this.opposites.contains_key(&id));
            for lit in row.lits() {
                this.of_var
                    .entry(lit.var())
                    .or_default()
                    .push((this.all.len(), lit));
            }
            this.of_row.insert(id, this.all.len());
            let linear = row.to_linear(0);
            this.all.push(Group {
                row: id,
                is_exact,
                linear,
            });
        }
        this
    }

    /// The groups that have a literal of `var`, each with that literal.
    pub(super) fn with(&self, var: Var) -> &[(usize, Lit)] {
        self.of_var.get(&var).map_or(&[], Vec::as_slice)
    }

    /// The literals that share a group with `lit`, with repeats.
    fn excluded_by<'a>(&'a self, system: &'a System, lit: Lit) -> impl Iterator<Item = Lit> + 'a {
        let own = self.with(lit.var()).iter().filter(move |it| it.1 == lit);
        let members = own.flat_map(|&(group, _)| system[self.all[group].row].row.lits());
        members.filter(move |&other| other != lit)
    }

    /// Whether a row is a group, or says that a group has a literal that holds.
    pub(super) fn has(&self, id: RowId) -> bool {
        let both = [Some(&id), self.opposites.get(&id)];
        both.into_iter()
            .flatten()
            .any(|id| self.of_row.contains_key(id))
    }

    /// Cliques that `point` breaks: the values of their literals add up to more than one.
    /// Each grows greedily from one literal, by the greatest values first, until it is maximal.
    pub(super) fn broken_cliques(
        &self,
        system: &System,
        point: &FxHashMap<Var, f64>,
        budget: &mut Budget,
    ) -> Vec<Vec<Lit>> {
        let value = |lit: Lit| {
            let value = point.get(&lit.var()).copied().unwrap_or(0.0);
            (ONE as f64
                * if lit.is_positive() {
                    value
                } else {
                    1.0 - value
                }) as i64
        };
        let seeds = point
            .keys()
            .flat_map(|var| [var.positive(), var.negative()]);
        let seeds = seeds
            .filter(|&lit| (ONE / 100..ONE - ONE / 100).contains(&value(lit)))
            .sorted();
        let mut cliques = Vec::new();
        for seed in seeds {
            let (mut clique, mut open) = (vec![seed], self.excluded_by(system, seed).collect_vec());
            budget.charge(8 * open.len() as u64);
            open.sort_by_cached_key(|&lit| (value(lit), Reverse(lit)));
            open.dedup();
            let mut sum = value(seed);
            let could_break = |sum, open: &[Lit]| {
                sum > BROKEN_PER_MILLE || open.last().is_some_and(|&it| value(it) > 0)
            };
            while could_break(sum, &open)
                && let Some(next) = open.pop()
            {
                let excluded = self.excluded_by(system, next).inspect(|_| budget.charge(2));
                let excluded: FxHashSet<Lit> = excluded.collect();
                if budget.check().is_err() {
                    break;
                }
                open.retain(|lit| excluded.contains(lit) && lit.var() != next.var());
                sum += value(next);
                clique.push(next);
            }
            if budget.check().is_err() {
                break;
            } else if sum > BROKEN_PER_MILLE && clique.iter().map(|lit| lit.var()).all_unique() {
                cliques.push(clique.into_iter().sorted().collect_vec());
            }
        }
        cliques.into_iter().unique().collect()
    }

    /// The steps that show that at most one literal of `linear` holds, from the other groups.
    pub(super) fn argue(&self, system: &System, linear: &Arc<Linear>) -> Vec<Argument> {
        let lits = linear.as_sum().0.iter().map(|term| term.1);
        let places = lits.flat_map(|lit| self.with(lit.var()).iter().filter(move |it| it.1 == lit));
        let shared = places.copied().sorted().collect_vec();
        let (mut arguments, mut known) = (Vec::new(), FxHashSet::default());
        for members in shared.chunk_by(|a, b| a.0 == b.0) {
            let (row, mut clauses) = (self.all[members[0].0].row, Cnf::default());
            if system[row].status == Status::Needed {
                let pairs = members
                    .iter()
                    .array_combinations()
                    .map(|[a, b]| [!a.1, !b.1]);
                pairs
                    .filter(|&pair| known.insert(pair))
                    .for_each(|pair| clauses.add_clause(pair));
            }
            if clauses.clause_count() > 0 {
                let summands = system.summands(&[(1, row)]);
                arguments.push(Argument::Combine(Combination { summands, clauses }));
            }
        }
        arguments.push(Argument::Clique(Arc::clone(linear)));
        arguments
    }

    /// Adds a clique of literals that the clauses or these groups exclude in pairs.
    pub(super) fn add_clique(&self, system: &mut System, lits: Vec<Lit>, status: Status) {
        let row = Row::at_most_one(lits);
        if system.log.is_kept {
            let arguments = self.argue(system, &row.to_linear(0));
            system.log.forward.extend(arguments);
        }
        let fact = row.to_fact();
        system.push(row, fact, status, None);
    }
}

/// Makes a group of the literals of a sum that each take over half of its bound.
pub(super) fn add_heavy_literals(system: &mut System) {
    for id in system.ids().collect_vec() {
        let row = &system[id].row;
        let heavy = row.bound / 2 + 1;
        let lits = row
            .terms
            .iter()
            .filter(|term| term.0 >= heavy)
            .map(|term| term.1);
        if !row.is_cardinality() && lits.clone().count() > 2 {
            system.derive(Row::at_most_one(lits), heavy as u128, &[(1, id)]);
        }
    }
}
