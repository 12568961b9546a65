//! The text form of if-then-else graphs.

use fastrand::Rng;
use itertools::Itertools;

use crate::common::longedge;
use crate::oracle::*;

pub struct RandomGraph {
    pub text: String,
    pub table: Table,
    /// The first node under the root whose condition shares a variable with a branch.
    fault: Option<usize>,
}

#[derive(Clone)]
struct Node {
    name: String,
    table: Table,
    vars: usize,
    fault: Option<usize>,
}

pub fn random_graph(rng: &mut Rng, vars: usize, partitioned: bool) -> RandomGraph {
    let leaf = |name: String, vars_under, value: &dyn Fn(usize) -> bool| Node {
        name,
        table: (0..1 << vars).map(value).collect(),
        vars: vars_under,
        fault: None,
    };
    let mut nodes = [false, true]
        .map(|value| leaf(value.to_string(), 0, &|_| value))
        .to_vec();
    for var in 1..=vars as i32 {
        nodes.push(leaf(format!("x{var}"), 1 << var, &|row| holds(var, row)));
        nodes.push(leaf(format!("!x{var}"), 1 << var, &|row| holds(-var, row)));
    }
    let mut text = format!("longedge-ite 1\nvars {vars}\n");
    for number in 0..rng.usize(..40) {
        let [i, t, e] = [(); 3].map(|()| &nodes[rng.usize(..nodes.len())]);
        let overlaps = i.vars & (t.vars | e.vars) != 0;
        if !(overlaps && partitioned) {
            text += &format!("n{number} = ite {} {} {}\n", i.name, t.name, e.name);
            let table = (0..1 << vars)
                .map(|row| {
                    if i.table[row] {
                        t.table[row]
                    } else {
                        e.table[row]
                    }
                })
                .collect();
            let fault = [i.fault, t.fault, e.fault, overlaps.then_some(number)]
                .into_iter()
                .flatten()
                .min();
            nodes.push(Node {
                name: format!("n{number}"),
                table,
                vars: i.vars | t.vars | e.vars,
                fault,
            });
        }
    }
    let Node {
        name, table, fault, ..
    } = nodes.pop().unwrap();
    RandomGraph {
        text: format!("{text}root {name}\n"),
        table,
        fault,
    }
}

#[test]
fn graphs_agree_with_their_truth_tables_and_the_first_overlap_is_named() {
    let mut rng = Rng::with_seed(1);
    for round in 0..400 {
        let vars = rng.usize(1..=7);
        let RandomGraph { text, table, fault } = random_graph(&mut rng, vars, round % 2 == 0);
        let problem = read(&text);
        assert_is(&problem, &table, &in_random_order(&mut rng, vars), &text);
        match fault {
            Some(number) => assert!(
                problem.warnings()[0].contains(&format!("node `n{number}` has")),
                "{text}"
            ),
            None => assert!(problem.warnings().is_empty(), "{text}"),
        }
    }
}

/// The parity of x1 to x`vars` as an ordered graph, whose last nodes are `odd1` and `even1`.
fn parity(vars: usize) -> String {
    let level = |var: usize| {
        let [odd, even] = if var == vars {
            ["false".into(), "true".into()]
        } else {
            [format!("odd{}", var + 1), format!("even{}", var + 1)]
        };
        format!("odd{var} = ite x{var} {even} {odd}\neven{var} = ite x{var} {odd} {even}\n")
    };
    format!(
        "longedge-ite 1\nvars {vars}\n{}",
        (1..=vars).rev().map(level).join("")
    )
}

#[test]
fn a_deep_graph_is_counted_without_a_bdd() {
    let count = longedge(
        &["count", "--max-nodes", "1"],
        parity(50_000) + "root odd1\n",
    )
    .expect(0);
    assert_eq!(
        count.trim(),
        (num_bigint::BigUint::from(1u8) << 49_999usize).to_string()
    );
}

#[test]
fn an_overlap_is_found_among_hundreds_of_variables_and_is_an_error_under_strict() {
    let text = parity(700) + "top = ite x600 odd1 false\nroot top\n";
    longedge(&["count", "--strict"], text).expect_error(
        1,
        ":1403: the graph is not variable-partitioned: node `top` has `x600`",
    );
}

#[test]
fn names_and_weights_are_carried_over() {
    let text = "# rain or snow\nlongedge-ite 1\nvars rain snow\n# p weight 1 0.5 0\n# p weight -1 0.25 0\nwet = ite rain true snow\nroot wet\n";
    assert!(
        longedge(&["encode"], text)
            .expect(0)
            .contains("c 1 rain\nc 2 snow\n")
    );
    assert_eq!(
        longedge(&["count", "--max-nodes", "1"], text).expect(0),
        "5/4\n"
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (body, message) in [
        (
            "2\nroot true",
            "input:1: this longedge reads ITE graphs of version 1, not `2`",
        ),
        (
            "1\nvars a\nf = ite a f false\nroot f",
            "input:3: `f` is neither",
        ),
        ("1\nvars 2\nroot x3", "input:3: `x3` is neither"),
        ("1\nvars a a\nroot a", "input:2: `a` is defined already"),
        (
            "1\nvars 2\nx1 = ite x2 true false",
            "input:3: `x1` is defined already",
        ),
        ("1\nvars a\nf = ite a true", "input:3: expected"),
        ("1\nvars a\nf = ite a true false", "may be cut off"),
        (
            "1\nroot true\nvars a",
            "input:3: `root` must be the last line",
        ),
        ("1\nvars 1000000000000\nroot true", "input:2: at most"),
    ] {
        let error = try_read(&format!("longedge-ite {body}\n"), None)
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{body:?} gave {error:?}");
    }
}
