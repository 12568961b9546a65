//! A block as a decision-DNNF that is kept for counting, and never written.

use std::sync::Arc;

use super::{Effort, Form, Limit, Plan, Race};
use crate::cnf::{Cnf, Lit, Numbering, Var};
use crate::dnnf::{self, Decomposition};
use crate::plan::{Block, Body};

pub(in crate::plan) struct Circuit;

impl Form for Circuit {
    fn name(&self) -> &'static str {
        "circuit"
    }

    fn suits(&self, race: &Race) -> bool {
        race.is_open()
    }

    fn attempt(&self, race: &mut Race, mut effort: Effort) -> Result<Plan, Limit> {
        let gates = race
            .has_constraints()
            .then(|| with_gates(race))
            .transpose()?;
        let cnf = gates.as_ref().unwrap_or(&race.block.cnf);
        let decomposition = Decomposition::for_counting(cnf, &effort.budget);
        let circuit = dnnf::compile_for_counting(cnf, &decomposition, &mut effort.budget)?;
        Ok(match circuit.has_model() {
            true => Plan::of(Block::new(race.block, Body::Circuit(Arc::new(circuit)), 0)),
            false => Plan::refuted(),
        })
    }
}

/// Clauses over the block's inner variables and, after them, variables that those determine.
fn with_gates(race: &Race) -> Result<Cnf, Limit> {
    let (own, problem) = (
        &race.block.vars,
        race.block.to_problem(race.planner.var_count),
    );
    let cnf = problem.to_cnf().map_err(|_| Limit::Size)?;
    let others = Numbering::of(cnf.vars().filter(|&var| own.inner_var(var).is_none()));
    let other = |lit| Some(Lit::from_code(2 * own.len() + others.inner(lit)?.code()));
    let inner = |lit| {
        own.inner(lit)
            .or_else(|| other(lit))
            .expect("it is numbered")
    };
    let cnf = cnf.renamed(0, inner);
    let all = Var::first(own.len() + others.len());
    Ok(Numbering::compact(cnf.clauses(), all).1)
}
