//! Proves the clauses that committed buckets leave behind.
//!
//! Most follow from the few clauses of their tree by some case splits. For the others, the tree's
//! BDD operations are done again, this time with a proof.

use crate::cnf::{Cnf, Var};
use crate::eliminate::{Bucket, Choice};
use crate::error::Result;
use crate::proof::{ClauseId, Fact, Prover, Tracer};
use crate::refute::tuning::MAX_SPLIT_VARS;
use crate::refute::work::{Formula, Work};

/// The ids of all prime clauses, in the order of their buckets. A result of true needs no proof.
pub(super) fn prove(
    work: &mut Work,
    forest: &[Bucket],
    choices: &[Choice],
    order: &[Var],
) -> Result<Vec<ClauseId>> {
    if !work.log.is_active() {
        return Ok(Vec::new());
    }
    let budget = work.unlimited();
    let prover = Prover::new(work.log, order.iter().copied(), budget);
    let mut replay = Replay {
        prover,
        tracer: Tracer::default(),
        formula: &work.formula,
        forest,
    };
    let mut ids = Vec::new();
    for (root, choice) in choices.iter().enumerate() {
        if let Choice::Primes(clauses) = choice
            && clauses.clause_count() > 0
        {
            ids.extend(replay.clauses(root, clauses)?);
        }
    }
    replay.prover.finish()?;
    Ok(ids)
}

struct Replay<'a, 'l, 'p> {
    prover: Prover<'l, 'p>,
    /// Has the leaves of one tree at a time. None is a unit, since units have been propagated.
    tracer: Tracer,
    formula: &'a Formula,
    forest: &'a [Bucket],
}

impl<'a> Replay<'a, '_, '_> {
    fn clauses(&mut self, root: usize, goals: &Cnf) -> Result<Vec<ClauseId>> {
        let (tree, Formula { cnf, ids }) = (self.top_down(root), self.formula);
        let leaves = tree.iter().flat_map(|bucket| &bucket.clauses);
        let slots: Vec<_> = leaves
            .map(|&leaf| {
                self.tracer
                    .add(cnf.clause(leaf), ids[leaf], self.prover.log)
            })
            .collect();
        let vars: Vec<Var> = tree.iter().map(|bucket| bucket.var).collect();

        let (mut proved, mut fact) = (Vec::new(), None);
        for goal in goals.clauses() {
            let worth_a_try = fact.is_none() && vars.len() <= MAX_SPLIT_VARS;
            if let Some(id) = worth_a_try
                .then(|| self.tracer.prove_by_splits(goal, &vars, self.prover.log))
                .flatten()
            {
                proved.push(id);
                continue;
            }
            let result = fact.take().map_or_else(|| self.result(&tree), Ok)?;
            proved.push(self.prover.extract(&result, goal)?);
            fact = Some(result);
        }
        fact.into_iter().for_each(|fact| self.prover.release(fact));
        slots.into_iter().for_each(|slot| self.tracer.remove(slot));
        Ok(proved)
    }

    /// The buckets of a tree, each followed by the trees of its factors in their order.
    fn top_down(&self, root: usize) -> Vec<&'a Bucket> {
        let (mut tree, mut stack) = (Vec::new(), vec![root]);
        while let Some(bucket) = stack.pop().map(|index| &self.forest[index]) {
            tree.push(bucket);
            stack.extend(bucket.children.iter().rev());
        }
        tree
    }

    fn result(&mut self, tree: &[&Bucket]) -> Result<Fact> {
        // Going backwards, a bucket finds the results of its factors on the stack, the first on top.
        let mut facts = Vec::new();
        for bucket in tree.iter().rev() {
            let fact = self.bucket(bucket, &mut facts)?;
            facts.push(fact);
        }
        Ok(facts.pop().expect("the root comes last"))
    }

    fn bucket(&mut self, bucket: &Bucket, below: &mut Vec<Fact>) -> Result<Fact> {
        let mut product = self.prover.truth();
        let count = bucket.clauses.len() + bucket.children.len();
        for at in 0..count {
            let next = if let Some(&index) = bucket.clauses.get(at) {
                let clause = self.formula.cnf.clause(index);
                let clause = self.prover.store().chain(clause, true)?;
                self.prover.establish(clause, &mut self.tracer)?
            } else {
                below.pop().expect("a bucket's factors come before it")
            };
            product = if at + 1 < count {
                self.prover.conjoin(product, next)?
            } else {
                let result = self.prover.import(&bucket.result)?;
                self.prover.infer(product, next, result)?
            };
        }
        Ok(product)
    }
}
