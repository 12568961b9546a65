//! Counts the partial assignments under which an encoding misses something, with BDDs.
//!
//! What propagation makes of an assignment is the least closed one that contains it. So it meets no
//! conflict if any closed one contains it, and it leaves a variable open if any of those does.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Excerpt;
use super::rails::{cases, rail};
use crate::check::kernel::Proof;
use crate::check::kernel::propagation::lift;
use crate::check::kernel::table::{FALSE, Ref, TRUE, Table, deeper};
use crate::cnf::{Lit, Var, normalize};

/// The closed assignments of the inputs, without running propagation: those that are part of an
/// assignment of all variables under which no clause is unit or false.
///
/// `order` has all variables. This suits clauses of which few cross any place in it.
pub(super) fn closed(table: &mut Table, excerpt: &Excerpt, order: &[Var]) -> Proof<Ref> {
    let mut places = vec![0; order.len()];
    (order.iter().zip(0..)).for_each(|(var, place)| places[var.index()] = place);
    let place = |lit: &Lit| places[lit.var().index()];
    // By place: the clauses that start there, and the added variables that no earlier one has.
    let (mut starting, mut firsts) = (vec![Vec::new(); order.len()], places.clone());
    for mut clause in excerpt.cnf.clauses().map(<[Lit]>::to_vec) {
        if normalize(&mut clause)
            && let Some(first) = clause.iter().map(place).min()
        {
            let vars = clause.iter().map(|lit| lit.var().index());
            vars.for_each(|var| firsts[var] = firsts[var].min(first));
            starting[first as usize].push(clause);
        }
    }
    let added = Var::first(order.len()).skip(excerpt.inputs);
    let mut leaving = added.into_group_map_by(|var| firsts[var.index()] as usize);
    let mut closed = TRUE;
    for (at, clauses) in starting.iter().enumerate().rev() {
        let (mut conditions, mut levels) = (Vec::new(), Vec::new());
        let mut holds = |lit: Lit| table.variable(rail(place(&lit), lit));
        let mut rules = Vec::new();
        for clause in clauses {
            for &lit in clause {
                let mut rule = vec![holds(lit)? ^ 1];
                for &other in clause.iter().filter(|&&other| other != lit) {
                    rule.push(holds(!other)?);
                }
                rules.push(rule);
            }
        }
        for var in leaving.remove(&at).into_iter().flatten() {
            let lits = [var.positive(), var.negative()];
            rules.push(vec![holds(lits[0])?, holds(lits[1])?]);
            levels.extend(lits.map(|lit| rail(place(&lit), lit)));
        }
        for broken in rules {
            conditions.push(table.all(broken)? ^ 1);
        }
        closed = table.all(conditions).and_then(|it| table.and(it, closed))?;
        levels.sort_unstable();
        closed = table.exists(closed, &levels, &mut FxHashMap::default())?;
    }
    Ok(closed)
}

/// The assignments without a model and without a conflict, and those with a model under which an
/// implied literal is not derived.
pub(super) fn missed(table: &mut Table, closed: Ref, models: Ref) -> Proof<[Ref; 2]> {
    let mut finder = Finder {
        table,
        lifted: FxHashMap::default(),
        subsets: FxHashMap::default(),
        missed: FxHashMap::default(),
    };
    let (sound, possible) = (finder.subsets(closed)?, finder.possible(models)?);
    let conflicts = finder.table.and(sound, possible ^ 1)?;
    Ok([conflicts, finder.missed(closed, models)?])
}

struct Finder<'a> {
    table: &'a mut Table,
    lifted: FxHashMap<Ref, [Ref; 2]>,
    subsets: FxHashMap<Ref, Ref>,
    missed: FxHashMap<[Ref; 2], Ref>,
}

impl Finder<'_> {
    /// The reverse of `cases`.
    fn join(&mut self, place: u32, [open, is_true, is_false]: [Ref; 3]) -> Proof<Ref> {
        let rails = [
            self.table.variable(2 * place)?,
            self.table.variable(2 * place + 1)?,
        ];
        let not_true = self.table.ite(rails[1], is_false, open)?;
        self.table.ite(rails[0], is_true, not_true)
    }

    fn possible(&mut self, models: Ref) -> Proof<Ref> {
        Ok(lift(self.table, models, false, &mut self.lifted)?[0])
    }

    /// The assignments that one of `f` contains.
    fn subsets(&mut self, f: Ref) -> Proof<Ref> {
        if f == TRUE || f == FALSE {
            return Ok(f);
        } else if let Some(&subsets) = self.subsets.get(&f) {
            return Ok(subsets);
        }
        let place = self.table.level(f) / 2;
        let [open, one, zero] = cases(self.table, f, place);
        let mut subsets = |f| deeper(|| self.subsets(f));
        let (open, one, zero) = (subsets(open)?, subsets(one)?, subsets(zero)?);
        let open = self.table.any(vec![open, one, zero])?;
        let subsets = self.join(place, [open, one, zero])?;
        self.subsets.insert(f, subsets);
        Ok(subsets)
    }

    /// The assignments that imply a literal which one of `closed` around them leaves open.
    fn missed(&mut self, closed: Ref, models: Ref) -> Proof<Ref> {
        if closed == FALSE || models == TRUE || models == FALSE {
            return Ok(FALSE);
        } else if let Some(&missed) = self.missed.get(&[closed, models]) {
            return Ok(missed);
        }
        let place = self.table.level(models).min(self.table.level(closed) / 2);
        let [open, one, zero] = cases(self.table, closed, place);
        let [low, high] = self.table.cofactors(models, place);
        let [without, with] = [self.possible(low)?, self.possible(high)?];
        let (is_implied, stays_open) = (
            self.table.ite(with, without ^ 1, without)?,
            self.subsets(open)?,
        );
        let here = self.table.and(is_implied, stays_open)?;
        let any = (
            self.table.any(vec![open, one, zero])?,
            self.table.any(vec![low, high])?,
        );
        let mut missed = |(closed, models)| deeper(|| self.missed(closed, models));
        let (below, one, zero) = (missed(any)?, missed((one, high))?, missed((zero, low))?);
        let open = self.table.any(vec![here, below])?;
        let missed = self.join(place, [open, one, zero])?;
        self.missed.insert([closed, models], missed);
        Ok(missed)
    }
}
