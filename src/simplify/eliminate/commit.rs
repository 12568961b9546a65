//! Carries out the chosen buckets: their clauses, their repairs and their proof.

use super::buckets::Bucket;
use super::choose::Choice;
use crate::cnf::{Cnf, Var};
use crate::encode;
use crate::error::Result;
use crate::proof::{ClauseId, Fact, Prover, Tracer};
use crate::simplify::work::{Formula, Work};
use crate::simplify::{Condition, Repair};

/// `order` is that of the forest's diagrams.
pub(super) fn commit(work: &mut Work, forest: &[Bucket], choices: &[Choice], order: &[Var]) -> Result<()> {
    let mut proved = if work.log.is_active() { prove(work, forest, choices, order)? } else { Vec::new() }.into_iter();
    if forest.last().is_some_and(|last| last.result.as_constant() == Some(false)) {
        work.report.bdd_eliminated += choices.iter().filter(|choice| !matches!(choice, Choice::Undone)).count();
        work.refute();
        return Ok(());
    }
    let cnf = &work.formula.cnf;
    let (mut dropped, mut written) = (vec![false; cnf.clause_count()], Cnf::new(cnf.var_count()));
    for (bucket, choice) in forest.iter().zip(choices) {
        match choice {
            Choice::Undone => continue,
            Choice::Absorbed => {}
            Choice::Primes(clauses) => {
                work.report.prime_covers += usize::from(clauses.clause_count() > 0);
                written.append(clauses);
            }
            Choice::Encoded => {
                work.report.encoded_bdds += 1;
                encode::append_compact(&bucket.result, &mut written)?;
            }
        }
        work.report.bdd_eliminated += 1;
        for &factor in &bucket.factors {
            let condition = match factor.checked_sub(cnf.clause_count()) {
                Some(below) => Condition::of_diagram(&forest[below].result),
                None => {
                    dropped[factor] = true;
                    Condition::Clause(cnf.clause(factor).to_vec())
                }
            };
            work.repairs.push(Repair { var: bucket.var, condition });
        }
    }
    let (mut added, mut sorted) = (Formula::new(written.var_count()), Vec::new());
    for clause in written.clauses() {
        clause.clone_into(&mut sorted);
        let id = proved.next().unwrap_or_else(|| work.log.unproved());
        if crate::cnf::normalize(&mut sorted) {
            added.push(&sorted, id);
        }
    }
    work.replace(&dropped, &added);
    Ok(())
}

/// The ids of all prime clauses, in the order of their buckets. A result of true needs no proof.
fn prove(work: &mut Work, forest: &[Bucket], choices: &[Choice], order: &[Var]) -> Result<Vec<ClauseId>> {
    let tracer = work.tracer();
    let prover = Prover::new(work.log, order.iter().copied(), work.options.cancel.as_ref());
    let mut replay = Replay { prover, tracer, cnf: &work.formula.cnf, forest };
    let mut ids = Vec::new();
    for (root, choice) in choices.iter().enumerate() {
        if let Choice::Primes(clauses) = choice
            && clauses.clause_count() > 0
        {
            let fact = replay.tree(root)?;
            for clause in clauses.clauses() {
                ids.push(replay.prover.extract(&fact, clause)?);
            }
            replay.prover.release(fact);
        }
    }
    let Replay { prover, tracer, .. } = replay;
    prover.finish()?;
    work.retire_units(&tracer);
    Ok(ids)
}

struct Replay<'a, 'l, 'p> {
    prover: Prover<'l, 'p>,
    tracer: Tracer,
    cnf: &'a Cnf,
    forest: &'a [Bucket],
}

impl Replay<'_, '_, '_> {
    /// Proves the result of a bucket, depth first.
    fn tree(&mut self, root: usize) -> Result<Fact> {
        let (mut order, mut stack) = (Vec::new(), vec![root]);
        while let Some(index) = stack.pop() {
            order.push(index);
            let below =
                self.forest[index].factors.iter().filter_map(|factor| factor.checked_sub(self.cnf.clause_count()));
            // Reversed, so that a bucket finds the result of its first factor on top.
            stack.extend(below.rev());
        }
        let mut facts = Vec::new();
        for index in order.into_iter().rev() {
            let fact = self.bucket(&self.forest[index], &mut facts)?;
            facts.push(fact);
        }
        Ok(facts.pop().expect("the root comes last"))
    }

    fn bucket(&mut self, bucket: &Bucket, below: &mut Vec<Fact>) -> Result<Fact> {
        let mut product = self.prover.truth();
        for (at, &factor) in bucket.factors.iter().enumerate() {
            let next = if factor < self.cnf.clause_count() {
                let clause = self.prover.store().chain(self.cnf.clause(factor), true)?;
                self.prover.establish(clause, &mut self.tracer)?
            } else {
                below.pop().expect("a bucket's factors come before it")
            };
            product = if at + 1 < bucket.factors.len() {
                self.prover.conjoin(product, next)?
            } else {
                let result = self.prover.import(&bucket.result)?;
                self.prover.infer(product, next, result)?
            };
        }
        Ok(product)
    }
}
