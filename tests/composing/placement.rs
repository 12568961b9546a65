//! `--bind`, `--if`, `--iff`, `--first-var` and `--into`.

use fastrand::Rng;
use itertools::Itertools;

use crate::common::{Folder, longedge, sample};
use crate::oracle::{Clauses, Values, assert_encodes, random_lits};

const BASE: &str = "c 1 rain\nc 2 wind\nc 4 sun\np cnf 5 3\nc p show 1 4 0\nc p weight 1 0.25 0\n2 1 1 0\n-4 4 0\n-1 -4 0\n";

fn clauses_of(dimacs: &str) -> Clauses {
    let lines = dimacs.lines().filter(|line| !line.starts_with(['c', 'p']));
    let numbers = |line: &str| {
        line.split(' ')
            .map(|word| word.parse().unwrap())
            .dropping_back(1)
            .collect()
    };
    lines.map(numbers).collect()
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

type Function = fn([bool; 4]) -> bool;

/// Sources of each kind over four variables, and their functions.
const SOURCES: [(&str, &str, Function); 4] = [
    (
        "in.cnf",
        "p cnf 4 3\n1 2 0\n-2 3 0\n-1 -3 -4 0\n",
        |[a, b, c, d]| (a || b) && (!b || c) && !(a && c && d),
    ),
    ("in.cnf", "p cnf 4 2\nx1 2 -3 0\n3 4 0\n", |[a, b, c, d]| {
        (a ^ b ^ !c) && (c || d)
    }),
    (
        "in.opb",
        "* #variable= 4 #constraint= 1\n+2 x1 +3 x2 -2 x3 +1 x4 >= 2 ;\n",
        |[a, b, c, d]| 2 * i8::from(a) + 3 * i8::from(b) - 2 * i8::from(c) + i8::from(d) >= 2,
    ),
    ("in.txt", "(a & !b) | (c ^ (d & a))\n", |[a, b, c, d]| {
        (a && !b) || (c ^ (d && a))
    }),
];

#[test]
fn placed_constraints_keep_the_guarantees_and_their_certificates_prove_them() {
    for seed in 0..72 {
        let (mut rng, folder) = (Rng::with_seed(seed), Folder::new());
        let (name, text, function) = SOURCES[seed as usize % 4];
        folder.write(name, text);
        folder.write("base.cnf", BASE);
        let (bind, lit) = (
            random_lits(4, &[1, 3, 4, 6, 7], &mut rng),
            random_lits(1, &[3, 8], &mut rng)[0],
        );
        let (condition, is_into, first) = (seed / 4 % 3, rng.bool(), rng.bool().then_some(11));
        let mut flags = format!("--bind {}", bind.iter().join(","));
        flags += &[
            String::new(),
            format!(" --if {lit}"),
            format!(" --iff={lit}"),
        ][condition as usize];
        flags += if is_into { " --into base.cnf" } else { "" };
        flags += &first.map_or(String::new(), |first| format!(" --first-var {first}"));
        // With too few nodes for a diagram, constraints are written as gates.
        let budget = if seed >= 60 { " --max-nodes 1" } else { "" };

        let dimacs = folder
            .run(
                &words(&format!("{name} {flags}{budget} --certificate proof")),
                "",
            )
            .expect(0);
        let mut clauses = clauses_of(&dimacs);
        let added = clauses.split_off(if is_into { 3 } else { 0 });
        assert!(!is_into || clauses == clauses_of(BASE));
        let used = bind
            .iter()
            .chain((condition > 0).then_some(&lit))
            .map(|lit| lit.abs());
        let highest = used.chain(is_into.then_some(5)).max().unwrap();
        assert!(
            added
                .iter()
                .flatten()
                .all(|lit| !(highest + 1..first.unwrap_or(0)).contains(&lit.abs()))
        );
        let holds = |values: &Values| {
            let own = function([0, 1, 2, 3].map(|at| values.contains(&bind[at])));
            [
                own,
                own || !values.contains(&lit),
                own == values.contains(&lit),
            ][condition as usize]
        };
        assert_encodes(
            &added,
            &(1..=highest).collect_vec(),
            &holds,
            budget.is_empty(),
        );

        folder.write("out.cnf", dimacs);
        let check = format!("check {name} out.cnf {flags} --require-proof --certificate proof");
        folder.run(&words(&check), "").expect(0);
    }
}

#[test]
fn the_base_keeps_its_annotations_and_variables_match_by_name() {
    let folder = Folder::new();
    folder.write("base.cnf", BASE);
    let run = folder.run(&words("-e sun&!rain&hail --into base.cnf --if 6"), "");
    assert!(
        run.stderr.contains("new variables (1): `hail`"),
        "{}",
        run.stderr
    );
    let dimacs = run.expect(0);
    for line in [
        "c 2 wind",
        "c 7 hail",
        "c p show 1 4 0",
        "c p weight 1 0.25 0",
        "cover only the added",
    ] {
        assert!(dimacs.contains(line), "{line}: {dimacs}");
    }
    let holds = |values: &Values| values.contains(&-6) || values.is_superset(&[4, -1, 7].into());
    assert_encodes(
        &clauses_of(&dimacs).split_off(3),
        &[1, 4, 6, 7],
        &holds,
        true,
    );
}

#[test]
fn a_check_takes_neither_the_base_nor_the_place_on_trust() {
    let folder = Folder::new();
    folder.write("base.cnf", BASE);
    let dimacs = folder
        .run(&words("-e sun^wind --into base.cnf --if 3"), "")
        .expect(0);
    let check = |dimacs: &str, flags: &str| {
        folder.run(&words(&format!("check -e sun^wind - {flags}")), dimacs)
    };
    assert!(
        check(&dimacs, "--into base.cnf --if 3")
            .expect(0)
            .starts_with("proved: the base")
    );
    for flags in [
        "--into base.cnf",
        "--into base.cnf --if -3",
        "--into base.cnf --iff 3",
        "--bind 4,2 --if 3",
    ] {
        check(&dimacs, flags).expect(3);
    }
    for (old, new, why) in [
        ("-1 -4 0", "-1 4 0", "clause 3 is not the base's"),
        ("c 2 wind", "c 2 gale", "variable 2 does not have"),
        ("0.25", "0.5", "the weight"),
        ("show 1 4", "show 1", "variable 4"),
    ] {
        let report = check(&dimacs.replacen(old, new, 1), "--into base.cnf --if 3").expect(3);
        assert!(report.contains(why), "{report}");
    }
}

#[test]
fn weights_follow_their_literals() {
    let input = "p cnf 3 1\nc p weight 1 0.25 0\nc p weight 2 0.1 0\n1 2 3 0\n";
    // 2 - 0.75 * 0.9, and 2 * (0.25 * 0.9 + 0.75 * 0.1).
    for (bind, count) in [("-2,3,1", "53/40"), ("1,-1,2", "3/5")] {
        let dimacs = longedge(&["--bind", bind], input).expect(0);
        assert_eq!(
            longedge(&["count"], dimacs).expect(0).lines().next(),
            Some(count)
        );
    }
}

#[test]
fn a_condition_is_tied_to_the_projection() {
    let (input, folder) = ("p cnf 3 2\nc p show 1 2 0\n1 3 0\n2 -3 0\n", Folder::new());
    folder.write("in.cnf", input);
    for flag in ["--if", "--iff"] {
        let flags = format!("in.cnf --project --bind 4,-2,1 {flag} 5");
        let dimacs = folder.run(&words(&flags), "").expect(0);
        assert!(dimacs.contains("c p show 2 4 5 0"));
        let holds = |values: &Values| match (
            values.contains(&4) || values.contains(&-2),
            values.contains(&5),
        ) {
            (true, false) => flag == "--if",
            (own, condition) => own == condition,
        };
        assert_encodes(&clauses_of(&dimacs), &[2, 4, 5], &holds, true);
        folder
            .run(&words(&format!("check {flags} -")), dimacs)
            .expect(0);
    }
    longedge(&words("--project --if 3"), input).expect_error(2, "--if: variable 3 has another use");
    longedge(&words("--project --bind 1,2,-2"), input)
        .expect_error(2, "--bind: variable 2 has another");
}

#[test]
fn every_kind_of_source_can_be_placed() {
    for name in [
        "choice.dddmp",
        "constraints/route.sdd",
        "constraints/route.ite",
        "bicycle.uvl",
    ] {
        let path = sample(name);
        let problem = longedge::format::read(
            longedge::format::Input::open(&path).unwrap(),
            &Default::default(),
        );
        let vars = problem.unwrap().var_count() as i32;
        let bind = (1..=vars).rev().map(|var| -var).join(",");
        longedge(
            &[
                "check",
                &path,
                "--bind",
                &bind,
                "--iff",
                "99",
                "--require-proof",
            ],
            "",
        )
        .expect(0);
        let placed = longedge(&[&path, "--bind", &bind], "").expect(0);
        assert_eq!(
            longedge(&["count"], placed).expect(0),
            longedge(&["count", &path], "").expect(0)
        );
    }
}

#[test]
fn bad_places_are_refused_by_their_flag() {
    let folder = Folder::new();
    folder.write("base.cnf", BASE);
    folder.write("xor.cnf", "p cnf 2 1\nx1 2 0\n");
    for (flags, message) in [
        ("--bind 1,0", "--bind"),
        ("--bind 1,,2", "--bind"),
        (
            "--bind 1",
            "--bind: there are 1 literals, and the input has 2",
        ),
        ("--bind 1,2000000000", "--bind: variable 2000000000 is past"),
        ("--if 0", "--if"),
        ("--iff -2147483647", "--iff: variable 2147483647 is past"),
        ("--if 1 --iff 2", "cannot be used with"),
        ("--first-var 0", "--first-var"),
        ("--first-var 2", "--first-var: 2 collides"),
        ("--first-var 9 --if -9", "--first-var: 9 collides"),
        (
            "--first-var 5 --into base.cnf --bind 1,2",
            "--first-var: 5 collides",
        ),
        ("--first-var 2147483647", "--first-var: it is past"),
        ("--into xor.cnf", "--into: the base has constraints"),
        ("--into -", "--into: standard input"),
    ] {
        folder
            .run(&words(flags), "p cnf 2 1\n1 2 0\n")
            .expect_error(2, message);
    }
}
