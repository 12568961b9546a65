//! Bucket elimination on BDDs (Dechter, 1999; Pan and Vardi, 2004): conjoin the factors that have
//! a variable, and quantify it away.
//!
//! Invariant: `results` has a BDD for each added factor that `scopes` has not used up, and its
//! scope covers that BDD's variables.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::bdd::{Bdd, NodeId, Store};
use crate::budget::STEPS_PER_ITEM;
use crate::cnf::Var;
use crate::error::Limit;
use crate::order::{Factor, Scopes};

pub(super) struct Buckets<'a> {
    pub(super) store: Store,
    pub(super) scopes: Scopes<'a>,
    /// Each with its size.
    pub(super) results: Vec<Option<(Bdd, usize)>>,
}

impl Buckets<'_> {
    pub(super) fn result(&self, factor: Factor) -> Option<&(Bdd, usize)> {
        self.results[self.scopes.added(factor)?].as_ref()
    }

    /// Clauses go first, from the bottom of the order up, and then the results by size.
    pub(super) fn factors(&mut self, var: Var) -> Vec<Factor> {
        let (cnf, mut factors) = (self.scopes.cnf, self.scopes.factors(var).collect_vec());
        factors.sort_by_cached_key(|&factor| match self.result(factor) {
            Some(&(_, size)) => (size, Reverse(None)),
            None => {
                let vars = cnf.clause(factor).iter().map(|lit| lit.var());
                (0, Reverse(vars.map(|var| self.store.level_of(var)).min()))
            }
        });
        factors
    }

    /// ∃ vars. ⋀ factors, of which there is at least one.
    pub(super) fn quantify(&mut self, vars: &[Var], factors: &[Factor]) -> Result<Bdd, Limit> {
        let (most, last) = factors.split_at(factors.len() - 1);
        let (most, last) = (self.conjoin(most)?, self.conjoin(last)?);
        let vars = self.store.var_set(vars)?;
        self.store.and_exists(&most, &last, &vars)
    }

    fn conjoin(&mut self, factors: &[Factor]) -> Result<Bdd, Limit> {
        let (scopes, results) = (&self.scopes, &self.results);
        self.store.run(&[], |store| {
            factors.iter().try_fold(NodeId::TRUE, |product, &factor| {
                store.spend(STEPS_PER_ITEM)?;
                let next = match scopes.added(factor).and_then(|at| results[at].as_ref()) {
                    Some((result, _)) => result.id(),
                    None => store.chain(scopes.cnf.clause(factor), true)?,
                };
                store.choose(product, next, NodeId::FALSE, 0)
            })
        })
    }

    /// Frees the BDDs of factors that are used up.
    pub(super) fn release(&mut self, factors: &[Factor]) {
        let added = factors.iter().filter_map(|&at| self.scopes.added(at));
        added.for_each(|at| self.results[at] = None);
    }

    pub(super) fn add(&mut self, result: Bdd, size: usize, scope: Vec<Var>) {
        self.results.push(Some((result, size)));
        self.scopes.add(scope);
    }
}
