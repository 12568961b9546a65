//! Projection by enumeration (McMillan, "Applying SAT Methods in Unbounded Symbolic Model
//! Checking", 2002): the solver finds a model outside the cubes so far, and its shown values,
//! without those that no clause needs, are the next cube.
//!
//! Invariant: every assignment within a cube extends to a model.

use bitvec::bitvec;
use itertools::Itertools;

use crate::bdd::{Diagram, Store};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Numbering, Solver, Var};
use crate::error::Result;
use crate::problem::Problem;

/// The projection of the problem. The store and the solver each get the budget.
pub(super) fn project(
    problem: &Problem,
    hides: impl Fn(Var) -> bool,
    order: impl Iterator<Item = Var>,
    budget: Budget,
) -> Result<Diagram> {
    let (vars, cnf) = Numbering::compact(problem.to_cnf()?.clauses(), std::iter::empty());
    let shown = vars.iter().map(|&var| !hides(var)).collect_vec();
    let mut store = Store::within(order, budget.clone());
    let mut solver = Solver::new(&cnf, budget);
    let (mut found, mut blocked) = (store.constant(false), 0);
    while let Some(model) = solver.solve(&[])? {
        let cube = needed(&cnf, &model, |var| shown[var.index()]);
        // Propagation slows down as the blocking clauses pile up.
        blocked += 1;
        store.spend((cnf.literal_count() as u64 + blocked / 4) / 8)?;
        solver.add_clause(&cube.iter().map(|&lit| !lit).collect_vec());
        let cube = store.cube(&cube.into_iter().map(|lit| vars.outer(lit)).collect_vec())?;
        found = store.or(&found, &cube)?;
    }
    Ok(store.diagram(&found))
}

/// Shown literals of the model that satisfy every clause that its hidden literals do not.
fn needed(cnf: &Cnf, model: &[bool], is_shown: impl Fn(Var) -> bool) -> Vec<Lit> {
    let holding = |clause| {
        <[Lit]>::iter(clause)
            .copied()
            .filter(|lit| lit.holds_under(model))
    };
    let open = cnf
        .clauses()
        .filter(|&clause| holding(clause).all(|lit| is_shown(lit.var())));
    let mut kept = bitvec![0; model.len()];
    // Clauses that leave the least choice go first.
    for clause in open.sorted_by_cached_key(|&clause| holding(clause).count()) {
        if !holding(clause).any(|lit| kept[lit.var().index()]) {
            holding(clause)
                .take(1)
                .for_each(|lit| kept.set(lit.var().index(), true));
        }
    }
    kept.iter_ones()
        .map(|index| Var::from_index(index).lit(model[index]))
        .collect()
}
