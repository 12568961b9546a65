//! Fewer variables, same count.
//!
//! A hidden variable may always be quantified away. So may a counted one that has no weights and
//! that other counted variables determine, such as a gate's output: no two models differ in it
//! alone (Lagniez, Lonca and Marquis, "Improving Model Counting by Leveraging Definability", 2016).

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Task;
use crate::cnf::{Lit, Var};
use crate::compile::resolve_away;
use crate::problem::Problem;

/// The most branches spent on showing that one variable is determined.
const MAX_BRANCHES: u32 = 32;

/// A problem with the same count but for a factor of 2 per counted variable that it has lost,
/// and the number of those.
pub(super) fn shrink(task: &Task) -> (Problem, usize) {
    let pinned: FxHashSet<Var> = task
        .problem
        .constraints
        .iter()
        .flat_map(|constraint| constraint.support())
        .collect();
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
            refutes(counted.map(rest).collect(), &mut MAX_BRANCHES.clone())
        };
        !pinned.contains(&var)
            && (!task.counts(var) || !task.weights.scaled.contains_key(&var) && is_determined())
    };
    let (cnf, gone) = resolve_away(&task.problem.cnf, may_go);
    let Problem {
        constraints,
        annotations,
        own_order,
        ..
    } = task.problem;
    let (constraints, annotations, own_order) =
        (constraints.clone(), annotations.clone(), own_order.clone());
    let freed = gone.into_iter().filter(|&var| task.counts(var)).count();
    (
        Problem {
            constraints,
            annotations,
            own_order,
            ..cnf.into()
        },
        freed,
    )
}

/// Whether a search of so many branches shows that the clauses have no model.
fn refutes(mut clauses: Vec<Vec<Lit>>, branches: &mut u32) -> bool {
    loop {
        let units: FxHashSet<Lit> = clauses
            .iter()
            .filter(|clause| clause.len() == 1)
            .map(|unit| unit[0])
            .collect();
        if clauses.iter().any(Vec::is_empty) || units.iter().any(|&unit| units.contains(&!unit)) {
            return true;
        } else if clauses.is_empty() || *branches == 0 {
            return false;
        }
        *branches -= 1;
        if units.is_empty() {
            let lit = clauses[0][0];
            return [lit, !lit]
                .into_iter()
                .all(|lit| refutes([&clauses[..], &[vec![lit]]].concat(), branches));
        }
        clauses.retain(|clause| !clause.iter().any(|lit| units.contains(lit)));
        clauses
            .iter_mut()
            .for_each(|clause| clause.retain(|&lit| !units.contains(&!lit)));
    }
}
