//! Orders of variables, found from structure alone: for the levels of a BDD, and for elimination.
//!
//! No answer depends on an order being good. Each depends only on its input and seed.

mod bisect;
mod hypergraph;
mod incidence;
mod min_degree;
mod min_fill;
mod refine;
mod scopes;
mod search;
mod sweep;
mod tuning;

use std::cmp::Reverse;
use std::mem::replace;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub(crate) use incidence::Incidence;
pub(crate) use min_degree::{MinDegree, Schedule};
pub(crate) use min_fill::{cost, narrowest};
pub(crate) use scopes::{Factor, Scopes};
pub(crate) use sweep::sweep;

use crate::budget::Budget;
use crate::cnf::{Cnf, Numbering, Var};
use crate::problem::Subproblem;

/// An order that the caller or a dump prescribes. Variables that it does not list follow by number.
pub(crate) struct FixedOrder(FxHashMap<Var, usize>);

impl FixedOrder {
    /// A repeat counts where it first stands.
    pub(crate) fn new(first: impl Iterator<Item = Var>) -> Self {
        Self(first.unique().zip(0..).collect())
    }

    pub(crate) fn key(&self, var: Var) -> (usize, Var) {
        (self.0.get(&var).copied().unwrap_or(usize::MAX), var)
    }

    /// The inner variables in the order of the outer ones.
    pub(crate) fn of(&self, vars: &Numbering) -> Vec<Var> {
        let key = |var: &Var| self.key(vars[var.index()]);
        Var::first(vars.len()).sorted_by_cached_key(key).collect()
    }
}

/// The variables in the orders that the constraints ask for, the widest first, then by number.
pub(crate) fn as_stated(sub: &Subproblem) -> Vec<Var> {
    let supports = sub.restrictions.iter().map(|other| &other.support);
    let stated = supports.sorted_by_key(|vars| Reverse(vars.len())).flatten();
    let mut seen = vec![false; sub.vars.len()];
    let all = stated.copied().chain(Var::first(sub.vars.len()));
    all.filter(|var| !replace(&mut seen[var.index()], true))
        .collect()
}

/// The variables that occur, so that those which share a clause lie close together.
pub(crate) fn structural_order(cnf: &Cnf, seed: u64) -> Vec<Var> {
    let sub = Subproblem::gather(cnf.clauses(), Vec::new());
    let budget = Budget::default();
    let orders = Incidence::of(&sub, &budget).bisections(seed..seed + 1, 1, &budget);
    orders[0].iter().map(|var| sub.vars[var.index()]).collect()
}
