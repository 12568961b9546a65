//! Carries out the chosen buckets: their clauses, their repairs and their proof.

use super::replay::prove;
use crate::cnf::{Cnf, Var, normalize};
use crate::eliminate::{Bucket, Choice};
use crate::error::Result;
use crate::refute::work::{Formula, Work};
use crate::refute::{Condition, Repair};

/// `order` is that of the forest's diagrams.
pub(super) fn commit(
    work: &mut Work,
    forest: &[Bucket],
    choices: &[Choice],
    order: &[Var],
) -> Result<()> {
    let mut proved = if work.log.is_active() {
        prove(work, forest, choices, order)?
    } else {
        Vec::new()
    }
    .into_iter();
    if forest
        .last()
        .is_some_and(|last| last.result.as_constant() == Some(false))
    {
        work.report.bdd_eliminated += choices
            .iter()
            .filter(|choice| !matches!(choice, Choice::Undone))
            .count();
        work.refuted = true;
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
            Choice::Encoded(encode) => {
                work.report.encoded_bdds += 1;
                encode(&bucket.result, &mut written)?;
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
            work.repairs.push(Repair {
                var: bucket.var,
                condition,
            });
        }
    }
    let (mut added, mut sorted) = (Formula::new(written.var_count()), Vec::new());
    for clause in written.clauses() {
        clause.clone_into(&mut sorted);
        let id = proved.next().unwrap_or_else(|| work.log.unproved());
        if normalize(&mut sorted) {
            added.push(&sorted, id);
        }
    }
    work.replace(&dropped, &added);
    Ok(())
}
