//! The LRAT checker rejects damaged proofs, and the DRAT formats say what the LRAT says.

use fastrand::Rng;
use itertools::Itertools;
use longedge::proof::Format;

use crate::families::{pigeons, random_stars, tseitin};
use crate::lrat::refutes;
use crate::oracle::{Clause, solve_with_proof};

fn proof_of(clauses: &[Clause], format: Format) -> Vec<u8> {
    solve_with_proof(clauses, &Default::default(), format).1
}

#[test]
fn each_rule_is_enforced() {
    let formula = [vec![1, 2], vec![-1, 2], vec![1, -2], vec![-1, -2]];
    let check = |proof: &str| refutes(&formula, proof.as_bytes());
    assert_eq!(check("5 2 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"), Ok(2));
    assert_eq!(
        check("5 3 1 0 0\n6 -3 2 0 -5 1 0\n7 2 0 1 2 0\n8 0 7 3 4 0\n"),
        Ok(4)
    );
    for (proof, fault) in [
        ("5 2 0 1 2 0\n", "no empty clause"),
        ("5 0 0\n", "no conflict"),
        ("5 0 1 2 0\n", "not unit"),
        ("5 2 0 3 1 2 0\n", "not unit"),
        ("5 2 0 1 0\n", "cases are missing"),
        ("4 2 0 1 2 0\n", "not new"),
        ("4 d 1 0\n5 2 0 1 2 0\n", "no such clause"),
        ("5 2 0 1 2\n", "malformed"),
        ("5 3 0 0\n6 -3 0 0\n", "cases are missing"),
        ("5 3 0 0\n6 -3 0 -5 0\n", "no conflict in a case"),
        ("5 3 1 0 0\n6 3 0 0\n7 -3 -1 0 -5 -5 0\n", "repeated"),
    ] {
        assert!(
            check(proof).is_err_and(|said| said.contains(fault)),
            "{proof}: {:?}",
            check(proof)
        );
    }
}

#[test]
fn no_proof_survives_a_change_that_makes_the_formula_satisfiable() {
    for clauses in [
        pigeons(4, 3),
        tseitin(&random_stars(5, &mut Rng::with_seed(1)), true),
    ] {
        let proof = proof_of(&clauses, Format::Lrat);
        assert!(refutes(&clauses, &proof[..]).is_ok());
        // Both are minimally unsatisfiable, so a way out of any one clause gives a model.
        for index in 0..clauses.len() {
            let mut weakened = clauses.clone();
            weakened[index].push(1_000_000);
            assert!(refutes(&weakened, &proof[..]).is_err(), "clause {index}");
        }
    }
}

#[test]
fn a_damaged_step_is_rejected() {
    let clauses = pigeons(4, 3);
    let proof = String::from_utf8(proof_of(&clauses, Format::Lrat)).unwrap();
    let lines = proof
        .lines()
        .map(|line| line.split(' ').collect_vec())
        .collect_vec();
    let has_hints = |&at: &usize| {
        lines[at][1] != "d" && !lines[at][lines[at].len() - 2].starts_with(['0', '-'])
    };
    let steps = (0..lines.len()).filter(has_hints).step_by(7).collect_vec();
    assert!(steps.len() > 20);
    for at in steps {
        let (mut no_conflict, mut no_step) = (lines.clone(), lines.clone());
        no_conflict[at].remove(lines[at].len() - 2);
        no_step.remove(at);
        for damaged in [no_conflict, no_step] {
            let damaged = damaged.iter().map(|line| line.join(" ")).join("\n");
            assert!(
                refutes(&clauses, damaged.as_bytes()).is_err(),
                "line {}",
                at + 1
            );
        }
    }
}

#[test]
fn drat_has_the_clauses_of_lrat_in_text_and_in_binary() {
    let clauses = pigeons(5, 4);
    let [lrat, text] = [Format::Lrat, Format::Drat]
        .map(|format| String::from_utf8(proof_of(&clauses, format)).unwrap());
    let added = lrat.lines().filter(|line| !line.contains('d'));
    let added = added.map(|line| {
        line.split(' ')
            .skip(1)
            .take_while_inclusive(|&word| word != "0")
            .join(" ")
    });
    assert!(added.eq(text.lines().filter(|line| !line.starts_with('d'))));

    let mut decoded = String::new();
    for step in proof_of(&clauses, Format::BinaryDrat).split_inclusive(|&byte| byte == 0) {
        let numbers = step[1..].split_inclusive(|&byte| byte < 0x80).map(|bytes| {
            let code = bytes
                .iter()
                .rev()
                .fold(0, |code, &byte| code << 7 | i64::from(byte & 0x7F));
            if code % 2 == 0 { code / 2 } else { -(code / 2) }
        });
        decoded += &format!(
            "{}{}\n",
            if step[0] == b'd' { "d " } else { "" },
            numbers.format(" ")
        );
    }
    assert_eq!(decoded, text);
}
