//! Fewer variables, same count.
//!
//! A hidden variable may always be quantified away. So may a counted one that has no weights and
//! that other counted variables determine, such as a gate's output: no two models differ in it
//! alone (Lagniez, Lonca and Marquis, "Improving Model Counting by Leveraging Definability", 2016).

use itertools::Itertools;

use super::Task;
use super::tuning::MAX_DECISIONS;
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Numbering, Propagator, Var};
use crate::eliminate::resolve_away;
use crate::problem::Problem;

/// A problem with the same count but for a factor of 2 per counted variable that it has lost,
/// and the number of those.
pub(super) fn shrink(task: &Task, budget: &Budget) -> (Problem, usize) {
    let may_go = |var: Var, clauses: &[&[Lit]]| {
        let is_determined = || {
            let rest = |clause: &&[Lit]| {
                clause
                    .iter()
                    .copied()
                    .filter(|lit| lit.var() != var)
                    .collect_vec()
            };
            let counted = clauses
                .iter()
                .filter(|clause| clause.iter().all(|lit| task.counts(lit.var())));
            // Where these clauses hold, both values of the variable would do.
            refutes(&counted.map(rest).collect_vec())
        };
        !task.counts(var) || !task.weights.scaled.contains_key(&var) && is_determined()
    };
    let (problem, gone) = resolve_away(task.problem, budget, may_go);
    let freed = gone.into_iter().filter(|&var| task.counts(var)).count();
    (problem, freed)
}

/// Whether a short search shows that the clauses have no model.
fn refutes(clauses: &[Vec<Lit>]) -> bool {
    let (_, cnf) = Numbering::compact(clauses.iter().map(Vec::as_slice), std::iter::empty());
    let (mut propagator, mut budget) =
        (Propagator::new(&cnf), Budget::default().lend(MAX_DECISIONS));
    propagator.is_refuted() || all_branches_fail(&cnf, &mut propagator, &mut budget)
}

fn all_branches_fail(cnf: &Cnf, propagator: &mut Propagator, budget: &mut Budget) -> bool {
    let is_open = |clause: &&[Lit]| {
        clause
            .iter()
            .all(|&lit| propagator.value(lit) != Some(true))
    };
    let mut lits = cnf.clauses().filter(is_open).flatten();
    let Some(&lit) = lits.find(|&&lit| propagator.value(lit).is_none()) else {
        return false;
    };
    let mark = propagator.trail().len();
    budget.spend(1).is_ok()
        && [lit, !lit].into_iter().all(|lit| {
            let fails = !propagator.assume(lit) || all_branches_fail(cnf, propagator, budget);
            propagator.backtrack(mark);
            fails
        })
}
