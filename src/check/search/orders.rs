//! The orders of the BDDs in which an encoding's structure is likely to be small.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;

use super::structure::Structure;
use super::way::Way;
use crate::check::kernel::Models;
use crate::check::kernel::table::FALSE;
use crate::cnf::{Cnf, Lit, Var};
use crate::order::structural_order;

/// The steps for a look at one order. They are about a hundredth of a second.
const PROBE_STEPS: u64 = 1 << 17;

/// A bad order costs little at first, so a small lead counts.
const CLEARLY_QUICKER: f64 = 1.03;

/// Which of the orders get a try.
#[derive(Clone, Copy)]
pub(in crate::check) enum Tries {
    First,
    Others,
    All,
}

impl Tries {
    pub(super) fn among(self, count: usize) -> Range<usize> {
        match self {
            Self::First => 0..1,
            Self::Others => 1..count,
            Self::All => 0..count,
        }
    }
}

/// The orders of the inputs that are worth a try, with any in front in which substitution starts
/// clearly quicker. `stated` is the one that the constraint asks for.
pub(super) fn orders(
    cnf: &Cnf,
    structure: &Structure,
    stated: &[Var],
    steps: u64,
) -> Vec<Vec<Var>> {
    let (mut orders, steps) = (structure.candidates(cnf, stated), steps.min(PROBE_STEPS));
    // A wrong guess may be quick in any order.
    let (&[way], false) = (Way::all(structure), structure.lits.is_empty()) else {
        return orders;
    };
    let mut best = 0.0;
    for at in 0..orders.len() {
        let Ok(mut models) = Models::new(cnf, structure.inputs, &orders[at], steps) else {
            continue;
        };
        _ = way.substitute(&mut models, cnf, structure);
        let is_known = |var: &Var| {
            [true, false]
                .iter()
                .any(|&it| models.symbolic.get(var.lit(it)) != FALSE)
        };
        let known = Var::first(cnf.var_count()).filter(is_known).count();
        let pace = known as f64 / (steps - models.symbolic.table.steps_left + 1) as f64;
        if pace > CLEARLY_QUICKER * best {
            best = pace;
            orders[..=at].rotate_right(1);
        }
    }
    orders
}

impl Structure {
    fn candidates(&self, cnf: &Cnf, stated: &[Var]) -> Vec<Vec<Var>> {
        let inputs = Var::first(self.inputs);
        let mut as_written = cnf.vars().unique().collect_vec();
        as_written.reverse();
        let own = match self.lits.is_empty() {
            true => structural_order(cnf, 0),
            false if self.is_by_number => as_written.clone(),
            false => self.depth_first(),
        };
        let reversed = own.iter().rev().copied().collect();
        let complete = |order: Vec<Var>| {
            let order = order.into_iter().filter(|var| var.index() < self.inputs);
            order.chain(inputs.clone()).unique().collect_vec()
        };
        let orders = [own, reversed, stated.to_vec(), as_written, Vec::new()];
        let mut orders = orders.into_iter().map(complete).unique().collect_vec();
        // In a diagram with clauses across its levels, the search above loses its way.
        let spans = orders
            .iter()
            .map(|order| self.span(cnf, order))
            .collect_vec();
        let best = spans
            .iter()
            .position_min()
            .filter(|&at| 2 * spans[at] < spans[0]);
        orders[..=best.unwrap_or(0)].rotate_right(1);
        orders
    }

    /// By variable: the place of an input in `order`, and for an added one that of an input that
    /// shares a clause with it.
    fn places(&self, cnf: &Cnf, order: &[Var]) -> Vec<Option<usize>> {
        let mut places = vec![None; cnf.var_count()];
        (order.iter().zip(0..)).for_each(|(var, level)| places[var.index()] = Some(level));
        for clause in cnf.clauses() {
            let input = clause.iter().find(|lit| lit.var().index() < self.inputs);
            let place = input.and_then(|lit| places[lit.var().index()]);
            clause
                .iter()
                .for_each(|lit| places[lit.var().index()] = places[lit.var().index()].or(place));
        }
        places
    }

    /// How far the clauses reach across an order.
    fn span(&self, cnf: &Cnf, order: &[Var]) -> usize {
        let places = self.places(cnf, order);
        let span = |clause: &[Lit]| {
            let own = clause.iter().filter_map(|lit| places[lit.var().index()]);
            own.minmax()
                .into_option()
                .map_or(0, |(first, last): (usize, usize)| last - first)
        };
        cnf.clauses().map(span).sum()
    }

    /// Operands before what is computed from them, and of those the deepest first.
    fn depth_first(&self) -> Vec<Var> {
        let mut is_seen = vec![false; self.operands.len()];
        let mut is_root = vec![true; self.operands.len()];
        (self.operands.iter().flatten()).for_each(|var| is_root[var.index()] = false);
        let vars = self.lits.iter().map(|lit| lit.var());
        let roots = vars.filter(|var| is_root[var.index()]);
        let mut stack = Vec::from_iter(roots.sorted_by_key(|var| self.depths[var.index()]));
        let mut order = Vec::new();
        while let Some(var) = stack.pop() {
            if !std::mem::replace(&mut is_seen[var.index()], true) {
                order.push(var);
                let operands = self.operands[var.index()].iter().copied();
                stack.extend(operands.sorted_by_key(|&it| (self.depths[it.index()], Reverse(it))));
            }
        }
        order
    }

    /// The inputs, with each choice right after the last one that it is computed from.
    pub(super) fn with_choices(&self, order: &[Var]) -> Vec<Var> {
        let mut lasts = vec![0; self.operands.len()];
        (order.iter().zip(0..)).for_each(|(var, level)| lasts[var.index()] = level);
        for var in self.lits.iter().map(|lit| lit.var()) {
            let operands = self.operands[var.index()].iter();
            lasts[var.index()] = operands.map(|it| lasts[it.index()]).max().unwrap_or(0);
        }
        let all = order.iter().chain(&self.choices).copied();
        all.sorted_by_key(|var| lasts[var.index()]).collect()
    }

    /// All variables, with each added one beside an input, or else beside the operand nearest to one.
    pub(super) fn with_added(&self, cnf: &Cnf, order: &[Var]) -> Vec<Var> {
        let (mut places, added) = (
            self.places(cnf, order),
            self.lits.iter().map(|lit| lit.var()),
        );
        for var in added.clone() {
            let operands = self.operands[var.index()].iter();
            let nearest = operands.min_by_key(|it| self.depths[it.index()]);
            places[var.index()] = places[var.index()].or(nearest.and_then(|it| places[it.index()]));
        }
        let all = order.iter().copied().chain(added);
        all.sorted_by_key(|var| places[var.index()]).collect()
    }
}
