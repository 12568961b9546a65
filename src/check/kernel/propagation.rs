//! Runs unit propagation on all partial assignments of the inputs at once.
//!
//! An input at level i becomes two BDD variables: 2i says that it is assigned true, and 2i + 1 that
//! it is assigned false. Each literal holds assignments under which propagation derives it or ends
//! in a conflict. Every step keeps that true, so steps may be taken in any order, or left out.
//!
//! An assignment is *closed* if it leads to no conflict and no further input literal. Propagation
//! finds every conflict if each closed assignment has a model. It finds every literal, and so every
//! conflict, if there is a model, and each closed assignment that has one has one with each open
//! literal: any closed assignment is then reached literal by literal. The assignments that would
//! break the claim are *suspects* until they are seen not to be closed.

use rustc_hash::FxHashMap;

use super::table::{FALSE, Ref, TRUE, Table, deeper};
use super::{Models, Proof, Symbolic};
use crate::cnf::{Lit, Var};

const SUSPECTS: usize = 0;
/// The BDDs of the literals may be wrong outside this set.
const CARE: usize = 1;
const MODELS: usize = 2;

pub(in crate::check) struct Propagation<'a>(pub(in crate::check) Symbolic<'a>);

impl<'a> Propagation<'a> {
    /// The claim is that of the `literals`, or else that of the conflicts.
    pub(in crate::check) fn new(mut models: Models<'a>, literals: bool) -> Proof<Self> {
        let ([lower, _], mut this) = (models.bounds()?, Self(models.symbolic));
        let mut are_sound = Vec::new();
        for var in Var::first(this.0.inputs) {
            let rails = [
                this.assigned(var.positive())?,
                this.assigned(var.negative())?,
            ];
            are_sound.push(this.0.table.and(rails[0], rails[1])? ^ 1);
        }
        let table = &mut this.0.table;
        let [possible, free] = lift(table, lower, literals, &mut FxHashMap::default())?;
        let breaks = match literals && lower != FALSE {
            true => table.and(possible, free ^ 1)?,
            false => possible ^ 1,
        };
        let suspects = table.all(are_sound).and_then(|it| table.and(it, breaks))?;
        *this.0.sets() = [suspects, TRUE, lower, TRUE, TRUE, TRUE];
        this.start(&[], TRUE).map(|()| this)
    }

    /// Forgets all that was derived. From here on it sees only whether these input literals are
    /// assigned, and looks only at the assignments in `care`.
    pub(in crate::check) fn start(&mut self, seen: &[Lit], care: Ref) -> Proof {
        self.0
            .forget((0..2 * self.0.cnf.var_count()).map(Lit::from_code));
        self.0.sets()[CARE] = care;
        (seen.iter()).try_for_each(|&lit| self.assigned(lit).map(|f| self.0.put(lit, f)))
    }

    fn assigned(&mut self, lit: Lit) -> Proof<Ref> {
        if lit.var().index() >= self.0.inputs {
            return Ok(FALSE);
        }
        let level = 2 * self.0.levels[&lit.var()] + u32::from(!lit.is_positive());
        self.0.table.variable(level)
    }

    pub(in crate::check) fn derive(&mut self, lit: Lit) -> Proof<bool> {
        self.0.derive(lit)
    }

    /// Gives a literal another BDD if that claims no more, and returns whether it has.
    pub(in crate::check) fn replace(&mut self, lit: Lit, f: Ref) -> Proof<bool> {
        let (more, care) = (
            self.0.table.and(f, self.0.get(lit) ^ 1)?,
            self.0.sets()[CARE],
        );
        let is_weaker = self.0.table.and(more, care)? == FALSE;
        if is_weaker {
            self.0.put(lit, f);
        }
        Ok(is_weaker)
    }

    /// Assignments that are not closed, because one of `lits` is new or in conflict.
    pub(in crate::check) fn unclosed(&mut self, lits: &[Lit]) -> Proof<Ref> {
        let (mut each, care) = ([Vec::new(), Vec::new()], self.0.sets()[CARE]);
        for &lit in lits {
            let both = match lit.var().index() < self.0.inputs {
                true => vec![self.0.needed(lit, 0)?, self.assigned(lit)? ^ 1],
                false => vec![self.0.get(lit), self.0.get(!lit)],
            };
            let both = self.0.table.all(both)?;
            each[lit.code() % 2].push(self.0.table.and(both, care)?);
        }
        let [ones, zeros] = each.map(|it| self.0.table.any(it));
        self.0.table.any(vec![ones?, zeros?])
    }

    pub(in crate::check) fn acquit(&mut self, lits: &[Lit]) -> Proof {
        self.unclosed(lits)
            .and_then(|unclosed| self.0.exclude(SUSPECTS, unclosed))
    }

    pub(in crate::check) fn sets(&mut self) -> [Ref; 3] {
        [SUSPECTS, CARE, MODELS].map(|at| self.0.sets()[at])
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
    let mut lift = |f| deeper(|| lift(table, f, both, done));
    let (low, high, mut open) = (lift(low)?, lift(high)?, lift(either)?);
    open[1] = table.all(vec![low[0], high[0], open[1]])?;
    let mut lifted = [FALSE; 2];
    for at in 0..2 {
        let not_true = table.branch(2 * level + 1, open[at], low[at])?;
        lifted[at] = table.branch(2 * level, not_true, high[at])?;
    }
    done.insert(f, lifted);
    Ok(lifted)
}
