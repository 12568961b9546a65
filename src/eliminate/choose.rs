//! Decides which buckets to commit, and how to write the BDDs that remain.
//!
//! From the leaves up, a bucket is written as its prime clauses or its reachability encoding if
//! that costs no more than the best way to write its factors. Otherwise they stay, and so does its
//! variable.

use super::forest::Bucket;
use super::tuning::*;
use super::{Primes, cost, cost_of};
use crate::bdd::Diagram;
use crate::budget::Budget;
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

/// A choice for each bucket. Once the budget is spent, only constant results are committed.
pub(crate) fn choose(
    cnf: &Cnf,
    forest: &[Bucket],
    encoder: Option<Encoder>,
    budget: &mut Budget,
) -> Result<Vec<Choice>, Limit> {
    let mut choices: Vec<Choice> = forest.iter().map(|_| Choice::Undone).collect();
    if let Some(refuted) = forest
        .iter()
        .position(|bucket| bucket.result.as_constant() == Some(false))
    {
        let mut empty = Cnf::default();
        empty.add_clause([]);
        choices[refuted] = Choice::Primes(empty);
        absorb(cnf, forest, &mut choices);
        return Ok(choices);
    }
    for index in (0..forest.len()).filter(|&index| forest[index].result.as_constant().is_some()) {
        choices[index] = Choice::Primes(Cnf::default());
    }
    absorb(cnf, forest, &mut choices);

    let (mut costs, mut primes) = (vec![0; forest.len()], Primes::default());
    for (index, bucket) in forest.iter().enumerate() {
        if !matches!(choices[index], Choice::Undone) {
            continue;
        }
        let cost_of_factor = |&factor: &usize| match factor.checked_sub(cnf.clause_count()) {
            None => cost(1, cnf.clause(factor).len()),
            Some(below) => costs[below],
        };
        let mut best: usize = bucket.factors.iter().map(cost_of_factor).sum();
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
        match budget.spend(steps) {
            Err(Limit::Steps) => break,
            other => other?,
        }
    }
    absorb(cnf, forest, &mut choices);
    Ok(choices)
}

/// Marks all that lies below a committed bucket as absorbed.
fn absorb(cnf: &Cnf, forest: &[Bucket], choices: &mut [Choice]) {
    for (index, bucket) in forest.iter().enumerate().rev() {
        if !matches!(choices[index], Choice::Undone) {
            let below = bucket
                .factors
                .iter()
                .filter_map(|factor| factor.checked_sub(cnf.clause_count()));
            below.for_each(|below| choices[below] = Choice::Absorbed);
        }
    }
}
