//! A share of a problem, over its own dense numbering of the variables that it uses.
//!
//! Invariant: `vars` is ascending, each occurs in some item, and no clause has a variable twice.

use std::sync::Arc;

use itertools::{Either, Itertools};

use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::problem::{Constraint, Problem};

#[derive(Clone, Default)]
pub(super) struct Piece {
    /// The problem's variable for each of the piece's.
    pub(super) vars: Vec<Var>,
    pub(super) cnf: Cnf,
    pub(super) members: Vec<Member>,
}

/// A constraint that is not a clause.
#[derive(Clone)]
pub(super) struct Member {
    pub(super) constraint: Arc<dyn Constraint>,
    /// Its open variables in the piece's numbering, in an order that suits it.
    pub(super) support: Vec<Var>,
    /// Its other variables in the problem's numbering, with the values that they are known to have.
    pub(super) fixed: Vec<Lit>,
}

impl Piece {
    pub(super) fn of(problem: &Problem) -> Self {
        let member = |constraint: &Arc<dyn Constraint>| Member {
            constraint: Arc::clone(constraint),
            support: constraint.support(),
            fixed: Vec::new(),
        };
        let members = problem.constraints.iter().map(member).collect();
        Self::gather(problem.cnf.clauses(), members, &|var| var)
    }

    /// The piece of some clauses and members, whose variables `outer` maps to the problem's.
    pub(super) fn gather<'a>(
        clauses: impl Iterator<Item = &'a [Lit]> + Clone,
        mut members: Vec<Member>,
        outer: &dyn Fn(Var) -> Var,
    ) -> Self {
        let supports = members
            .iter()
            .flat_map(|member| member.support.iter().copied());
        let numbering = Numbering::of(
            clauses
                .clone()
                .flatten()
                .map(|lit| lit.var())
                .chain(supports),
        );
        let (mut cnf, mut buffer, mut has_tautology) =
            (Cnf::new(numbering.vars.len()), Vec::new(), false);
        for clause in clauses {
            buffer.clear();
            buffer.extend(
                clause
                    .iter()
                    .map(|lit| numbering.dense(lit.var()).lit(lit.is_positive())),
            );
            if normalize(&mut buffer) {
                cnf.add_clause(buffer.iter().copied());
            } else {
                has_tautology = true;
            }
        }
        members
            .iter_mut()
            .flat_map(|member| &mut member.support)
            .for_each(|var| *var = numbering.dense(*var));
        let piece = Self {
            vars: numbering.vars.into_iter().map(outer).collect(),
            cnf,
            members,
        };
        // A tautology may have been the only occurrence of a variable.
        if has_tautology {
            piece.select(&Vec::from_iter(0..piece.item_count() as u32))
        } else {
            piece
        }
    }

    /// The piece of some of this one's items.
    pub(super) fn select(&self, items: &[u32]) -> Self {
        let items = items.iter().map(|&item| item as usize);
        let clauses = items
            .clone()
            .filter(|&item| item < self.cnf.clause_count())
            .map(|item| self.cnf.clause(item));
        let members = items
            .filter_map(|item| self.member(item).cloned())
            .collect();
        Self::gather(clauses, members, &|var| self.vars[var.index()])
    }

    /// Items are the clauses, and after them the members.
    pub(super) fn item_count(&self) -> usize {
        self.cnf.clause_count() + self.members.len()
    }

    pub(super) fn member(&self, item: usize) -> Option<&Member> {
        item.checked_sub(self.cnf.clause_count())
            .map(|index| &self.members[index])
    }

    pub(super) fn support(&self, item: usize) -> impl Iterator<Item = Var> + Clone {
        match self.member(item) {
            None => Either::Left(self.cnf.clause(item).iter().map(|lit| lit.var())),
            Some(member) => Either::Right(member.support.iter().copied()),
        }
    }

    /// The occurrences of variables in all items.
    pub(super) fn size(&self) -> usize {
        self.cnf.literal_count()
            + self
                .members
                .iter()
                .map(|member| member.support.len())
                .sum::<usize>()
    }

    /// A literal of the piece, in the problem's numbering.
    pub(super) fn outer(&self, lit: Lit) -> Lit {
        self.vars[lit.var().index()].lit(lit.is_positive())
    }

    /// The clauses in the problem's numbering, if the piece has nothing else.
    pub(super) fn as_clauses(&self) -> Option<Cnf> {
        let mut cnf = Cnf::default();
        self.cnf
            .clauses()
            .for_each(|clause| cnf.add_clause(clause.iter().map(|&lit| self.outer(lit))));
        self.members.is_empty().then_some(cnf)
    }

    /// The pieces that share no variable with each other, by their first variables.
    pub(super) fn into_components(self) -> Vec<Self> {
        let mut leaders: Vec<u32> = (0..self.vars.len() as u32).collect();
        fn leader(leaders: &mut [u32], var: Var) -> u32 {
            let mut at = var.index();
            while leaders[at] as usize != at {
                leaders[at] = leaders[leaders[at] as usize];
                at = leaders[at] as usize;
            }
            at as u32
        }
        for item in 0..self.item_count() {
            for (a, b) in self.support(item).tuple_windows() {
                let (a, b) = (leader(&mut leaders, a), leader(&mut leaders, b));
                leaders[a.max(b) as usize] = a.min(b);
            }
        }
        let key = |item| {
            self.support(item)
                .next()
                .map_or(u32::MAX, |var| leader(&mut leaders, var))
        };
        let keys: Vec<u32> = (0..self.item_count()).map(key).collect();
        if !keys.is_empty() && keys.iter().all_equal() {
            return vec![self];
        }
        let items: Vec<u32> = (0..keys.len() as u32)
            .sorted_by_key(|&item| keys[item as usize])
            .collect();
        items
            .chunk_by(|&a, &b| keys[a as usize] == keys[b as usize])
            .map(|items| self.select(items))
            .collect()
    }
}

/// Dense numbers for some variables, in time and room that depend only on their occurrences.
struct Numbering {
    vars: Vec<Var>,
    /// By variable, where that is no longer than the occurrences. Otherwise `vars` is searched.
    table: Vec<u32>,
}

impl Numbering {
    fn of(occurrences: impl Iterator<Item = Var> + Clone) -> Self {
        let (count, bound) = occurrences.clone().fold((0, 0), |(count, bound), var| {
            (count + 1, var.index().max(bound))
        });
        if bound >= 4 * count {
            return Self {
                vars: occurrences.sorted_unstable().dedup().collect(),
                table: Vec::new(),
            };
        }
        let mut table = vec![0; bound + 1];
        occurrences.for_each(|var| table[var.index()] = 1);
        let vars: Vec<Var> = Var::first(bound + 1)
            .filter(|var| table[var.index()] == 1)
            .collect();
        vars.iter()
            .zip(0..)
            .for_each(|(var, dense)| table[var.index()] = dense);
        Self { vars, table }
    }

    fn dense(&self, var: Var) -> Var {
        let search = || self.vars.partition_point(|&other| other < var);
        Var::from_index(
            self.table
                .get(var.index())
                .map_or_else(search, |&dense| dense as usize),
        )
    }
}
