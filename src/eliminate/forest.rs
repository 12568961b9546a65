//! Elimination by a plan, with nothing committed.
//!
//! Invariant: each factor goes into at most one bucket, so the buckets form a forest with clauses
//! for leaves. Any subtree can later stand in for its leaves, or be forgotten.

use super::buckets::Buckets;
use super::tuning::*;
use crate::bdd::{Diagram, Store};
use crate::budget::Budget;
use crate::cnf::Var;
use crate::error::Limit;
use crate::order::Scopes;

pub(crate) struct Plan {
    /// In the order of their elimination.
    pub(crate) vars: Vec<Var>,
    /// The order of the BDDs, in which only the first mention of a variable counts.
    pub(crate) order: Vec<Var>,
    pub(crate) width: usize,
}

pub(crate) struct Bucket {
    pub(crate) var: Var,
    /// Its factors in the order in which they are conjoined: clauses, then earlier buckets.
    pub(crate) clauses: Vec<usize>,
    pub(crate) children: Vec<usize>,
    /// ∃ var. ⋀ factors
    pub(crate) result: Diagram,
}

/// What happens when a bucket takes more than so many steps.
#[derive(Clone, Copy)]
pub(crate) enum Overrun {
    /// Its variable stays, and the next is tried.
    Skip(u64),
    Stop(u64),
}

/// Adds a bucket to `forest` for each variable that fits, until one's result is false.
/// The buckets made so far remain valid after an error.
pub(crate) fn grow(
    forest: &mut Vec<Bucket>,
    scopes: Scopes,
    plan: &Plan,
    budget: Budget,
    overrun: Overrun,
) -> Result<(), Limit> {
    let (steps, Overrun::Skip(per_bucket) | Overrun::Stop(per_bucket)) = (budget.left(), overrun);
    let store = Store::within(plan.order.iter().copied(), budget);
    let mut buckets = Buckets {
        store,
        scopes,
        results: Vec::new(),
    };
    for &var in &plan.vars {
        let Some(mut scope) = buckets.scopes.neighbours(var, plan.width) else {
            continue;
        };
        let mut factors = buckets.factors(var);
        if factors.is_empty() {
            continue;
        }
        let allowed = per_bucket + MIN_STEPS_PER_ITEM * factors.len() as u64;
        let end = buckets.store.steps().saturating_add(allowed);
        buckets.store.set_max_steps(steps.min(end));
        let bdd = match (buckets.quantify(&[var], &factors), overrun) {
            (Err(Limit::Steps), Overrun::Skip(_)) if buckets.store.steps() <= steps => continue,
            (result, _) => result?,
        };
        let result = buckets.store.diagram(&bdd);
        let size = result.node_count();
        buckets.scopes.use_up(var);
        buckets.release(&factors);
        let children = factors
            .iter()
            .filter_map(|&at| buckets.scopes.added(at))
            .collect::<Vec<_>>();
        factors.truncate(factors.len() - children.len());
        forest.push(Bucket {
            var,
            clauses: factors,
            children,
            result,
        });
        // A variable that has cancelled is still in the leaves, which come back if this bucket is
        // undone. So its own bucket must take this one in, unless this is true and sure to be kept.
        if bdd.is_true() {
            scope.clear();
        } else if bdd.is_false() {
            break;
        }

        buckets.add(bdd, size, scope);
        buckets.store.set_max_steps(steps);
        buckets.store.spend(size as u64)?;
    }
    Ok(())
}
