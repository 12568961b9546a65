//! Replays a refutation with hints, as in LRAT (Cruz-Filipe and others, 2017).
//!
//! A line is a clause, a zero, and the numbers of earlier clauses, which count from 1. With the
//! clause false, each hint must be unit in turn until one is false, so the clause follows.
//!
//! Lines without hints define the variable of their first literal. They must stand together, before
//! any other clause has that variable, and their resolvents on it must be tautologies. Some value of
//! the variable then satisfies them all, so satisfiable clauses stay satisfiable.

use super::{Proof, Rejection, ensure};
use crate::cnf::{Cnf, Lit};

pub(super) fn verify(premises: &Cnf, lines: &[Vec<i32>]) -> Proof {
    let mut clauses = premises.clone();
    let bound = premises.var_count() + lines.iter().map(Vec::len).sum::<usize>();
    let (mut is_false, mut is_used) = (vec![false; 2 * bound], vec![false; bound]);
    is_used[..premises.var_count()].fill(true);
    // The variable that is being defined, and the index of its first clause.
    let mut definition = None;
    for (number, line) in (1..).zip(lines) {
        let wrong = || Rejection::Wrong(format!("line {number} of a refutation does not follow"));
        let (lits, hints) = line.split_at(line.iter().position(|&n| n == 0).ok_or_else(wrong)?);
        let lit = |&n: &i32| Lit::from_dimacs(n).filter(|lit| lit.var().index() < bound);
        let clause: Vec<Lit> = lits
            .iter()
            .map(lit)
            .collect::<Option<_>>()
            .ok_or_else(wrong)?;
        let mut falsified = clause.clone();
        clause.iter().for_each(|lit| is_false[lit.code()] = true);
        let follows = match (&clause[..], &hints[1..]) {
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
        follows.then_some(()).ok_or_else(wrong)?;
        falsified
            .iter()
            .for_each(|lit| is_false[lit.code()] = false);
        clause
            .iter()
            .for_each(|lit| is_used[lit.var().index()] = true);
        clauses.add_clause(clause);
    }
    ensure!(
        clauses.clauses().any(<[Lit]>::is_empty),
        "a refutation has no empty clause"
    )
}

fn conflicts(
    clauses: &Cnf,
    hints: &[i32],
    is_false: &mut [bool],
    falsified: &mut Vec<Lit>,
) -> bool {
    for &hint in hints {
        if hint < 1 || hint as usize > clauses.clause_count() {
            return false;
        }
        let mut open = clauses
            .clause(hint as usize - 1)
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
