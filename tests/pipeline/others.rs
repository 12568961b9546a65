//! `check` on other tools' encodings, and on what stands between the files and the kernel.

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Claim, Verdict};
use longedge::compose::Constraint;
use longedge::{Cnf, Lit, compile};
use serde_json::Value;

use crate::common::Folder;
use crate::encoders::Encoder;
use crate::oracle::*;

fn totalizer(lits: &[i32], bound: usize, fresh: impl Iterator<Item = i32> + 'static) -> Clauses {
    let mut encoder = Encoder::new(fresh);
    encoder.totalizer(lits, bound, false);
    encoder.clauses
}

fn file(clauses: &Clauses) -> String {
    let vars = clauses.iter().flatten().map(|lit| lit.unsigned_abs());
    dimacs(clauses, vars.max().unwrap_or(0) as usize)
}

fn at_most(bound: usize, count: usize) -> String {
    format!(
        "count({}) <= {bound}",
        (1..=count).map(|var| format!("x{var}")).join(", ")
    )
}

#[test]
fn shares_and_shortest_counterexamples_agree_with_brute_force() {
    let (mut rng, mut seen) = (Rng::with_seed(1), [0; 3]);
    for _ in 0..400 {
        let (inputs, added) = (rng.usize(3..=5), rng.usize(..=4));
        let (vars, count) = (inputs + added, rng.usize(4..=16));
        let clauses = random_clauses(&mut rng, vars, count, 2..=4);
        let clauses = Vec::from_iter(
            clauses
                .into_iter()
                .map(|it| it.into_iter().unique().collect()),
        );
        let (input, encoded) = (problem(&vec![], inputs), problem(&clauses, vars));
        let report = check::check(&input, &encoded, &check::Options::default()).unwrap();
        let [conflicts, literals] = misses(&clauses, vars, inputs);
        for (claim, count, shortest) in [
            (Claim::Conflicts, conflicts.count, conflicts.shortest),
            (
                Claim::Consistency,
                conflicts.count + literals.count,
                literals.shortest.or(conflicts.shortest),
            ),
        ] {
            let (verdict, share) = (report.verdict(claim).unwrap(), report.share(claim).unwrap());
            assert_eq!(
                *verdict == Verdict::Proved,
                count == 0,
                "{clauses:?}\n{report}"
            );
            assert_eq!(
                verdict.counterexample().map(<[_]>::len),
                shortest,
                "{clauses:?}\n{report}"
            );
            assert!(share.is_exact());
            let scaled = share.missed() * 3usize.pow(inputs as u32);
            assert_eq!(scaled, share.assignments() * count, "{clauses:?}\n{report}");
        }
        seen[usize::from(conflicts.count > 0) + usize::from(literals.count > 0)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn a_totalizer_is_proved_and_a_damaged_one_is_not() {
    let (folder, formula) = (Folder::new(), at_most(10, 40));
    let mut clauses = totalizer(&(1..=40).collect_vec(), 10, 41..);
    let check = [
        "check",
        "-e",
        &formula,
        "-",
        "--require-proof",
        "--stats",
        "stats",
    ];
    let report = folder.run(&check, file(&clauses)).expect(3);
    assert_eq!(report.matches("FAILED").count(), 1);
    assert!(
        report.contains("--no-count") && report.ends_with("\nfailed\n"),
        "{report}"
    );
    let check = [&check[..], &["--no-count"]].concat();
    assert!(
        folder
            .run(&check, file(&clauses))
            .expect(0)
            .ends_with("\npassed\n")
    );
    let stats: Value = serde_json::from_str(&folder.read("stats")).unwrap();
    assert_eq!(stats["claims"]["one_extension"], "not claimed");
    for step in ["conflicts", "literals"] {
        let grade = &stats["propagation"][step];
        assert!(grade["verdict"] == "proved" && grade["share"] == 0.0 && grade["exact"] == true);
    }
    clauses.remove(0);
    let report = folder.run(&check, file(&clauses)).expect(3);
    assert!(report.contains("the encoding has a model") && !report.contains("--no-count"));
}

#[test]
fn bind_or_names_say_which_variables_are_the_inputs() {
    let (folder, formula) = (Folder::new(), at_most(2, 6));
    let lits = [21, 3, 9, 14, 2, 17];
    let clauses = file(&totalizer(
        &lits,
        2,
        (1..).filter(move |var| !lits.contains(var)),
    ));
    let names = (1..)
        .zip(lits)
        .map(|(at, var)| format!("c {var} x{at}\n"))
        .join("");
    let (bind, named) = (lits.iter().join(","), names + &clauses);
    for (options, text) in [(&["--bind", &bind][..], &clauses), (&[], &named)] {
        let run = |formula: &str| {
            folder.run(
                &[&["check", "-e", formula, "-", "--no-count"], options].concat(),
                text,
            )
        };
        assert!(run(&formula).expect(0).ends_with("\npassed\n"));
        let report = run(&at_most(1, 6)).expect(3);
        let values = report
            .split("counterexample: ")
            .nth(1)
            .unwrap()
            .split(" 0\n")
            .next()
            .unwrap();
        let vars = values
            .split(' ')
            .map(|lit| lit.parse::<i32>().unwrap().abs());
        assert!(vars.eq(lits.into_iter().sorted()), "{report}");
    }
    folder
        .run(&["check", "-e", &formula, "-", "--no-count"], &clauses)
        .expect(3);

    let check = ["check", "-e", "a -> b", "-"];
    folder
        .run(&check, "c 1 b\nc 2 a\np cnf 2 1\n-1 2 0\n")
        .expect(3);
    folder
        .run(&check, "c 1 b\nc 2 a\np cnf 2 1\n1 -2 0\n")
        .expect(0);
    folder
        .run(&check, "c 1 c\nc 2 a\np cnf 2 1\n1 -2 0\n")
        .expect(3);
    folder
        .run(&check, "c 2 a\nc 3 a\np cnf 3 1\n1 -2 0\n")
        .expect(2);
}

#[test]
fn a_file_is_judged_as_a_solver_reads_it_or_is_refused() {
    let folder = Folder::new();
    let xors = "p cnf 4 2\nx1 3 4 0\nx2 3 4 0\n";
    folder.write("xors.cnf", xors);
    folder.run(&["check", "xors.cnf", "-"], xors).expect(1);
    folder
        .run(&["check", "xors.cnf", "-", "--no-consistency"], xors)
        .expect(0);
    for header in ["p cnf 1 1", "p cnf 2 0"] {
        folder
            .run(&["check", "-e", "a | b", "-"], format!("{header}\n1 2 0\n"))
            .expect(1);
    }
    let comment = "c longedge domain consistency holds only per part; the parts come first, and have these many clauses:";
    for parts in ["", "c longedge parts 0 0\n", "c longedge parts many\n"] {
        let weak = format!("{comment}\n{parts}p cnf 2 2\n1 2 0\n1 -2 0\n");
        let report = folder
            .run(&["check", "-e", "a | b; a | !b", "-"], weak)
            .expect(0);
        assert!(report.contains("not claimed: within each part"), "{report}");
    }
}

#[test]
fn opening_comments_are_true_under_tseitin_and_after_a_base() {
    let folder = Folder::new();
    let input = "p cnf 9 5\nx1 2 3 4 5 6 7 0\n1 2 3 0\n-1 -2 4 0\n8 9 0\n-8 -9 0\n";
    folder.write("base.cnf", "p cnf 2 1\n1 2 0\n");
    let comments = |options: &[&str]| {
        folder
            .run(&[&["encode", "--max-nodes", "4"], options].concat(), input)
            .expect(0)
    };
    assert!(!comments(&["--encoding", "tseitin"]).contains("that are domain consistent"));
    assert!(comments(&["--into", "base.cnf"]).contains("the parts follow the base"));
    let trivial = folder
        .run(&["-e", "a | !a", "--into", "base.cnf"], "")
        .expect(0);
    assert!(!trivial.contains("every assignment is a model"));
}

/// Two of four variables are shown. With a base, that has the third too.
#[test]
fn projected_models_agree_with_brute_force() {
    let (mut rng, mut seen) = (Rng::with_seed(2), [0; 4]);
    for round in 0..600 {
        let [source, clauses] = [(); 2].map(|()| random_clauses(&mut rng, 4, 3, 1..=3));
        let clauses = [
            clauses,
            if round % 3 == 0 {
                source.clone()
            } else {
                vec![]
            },
        ]
        .concat();
        let shown = |clauses: &Clauses| read(dimacs(clauses, 4) + "c p show 1 2 0\n").unwrap();
        let (mut placement, mut style) = (
            longedge::compose::Placement::default(),
            longedge::encode::Options::default(),
        );
        let mut options = check::Options::default();
        (style.project, options.project) = (true, true);
        let has_base = round % 2 == 1;
        placement.into = has_base.then(|| read("p cnf 3 0\nc p show 1 2 0\n").unwrap());
        let placed = placement.apply(shown(&source), &style).unwrap();
        let report = placed.check(&shown(&clauses), None, &options).unwrap();

        let has = |clauses: &Clauses, row: usize, mask: usize| {
            let mut rows = table_of(clauses, 4).into_iter().positions(|holds| holds);
            rows.any(|other| (row ^ other) & mask == 0)
        };
        let sides = (0..16).map(|row| {
            (
                has(&source, row, 3),
                has(&clauses, row, if has_base { 7 } else { 3 }),
            )
        });
        let sides = sides.collect_vec();
        for (at, (claim, fault)) in [
            (Claim::NoModelGained, (false, true)),
            (Claim::NoModelLost, (true, false)),
        ]
        .into_iter()
        .enumerate()
        {
            let (verdict, holds) = (report.verdict(claim).unwrap(), !sides.contains(&fault));
            let expected = if holds { "proved" } else { "failed" };
            assert_eq!(
                verdict.to_string(),
                expected,
                "{round} {source:?} {clauses:?}\n{report}"
            );
            seen[2 * at + usize::from(holds)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}

#[test]
fn a_check_does_not_start_from_a_projection_that_it_has_not_proved() {
    let lit = |number| Lit::from_dimacs(number).unwrap();
    let clauses = crate::check::large_formula();
    let constraint = Constraint::clauses(clauses.iter().map(|it| it.iter().copied().map(lit)));
    let hidden = Vec::from_iter((20..40).map(|var| lit(var).var()));
    let projected = constraint
        .exists(&hidden, &compile::Options::default())
        .unwrap();
    let (template, mut cnf) = (projected.encode(&Default::default()).unwrap(), Cnf::new(60));
    let (added, mut options) = (
        template.write_to(&mut cnf).unwrap(),
        check::Options::default(),
    );
    assert!(
        template
            .check(&cnf, &added, &options)
            .unwrap()
            .to_string()
            .ends_with("\npassed\n")
    );
    options.max_steps = 1;
    let report = template.check(&cnf, &added, &options).unwrap();
    for claim in [Claim::Projection, Claim::NoModelGained, Claim::NoModelLost] {
        assert_eq!(report.verdict(claim), Some(&Verdict::Undecided), "{report}");
    }

    let folder = Folder::new();
    let shown = (1..20).chain(40..=60).join(" ");
    folder.write(
        "in.cnf",
        dimacs(&clauses, 60) + &format!("c p show {shown} 0\n"),
    );
    let check = [
        "check",
        "in.cnf",
        "--project",
        "--iff",
        "61",
        "--require-proof",
    ];
    folder.run(&check, "").expect(0);
    let report = folder
        .run(&[&check[..], &["--max-steps", "1"]].concat(), "")
        .expect(4);
    assert!(
        report.contains("undecided: the hidden variables"),
        "{report}"
    );
}
