//! A value for every open variable of an encoding, as a function of the inputs.
//!
//! To show that every model of the input extends, it is enough to name an extension and prove
//! every clause of it. Any guess is sound, since a wrong one only makes that proof fail.

use itertools::Itertools;

use super::derive::{Deriver, Gap};
use crate::certificate::Step;
use crate::cnf::{Circuit, Cnf, Gate, Lists, Lit, Var};

impl Deriver<'_> {
    /// Makes each open variable true unless some clause, whose other variables have their values
    /// already, then fails.
    pub(super) fn guess(&mut self) -> Result<(), Gap> {
        let (goals, first_gate) = (self.derivation.goals, self.derivation.next_var().index());
        let ranks = ranks(goals, &self.setting.open, first_gate);
        // What needs no guess is proved first, where no gates distract the solver.
        let is_direct = |goal: &&[Lit]| goal.iter().all(|lit| ranks[lit.var().index()].is_none());
        let mut direct = goals
            .clauses()
            .filter(is_direct)
            .sorted_by_key(|goal| goal.len().min(3));
        direct.try_for_each(|goal| self.prove(goal))?;

        let limits = goals.clauses().enumerate().filter_map(|(index, clause)| {
            let last = clause.iter().max_by_key(|lit| ranks[lit.var().index()])?;
            let is_limit =
                ranks[last.var().index()].is_some() && !clause.contains(&last.var().positive());
            is_limit.then_some((last.var().index(), index))
        });
        let limits = Lists::new(first_gate, limits);
        let mut circuit = Circuit::new(first_gate);
        let mut values = Var::first(first_gate).map(Var::positive).collect_vec();
        for &(_, var) in ranks.iter().flatten().sorted_unstable() {
            let allows = |&index: &usize| {
                let others = goals.clause(index).iter().filter(|lit| lit.var() != var);
                circuit
                    .or(others.map(|lit| values[lit.var().index()].negated_if(!lit.is_positive())))
            };
            let conditions = limits[var.index()].iter().map(allows).collect_vec();
            values[var.index()] = circuit.and(conditions);
        }
        for var in Var::first(circuit.var_count()) {
            circuit
                .gate(var)
                .map(|gate| self.define(var, gate))
                .transpose()?;
        }
        let mut open = self.setting.open.iter();
        open.try_for_each(|&var| self.define(var, &Gate::And([values[var.index()]].into())))
    }

    /// Makes a free variable equal a gate.
    pub(super) fn define(&mut self, var: Var, gate: &Gate) -> Result<(), Gap> {
        let mut clauses = Cnf::default();
        gate.clauses(var.positive(), |clause| {
            clauses.add_clause(clause.iter().copied())
        });
        self.take(Step::Introduce(var, clauses))
    }
}

/// When each open variable gets its value: by number, but right after an earlier one that it
/// implies. That puts an edge after the node that it leaves and before the one that it enters.
fn ranks(clauses: &Cnf, open: &[Var], var_count: usize) -> Vec<Option<(Var, Var)>> {
    let mut ranks = vec![None; var_count];
    open.iter()
        .for_each(|&var| ranks[var.index()] = Some((var, var)));
    let pairs = clauses
        .clauses()
        .filter_map(|clause| clause.iter().copied().sorted().collect_tuple());
    for (a, b) in pairs {
        if a.is_positive() && !b.is_positive() && ranks[a.var().index()].is_some() {
            ranks[b.var().index()] = ranks[b.var().index()].min(Some((a.var(), b.var())));
        }
    }
    ranks
}
