//! Bucket elimination (Dechter, 1999; Pan and Vardi, 2004): conjoin the factors that have a
//! variable, and quantify it away.
//!
//! Each factor goes into at most one bucket, so the buckets form a forest with clauses for leaves.
//! Nothing is committed here. Any subtree can later stand in for its leaves, or be forgotten.

use std::cmp::Reverse;

use crate::bdd::{Bdd, Diagram, NodeId, Store};
use crate::cnf::{Cnf, Var};
use crate::error::Limit;
use crate::order::{Factor, Scopes};

pub(super) struct Bucket {
    pub(super) var: Var,
    /// In the order in which they are conjoined. There is at least one.
    pub(super) factors: Vec<Factor>,
    /// ∃ var. ⋀ factors
    pub(super) result: Diagram,
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) steps: u64,
    pub(super) per_bucket: u64,
    pub(super) overrun: Overrun,
}

/// What happens when a bucket takes more than its steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overrun {
    /// Its variable stays, and the next is tried.
    Skip,
    Stop,
}

/// What taking up a factor costs, in steps, and what it adds to its bucket's allowance.
const OVERHEAD: u64 = 8;
const PER_FACTOR: u64 = 64;

/// Adds a bucket to `forest` for each variable that fits the limits, until one's result is false.
/// The buckets made so far remain valid after an error.
pub(super) fn eliminate(
    mut scopes: Scopes,
    store: &mut Store,
    schedule: &[Var],
    max_width: usize,
    limits: Limits,
    forest: &mut Vec<Bucket>,
) -> Result<(), Limit> {
    let cnf = scopes.cnf;
    let mut results: Vec<Option<Bdd>> = Vec::new();
    for &var in schedule {
        let mut factors: Vec<Factor> = scopes.factors(var).collect();
        let Some(neighbours) = scopes
            .neighbours(var, max_width)
            .filter(|_| !factors.is_empty())
        else {
            continue;
        };
        // Clauses go first, from the bottom of the order up, and then the results by size.
        factors.sort_by_cached_key(|&factor| match factor.checked_sub(cnf.clause_count()) {
            None => (
                0,
                Reverse(
                    cnf.clause(factor)
                        .iter()
                        .map(|lit| store.level_of(lit.var()))
                        .min(),
                ),
            ),
            Some(bucket) => (forest[bucket].result.node_count(), Reverse(None)),
        });
        let allowed = limits.per_bucket + PER_FACTOR * factors.len() as u64;
        store.set_max_steps(limits.steps.min(store.steps().saturating_add(allowed)));
        let result = match project(cnf, store, &results, var, &factors) {
            Err(Limit::Steps)
                if limits.overrun == Overrun::Skip && store.steps() <= limits.steps =>
            {
                continue;
            }
            result => result?,
        };
        let diagram = store.diagram(&result);
        let (size, refuted) = (diagram.node_count(), result.is_false());
        factors
            .iter()
            .filter_map(|factor| factor.checked_sub(cnf.clause_count()))
            .for_each(|used| results[used] = None);
        // A variable that has cancelled is still in the leaves, which come back if this bucket is
        // undone. So its own bucket must take this one in, unless this is true and sure to be kept.
        scopes.eliminate(
            var,
            if result.is_true() {
                Vec::new()
            } else {
                neighbours
            },
        );
        results.push(Some(result));
        forest.push(Bucket {
            var,
            factors,
            result: diagram,
        });
        if refuted {
            break;
        }
        store.set_max_steps(limits.steps);
        store.spend(size as u64)?;
    }
    Ok(())
}

fn project(
    cnf: &Cnf,
    store: &mut Store,
    results: &[Option<Bdd>],
    var: Var,
    factors: &[Factor],
) -> Result<Bdd, Limit> {
    let result_of = |factor: Factor| results[factor.checked_sub(cnf.clause_count())?].as_ref();
    let conjoin = |store: &mut Store, factors: &[Factor]| {
        store.run(&[], |store| {
            factors.iter().try_fold(NodeId::TRUE, |product, &factor| {
                store.spend(OVERHEAD)?;
                let next = result_of(factor).map_or_else(
                    || store.chain(cnf.clause(factor), true),
                    |result| Ok(result.id()),
                )?;
                store.choose(product, next, NodeId::FALSE, 0)
            })
        })
    };
    let (most, last) = factors.split_at(factors.len() - 1);
    let (most, last, vars) = (
        conjoin(store, most)?,
        conjoin(store, last)?,
        store.var_set(&[var])?,
    );
    store.and_exists(&most, &last, &vars)
}
