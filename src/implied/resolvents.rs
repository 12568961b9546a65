//! All prime implicates of a few clauses, by resolving on one variable after the other (Tison, 1967).
//! Clauses that absorb them all are propagation complete, so a small block needs no search.

use super::tuning::MAX_RESOLVENTS;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit};

/// A clause, with one bit for each literal's code.
type Bits = u16;

/// Clauses that each follow by resolution from those of `block` and those before them. With the
/// block's they include every prime implicate. `None` if the variables or the clauses are too many.
pub(super) fn resolvents(block: &Cnf, budget: &mut Budget) -> Option<Cnf> {
    let lit_count = 2 * block.var_count();
    if lit_count > Bits::BITS as usize {
        return None;
    }
    let bits = |clause: &[Lit]| clause.iter().fold(0, |bits, lit| bits | 1 << lit.code());
    let (mut kept, mut found) = (
        Vec::<Bits>::from_iter(block.clauses().map(bits)),
        Cnf::default(),
    );
    for code in (0..lit_count).step_by(2) {
        let rests = |code: usize| {
            let own = kept.iter().filter(|&clause| clause >> code & 1 == 1);
            Vec::from_iter(own.map(|clause| clause ^ 1 << code))
        };
        let [left, right] = [code, code + 1].map(rests);
        for resolvent in itertools::iproduct!(&left, &right).map(|(a, b)| a | b) {
            // The two literals of a variable are neighbours.
            if resolvent & resolvent >> 1 & (Bits::MAX / 3) != 0 {
                continue;
            }
            budget.spend(1 + kept.len() as u64 / 8).ok()?;
            if kept.iter().any(|clause| clause & !resolvent == 0) {
                continue;
            } else if found.clause_count() == MAX_RESOLVENTS {
                return None;
            }
            kept.retain(|clause| resolvent & !clause != 0);
            kept.push(resolvent);
            let codes = (0..lit_count).filter(|code| resolvent >> code & 1 == 1);
            found.add_clause(codes.map(Lit::from_code));
        }
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_implied_clause_contains_a_clause_or_a_resolvent() {
        let (mut rng, mut total) = (fastrand::Rng::with_seed(1), 0);
        for round in 0..200 {
            let random = Cnf::random(5, 2 + round % 9, &mut rng);
            let (_, mut cnf) = crate::cnf::Numbering::compact(random.clauses(), [].into_iter());
            let rows = (0..32).map(|row| Vec::from_iter((0..5).map(|at| row >> at & 1 == 1)));
            let models = Vec::from_iter(rows.filter(|row| cnf.holds_under(row)));
            let found = resolvents(&cnf, &mut Budget::default()).unwrap();
            total += found.clause_count();
            cnf.append(&found);
            for bits in (0..1 << 10).filter(|bits| bits & bits >> 1 & 0x155 == 0) {
                let has = |lit: &Lit| bits >> lit.code() & 1 == 1;
                let lits = (0..10).map(Lit::from_code).filter(has);
                let holds = |model: &Vec<bool>| lits.clone().any(|lit| lit.holds_under(model));
                let is_subsumed = cnf.clauses().any(|clause| clause.iter().all(has));
                assert_eq!(is_subsumed, models.iter().all(holds), "{cnf:?}");
            }
        }
        assert!(total > 200);
    }
}
