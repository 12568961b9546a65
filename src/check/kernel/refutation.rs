//! Replays a refutation with hints, as in LRAT (Cruz-Filipe and others, 2017).
//!
//! With a clause false, each of its hints must be unit in turn until one is false, so it follows.
//!
//! Clauses without hints define the variable of their first literal. They must stand together, before
//! any other clause has that variable, and their resolvents on it must be tautologies. Some value of
//! the variable then satisfies them all, so satisfiable clauses stay satisfiable.

use super::{Proof, are_among, ensure};
use crate::certificate::Hinted;
use crate::cnf::{Cnf, Lit};

pub(super) fn verify(premises: &Cnf, lines: &[Hinted]) -> Proof {
    let mut clauses = premises.clone();
    let bound = premises.var_count() + lines.iter().map(|it| it.clause.len()).sum::<usize>();
    let (mut is_false, mut is_used) = (vec![false; 2 * bound], vec![false; bound]);
    is_used[..premises.var_count()].fill(true);
    // The variable that is being defined, and the index of its first clause.
    let mut definition = None;
    for (number, Hinted { clause, hints }) in (1..).zip(lines) {
        ensure!(are_among(clause, bound), "line {number} skips variables")?;
        let mut falsified = clause.clone();
        clause.iter().for_each(|lit| is_false[lit.code()] = true);
        let follows = match (&clause[..], &hints[..]) {
            (&[pivot, ..], []) => {
                if !is_used[pivot.var().index()] {
                    definition = Some((pivot.var(), clauses.clause_count()));
                }
                let clashes = |lit: &Lit| lit.var() != pivot.var() && is_false[(!*lit).code()];
                let is_blocked =
                    |other: &[Lit]| !other.contains(&!pivot) || other.iter().any(clashes);
                definition.is_some_and(|(var, first)| {
                    var == pivot.var()
                        && (first..clauses.clause_count()).all(|at| is_blocked(clauses.clause(at)))
                })
            }
            (_, hints) => {
                definition = None;
                conflicts(&clauses, hints, &mut is_false, &mut falsified)
            }
        };
        ensure!(follows, "line {number} of a refutation does not follow")?;
        falsified
            .iter()
            .for_each(|lit| is_false[lit.code()] = false);
        clause
            .iter()
            .for_each(|lit| is_used[lit.var().index()] = true);
        clauses.add_clause(clause.iter().copied());
    }
    ensure!(
        clauses.clauses().any(<[Lit]>::is_empty),
        "a refutation has no empty clause"
    )
}

fn conflicts(
    clauses: &Cnf,
    hints: &[usize],
    is_false: &mut [bool],
    falsified: &mut Vec<Lit>,
) -> bool {
    for &hint in hints {
        if hint >= clauses.clause_count() {
            return false;
        }
        let mut open = clauses
            .clause(hint)
            .iter()
            .filter(|lit| !is_false[lit.code()]);
        let Some(&unit) = open.next() else {
            return true;
        };
        if open.any(|&other| other != unit) {
            return false;
        }
        is_false[(!unit).code()] = true;
        falsified.push(!unit);
    }
    false
}
