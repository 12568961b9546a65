//! Comparison by the embedded solver: each problem must entail every clause of the other.
//!
//! Constraints that are not clauses become gates, and a unit clause on their output. Asking clause
//! by clause keeps the questions small, and propagation alone answers those that both sides share.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::pairing::{Pairing, Side};
use crate::budget::Budget;
use crate::cnf::{Circuit, Cnf, Lit, Numbering, Propagator, Solver, Var, normalize};
use crate::compile::Options;
use crate::error::Result;

/// Joint values under which the problems differ, if there are any. Gates may follow them.
pub(super) fn difference(
    pairing: &Pairing,
    budget: u64,
    options: &Options,
) -> Result<Option<Vec<bool>>> {
    let (statements, gates) = {
        let mut gates = Gates {
            cnf: Cnf::new(pairing.var_count()),
            known: FxHashMap::default(),
        };
        (
            [
                gates.state(pairing, Side::First)?,
                gates.state(pairing, Side::Second)?,
            ],
            gates.cnf,
        )
    };
    for side in Side::BOTH {
        options.report(|| {
            format!(
                "asking the solver whether the {} input entails the other",
                side.word()
            )
        });
        let mut premises = gates.clone();
        premises.append(&statements[side as usize]);
        let share = options.budget().lend(budget / 2);
        if let Some(values) = counterexample(&premises, &statements[side.other() as usize], &share)?
        {
            return Ok(Some(values));
        }
    }
    Ok(None)
}

/// The gates of both problems. A constraint that both have gets them only once, since a solver
/// is slow to see that two copies of an adder agree.
struct Gates {
    cnf: Cnf,
    /// Each circuit, with its gates numbered from the last input on, and its output among `cnf`.
    known: FxHashMap<(Vec<Vec<Lit>>, Lit), Lit>,
}

impl Gates {
    /// The clauses that state one problem, in joint numbers.
    fn state(&mut self, pairing: &Pairing, side: Side) -> Result<Cnf> {
        let (problem, inputs) = (pairing.problem(side), pairing.var_count());
        let joint = |lit: &Lit| match lit.var().index().checked_sub(problem.var_count()) {
            Some(gate) => Var::from_index(inputs + gate).lit(lit.is_positive()),
            None => pairing.joint(side, lit.var()).lit(lit.is_positive()),
        };
        let mut statement = Cnf::new(inputs);
        problem
            .cnf
            .clauses()
            .for_each(|clause| statement.add_clause(clause.iter().map(joint)));
        for constraint in &problem.constraints {
            let mut circuit = Circuit::new(problem.var_count());
            let output = joint(&constraint.define(&mut circuit)?);
            let clauses = circuit
                .into_cnf()
                .clauses()
                .map(|clause| clause.iter().map(joint).sorted().collect())
                .collect();
            let earlier = self.cnf.var_count() - inputs;
            let placed = |lit: &Lit| match lit.var().index() {
                index if index < inputs => *lit,
                index => Var::from_index(index + earlier).lit(lit.is_positive()),
            };
            statement.add_clause([*self.known.entry((clauses, output)).or_insert_with_key(
                |(clauses, output)| {
                    clauses
                        .iter()
                        .for_each(|clause| self.cnf.add_clause(clause.iter().map(placed)));
                    placed(output)
                },
            )]);
        }
        Ok(statement)
    }
}

/// A model of `premises` that breaks one of `conclusions`.
fn counterexample(premises: &Cnf, conclusions: &Cnf, budget: &Budget) -> Result<Option<Vec<bool>>> {
    let (vars, cnf) = Numbering::compact(premises.clauses(), std::iter::empty());
    let mut propagator = Propagator::new(&cnf);
    let mut solver = None;
    for mut conclusion in conclusions.clauses().map(<[Lit]>::to_vec) {
        // A variable that the premises lack can always be set against the conclusion.
        let clause = conclusion
            .iter()
            .filter_map(|&lit| vars.inner(lit))
            .collect_vec();
        if !normalize(&mut conclusion) || propagator.entails(&clause) {
            continue;
        }
        let solver = solver.get_or_insert_with(|| Solver::new(&cnf, budget.clone()));
        if let Some(model) = solver.solve(&clause.iter().map(|&lit| !lit).collect_vec())? {
            let mut values = vec![false; premises.var_count()];
            conclusion
                .iter()
                .for_each(|lit| values[lit.var().index()] = !lit.is_positive());
            vars.iter()
                .zip(model)
                .for_each(|(var, value)| values[var.index()] = value);
            return Ok(Some(values));
        }
        solver.add_clause(&clause);
        propagator.add_clause(&clause);
    }
    Ok(None)
}
