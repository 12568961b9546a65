use fastrand::Rng;
use serde_json::Value;

use crate::common::Folder;

/// Forty classes of five items, of which one each is chosen, within two capacities.
fn knapsack(capacity: usize) -> String {
    let mut rng = Rng::with_seed(5);
    let class = |at: usize| {
        (1..=5)
            .map(|item| format!("+1 x{} ", 5 * at + item))
            .collect::<String>()
            + "= 1 ;\n"
    };
    let mut row = || {
        (1..=200)
            .map(|var| format!("-{} x{var} ", rng.usize(1..40)))
            .collect::<String>()
            + &format!(">= -{capacity} ;\n")
    };
    format!(
        "* #variable= 200 #constraint= 42\n{}{}{}",
        (0..40).map(class).collect::<String>(),
        row(),
        row()
    )
}

const PROVE: [&str; 6] = [
    "check",
    "in.opb",
    "out.cnf",
    "--certificate",
    "proof",
    "--require-proof",
];
const LEAN: [&str; 7] = [
    "in.opb",
    "--encoding",
    "lean",
    "-o",
    "out.cnf",
    "--certificate",
    "proof",
];

#[test]
fn a_lean_file_says_what_it_gives_up_and_is_proved_for_the_rest() {
    let folder = Folder::new();
    folder.write("in.opb", knapsack(620));
    let run = folder.run(&[&LEAN[..], &["--stats", "stats"]].concat(), "");
    assert_eq!((run.status, &*run.stderr), (0, ""));
    let out = folder.read("out.cnf");
    assert!(out.contains("the count is not claimed") && !out.contains("guarantee 2"));
    assert!(out.contains("of the constraints that are not clauses: 41-42\n"));
    assert!(out.contains("c p show 1 2 3 ") && out.contains(" 199 200 0\n"));
    let stats: Value = serde_json::from_str(&folder.read("stats")).unwrap();
    assert_eq!(stats["same_count"], false);
    assert_eq!(stats["domain_consistency"], "per part");
    assert_eq!(
        stats["inconsistent_constraints"],
        serde_json::json!([41, 42])
    );

    let report = folder.run(&PROVE, "").expect(0);
    let last = report.lines().last().unwrap();
    assert!(last.starts_with("passed") && last.contains("the count was not claimed"));
    folder.write("in.opb", knapsack(621));
    assert_ne!(
        folder
            .run(&[&PROVE[..], &["--max-steps", "100000"]].concat(), "")
            .status,
        0
    );
}

#[test]
fn the_relaxation_refutes_at_once_and_solve_finds_a_model() {
    let folder = Folder::new();
    folder.write("in.opb", knapsack(400));
    folder.run(&LEAN, "").expect(0);
    assert!(folder.read("out.cnf").ends_with("\n1 0\n-1 0\n"));
    folder.run(&PROVE, "").expect(0);
    assert!(
        folder
            .run(&["solve", "in.opb"], "")
            .expect(20)
            .contains("s UNSATISFIABLE")
    );
    assert!(
        folder
            .run(&["solve"], knapsack(620))
            .expect(10)
            .contains("s SATISFIABLE")
    );
}

#[test]
fn it_takes_placement_and_conditions() {
    let folder = Folder::new();
    folder.write("in.opb", knapsack(620));
    folder.write(
        "base.cnf",
        "p cnf 201 1\nc p weight 1 0.3 0\nc p weight -1 0.7 0\n1 201 0\n",
    );
    for placement in [
        &["--if", "201"][..],
        &["--into", "base.cnf", "--if=-201"],
        &["--first-var", "300"],
    ] {
        folder.run(&[&LEAN[..], placement].concat(), "").expect(0);
        assert!(folder.read("out.cnf").contains("c p show 1 2 3 "));
        folder.run(&[&PROVE[..], placement].concat(), "").expect(0);
    }
}

#[test]
fn it_takes_a_projection() {
    let folder = Folder::new();
    folder.write(
        "in.cnf",
        "p cnf+ 6 2\nc p show 1 2 3 4 0\n1 2 3 4 5 6 <= 3\n5 6 0\n",
    );
    let encoded = folder
        .run(&["in.cnf", "--encoding", "lean", "--project"], "")
        .expect(0);
    assert_eq!(folder.run(&["count"], &encoded).expect(0), "11\n");
    folder
        .run(
            &["check", "in.cnf", "-", "--project", "--require-proof"],
            &encoded,
        )
        .expect(0);
}

#[test]
fn the_default_points_to_lean_when_it_writes_far_more() {
    let (folder, mut rng) = (Folder::new(), Rng::with_seed(6));
    let terms: String = (1..=90)
        .map(|var| format!("+{} x{var} ", rng.usize(1..60)))
        .collect();
    let run = folder.run(&["--from", "opb"], format!("{terms}>= 1300 ;\n"));
    assert!(
        run.stderr.contains("--encoding lean writes"),
        "{}",
        run.stderr
    );
    assert!(run.expect(0).contains("guarantee 3"));
}
