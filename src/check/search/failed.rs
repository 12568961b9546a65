//! The exact search for a failed literal, block by block, with the test that `encode` uses.
//!
//! Clauses without one are propagation complete, and so domain consistent. Where all variables are
//! the input's, the converse holds too, so this search decides.

use super::Excerpt;
use crate::budget::Budget;
use crate::certificate::{Block, Certificate, Reason};
use crate::check::kernel::{self, Setting, Statement};
use crate::cnf::{Cnf, Lit, Numbering, Propagator, blocks};
use crate::implied::{Completeness, decide};

/// The excerpt has no unit clause. A failure is input literals that no model has, the last of which
/// the others leave open. `None` means that the steps ran out, or that added variables take part.
pub(super) fn search(
    excerpt: &Excerpt,
    steps: u64,
    max_steps: u64,
) -> Option<Result<(), Vec<Lit>>> {
    let (cnf, mut budget) = (&excerpt.cnf, Budget::default().lend(steps));
    let mut state = Propagator::new(cnf);
    let mut is_safe = vec![false; 2 * cnf.var_count()];
    for probe in (0..is_safe.len()).map(Lit::from_code) {
        (state.steps() < steps).then_some(())?;
        if !is_safe[probe.code()] && !state.assume(probe) {
            return missed(excerpt, Vec::new(), probe).map(Err);
        }
        state
            .trail()
            .iter()
            .for_each(|lit| is_safe[lit.code()] = true);
        state.backtrack(0);
    }

    let mut certificate = Certificate::default();
    let supports = cnf.clauses().map(|lits| lits.iter().map(|lit| lit.var()));
    let mut blocks = blocks(cnf.var_count(), supports);
    blocks.retain(|block| block.len() > 1);
    blocks.sort_by_key(Vec::len);
    for block in blocks {
        let places = block.iter().map(|&at| at as usize);
        let (vars, inner) =
            Numbering::compact(places.clone().map(|at| cnf.clause(at)), std::iter::empty());
        match decide(&inner, &mut budget).ok()? {
            Completeness::Proved(proof) => certificate.blocks.push(Block {
                clauses: places.map(|at| at..at + 1).collect(),
                reason: Reason::Complete(proof),
            }),
            Completeness::Refuted(values, probe) => {
                let values = values.into_iter().map(|lit| vars.outer(lit)).collect();
                return missed(excerpt, values, vars.outer(probe)).map(Err);
            }
        }
    }
    let all = 0..cnf.clause_count();
    let statement = Statement {
        input: &Cnf::new(excerpt.inputs).into(),
        encoding: cnf,
        shown: None,
        parts: &[all],
        max_steps,
    };
    let setting = Setting::new(&statement, &certificate).ok()?;
    let is_proved = kernel::verify(&setting, &certificate)
        .consistent
        .pop()?
        .ok()?;
    is_proved.then_some(Ok(()))
}

/// The input literals of a failure, if they show it by themselves.
fn missed(excerpt: &Excerpt, mut values: Vec<Lit>, probe: Lit) -> Option<Vec<Lit>> {
    let is_input = |lit: &Lit| lit.var().index() < excerpt.inputs;
    values.retain(is_input);
    let mut state = Propagator::new(&excerpt.cnf);
    let is_open = values.iter().all(|&lit| state.assume(lit)) && state.value(probe).is_none();
    values.push(probe);
    (is_input(&probe) && is_open && !state.assume(probe)).then_some(values)
}
