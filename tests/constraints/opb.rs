//! Linear OPB: the reader, the interval method and the adder.

use fastrand::Rng;
use itertools::Itertools;
use longedge::format::Format;
use longedge::{compile, encode};
use num_bigint::BigInt;

use crate::common::longedge;
use crate::oracle::*;

/// Constraints as text, and their truth table. `scale` pushes the numbers past machine words.
fn random_opb(rng: &mut Rng, vars: usize, scale: &BigInt) -> (String, Table) {
    let (mut lines, mut table) = (Vec::new(), vec![true; 1 << vars]);
    let mut terms: Vec<(BigInt, i32)> = Vec::new();
    for _ in 0..rng.usize(1..=3) {
        // Now and then the same sum gets a second bound.
        if terms.is_empty() || rng.bool() {
            let most = [1, 3, 20][rng.usize(..3)];
            let len = rng.usize(1..=vars + 2);
            let mut term = || {
                (
                    rng.i32(-most..=most) * scale + rng.i32(0..=most / 3),
                    random_lit(rng, vars),
                )
            };
            terms = (0..len).map(|_| term()).collect();
        }
        let sum = |row| {
            terms
                .iter()
                .filter(|&&(_, lit)| holds(lit, row))
                .map(|(a, _)| a)
                .sum::<BigInt>()
        };
        let bound = sum(rng.usize(..1 << vars)) + [0, 0, 1, -1][rng.usize(..4)];
        let relation = [">=", "<=", "=", ">", "<"][rng.usize(..5)];
        for (row, value) in table.iter_mut().enumerate() {
            *value &= relation.contains(["<", "=", ">"][(sum(row).cmp(&bound) as i8 + 1) as usize]);
        }
        let sum = terms
            .iter()
            .map(|(a, lit)| format!("{a:+} {}x{}", if *lit < 0 { "~" } else { "" }, lit.abs()))
            .join(" ");
        lines.push(format!("{sum} {relation} {bound} ;\n"));
    }
    (
        format!(
            "* #variable= {vars} #constraint= {}\n{}",
            lines.len(),
            lines.concat()
        ),
        table,
    )
}

#[test]
fn bdds_and_adders_agree_with_arithmetic() {
    let mut rng = Rng::with_seed(1);
    for round in 0..500 {
        let bits = [0, 0, 0, 0, 0, 0, 0, 53, 56, 70][round % 10];
        let vars = rng.usize(1..=if bits == 0 { 6 } else { 4 });
        let (text, table) = random_opb(&mut rng, vars, &(BigInt::from(1) << bits));
        assert_is(
            &read(&text),
            &table,
            &in_random_order(&mut rng, vars),
            &text,
        );
    }
}

#[test]
fn the_work_follows_the_bdd_and_not_the_coefficients() {
    // All 2^200 sums differ, yet this says only that at least 100 variables hold.
    let big: BigInt = BigInt::from(1) << 300usize;
    let sum = (0..200usize)
        .map(|var| format!("+{} x{}", big.clone() + (BigInt::from(1) << var), var + 1))
        .join(" ");
    let diagram = compile::diagram(
        &read(&format!("{sum} >= {} ;", big * 100)),
        &compile::Options::default(),
    )
    .unwrap();
    assert_eq!(diagram.node_count(), 100 * 101);
}

#[test]
fn a_long_constraint_does_not_overflow_the_stack() {
    let sum = (1..=60_000).map(|var| format!("+1 x{var}")).join(" ");
    assert_eq!(
        longedge(&["count", "--order", "input"], format!("{sum} = 1 ;\n")).expect(0),
        "60000\n"
    );
}

#[test]
fn an_equation_with_many_sums_and_no_solution_stops_at_the_budget() {
    let mut rng = Rng::with_seed(2);
    let sum = (1..=70)
        .map(|var| format!("+{} x{var}", rng.u128(1 << 99..1 << 100)))
        .join(" ");
    let text = format!("{sum} = {} ;\n", 26u128 << 100);
    longedge(&["compile", "--max-nodes", "10000"], text).expect_error(4, "--max-nodes");
}

#[test]
fn a_constraint_past_the_budget_becomes_an_adder_and_the_output_says_so() {
    let text = "+3 x1 +5 x2 +7 x3 +9 x4 +11 x5 +13 x6 >= 24 ;\n";
    let sum = |row| {
        (1..=6)
            .filter(|&var| holds(var, row))
            .map(|var| 2 * var + 1)
            .sum::<i32>()
    };
    let mut options = encode::Options::default();
    options.compile.max_nodes = Some(2);
    let encoded = encode::encode(&read(text), &options).unwrap();
    assert_encodes(
        encoded.cnf(),
        &(0..64).map(|row| sum(row) >= 24).collect(),
        text,
    );
    assert!(
        longedge(&["encode", "--max-nodes", "2"], text)
            .expect(0)
            .contains("adder")
    );
    assert!(!longedge(&["encode"], text).expect(0).contains("adder"));
}

