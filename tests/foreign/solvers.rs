//! What solvers print, and what they make of our formulas.

use itertools::Itertools;

use crate::common::{Folder, longedge};

#[test]
fn cadicals_unknown_is_a_verdict() {
    let folder = Folder::new();
    folder
        .run(&["simplify", "--witness", "w"], "1 2 0\n")
        .expect(0);
    assert_eq!(
        folder
            .run(&["extend", "w"], "c limit\nc UNKNOWN\n")
            .expect(0),
        "s UNKNOWN\n"
    );
    folder
        .run(&["extend", "w"], "c UNKNOWN option\n")
        .expect_error(1, "no line such as");
}

#[test]
fn models_are_repeated_by_name() {
    let output = longedge(&["solve", "-e", "sun & !rain"], "").expect(10);
    assert_eq!(output, "s SATISFIABLE\nv 1 -2 0\nc sun=1 rain=0\n");
    assert_eq!(
        longedge(&["solve"], "1 0\n").expect(10),
        "s SATISFIABLE\nv 1 0\n"
    );
}

/// Five pigeons in four holes, and a unit on variable 21.
fn top_variable_removed() -> String {
    let somewhere =
        (0..5).map(|pigeon| format!("{} 0\n", (1..=4).map(|hole| 4 * pigeon + hole).join(" ")));
    let pairs = itertools::iproduct!(1..=20, 1..=20).filter(|(a, b)| a < b && (b - a) % 4 == 0);
    let alone = pairs.map(|(a, b)| format!("-{a} -{b} 0\n"));
    format!("p cnf 21 46\n{}-21 0\n", somewhere.chain(alone).join(""))
}

#[test]
fn a_formula_for_a_proof_keeps_the_highest_variable_in_use() {
    let args = ["simplify", "--effort", "0", "--eager", "--proof", "p.drat"];
    let output = longedge(&args, top_variable_removed()).expect(0);
    assert!(output.ends_with(" 21 0\n"), "{output}");
    longedge(&["solve", "--strict"], output).expect(20);
}

#[cfg(unix)]
#[test]
fn a_solvers_own_variable_never_gets_the_number_of_an_input() {
    let folder = Folder::new();
    let args = ["solve", "--effort", "0", "--eager", "--proof"];
    let pigeons = top_variable_removed()
        .replace("21 46", "20 45")
        .replace("-21 0\n", "");
    folder
        .run(&[&args[..], &["rest.drat"]].concat(), pigeons)
        .expect(20);
    // Like Kissat, this solver takes 21 for a definition.
    folder.write(
        "solver",
        "(echo 21 1 0; cat rest.drat) > $2; echo s UNSATISFIABLE",
    );
    folder
        .run(
            &[&args[..], &["p.drat", "--solver", "sh solver"]].concat(),
            top_variable_removed(),
        )
        .expect(20);
    let proof = folder.read("p.drat");
    assert!(
        !proof.lines().any(|line| line.starts_with("21 ")),
        "{proof}"
    );
}
