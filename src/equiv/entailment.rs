//! Comparison by the embedded solver: each problem must entail every clause of the other.
//!
//! Constraints that are not clauses become gates, and a unit clause on their output. Asking clause
//! by clause keeps the questions small, and propagation alone answers those that both sides share.

use super::pairing::{Pairing, Side};
use crate::cnf::{Circuit, Cnf, Lit, Propagator, Solver, Var};
use crate::compile::Options;
use crate::error::Result;

/// Joint values under which the problems differ, if there are any. Gates may follow them.
pub(super) fn difference(pairing: &Pairing, budget: u64, options: &Options) -> Result<Option<Vec<bool>>> {
    let mut gates = Cnf::new(pairing.var_count());
    let statements = [state(pairing, Side::First, &mut gates)?, state(pairing, Side::Second, &mut gates)?];
    for side in Side::BOTH {
        options.report(|| format!("asking the solver whether the {} input entails the other", side.word()));
        let mut premises = gates.clone();
        premises.append(&statements[side as usize]);
        if let Some(values) = counterexample(&premises, &statements[side.other() as usize], budget / 2)? {
            return Ok(Some(values));
        }
    }
    Ok(None)
}

/// Adds one side's gates to `gates`, and returns the clauses that state it, all in joint numbers.
fn state(pairing: &Pairing, side: Side, gates: &mut Cnf) -> Result<Cnf> {
    let problem = pairing.problem(side);
    let mut circuit = Circuit::new(problem.var_count());
    let statement = problem.define(&mut circuit)?;
    let first_gate = gates.var_count();
    let joint = |lit: &Lit| {
        let gate = lit.var().index().checked_sub(problem.var_count());
        gate.map_or_else(|| pairing.joint(side, lit.var()), |gate| Var::from_index(first_gate + gate))
            .lit(lit.is_positive())
    };
    circuit.into_cnf().clauses().for_each(|clause| gates.add_clause(clause.iter().map(joint)));
    let mut renamed = Cnf::new(gates.var_count());
    statement.clauses().for_each(|clause| renamed.add_clause(clause.iter().map(joint)));
    Ok(renamed)
}

/// A model of `premises` that breaks one of `conclusions`.
fn counterexample(premises: &Cnf, conclusions: &Cnf, budget: u64) -> Result<Option<Vec<bool>>> {
    let mut propagator = Propagator::new(premises);
    let mut solver = None;
    for clause in conclusions.clauses() {
        if propagator.entails(clause) {
            continue;
        }
        let solver = solver.get_or_insert_with(|| Solver::new(premises, budget, None));
        let negation: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
        if let Some(values) = solver.solve(&negation)? {
            return Ok(Some(values));
        }
        solver.add_clause(clause);
        propagator.add_clause(clause);
    }
    Ok(None)
}