#[test]
fn spellings_of_one_constraint_read_alike() {
    let table: Table = (0..8)
        .map(|row| holds(1, row) && (holds(2, row) || holds(-3, row)))
        .collect();
    for text in [
        "+2 x1 +1 x2 +1 ~x3 >= 3 ;",
        "+2*x1 +1*x2 -1*x3 >= +2;",
        "2x1 + x2 - x3 > 1;",
        "-2 X1 -1 X2 +1 X3 ≤ -2 ;",
        "* comment\r\n@first +2 x1\r\n* inside\r\n  +1 x2 + -1 x3\r\n>= 2 ; * after",
        "+2 a +1 b[0] -1 c_1 >= 2 ;",
        "min: +1 x1 x2 ;\n+1 x1 = 1 ; +1 x2 -1 x3 >= 0 ;",
    ] {
        assert_is(&read(text), &table, &compile::Options::default(), text);
    }
}

#[test]
fn variables_keep_their_numbers_and_other_names_follow() {
    let output = longedge(&["encode"], "+1 extra +1 x3 >= 2 ;\n").expect(0);
    assert!(
        output.ends_with("c 4 extra\np cnf 4 2\n3 0\n4 0\n"),
        "{output}"
    );
}

#[test]
fn an_objective_is_ignored_with_a_warning_but_its_variables_count() {
    let run = longedge(&["count"], "min: +1 x3 ;\n+1 x1 +1 x2 >= 1 ;\n");
    assert!(
        run.stderr.contains("line 1: the objective is ignored"),
        "{}",
        run.stderr
    );
    assert_eq!(run.expect(0), "6\n");
}

#[test]
fn projections_and_weights_are_honoured() {
    for (opening, count) in [
        ("preserved: x1 x2 ;", "3"),
        ("* ind 1 0", "2"),
        ("* w 1 0.25\n* w -1 0.75", "3/2"),
    ] {
        assert_eq!(
            longedge(&["count"], format!("{opening}\n+1 x1 +1 x2 +1 x3 >= 2 ;\n"))
                .expect(0)
                .trim(),
            count
        );
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, message) in [
        (
            "+1 x1 >= 1 ;\n+1 x1 x2 >= 1 ;",
            "input:2: `x2` makes a product",
        ),
        (
            "+1 x1 >= 1 ;\n+1 x2 >= 1\n",
            "input:2: expected the `;` that ends a statement: the file may be cut off",
        ),
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", "input:1: expected the `;`"),
        ("+1.5 x1 >= 1 ;", "input:1: `1.5` is not an integer"),
        (
            "+1 x1 >= 1e3 ;",
            "input:1: expected an integer, found `1e3`",
        ),
        ("+1 x1 +2 >= 1 ;", "expected a variable, found `>=`"),
        ("+1 x1 <> 1 ;", "found `>`"),
        ("min: +1 x1\n+1 x1 >= 1 ;", "input:1: expected the `;`"),
        ("soft: 3 ;\n[2] +1 x1 >= 1 ;", "WBO"),
        (
            "* #variable= 2 #constraint= 2\n+1 x1 >= 1 ;",
            "may be cut off",
        ),
        (
            "* #variable= 1000000000000 #constraint= 1\n+1 x1 >= 1 ;",
            "the limit is",
        ),
        ("+1 x99999999999999999999999 >= 1 ;", "past the limit"),
        ("* p show 5 0\n+1 x1 >= 1 ;", "input:1: found variable 5"),
        ("* nothing\n", "no constraint"),
    ] {
        let error = try_read(text, Some(Format::Opb)).unwrap_err().to_string();
        assert!(error.contains(message), "{text:?} gave {error:?}");
    }
}

#[test]
fn strict_and_relaxed_move_the_line_between_warning_and_error() {
    let (more, fewer) = (
        "* #variable= 1 #constraint= 1\n+1 x2 >= 1 ;\n",
        "* #variable= 1 #constraint= 2\n+1 x1 >= 1 ;\n",
    );
    assert_eq!(longedge(&["count"], more).expect(0), "2\n");
    longedge(&["count", "--strict"], more).expect_error(1, "declares 1 variables");
    assert_eq!(longedge(&["count", "--relaxed"], fewer).expect(0), "1\n");
}
