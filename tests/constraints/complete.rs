//! The complete encoding is propagation complete, added variables included.

use std::collections::HashSet;

use fastrand::Rng;
use itertools::Itertools;
use longedge::encode::{self, Encoding};
use longedge::{Cnf, Problem, compile};

use crate::oracle::*;

fn encoded(problem: &Problem, encoding: Encoding) -> Cnf {
    let mut options = encode::Options::default();
    options.encoding = encoding;
    options.compile.order = Some(compile::Order::Input);
    encode::encode(problem, &options).unwrap().cnf().clone()
}

/// Whether propagation finds every implied literal under every partial assignment.
///
/// What propagation finds depends only on the closure of an assignment, so this visits each
/// closure once, and adds each open literal to it. That is exhaustive.
fn is_propagation_complete(cnf: &Cnf) -> bool {
    let (clauses, vars) = (clauses_of(cnf), cnf.var_count());
    let models = all_models(&clauses, vars, &[]);
    let (mut seen, mut pending) = (HashSet::new(), vec![Vec::new()]);
    while let Some(assumed) = pending.pop() {
        let has = |model: &&Vec<Option<bool>>| {
            assumed
                .iter()
                .all(|&lit: &i32| model[lit.unsigned_abs() as usize] == Some(lit > 0))
        };
        let common = |a: Vec<Option<bool>>, b: Vec<_>| {
            a.into_iter()
                .zip(b)
                .map(|(a, b)| a.filter(|_| a == b))
                .collect()
        };
        let implied = models.iter().filter(has).cloned().reduce(common);
        if propagate(&clauses, vars, &assumed) != implied {
            return false;
        }
        if let Some(closure) = implied.filter(|closure| seen.insert(closure.clone())) {
            let open = (1..=vars as i32).filter(|&var| closure[var as usize].is_none());
            pending.extend(
                open.flat_map(|var| [var, -var])
                    .map(|lit| [&assumed[..], &[lit]].concat()),
            );
        }
    }
    true
}

#[track_caller]
fn assert_complete(problem: &Problem, table: &Table) {
    let cnf = encoded(problem, Encoding::Complete);
    assert_encodes(&cnf, table, &format!("{table:?}"));
    assert!(is_propagation_complete(&cnf), "{table:?}");
}

fn problem_of(table: &Table) -> Problem {
    read(&dimacs(&clauses_for(table), table.len().ilog2() as usize))
}

#[test]
fn all_functions_of_three_variables() {
    (0..256)
        .map(|bits| values(bits, 8))
        .for_each(|table| assert_complete(&problem_of(&table), &table));
}

#[test]
fn random_functions_of_four_and_five_variables_where_compact_is_not() {
    let mut rng = Rng::with_seed(1);
    let tables = (0..120)
        .map(|round| {
            (0..if round < 110 { 16 } else { 32 })
                .map(|_| rng.u8(..5) < 2)
                .collect_vec()
        })
        .collect_vec();
    tables
        .iter()
        .for_each(|table| assert_complete(&problem_of(table), table));
    assert!(
        tables
            .iter()
            .any(|table| !is_propagation_complete(&encoded(&problem_of(table), Encoding::Compact)))
    );
}

/// Wide levels and many spans make trees of sums, which only larger functions have.
#[test]
fn random_descents_through_larger_functions() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..25 {
        let cubes: Clauses = (0..9)
            .map(|_| {
                (0..rng.usize(3..=5))
                    .map(|_| random_lit(&mut rng, 9))
                    .collect()
            })
            .collect();
        let table: Table = table_of(&cubes, 9)
            .into_iter()
            .map(|value| !value)
            .collect();
        let cnf = encoded(&problem_of(&table), Encoding::Complete);
        let (clauses, vars) = (clauses_of(&cnf), cnf.var_count());
        let models = all_models(&clauses, vars, &[]);
        assert_eq!(models.len(), crate::oracle::models(&table));
        for _ in 0..60 {
            let (mut assumed, mut left) = (Vec::new(), models.iter().collect_vec());
            loop {
                let open = (1..=vars)
                    .filter(|&var| !left.iter().map(|model| model[var]).all_equal())
                    .collect_vec();
                let values = propagate(&clauses, vars, &assumed).unwrap();
                assert_eq!(
                    (1..=vars)
                        .filter(|&var| values[var].is_none())
                        .collect_vec(),
                    open,
                    "{cubes:?} {assumed:?}"
                );
                let Some(var) = rng.choice(open) else { break };
                let value = rng.u8(..3) == 0;
                assumed.push(if value { var as i32 } else { -(var as i32) });
                left.retain(|model| model[var] == Some(value));
            }
        }
    }
}

#[test]
fn a_long_clause_takes_near_linear_room() {
    // Its 4,096 nodes have eight million jumps over a level between them.
    let cnf = encoded(
        &read(&dimacs(&vec![(1..=4096).collect()], 4096)),
        Encoding::Complete,
    );
    assert!(cnf.literal_count() < 4096 * 100, "{}", cnf.literal_count());
}
