//! What `ctl` and `reach` print, and the sets that they write.

use itertools::Itertools;

use crate::common::{Folder, longedge, sample};

/// 0 → 1 → 2 and 3 → 4 → 3, with p in 1 and 4.
const FIVE: &str = "1 p  5  4  0 1  1 2  3 4  4 3  1 4 -1";

#[test]
fn a_dead_end_gets_a_warning_and_its_documented_meaning() {
    for (formula, states) in [
        ("EX TRUE", "0 1 3 4\n"),
        ("AX FALSE", "2\n"),
        ("EG TRUE", "3 4\n"),
        ("AF FALSE", "0 1 2\n"),
        ("p & !p", "\n"),
    ] {
        let run = longedge(&["ctl", "-e", formula], FIVE);
        assert!(
            run.stderr.contains("one state has no successor (2)"),
            "{}",
            run.stderr
        );
        assert_eq!(run.expect(0), states);
    }
    let stuck =
        |start| format!("MODULE main VAR x : boolean; INIT {start} TRANS x & next(x) SPEC AG x");
    assert_eq!(longedge(&["ctl"], stuck("x")).stderr, "");
    assert!(
        longedge(&["ctl"], stuck("TRUE"))
            .stderr
            .contains("one reachable state has no successor (x=0)")
    );
    assert!(
        longedge(&["ctl"], stuck("FALSE"))
            .stderr
            .contains("no initial state")
    );
}

#[test]
fn a_kripke_structure_starts_in_state_0_unless_told_otherwise() {
    assert_eq!(longedge(&["reach"], FIVE).expect(0), "3\n");
    assert_eq!(longedge(&["reach", "--init", "p"], FIVE).expect(0), "4\n");
    assert_eq!(
        longedge(&["reach", "--goal", "p"], FIVE).expect(0),
        "1 step\n0: 0\n1: 1\n"
    );
    assert_eq!(
        longedge(&["reach", "--goal", "!p"], FIVE).expect(0),
        "0 steps\n0: 0\n"
    );
    assert!(
        longedge(&["reach", "--goal", "x0"], FIVE)
            .expect(3)
            .starts_with("unreachable")
    );
}

#[test]
fn a_property_is_shown_on_one_line_with_its_name() {
    let text = "MODULE main VAR x : boolean; INIT !x\nCTLSPEC NAME odd := x -- why?\n  & AX x;";
    assert_eq!(
        longedge(&["ctl"], text).expect(3),
        "fails: NAME odd := x & AX x\n  in the initial state\n  0: x=0\n"
    );
}

#[test]
fn a_written_set_has_the_states_as_its_models_and_keeps_the_names() {
    let folder = Folder::new();
    for target in ["cnf", "dddmp"] {
        folder
            .run(&["ctl", "-", "!p", "--to", target, "-o", "set"], FIVE)
            .expect(0);
        let expected = folder
            .run(
                &[
                    "compile",
                    "-e",
                    "vars x0 x1 x2; !x0 & (x1 | !x2)",
                    "--order",
                    "input",
                ],
                "",
            )
            .expect(0);
        let problem = longedge::format::read(
            longedge::format::Input::open(folder.path("set")).unwrap(),
            &<_>::default(),
        )
        .unwrap();
        assert_eq!(problem.name(longedge::Var::from_index(2)), Some("x2"));
        folder.write("expected", expected);
        folder
            .run(
                &[
                    if target == "cnf" { "check" } else { "equiv" },
                    "expected",
                    "set",
                ],
                "",
            )
            .expect(0);
    }
    let mutex = sample("systems/mutex.smv");
    let cnf = folder.run(&["reach", &mutex, "--to", "cnf"], "").expect(0);
    assert!(
        cnf.contains("domain consistency") && cnf.contains("c 1 run1\n"),
        "{cnf}"
    );
    assert_eq!(
        folder.run(&["count"], cnf).expect(0),
        folder.run(&["reach", &mutex], "").expect(0)
    );
    for target in ["dot", "svg"] {
        assert!(
            folder
                .run(&["ctl", &mutex, "EX crit2", "--to", target], "")
                .expect(0)
                .contains("wait2")
        );
    }
}

#[test]
fn an_order_is_given_by_names() {
    let dot = longedge(&["ctl", "-e", "p", "--order", "x2,x0", "--to", "dot"], FIVE).expect(0);
    let names = dot
        .split('"')
        .filter(|piece| piece.starts_with('x'))
        .dedup()
        .collect_vec();
    assert_eq!(names, ["x2", "x0", "x1"]);
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = Folder::new()
        .command(&["ctl", &sample("systems/mutex.smv")])
        .stdout(writer)
        .status()
        .unwrap();
    assert_eq!(status.code(), Some(3));
}

#[test]
fn usage_and_budget_have_their_own_statuses() {
    longedge(&["ctl"], FIVE).expect_error(2, "give a FORMULA");
    longedge(&["ctl", &sample("systems/mutex.smv"), "--to", "cnf"], "")
        .expect_error(2, "4 properties");
    longedge(
        &["reach", &sample("systems/hanoi8.smv"), "--max-nodes", "50"],
        "",
    )
    .expect_error(4, "50 nodes");
}
