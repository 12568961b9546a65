//! Reads and counts sets of partial assignments, in whose BDDs each input has two levels.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::check::kernel::Proof;
use crate::check::kernel::table::{FALSE, Ref, TRUE, Table, deeper};
use crate::cnf::{Lit, Var};

/// The level that says that a literal of the variable at `place` is assigned.
pub(super) fn rail(place: u32, lit: Lit) -> u32 {
    2 * place + u32::from(!lit.is_positive())
}

/// What is left of `f` with the input at `place` open, true and false.
pub(super) fn cases(table: &Table, f: Ref, place: u32) -> [Ref; 3] {
    let cases = table.cofactors(f, 2 * place);
    let [[open, is_false], [is_true, _]] = cases.map(|f| table.cofactors(f, 2 * place + 1));
    [open, is_true, is_false]
}

/// The assignments whose literals of `side` alone are in `f`. `side` is sorted.
pub(super) fn on_side(
    table: &mut Table,
    f: Ref,
    (side, order): (&[Lit], &[Var]),
    done: &mut FxHashMap<Ref, Ref>,
) -> Proof<Ref> {
    if f == TRUE || f == FALSE {
        return Ok(f);
    } else if let Some(&result) = done.get(&f) {
        return Ok(result);
    }
    let place = table.level(f) / 2;
    let var = order[place as usize];
    let lit = var.lit(side.binary_search(&var.positive()).is_ok());
    let [open, one, zero] = cases(table, f, place);
    let mut rest = |f| deeper(|| on_side(table, f, (side, order), done));
    let (open, assigned) = (
        rest(open)?,
        rest(if lit.is_positive() { one } else { zero })?,
    );
    let is_assigned = table.variable(rail(place, lit))?;
    let result = table.ite(is_assigned, assigned, open)?;
    done.insert(f, result);
    Ok(result)
}

pub(super) struct Rails<'a> {
    table: &'a Table,
    order: &'a [Var],
    lengths: FxHashMap<Ref, usize>,
    counts: FxHashMap<Ref, BigUint>,
}

impl<'a> Rails<'a> {
    pub(super) fn new(table: &'a Table, order: &'a [Var]) -> Self {
        Self {
            table,
            order,
            lengths: FxHashMap::from_iter([(TRUE, 0), (FALSE, usize::MAX)]),
            counts: FxHashMap::default(),
        }
    }

    /// What is left of `f` with its first input open, true and false.
    fn cases(&self, f: Ref) -> [(Option<Lit>, Ref); 3] {
        let place = self.table.level(f) / 2;
        let [open, is_true, is_false] = cases(self.table, f, place);
        let lit = self.order[place as usize].positive();
        [(None, open), (Some(lit), is_true), (Some(!lit), is_false)]
    }

    fn length(&mut self, (lit, f): (Option<Lit>, Ref)) -> usize {
        if !self.lengths.contains_key(&f) {
            let lengths = self.cases(f).map(|case| deeper(|| self.length(case)));
            self.lengths
                .insert(f, lengths.into_iter().fold(usize::MAX, usize::min));
        }
        self.lengths[&f].saturating_add(usize::from(lit.is_some()))
    }

    /// An assignment in `f` with the fewest literals.
    pub(super) fn shortest(&mut self, mut f: Ref) -> Option<Vec<Lit>> {
        (self.length((None, f)) < usize::MAX).then_some(())?;
        let mut values = Vec::new();
        while f != TRUE {
            let (lit, rest) = self
                .cases(f)
                .into_iter()
                .min_by_key(|&case| self.length(case))?;
            values.extend(lit);
            f = rest;
        }
        Some(values)
    }

    /// How many of `all` assignments are in `f`.
    pub(super) fn count(&mut self, f: Ref, all: &BigUint) -> BigUint {
        if f == TRUE || f == FALSE {
            return all * u8::from(f == TRUE);
        } else if !self.counts.contains_key(&f) {
            let counts = self.cases(f).map(|(_, f)| deeper(|| self.count(f, all)));
            self.counts
                .insert(f, counts.into_iter().sum::<BigUint>() / 3u8);
        }
        self.counts[&f].clone()
    }
}
