//! The three commands as a user runs them. Outside solvers are shell scripts, or longedge itself.

use fastrand::Rng;

use crate::common::{Folder, LONGEDGE, longedge};
use crate::families::{pigeons, random_3sat};
use crate::lrat;
use crate::oracle::{dimacs, satisfies, values_in};

/// Leaves all the work to the solver.
pub const PLAIN: &str = "--without=parity,cardinality,elimination";
const FOUR_CLAUSES: &str = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n";

#[test]
fn the_pipeline_gives_a_model_of_the_original() {
    let (folder, clauses) = (Folder::new(), random_3sat(300, 750, &mut Rng::with_seed(1)));
    let simplified = folder
        .run(&["simplify", "--eager", "--witness", "w"], dimacs(&clauses))
        .expect(0);
    assert!((1..clauses.len()).contains(&lrat::clauses_of(&simplified).len()));
    let answer = folder.run(&["solve", "--strict"], &simplified).expect(10);
    let extended = folder.run(&["extend", "w"], &answer).expect(10);
    assert!(
        satisfies(&values_in(&extended), &clauses) && !satisfies(&values_in(&answer), &clauses)
    );
    assert!(extended.lines().all(|line| line.len() <= 78));

    let lits: Vec<&str> = answer
        .lines()
        .filter_map(|line| line.strip_prefix("v "))
        .collect();
    folder.write("minisat.out", format!("SAT\n{}\n", lits.join(" ")));
    assert_eq!(
        folder.run(&["extend", "w", "minisat.out"], "").expect(10),
        extended
    );
    assert_eq!(
        folder.run(&["extend", "w"], "UNSAT\n").expect(20),
        "s UNSATISFIABLE\n"
    );
    assert_eq!(
        folder.run(&["extend", "w"], "INDET\n").expect(0),
        "s UNKNOWN\n"
    );
}

#[test]
fn constant_results_say_so_and_exit_0() {
    let refuted = longedge(&["simplify"], dimacs(&pigeons(6, 5))).expect(0);
    assert_eq!(
        refuted,
        "c longedge simplify: the input is unsatisfiable\np cnf 30 2\n1 0\n-1 0\n"
    );
    assert!(
        longedge(&["simplify"], "p cnf 0 1\n0\n")
            .expect(0)
            .ends_with("p cnf 0 1\n0\n")
    );
    assert!(
        longedge(&["simplify"], "p cnf 9 1\n1 2 0\n")
            .expect(0)
            .ends_with("gives a model\np cnf 9 0\n")
    );
    assert_eq!(
        longedge(&["solve"], "p cnf 0 0\n").expect(10),
        "s SATISFIABLE\nv 0\n"
    );
}

#[test]
fn kept_variables_are_given_by_number_range_name_or_projection() {
    let chain = "c 1 first\nc 4 last\np cnf 4 3\n-1 2 0\n-2 3 0\n-3 4 0\n";
    for keep in ["1,4", "first,last", "1-1,last"] {
        assert!(
            longedge(&["simplify", "--keep", keep], chain)
                .expect(0)
                .ends_with("c 4 last\np cnf 4 1\n-1 4 0\n")
        );
    }
    let projected = longedge(&["simplify"], format!("{chain}c ind 1 4 0\n")).expect(0);
    assert!(
        projected.ends_with("c p show 1 4 0\n-1 4 0\n"),
        "{projected}"
    );
    for keep in ["0", "5", "3-2", "middle", "1-99999999999"] {
        longedge(&["simplify", "--keep", keep], chain).expect_error(2, "--keep");
    }
}

#[test]
fn a_proof_appears_only_for_a_refutation() {
    let (folder, clauses) = (Folder::new(), pigeons(6, 5));
    folder
        .run(&["solve", "--proof", "p.lrat"], "p cnf 1 1\n1 0\n")
        .expect(10);
    assert!(folder.names().is_empty());
    assert_eq!(
        folder
            .run(&["solve", "--proof", "p.lrat"], dimacs(&clauses))
            .expect(20),
        "s UNSATISFIABLE\n"
    );
    lrat::refutes(&clauses, folder.read("p.lrat").as_bytes()).unwrap();
    folder
        .run(&["solve", "--proof", "p.drat"], dimacs(&clauses))
        .expect(20);
    assert!(folder.read("p.drat").ends_with("\n0\n"));
    folder
        .run(&["solve", "--proof", "q"], "p cnf 2 1\nx1 2 0\n")
        .expect_error(2, "plain clauses");
    folder
        .run(&["simplify", "--proof", "q", "--witness", "q"], "")
        .expect_error(2, "two outputs");
}

#[test]
fn sources_that_are_not_clauses_are_solved() {
    assert_eq!(
        longedge(&["solve", "-e", "(a ^ b) & (b | c) & !c"], "").expect(10),
        "s SATISFIABLE\nv -1 2 -3 0\nc a=0 b=1 c=0\n"
    );
    let long = (1..=40).map(|var| format!(" {var}")).collect::<String>();
    longedge(
        &["solve"],
        format!("p cnf 41 3\nx{long} 0\nx41{long} 0\n41 0\n"),
    )
    .expect(20);
    let odd = values_in(&longedge(&["solve"], format!("p cnf 40 1\nx{long} 0\n")).expect(10));
    assert!(odd.len() == 40 && odd.iter().filter(|&&value| value).count() % 2 == 1);

    let dump = longedge(&["compile", "--to", "dddmp"], dimacs(&pigeons(3, 3))).expect(0);
    let all = longedge(&["solve", "--all"], dump).expect(10);
    assert!(all.ends_with("c models: 6\n"));
    assert!(
        all.lines()
            .filter(|line| line.starts_with('v'))
            .all(|line| satisfies(&values_in(line), &pigeons(3, 3)))
    );
}

