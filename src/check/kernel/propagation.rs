//! Runs unit propagation on all partial assignments of the inputs at once.
//!
//! An input at level i becomes two BDD variables: 2i says that it is assigned true, and 2i + 1 that
//! it is assigned false. Each literal holds assignments under which propagation derives it or ends
//! in a conflict. Every step keeps that true, so steps may be taken in any order, or left out.
//!
//! An assignment is *closed* if it leads to no conflict and no further input literal. Propagation
//! finds every conflict if each closed assignment has a model, and every implied literal if it
//! has one with each literal that it leaves open.

use rustc_hash::FxHashMap;

use super::table::{FALSE, Ref, TRUE, Table, deeper};
use super::{Proof, Symbolic};
use crate::cnf::{Lit, Var};

pub(in crate::check) struct Propagation<'a>(Symbolic<'a>);

impl<'a> Propagation<'a> {
    pub(in crate::check) fn new(symbolic: Symbolic<'a>) -> Proof<Self> {
        let (mut this, count) = (Self(symbolic), |it: &Self| 2 * it.0.cnf.var_count());
        for code in 0..count(&this) {
            this.0.table.held[code] = this.assigned(Lit::from_code(code))?;
        }
        Ok(this)
    }

    fn assigned(&mut self, lit: Lit) -> Proof<Ref> {
        if lit.var().index() >= self.0.inputs {
            return Ok(FALSE);
        }
        let level = 2 * self.0.levels[&lit.var()] + u32::from(!lit.is_positive());
        self.0.table.branch(level, FALSE, TRUE)
    }

    /// Applies the clauses of a literal, and returns whether it is now derived more often.
    pub(in crate::check) fn derive(&mut self, lit: Lit) -> Proof<bool> {
        self.0.table.tidy()?;
        let ways = vec![self.0.table.held[lit.code()], self.0.needed(lit)?];
        let derived = self.0.table.any(ways)?;
        Ok(std::mem::replace(&mut self.0.table.held[lit.code()], derived) != derived)
    }

    /// Sets that have each closed assignment without a model, and each with an implied literal
    /// that is open. They have others too, unless `lits` show those not to be closed.
    pub(in crate::check) fn suspects(&mut self, lits: &[Lit], both: bool) -> Proof<[Ref; 2]> {
        let mut conditions = [Vec::new(), Vec::new(), Vec::new()];
        for var in Var::first(self.0.inputs) {
            let values = vec![
                self.assigned(var.positive())?,
                self.assigned(var.negative())?,
            ];
            conditions[2].push(self.0.table.all(values)?);
        }
        for &lit in lits {
            let harmful = match lit.var().index() < self.0.inputs {
                true => self.assigned(lit)? ^ 1,
                false => self.0.table.held[(!lit).code()],
            };
            let needed = self.0.needed(lit)?;
            conditions[lit.code() % 2].push(self.0.table.and(needed, harmful)?);
        }
        let (models, table) = (self.0.models(), &mut self.0.table);
        let unclosed = conditions.into_iter().map(|each| table.any(each));
        let unclosed = unclosed.collect::<Proof<_>>()?;
        let closed = table.any(unclosed)? ^ 1;
        let [possible, free] = lift(table, models, both, &mut FxHashMap::default())?;
        Ok([
            table.and(closed, possible ^ 1)?,
            table.and(closed, free ^ 1)?,
        ])
    }

    pub(in crate::check) fn table(&self) -> &Table {
        &self.0.table
    }

    pub(in crate::check) fn steps_left(&mut self) -> &mut u64 {
        &mut self.0.table.steps_left
    }

    /// Ends the proof, and gives its table away.
    pub(in crate::check) fn into_table(self) -> Table {
        self.0.table
    }
}

/// The partial assignments under which `f` has a model. If `both` are wanted, also those under
/// which it has one with each open literal, and else none.
pub(in crate::check) fn lift(
    table: &mut Table,
    f: Ref,
    both: bool,
    done: &mut FxHashMap<Ref, [Ref; 2]>,
) -> Proof<[Ref; 2]> {
    if f == TRUE || f == FALSE {
        return Ok([f, if both { f } else { FALSE }]);
    } else if let Some(&lifted) = done.get(&f) {
        return Ok(lifted);
    }
    let level = table.level(f);
    let [low, high] = table.cofactors(f, level);
    let either = table.ite(low, TRUE, high)?;
    let [low, high, open] = [low, high, either].map(|f| deeper(|| lift(table, f, both, done)));
    let (low, high, mut open) = (low?, high?, open?);
    open[1] = table.all(vec![low[0], high[0], open[1]])?;
    let mut lifted = [FALSE; 2];
    for at in 0..2 {
        let not_true = table.branch(2 * level + 1, open[at], low[at])?;
        lifted[at] = table.branch(2 * level, not_true, high[at])?;
    }
    done.insert(f, lifted);
    Ok(lifted)
}
