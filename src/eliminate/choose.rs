//! Decides which buckets to commit, and how to write the BDDs that remain.
//!
//! From the leaves up, a bucket is written as its prime clauses or its reachability encoding if
//! that costs no more than the best way to write its factors. Otherwise they stay, and so does its
//! variable.

use super::forest::Bucket;
use super::tuning::*;
use super::{Primes, cost, cost_of};
use crate::bdd::Diagram;
use crate::budget::{Budget, if_affordable};
use crate::cnf::Cnf;
use crate::error::{Limit, Result};

/// Adds clauses for a diagram to a formula that has all of its variables, and may add more.
pub(crate) type Encoder = fn(&Diagram, &mut Cnf) -> Result<()>;

pub(crate) enum Choice {
    /// Not committed.
    Undone,
    /// Committed, and its result went into another that is.
    Absorbed,
    /// Committed, and written as these clauses. A constant has none, or the empty one.
    Primes(Cnf),
    /// Committed, and written in the reachability encoding.
    Encoded(Encoder),
}

impl Choice {
    pub(crate) fn is_committed(&self) -> bool {
        !matches!(self, Self::Undone)
    }
}

/// A choice for each bucket. Once the budget is spent, only constant results are committed.
pub(crate) fn choose(
    cnf: &Cnf,
    forest: &[Bucket],
    encoder: Option<Encoder>,
    budget: &mut Budget,
) -> Result<Vec<Choice>, Limit> {
    let is_refuted = forest
        .last()
        .is_some_and(|last| last.result.as_constant() == Some(false));
    let by_value = |bucket: &Bucket| match bucket.result.as_constant() {
        Some(value) if value != is_refuted => {
            let mut clauses = Cnf::default();
            if is_refuted {
                clauses.add_clause([]);
            }
            Choice::Primes(clauses)
        }
        _ => Choice::Undone,
    };
    let mut choices: Vec<Choice> = forest.iter().map(by_value).collect();
    absorb(forest, &mut choices);
    if is_refuted {
        return Ok(choices);
    }

    let (mut costs, mut primes) = (vec![0; forest.len()], Primes::default());
    for (index, bucket) in forest.iter().enumerate() {
        if choices[index].is_committed() {
            continue;
        }
        let clauses = bucket
            .clauses
            .iter()
            .map(|&at| cost(1, cnf.clause(at).len()));
        let mut best: usize = clauses
            .chain(bucket.children.iter().map(|&at| costs[at]))
            .sum();
        let nodes = bucket.result.node_count();
        if let Some(clauses) = (nodes <= best)
            .then(|| primes.of(&bucket.result, best))
            .flatten()
        {
            (best, choices[index]) = (cost_of(&clauses), Choice::Primes(clauses));
        }
        let mut steps = std::mem::take(&mut primes.steps);
        if let Some(encode) = encoder.filter(|_| nodes * ENCODED_NODE < best) {
            let mut encoded = Cnf::new(cnf.var_count());
            steps += 8 * nodes as u64;
            if encode(&bucket.result, &mut encoded).is_ok() && cost_of(&encoded) < best {
                (best, choices[index]) = (cost_of(&encoded), Choice::Encoded(encode));
            }
        }
        costs[index] = best;
        if if_affordable(budget.spend(steps))?.is_none() {
            break;
        }
    }
    absorb(forest, &mut choices);
    Ok(choices)
}

/// Marks all that lies below a committed bucket as absorbed.
fn absorb(forest: &[Bucket], choices: &mut [Choice]) {
    for (index, bucket) in forest.iter().enumerate().rev() {
        if choices[index].is_committed() {
            bucket
                .children
                .iter()
                .for_each(|&child| choices[child] = Choice::Absorbed);
        }
    }
}