#[test]
fn the_time_limit_gives_unknown() {
    let hard = dimacs(&pigeons(15, 14));
    assert_eq!(
        longedge(&["solve", PLAIN, "--time-limit", "0.1"], &hard).expect(0),
        "s UNKNOWN\n"
    );
    assert_eq!(
        longedge(&["solve", PLAIN, "--all", "--time-limit", "0.1"], &hard).expect(0),
        "s UNKNOWN\n"
    );
    let some = longedge(&["solve", "--all", "--time-limit", "0.1"], "p cnf 64 0\n").expect(0);
    assert!(
        some.ends_with("s UNKNOWN\n")
            || some.lines().last().unwrap().starts_with("c stopped early")
    );
    longedge(&["solve", "--time-limit=-1"], "").expect_error(2, "0 or more");
}

#[cfg(unix)]
#[test]
fn an_outside_solver_is_used_and_its_proof_gets_hints() {
    let (folder, clauses) = (Folder::new(), random_3sat(60, 300, &mut Rng::with_seed(2)));
    for binary in ["", "--binary-proof"] {
        let solver = format!("'{LONGEDGE}' solve --proof {{proof}} {binary}");
        folder
            .run(
                &["solve", PLAIN, "--solver", &solver, "--proof", "p.lrat"],
                dimacs(&clauses),
            )
            .expect(20);
        lrat::refutes(&clauses, folder.read("p.lrat").as_bytes()).unwrap();
    }
    // This solver's proof has extension variables, and so RAT steps.
    let solver = format!("'{LONGEDGE}' solve {{input}} --proof");
    folder
        .run(
            &["solve", PLAIN, "--solver", &solver, "--proof", "p.lrat"],
            dimacs(&pigeons(5, 4)),
        )
        .expect(20);
    assert!(folder.read("p.lrat").contains(" 0 -"));
    lrat::refutes(&pigeons(5, 4), folder.read("p.lrat").as_bytes()).unwrap();

    let solver = format!("'{LONGEDGE}' solve -o {{result}}");
    let all = folder
        .run(
            &["solve", "--all", "--solver", &solver],
            dimacs(&pigeons(3, 3)),
        )
        .expect(10);
    assert!(all.ends_with("c models: 6\n"));
}

#[cfg(unix)]
#[test]
fn an_outside_solver_is_not_trusted() {
    let folder = Folder::new();
    let run = |script: &str, more: &[&str]| {
        folder.write("solver", script);
        folder.run(
            &[&["solve", PLAIN, "--solver", "sh solver"], more].concat(),
            FOUR_CLAUSES,
        )
    };
    run("echo s SATISFIABLE; echo v 1 2 0", &[]).expect_error(1, "does not satisfy");
    run("echo s SATISFIABLE; echo v 1 2 0", &["--all"]).expect_error(1, "does not satisfy");
    run("echo s SATISFIABLE", &[]).expect_error(1, "without a model");
    run("echo s UNSATISFIABLE; exit 10", &[]).expect_error(1, "contradicts");
    run("echo out of memory >&2; exit 3", &[]).expect_error(1, "out of memory");
    assert_eq!(run("echo s UNKNOWN", &[]).expect(0), "s UNKNOWN\n");
    for (proof, fault) in [
        ("", "before the formula is refuted"),
        ("0", "does not follow"),
        ("1", "cut off"),
    ] {
        run(
            &format!("echo s UNSATISFIABLE; echo {proof} > $2"),
            &["--proof", "p"],
        )
        .expect_error(1, fault);
    }
    run("echo s UNSATISFIABLE", &["--proof", "p"]).expect_error(1, "wrote no proof");

    folder
        .run(
            &["solve", PLAIN, "--solver", "no-such-solver"],
            FOUR_CLAUSES,
        )
        .expect_error(1, "no-such-solver");
    folder
        .run(
            &["solve", PLAIN, "--solver", "true; touch made"],
            FOUR_CLAUSES,
        )
        .expect(1);
    assert_eq!(folder.names(), ["solver"]);
}

#[cfg(target_os = "linux")]
#[test]
fn variables_with_huge_numbers_need_no_huge_tables() {
    let spread = |clauses: Vec<Vec<i32>>| -> Vec<Vec<i32>> {
        clauses
            .iter()
            .map(|clause| clause.iter().map(|lit| lit * 20_000).collect())
            .collect()
    };
    let (folder, refutable, open) = (
        Folder::new(),
        spread(pigeons(5, 4)),
        spread(random_3sat(40, 90, &mut Rng::with_seed(3))),
    );
    folder
        .run(&["solve", "--proof", "p.lrat"], dimacs(&refutable))
        .expect(20);
    lrat::refutes(&refutable, folder.read("p.lrat").as_bytes()).unwrap();
    let simplified = folder
        .run(
            &[
                "simplify",
                "--eager",
                "--keep",
                "1-200000",
                "--witness",
                "w",
            ],
            dimacs(&open),
        )
        .expect(0);
    let answer = folder.run(&["solve"], simplified).expect(10);
    assert!(satisfies(
        &values_in(&folder.run(&["extend", "w"], answer).expect(10)),
        &open
    ));

    folder.write("in.cnf", "p cnf 60000000 2\n1 60000000 0\n-1 -60000000 0\n");
    let mut capped = std::process::Command::new("sh");
    capped
        .args([
            "-c",
            "ulimit -v 500000; exec \"$0\" simplify in.cnf",
            LONGEDGE,
        ])
        .current_dir(folder.path(""));
    assert!(
        capped
            .output()
            .unwrap()
            .stdout
            .ends_with(b"p cnf 60000000 0\n")
    );
}
