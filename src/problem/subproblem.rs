//! Some factors of a problem, over a dense numbering of their own. The factors are the clauses,
//! and after them the other constraints.
//!
//! Invariant, kept by `gather`: each variable occurs in some factor, and each clause is sorted
//! and has no variable twice.

use std::sync::Arc;

use itertools::{Either, Itertools};

use super::{Constraint, Problem};
use crate::bdd::{Bdd, Store};
use crate::cnf::{Cnf, Components, Lit, Numbering, Var};
use crate::error::Limit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Subproblem {
    /// Its outer variables are the problem's.
    pub(crate) vars: Numbering,
    pub(crate) cnf: Cnf,
    pub(crate) restrictions: Vec<Restriction>,
}

/// A constraint that is not a clause, with some of its variables fixed.
#[derive(Clone, Debug)]
pub(crate) struct Restriction {
    pub(crate) constraint: Arc<dyn Constraint>,
    /// The open variables in inner numbers, in an order that suits it.
    pub(crate) support: Vec<Var>,
    /// In outer numbers.
    pub(crate) fixed: Vec<Lit>,
}

impl Subproblem {
    pub(crate) fn of(problem: &Problem) -> Self {
        let unrestricted = |constraint: &Arc<dyn Constraint>| Restriction {
            constraint: Arc::clone(constraint),
            support: constraint.support(),
            fixed: Vec::new(),
        };
        Self::gather(
            problem.cnf.clauses(),
            problem.constraints.iter().map(unrestricted).collect(),
        )
    }

    pub(crate) fn gather<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        mut restrictions: Vec<Restriction>,
    ) -> Self {
        let supports = restrictions.iter().flat_map(|other| &other.support);
        let (vars, cnf) = Numbering::compact(clauses, supports.copied());
        for var in restrictions.iter_mut().flat_map(|other| &mut other.support) {
            *var = vars.inner_var(*var).expect("it is numbered");
        }
        Self {
            vars,
            cnf,
            restrictions,
        }
    }

    /// The subproblem of other factors over this one's variables.
    pub(crate) fn derive<'a>(
        &self,
        clauses: impl Iterator<Item = &'a [Lit]>,
        restrictions: Vec<Restriction>,
    ) -> Self {
        let mut derived = Self::gather(clauses, restrictions);
        derived.vars = derived.vars.then(&self.vars);
        derived
    }

    /// The subproblem of some of this one's factors.
    pub(crate) fn select(&self, factors: &[u32]) -> Self {
        let factors = factors.iter().map(|&factor| factor as usize);
        let clauses = factors.clone().filter(|&at| at < self.cnf.clause_count());
        let others = factors.filter_map(|at| self.restriction(at).cloned());
        self.derive(clauses.map(|at| self.cnf.clause(at)), others.collect())
    }

    pub(crate) fn factor_count(&self) -> usize {
        self.cnf.clause_count() + self.restrictions.len()
    }

    pub(crate) fn restriction(&self, factor: usize) -> Option<&Restriction> {
        self.restrictions
            .get(factor.checked_sub(self.cnf.clause_count())?)
    }

    pub(crate) fn support(&self, factor: usize) -> impl Iterator<Item = Var> + Clone {
        match self.restriction(factor) {
            None => Either::Left(self.cnf.clause(factor).iter().map(|lit| lit.var())),
            Some(other) => Either::Right(other.support.iter().copied()),
        }
    }

    /// A factor's BDD, over outer variables.
    pub(crate) fn build(&self, factor: usize, store: &mut Store) -> Result<Bdd, Limit> {
        let Some(other) = self.restriction(factor) else {
            let clause = self.cnf.clause(factor).iter();
            return store.clause(&clause.map(|&lit| self.vars.outer(lit)).collect_vec());
        };
        for lit in &other.fixed {
            store.level_of(lit.var());
        }
        let whole = other.constraint.build(store)?;
        store.restrict(&whole, &other.fixed)
    }

    /// The occurrences of variables in all factors.
    pub(crate) fn size(&self) -> usize {
        let supports = self.restrictions.iter().map(|other| other.support.len());
        self.cnf.literal_count() + supports.sum::<usize>()
    }

    /// The clauses over outer variables.
    pub(crate) fn clauses(&self) -> Cnf {
        self.vars.outer_cnf(self.cnf.clone(), 0)
    }

    /// The subproblem as a problem of its own, with units for what its constraints have fixed.
    pub(crate) fn to_problem(&self, var_count: usize) -> Problem {
        let mut problem = Problem::from(self.vars.outer_cnf(self.cnf.clone(), var_count));
        for other in &self.restrictions {
            other
                .fixed
                .iter()
                .for_each(|&lit| problem.cnf.add_clause([lit]));
            problem.constraints.push(Arc::clone(&other.constraint));
        }
        problem
    }

    /// The subproblems that are left after a cut at each variable that holds them together.
    pub(crate) fn into_blocks(self) -> Vec<Self> {
        match &self.block_factors()[..] {
            [_] => vec![self],
            blocks => blocks.iter().map(|factors| self.select(factors)).collect(),
        }
    }

    /// The factors of each block.
    pub(crate) fn block_factors(&self) -> Vec<Vec<u32>> {
        let supports = (0..self.factor_count()).map(|factor| self.support(factor));
        crate::cnf::blocks(self.vars.len(), supports)
    }

    /// The subproblems that share no variable with each other, by their first variables.
    pub(crate) fn into_components(self) -> Vec<Self> {
        let supports = (0..self.factor_count()).map(|factor| self.support(factor));
        let components = Components::new(self.vars.len(), supports.clone());
        let firsts = supports.map(|mut vars| vars.next());
        let keys = firsts
            .map(|var| var.map_or(usize::MAX, |var| components.of(var)))
            .collect_vec();
        if keys.iter().all_equal_value().is_ok() {
            return vec![self];
        }
        let key = |&factor: &u32| keys[factor as usize];
        let factors = (0..keys.len() as u32).sorted_by_key(key).collect_vec();
        let components = factors.chunk_by(|a, b| key(a) == key(b));
        components.map(|factors| self.select(factors)).collect()
    }
}
