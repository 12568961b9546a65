//! A value for every added variable, as a function of the inputs.
//!
//! To show that every model of the input extends, it is enough to name an extension and prove
//! every clause of it. Any guess is sound, since a wrong one only makes that proof fail.

use itertools::Itertools;

use crate::cnf::{Circuit, Cnf, Lists, Lit, Var};

pub(super) struct Skolem {
    /// By variable. An input stands for itself.
    values: Vec<Lit>,
}

impl Skolem {
    /// Takes the `known` values. Each other variable is true unless some clause, whose other
    /// variables have their values already, then fails.
    pub(super) fn new(
        clauses: &Cnf,
        inputs: usize,
        known: Vec<(Var, Lit)>,
        circuit: &mut Circuit,
    ) -> Self {
        let mut ranks = ranks(clauses, inputs);
        let mut this = Self {
            values: Var::first(clauses.var_count()).map(Var::positive).collect(),
        };
        for (var, value) in known {
            (ranks[var.index()], this.values[var.index()]) = (None, value);
        }
        let limits = clauses.clauses().enumerate().filter_map(|(index, clause)| {
            let last = clause.iter().max_by_key(|lit| ranks[lit.var().index()])?;
            (ranks[last.var().index()].is_some() && !last.is_positive())
                .then_some((last.var().index(), index))
        });
        let limits = Lists::new(clauses.var_count(), limits);
        for var in ranks
            .iter()
            .flatten()
            .sorted_unstable()
            .map(|&(_, var)| var)
        {
            let allows = |&index: &usize| {
                let others = clauses.clause(index).iter().filter(|lit| lit.var() != var);
                circuit.or(others.map(|&lit| this.value(lit)))
            };
            let conditions: Vec<Lit> = limits[var.index()].iter().map(allows).collect();
            this.values[var.index()] = circuit.and(conditions);
        }
        this
    }

    pub(super) fn value(&self, lit: Lit) -> Lit {
        self.values[lit.var().index()].negated_if(!lit.is_positive())
    }
}

/// When each added variable gets its value: by number, but right after an earlier one that it
/// implies. That puts an edge after the node that it leaves and before the one that it enters.
fn ranks(clauses: &Cnf, inputs: usize) -> Vec<Option<(Var, Var)>> {
    let mut ranks: Vec<_> = Var::first(clauses.var_count())
        .map(|var| (var.index() >= inputs).then_some((var, var)))
        .collect();
    for (a, b) in clauses
        .clauses()
        .filter_map(|clause| clause.iter().copied().sorted().collect_tuple())
    {
        if a.is_positive() && !b.is_positive() && a.var().index() >= inputs {
            ranks[b.var().index()] = ranks[b.var().index()].min(Some((a.var(), b.var())));
        }
    }
    ranks
}
