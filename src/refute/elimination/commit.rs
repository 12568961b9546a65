//! Carries out the chosen buckets: their clauses, their repairs and their proof.
//!
//! Invariant: each factor that leaves the formula becomes a repair of its bucket's variable.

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
    let mut proved = prove(work, forest, choices, order)?.into_iter();
    work.report.bdd_eliminated += choices.iter().filter(|it| it.is_committed()).count();
    if forest
        .last()
        .is_some_and(|last| last.result.as_constant() == Some(false))
    {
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
        bucket.clauses.iter().for_each(|&at| dropped[at] = true);
        let clauses = bucket
            .clauses
            .iter()
            .map(|&at| Condition::Clause(cnf.clause(at).to_vec()));
        let children = bucket
            .children
            .iter()
            .map(|&at| Condition::of_diagram(&forest[at].result));
        let var = bucket.var;
        work.repairs.extend(
            clauses
                .chain(children)
                .map(|condition| Repair { var, condition }),
        );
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
