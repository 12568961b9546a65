//! The forms that count nothing: prime clauses, and the product encoding of at-most-one.

use std::cmp::Reverse;
use std::collections::VecDeque;

use itertools::Itertools;

use super::clauses::{Clauses, TooLarge};
use super::row::Row;
use super::tuning::MAX_PAIRWISE;
use crate::certificate::Grid;
use crate::cnf::Lit;

/// Forbids each set of literals that is too heavy, and would not be without any one of them.
pub(super) fn write_primes(row: &Row, out: &mut Clauses) -> Result<(), TooLarge> {
    let terms = row
        .terms
        .iter()
        .sorted_by_key(|term| Reverse(term.0))
        .collect_vec();
    let mut rests = vec![0; terms.len() + 1];
    for (at, term) in terms.iter().enumerate().rev() {
        rests[at] = rests[at + 1] + term.0;
    }
    let (mut chosen, mut sum, mut next) = (Vec::new(), 0, 0);
    loop {
        if sum > row.bound {
            out.add(chosen.iter().map(|&at: &usize| !terms[at].1))?;
        } else if sum + rests[next] > row.bound {
            chosen.push(next);
            (sum, next) = (sum + terms[next].0, next + 1);
            continue;
        }
        let Some(last) = chosen.pop() else {
            return Ok(());
        };
        (sum, next) = (sum - terms[last].0, last + 1);
    }
}

/// Lays the literals out in a grid, of which at most one row and one column may be in use (Chen,
/// "A New SAT Encoding of the At-Most-One Constraint", 2010). That takes about two clauses for each.
pub(super) fn write_product(
    lits: Vec<Lit>,
    two_sided: bool,
    out: &mut Clauses,
) -> Result<Vec<Grid>, TooLarge> {
    let (mut grids, mut sets) = (Vec::new(), VecDeque::from([lits]));
    while let Some(lits) = sets.pop_front() {
        if lits.len() <= MAX_PAIRWISE {
            write_primes(&Row::at_most_one(lits), out)?;
            grids.push(Grid::default());
            continue;
        }
        let width = lits.len().isqrt();
        let [rows, columns] = [lits.len().div_ceil(width), width]
            .map(|count| (0..count).map(|_| out.fresh()).collect_vec());
        let in_rows = lits.chunks(width).map(<[Lit]>::to_vec);
        let in_columns = (0..width).map(|at| lits[at..].iter().step_by(width).copied().collect());
        for (&line, members) in rows.iter().chain(&columns).zip(in_rows.chain(in_columns)) {
            members.iter().try_for_each(|&lit| out.add([!lit, line]))?;
            if two_sided {
                out.add(members.into_iter().chain([!line]))?;
            }
        }
        sets.extend([rows.clone(), columns.clone()]);
        grids.push(Grid { rows, columns });
    }
    Ok(grids)
}
