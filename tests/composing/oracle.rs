//! The three guarantees, by enumeration and a plain unit propagator.

use std::collections::BTreeSet;

use itertools::Itertools;

pub type Clauses = Vec<Vec<i32>>;
/// The literals that hold.
pub type Values = BTreeSet<i32>;

/// `None` is a conflict.
fn propagate(clauses: &Clauses, mut values: Values) -> Option<Values> {
    loop {
        let before = values.len();
        for clause in clauses {
            let open = clause.iter().filter(|&lit| !values.contains(&-lit));
            match open.dedup().take(2).copied().collect_vec()[..] {
                [] => return None,
                [unit] => _ = values.insert(unit),
                _ => {}
            }
        }
        if values.len() == before {
            return Some(values);
        }
    }
}

/// The extensions of `values` to the variables that occur.
fn extensions(clauses: &Clauses, values: Values) -> usize {
    let Some(values) = propagate(clauses, values) else {
        return 0;
    };
    let mut lits = clauses.iter().flatten();
    let Some(&open) = lits.find(|&lit| !values.contains(lit) && !values.contains(&-lit)) else {
        return 1;
    };
    let with = |lit| extensions(clauses, values.iter().copied().chain([lit]).collect());
    with(open) + with(-open)
}

pub fn assignments(vars: &[i32]) -> impl Iterator<Item = Values> {
    let both = vars.iter().map(|&var| [var, -var]);
    both.multi_cartesian_product().map(Values::from_iter)
}

/// Asserts that the clauses have the models of `holds` on `vars`, each once, and if `is_consistent`
/// that propagation finds all that follows from a sample of partial assignments.
#[track_caller]
pub fn assert_encodes(
    clauses: &Clauses,
    vars: &[i32],
    holds: &dyn Fn(&Values) -> bool,
    is_consistent: bool,
) {
    let mut models = Vec::new();
    for values in assignments(vars) {
        let expected = holds(&values);
        assert_eq!(
            extensions(clauses, values.clone()),
            usize::from(expected),
            "under {values:?}: {clauses:?}"
        );
        models.extend(expected.then_some(values));
    }
    let mut rng = fastrand::Rng::with_seed(models.len() as u64);
    for round in (0..40).filter(|_| is_consistent) {
        let chosen = rng.choose_multiple(vars, round % (vars.len() + 1));
        let given: Values = chosen
            .iter()
            .map(|&&var| if rng.bool() { var } else { -var })
            .collect();
        let left = models.iter().filter(|model| model.is_superset(&given));
        let implied = left.cloned().reduce(|a, b| &a & &b);
        let found = propagate(clauses, given.clone()).map(|all| {
            all.into_iter()
                .filter(|lit| vars.contains(&lit.abs()))
                .collect()
        });
        assert_eq!(found, implied, "under {given:?}: {clauses:?}");
    }
}

pub fn random_lits(count: usize, vars: &[i32], rng: &mut fastrand::Rng) -> Vec<i32> {
    (0..count)
        .map(|_| vars[rng.usize(..vars.len())] * [1, -1][rng.usize(..2)])
        .collect()
}
