//! The three guarantees, by brute force.

use std::collections::BTreeMap;

use fastrand::Rng;
use longedge::compile::Order;
use longedge::encode::{Encoded, Encoding};
use longedge::format::write_map;

use crate::oracle::*;

fn functions_of_three() -> impl Iterator<Item = Vec<bool>> {
    (0..256).map(|bits| row(bits, 8))
}

fn encode_table(table: &[bool], encoding: Encoding, order: Order) -> Encoded {
    encoded(
        &problem(&clauses_of_table(table), table.len().ilog2() as usize),
        encoding,
        order,
    )
}

fn judge(table: &[bool], encoding: Encoding, order: Order) -> Guarantees {
    let encoded = encode_table(table, encoding, order);
    guarantees(&numbers(encoded.cnf()), encoded.cnf().var_count(), table)
}

#[test]
fn hold_for_every_function_of_three_variables() {
    for table in functions_of_three() {
        for (encoding, order) in itertools::iproduct!(
            [Encoding::Plain, Encoding::Compact],
            [Order::Input, Order::Auto]
        ) {
            assert_eq!(judge(&table, encoding, order), ALL, "{encoding} {table:?}");
        }
    }
}

#[test]
fn hold_for_random_functions_in_random_orders_with_unused_variables() {
    let mut rng = Rng::with_seed(1);
    for vars in [(0, 4), (1, 8), (4, 100), (5, 100), (6, 50), (7, 12), (8, 4)]
        .into_iter()
        .flat_map(|(vars, n)| vec![vars; n])
    {
        let used = rng.usize(..1 << vars) | rng.usize(..1 << vars) | rng.usize(..1 << vars);
        let density = [0.0, 0.05, 0.2, 0.5, 0.5, 0.8, 0.95, 1.0][rng.usize(..8)];
        let mut values: Vec<bool> = (0..1 << vars).map(|_| rng.f64() < density).collect();
        // Few clauses give long edges, which random tables seldom have.
        if vars > 1 && rng.bool() {
            values = table_of(&random_clauses(&mut rng, vars, vars, 2..=3), vars);
        }
        let table: Vec<bool> = (0..1 << vars).map(|r| values[r & used]).collect();
        for encoding in [Encoding::Plain, Encoding::Compact] {
            let order = if rng.usize(..4) == 0 {
                Order::Auto
            } else {
                Order::Given(random_order(&mut rng, vars))
            };
            assert_eq!(
                judge(&table, encoding, order.clone()),
                ALL,
                "{encoding} {order:?} {table:?}"
            );
        }
    }
}

#[test]
fn tseitin_keeps_models_and_count_but_not_consistency() {
    let found: Vec<_> = functions_of_three()
        .map(|table| judge(&table, Encoding::Tseitin, Order::Input))
        .collect();
    assert!(
        found
            .iter()
            .all(|found| found.same_models && found.same_count)
    );
    assert!(found.iter().any(|found| !found.consistent));
}

/// The kind of each added variable, from the map file.
fn kinds(encoded: &Encoded) -> BTreeMap<i32, String> {
    let mut map = Vec::new();
    write_map(&mut map, encoded).unwrap();
    let lines = str::from_utf8(&map)
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| line.split(' ').collect::<Vec<_>>());
    lines
        .map(|words| (words[0].parse().unwrap(), words[1].replace("sink", "node")))
        .collect()
}

#[test]
fn each_rule_of_plain_is_needed() {
    // A rule shows by what its one negative added variable, or its lack of one, implies.
    let rule = |clause: &[i32], kinds: &BTreeMap<i32, String>| {
        let count = |kind: &str, sign: i32| {
            clause
                .iter()
                .filter(|&&lit| kinds.get(&(lit * sign)).is_some_and(|k| k == kind))
                .count()
        };
        match (
            count("node", -1),
            count("node", 1),
            count("edge", -1),
            count("edge", 1),
        ) {
            (1, 2, 0, 0) => 2,
            (1, 0, 0, 1..) => 5,
            (0, 0, 0, _) => 6,
            _ => 0,
        }
    };
    for (removed, keeps_count) in [(2, true), (5, false), (6, true)] {
        let without = |table: Vec<bool>| {
            let encoded = encode_table(&table, Encoding::Plain, Order::Input);
            let (mut clauses, kinds) = (numbers(encoded.cnf()), kinds(&encoded));
            clauses.retain(|clause| kinds.is_empty() || rule(clause, &kinds) != removed);
            guarantees(&clauses, encoded.cnf().var_count(), &table)
        };
        let found: Vec<_> = functions_of_three().map(without).collect();
        assert!(
            found.iter().all(|found| found.same_models),
            "rule {removed}"
        );
        assert_eq!(
            found.iter().all(|found| found.same_count),
            keeps_count,
            "rule {removed}"
        );
        assert!(
            found.iter().any(|found| !found.consistent),
            "rule {removed}"
        );
    }
}

#[test]
fn a_long_clause_encodes_in_near_linear_size() {
    let encoded = encoded(
        &problem(&vec![(1..=20_000).collect()], 20_000),
        Encoding::Compact,
        Order::Auto,
    );
    assert!(encoded.is_whole());
    assert_eq!(encoded.node_count(), 20_000);
    assert!(encoded.cnf().literal_count() < 2_000_000);
}

#[test]
fn constants_are_written_as_the_rules_say() {
    for &encoding in Encoding::ALL {
        let clauses = |table: &[bool]| numbers(encode_table(table, encoding, Order::Auto).cnf());
        assert_eq!(clauses(&[true; 4]), Clauses::new());
        assert_eq!(clauses(&[false; 4]), [[1], [-1]]);
        assert_eq!(clauses(&[false]), [[0; 0]]);
    }
}
