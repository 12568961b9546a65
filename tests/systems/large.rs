//! Systems that are deep, wide or badly ordered, with answers that are known by construction.

use itertools::Itertools;
use longedge::compile::Options;
use longedge::system::{System, Verdict};
use num_bigint::BigUint;

use crate::{model, system};

fn declared(prefix: &str, count: usize) -> String {
    (0..count)
        .map(|bit| format!("VAR {prefix}{bit} : boolean;\n"))
        .collect()
}

/// A counter from 0, with b0 its lowest bit. It stays put once `stop` holds.
fn counter(width: usize, stop: &str) -> String {
    let bit = |bit| {
        format!(
            "INIT !b{bit} DEFINE c{} := c{bit} & b{bit}; ASSIGN next(b{bit}) := b{bit} xor c{bit};\n",
            bit + 1
        )
    };
    format!(
        "MODULE main {} DEFINE c0 := !({stop});\n{}",
        declared("b", width),
        (0..width).map(bit).join("")
    )
}

#[test]
fn a_wide_counter_does_not_take_a_round_per_state() {
    let model = model(&counter(48, "b47 & b3"));
    let mut system = system(&model);
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), ((1u64 << 47) + 9).into());
    for (text, holds) in [
        ("AG !(b47 & b46)", true),
        ("AF b47", true),
        ("E [!b40 U b47]", false),
        ("EG !b46", false),
        ("EF AG b3", true),
    ] {
        assert_eq!(
            system.check(&model.formula(text).unwrap()).unwrap() == Verdict::Holds,
            holds,
            "{text}"
        );
    }
    // Only the states that stop before they set b46.
    let states = system
        .satisfying(&model.formula("EG !b46").unwrap())
        .unwrap();
    assert_eq!(system.count(&states), (1u64 << 46).into());
}

#[test]
fn a_long_path_is_still_found_step_by_step() {
    let model = model(&counter(15, "FALSE"));
    let mut system = system(&model);
    let goal = system
        .satisfying(&model.formula("b14 & b0").unwrap())
        .unwrap();
    let path = system.shortest_path(&goal).unwrap().unwrap();
    let values = path
        .into_iter()
        .map(|state| crate::number(&state.into_iter().rev().collect_vec()));
    assert!(values.eq(0..=(1 << 14) + 1));
}

#[test]
fn a_relation_too_large_for_one_bdd_is_used_in_parts() {
    // In this order the whole relation of a register that reverses itself has 2^40 nodes.
    let rule = |bit| {
        format!(
            "ASSIGN init(b{bit}) := {}; next(b{bit}) := b{};\n",
            u8::from(bit < 3),
            39 - bit
        )
    };
    let model = model(&format!(
        "MODULE main {}{}",
        declared("b", 40),
        (0..40).map(rule).join("")
    ));
    let mut options = Options::default();
    (options.order, options.max_nodes) = (Some(longedge::compile::Order::Input), Some(1 << 20));
    let mut system = System::new(&model, &options).unwrap();
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), 2u8.into());
    assert_eq!(
        system
            .check(&model.formula("b0 & AX (b39 & !b0 & AX b2)").unwrap())
            .unwrap(),
        Verdict::Holds
    );
}

#[test]
fn registers_that_are_declared_apart_are_brought_together() {
    let rule = |bit| {
        format!("INIT a{bit} = b{bit} ASSIGN next(a{bit}) := !b{bit}; next(b{bit}) := !a{bit};\n")
    };
    let model = model(&format!(
        "MODULE main {}{}{}",
        declared("a", 40),
        declared("b", 40),
        (0..40).map(rule).join("")
    ));
    let mut options = Options::default();
    options.max_nodes = Some(1 << 20);
    let mut system = System::new(&model, &options).unwrap();
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), BigUint::from(2u8).pow(40));
}

#[test]
fn sifting_mends_an_order_that_only_the_reachable_states_show_to_be_bad() {
    // At count i, one coin is loaded into both x_i and y_i. No expression names the two together.
    let rule = |index: usize| {
        let selected = (0..5)
            .map(|bit| format!("b{bit} = {}", index >> bit & 1))
            .join(" & ");
        ["x", "y"]
            .map(|name| {
                format!("INIT !{name}{index} ASSIGN next({name}{index}) := {selected} ? coin : {name}{index};\n")
            })
            .concat()
    };
    let registers = declared("x", 24) + &declared("y", 24) + &(0..24).map(rule).join("");
    let model = model(&format!(
        "{} VAR coin : boolean; {registers}",
        counter(5, "FALSE")
    ));
    let mut options = Options::default();
    options.max_nodes = Some(1 << 21);
    let mut system = System::new(&model, &options).unwrap();
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), (1u64 << (5 + 1 + 24)).into());
    assert_eq!(
        system
            .check(&model.formula("AG (x3 = y3 & EF (x0 & !y23))").unwrap())
            .unwrap(),
        Verdict::Holds
    );
}

#[test]
fn wide_integers_that_meet_are_interleaved() {
    let model = model(
        "MODULE main VAR x : 0..999999999; y : 0..999999999; z : 0..1999999998;
         INIT x < y ASSIGN next(x) := y; next(y) := x; z := x + y;",
    );
    let mut options = Options::default();
    options.max_nodes = Some(1 << 17);
    let mut system = System::new(&model, &options).unwrap();
    let reachable = system.reachable_states().unwrap();
    assert_eq!(
        system.count(&reachable),
        (999_999_999u64 * 1_000_000_000).into()
    );
}

#[test]
fn an_index_is_put_before_its_array() {
    let model = model(
        "MODULE main VAR a : array 0..5 of array 0..4 of 0..7; i : 0..5; j : 0..4;
         INVAR a[i][j] = 7 - a[5 - i][j]",
    );
    let mut options = Options::default();
    options.max_nodes = Some(1 << 16);
    let system = System::new(&model, &options).unwrap();
    assert_eq!(
        system.count(&system.all_states()),
        BigUint::from(8u8).pow(29) * 30u8
    );
}

#[test]
fn deep_arithmetic_sets_and_selectors_fit_a_small_stack() {
    const DEPTH: usize = 20_000;
    let difference = " - 1".repeat(DEPTH);
    let choices = "n = 3 ? 0 : ".repeat(DEPTH);
    let (open, close) = ("{1, ".repeat(DEPTH), "}".repeat(DEPTH));
    let selves = ".me".repeat(DEPTH);
    let model = model(&format!(
        "MODULE main VAR n : 0..9; DEFINE me := self; d := n{difference};
         INIT self{selves}.n = 3 TRANS next(d) != d ASSIGN next(n) := {choices} {open} 2 {close};"
    ));
    let mut system = system(&model);
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), 4u8.into());
}

#[test]
fn long_chains_and_deep_formulas_fit_a_small_stack() {
    const DEPTH: usize = 20_000;
    let chain = (0..DEPTH)
        .map(|index| format!("d{index} := !d{};\n", index + 1))
        .join("");
    let start = (0..DEPTH).map(|bit| format!("v{bit}")).join(" & ");
    let model = model(&format!(
        "MODULE main {} DEFINE {chain} d{DEPTH} := v0; INIT {start} TRANS next(d0) = d0",
        declared("v", DEPTH)
    ));
    let mut system = system(&model);
    let reachable = system.reachable_states().unwrap();
    assert_eq!(system.count(&reachable), BigUint::from(1u8) << (DEPTH - 1));
    assert_eq!(
        system
            .check(&model.formula(&("AX ".repeat(DEPTH) + "d0")).unwrap())
            .unwrap(),
        Verdict::Holds
    );
}
