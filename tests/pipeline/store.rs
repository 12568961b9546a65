//! The store's operations against truth tables.

use fastrand::Rng;
use longedge::bdd::{Bdd, Store};
use longedge::{Limit, Lit, Var};

use crate::oracle::{random_order, row};

const VARS: usize = 6;

/// The truth table as the bits of a word.
fn table(store: &Store, f: &Bdd) -> u64 {
    let diagram = store.diagram(f);
    (0..64)
        .map(|r| u64::from(diagram.holds_under(&row(r, VARS))) << r)
        .sum()
}

fn cofactor(table: u64, var: usize, value: bool) -> u64 {
    (0..64)
        .map(|r| (table >> (r & !(1 << var) | usize::from(value) << var) & 1) << r)
        .sum()
}

#[test]
fn random_operations_agree_with_truth_tables_through_collection_and_sifting() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let mut store = Store::with_order(random_order(&mut rng, VARS));
        let column = |var: usize| (0..64).map(|r| (r >> var & 1) << r).sum::<u64>();
        let mut pool: Vec<(Bdd, u64)> = Vec::new();
        for step in 0..400 {
            let (index, value) = (rng.usize(..VARS), rng.bool());
            let var = Var::from_index(index);
            if step < 12 || step % 8 == 0 {
                pool.push((store.literal(var.positive()).unwrap(), column(index)));
            }
            let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| pool[rng.usize(..pool.len())].clone());
            let (result, expected) = match rng.usize(..10) {
                0 => (store.not(&f), !a),
                1 => (store.and(&f, &g), a & b),
                2 => (store.or(&f, &g), a | b),
                3 => (store.implies(&f, &g), !a | b),
                4 => (store.ite(&f, &g, &h), a & b | !a & c),
                5 => (
                    store.restrict(&f, &[var.lit(value)]),
                    cofactor(a, index, value),
                ),
                6 => (
                    store.exists(&f, &[var]),
                    cofactor(a, index, false) | cofactor(a, index, true),
                ),
                7 => (
                    store.forall(&f, &[var]),
                    cofactor(a, index, false) & cofactor(a, index, true),
                ),
                _ => (store.xor(&f, &g), a ^ b),
            };
            let result = result.unwrap();
            match rng.usize(..20) {
                0 => store.collect_garbage(),
                1 => store.sift().unwrap(),
                2..10 if pool.len() > 12 => drop(pool.swap_remove(rng.usize(..pool.len()))),
                _ => {}
            }
            assert_eq!(table(&store, &result), expected);
            assert!(
                pool.iter()
                    .all(|(other, table)| (*other == result) == (*table == expected))
            );
            let diagram = store.diagram(&result);
            assert_eq!(diagram.count(VARS), expected.count_ones().into());
            let rows = diagram.models(VARS).map(|model| {
                (0..VARS)
                    .map(|var| u32::from(model[var]) << var)
                    .sum::<u32>()
            });
            assert_eq!(rows.map(|r| 1u128 << r).sum::<u128>(), expected.into());
            pool.push((result, expected));
        }
    }
}

/// The first `pairs` variables equal the next `pairs`: exponential unless they are interleaved.
fn equal_halves(store: &mut Store, pairs: usize) -> Result<Bdd, Limit> {
    (0..pairs).try_fold(store.constant(true), |all, at| {
        let (x, y) = (
            store.literal(Var::from_index(at).negative())?,
            store.literal(Var::from_index(pairs + at).positive())?,
        );
        let same = store.xor(&x, &y)?;
        store.and(&all, &same)
    })
}

#[test]
fn sifting_interleaves_equal_halves() {
    let mut store = Store::with_order((0..16).map(Var::from_index));
    let f = equal_halves(&mut store, 8).unwrap();
    assert_eq!(store.diagram(&f).node_count(), 3 * 256 - 3);
    (0..3).for_each(|_| store.sift().unwrap());
    assert_eq!(store.diagram(&f).node_count(), 3 * 8);
    assert_eq!(equal_halves(&mut store, 8), Ok(f));
}

#[test]
fn a_spent_budget_is_an_error_that_leaves_handles_valid() {
    let mut store = Store::with_order((0..24).map(Var::from_index));
    let small = equal_halves(&mut store, 3).unwrap();
    store.set_max_nodes(500);
    assert_eq!(equal_halves(&mut store, 12), Err(Limit::Nodes(500)));
    assert_eq!(equal_halves(&mut store, 3), Ok(small));
}

#[test]
fn deep_diagrams_fit_a_small_stack() {
    const DEPTH: usize = 100_000;
    let deep = || {
        let mut store = Store::new();
        let vars: Vec<Var> = (0..DEPTH).map(Var::from_index).collect();
        let mut clause = |value| {
            store
                .clause(&vars.iter().map(|var| var.lit(value)).collect::<Vec<Lit>>())
                .unwrap()
        };
        let (some, not_all) = (clause(true), clause(false));
        let mixed = store.and(&some, &not_all).unwrap();
        let uniform = store.xor(&some, &not_all).unwrap();
        assert_eq!(store.not(&mixed).unwrap(), uniform);
        assert_eq!(store.ite(&some, &not_all, &mixed).unwrap(), mixed);
        assert!(store.exists(&uniform, &vars).unwrap().is_true());
        assert!(
            store
                .restrict(
                    &mixed,
                    &vars.iter().map(|var| var.positive()).collect::<Vec<_>>()
                )
                .unwrap()
                .is_false()
        );
        assert_eq!(store.diagram(&uniform).count(DEPTH), 2u8.into());
    };
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(deep)
        .unwrap()
        .join()
        .unwrap();
}
