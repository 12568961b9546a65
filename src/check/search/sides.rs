//! Splits the input literals of a sum into those that raise it, and those that lower it.
//!
//! All that a bound implies follows from literals of one side. With only those, propagation has
//! half the BDD variables, and far smaller BDDs. A wrong split only leaves suspects.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::check::kernel::Proof;
use crate::check::kernel::table::{FALSE, Ref, Table};
use crate::cnf::{Lit, Var};

/// One side if `models` is monotone in each input, two if it is at least symmetric, and else none.
pub(super) fn sides(
    table: &mut Table,
    models: Ref,
    order: &[Var],
    inputs: usize,
) -> Proof<Vec<Vec<Lit>>> {
    let mut rows = vec![Vec::new(); order.len()];
    let (mut stack, mut seen) = (vec![models], FxHashSet::default());
    while let Some(f) = stack.pop() {
        let level = table.level(f);
        if let Some(row) = rows.get_mut(level as usize).filter(|_| seen.insert(f)) {
            row.push(table.cofactors(f, level));
            stack.extend(table.cofactors(f, level));
        }
    }
    let (mut sides, mut below) = ([Vec::new(), Vec::new()], None);
    for (level, var) in order
        .iter()
        .enumerate()
        .rev()
        .filter(|it| it.1.index() < inputs)
    {
        let mut harms = [true; 2];
        for &[low, high] in &rows[level] {
            harms[0] = harms[0] && table.and(low, high ^ 1)? == FALSE;
            harms[1] = harms[1] && table.and(high, low ^ 1)? == FALSE;
        }
        if harms.contains(&true) {
            sides
                .iter_mut()
                .for_each(|side| side.push(var.lit(harms[1])));
            continue;
        }
        let (next, value) = below.unwrap_or((u32::MAX, true));
        let swaps = |flip: usize| {
            let is_same = |[low, high]: [[Ref; 2]; 2]| low[1 ^ flip] == high[flip];
            (rows[level].iter()).all(|it| is_same(it.map(|f| table.cofactors(f, next))))
        };
        let Some(flip) = (0..2).find(|&flip| below.is_none() || swaps(flip)) else {
            return Ok(Vec::new());
        };
        let lit = var.lit(value ^ (flip == 1));
        below = Some((level as u32, lit.is_positive()));
        sides[0].push(lit);
        sides[1].push(!lit);
    }
    let sides = sides.into_iter().take(1 + usize::from(below.is_some()));
    Ok(sides
        .map(|side| side.into_iter().sorted_unstable().collect())
        .collect())
}
