//! The ways in which the kernel is led to get rid of an encoding's added variables.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::schedule::settle;
use super::structure::Structure;
use crate::check::kernel::table::FALSE;
use crate::check::kernel::{Models, Proof};
use crate::cnf::{Cnf, Components, Lit, Var};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    /// Substitution along the structure, in which a real choice gets its likely value.
    Structure,
    /// Substitution in the order of the numbers, in which most encoders make their variables.
    /// It finds gates that are such only because of what their operands mean, or only together.
    Numbers,
    /// Substitution along the structure, in which a real choice stays a variable.
    Choices,
}

impl Way {
    /// Those that are worth a try, the cheapest first.
    pub(super) fn all(structure: &Structure) -> &'static [Self] {
        match (structure.is_by_number, structure.choices.is_empty()) {
            (true, _) => &[Self::Numbers],
            (false, true) => &[Self::Structure],
            (false, false) => &[Self::Structure, Self::Choices, Self::Numbers],
        }
    }

    /// The order of the BDDs that goes with an order of the inputs.
    pub(super) fn order(self, structure: &Structure, inputs: &[Var]) -> Vec<Var> {
        match self {
            Self::Choices => structure.with_choices(inputs),
            _ => inputs.to_vec(),
        }
    }

    /// Only if it `counts` is the result sure to show where a model has one extension.
    pub(super) fn models<'a>(
        self,
        cnf: &'a Cnf,
        structure: &Structure,
        order: &[Var],
        counts: bool,
        steps: u64,
    ) -> Proof<Models<'a>> {
        let mut models = Models::new(cnf, structure.inputs, order, steps)?;
        if self == Self::Choices {
            let mut groups = groups(cnf, structure).into_iter();
            return groups.try_fold(models, |models, group| models.choose(&group, counts));
        }
        self.substitute(&mut models, cnf, structure)
            .map(|()| models)
    }

    pub(super) fn substitute(self, models: &mut Models, cnf: &Cnf, structure: &Structure) -> Proof {
        if self == Self::Numbers {
            return by_number(models, cnf, structure.inputs);
        }
        // The kernel takes a function within a cycle for a guess, so the conflicts go first.
        let has_cycles = structure.components().any(|lits| lits.len() > 1);
        for lits in structure.components().filter(|_| has_cycles) {
            settle(lits, |lit| models.derive(lit))?;
            lits.iter()
                .try_for_each(|&lit| models.derive(!lit).map(drop))?;
        }
        (structure.lits.iter()).try_for_each(|&lit| models.substitute(lit))
    }
}

/// The structure's literals, in groups that share no clause.
fn groups(cnf: &Cnf, structure: &Structure) -> Vec<Vec<Lit>> {
    let is_added = |var: &Var| var.index() >= structure.inputs;
    let supports = cnf
        .clauses()
        .map(|it| it.iter().map(|lit| lit.var()).filter(is_added));
    let groups = Components::new(cnf.var_count(), supports);
    let group = |lit: &Lit| groups.of(lit.var());
    let lits = structure
        .lits
        .iter()
        .copied()
        .sorted_by_key(group)
        .collect_vec();
    lits.chunk_by(|a, b| group(a) == group(b))
        .map(<[_]>::to_vec)
        .collect()
}

/// Takes up the variables one by one, and propagates among those that are not yet derived everywhere.
fn by_number(models: &mut Models, cnf: &Cnf, inputs: usize) -> Proof {
    let occurrences = cnf.clauses_by_lit();
    let mut is_pending = vec![false; cnf.var_count()];
    for var in Var::first(cnf.var_count()).skip(inputs) {
        is_pending[var.index()] = true;
        let mut queue = BTreeSet::from([var.positive(), var.negative()]);
        while let Some(lit) = queue.pop_last() {
            if !is_pending[lit.var().index()] || !models.derive(lit)? {
                continue;
            }
            let symbolic = &mut models.symbolic;
            let [ones, zeros] = [lit, !lit].map(|lit| symbolic.get(lit));
            let is_decided = symbolic.table.and(ones ^ 1, zeros ^ 1)? == FALSE;
            let mut changed = occurrences[(!lit).code()].iter().collect_vec();
            if is_decided {
                models.substitute(lit)?;
                is_pending[lit.var().index()] = false;
                changed.extend(&occurrences[lit.code()]);
            }
            let others = changed.into_iter().flat_map(|&at| cnf.clause(at as usize));
            queue.extend(others.filter(|it| it.var() != lit.var() && is_pending[it.var().index()]));
        }
    }
    let mut later_uses = vec![0usize; 2 * cnf.var_count()];
    for clause in cnf.clauses() {
        let last = clause.iter().map(|lit| lit.var()).max();
        let earlier = clause.iter().filter(|lit| Some(lit.var()) != last);
        earlier.for_each(|lit| later_uses[lit.code()] += 1);
    }
    let is_rarer = |lit: Lit| later_uses[lit.code()] <= later_uses[(!lit).code()];
    let mut pending = Var::first(cnf.var_count()).filter(|var| is_pending[var.index()]);
    pending.try_for_each(|var| models.substitute(var.lit(is_rarer(var.positive()))))
}
