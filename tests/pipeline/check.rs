//! `check` against brute force, on sound and on damaged encodings.

use fastrand::Rng;
use longedge::check::{self, Outcome, Report};
use longedge::compile::Order;
use longedge::encode::Encoding;
use longedge::{Problem, compile, format};

use crate::common::{Folder, sample};
use crate::oracle::*;

fn judge(input: &Problem, clauses: &Clauses, vars: usize) -> Report {
    check::check(input, &problem(clauses, vars), &check::Options::default()).unwrap()
}

#[test]
fn agrees_with_brute_force_on_damaged_encodings() {
    let (mut rng, mut seen) = (Rng::with_seed(7), Vec::new());
    for _ in 0..1200 {
        let inputs = rng.usize(3..=5);
        let source = random_clauses(&mut rng, inputs, inputs, 2..=3);
        let (input, table) = (problem(&source, inputs), table_of(&source, inputs));
        let order = if rng.bool() {
            Order::Auto
        } else {
            Order::Given(random_order(&mut rng, inputs))
        };
        let encoded = encoded(
            &input,
            Encoding::ALL[rng.usize(..Encoding::ALL.len())],
            order,
        );
        let (mut clauses, mut vars) = (numbers(encoded.cnf()), encoded.cnf().var_count());
        let at = rng.usize(..clauses.len().max(1));
        match rng.usize(..5) {
            0 if !clauses.is_empty() => drop(clauses.remove(at)),
            1 if !clauses.is_empty() => clauses[at][0] *= -1,
            2 => clauses.extend(
                random_clauses(&mut rng, vars, 1, 1..=4)
                    .into_iter()
                    .map(|clause| itertools::Itertools::unique(clause.into_iter()).collect()),
            ),
            3 => vars += usize::from(rng.usize(..4) == 0),
            _ => {}
        }
        let (truth, report) = (
            guarantees(&clauses, vars, &table),
            judge(&input, &clauses, vars),
        );
        assert_eq!(
            report.outcome(),
            if truth == ALL {
                Outcome::Passed
            } else {
                Outcome::Failed
            },
            "{source:?} {clauses:?}\n{report}"
        );
        assert_eq!(
            report.to_string().contains("FAILED: every model"),
            !truth.same_models,
            "{source:?} {clauses:?}\n{report}"
        );
        if !truth.same_models {
            let lits = report.counterexample().unwrap();
            let values = (0..vars)
                .map(|var| lits.get(var).map(|lit| lit.is_positive()))
                .collect();
            let r: usize = lits
                .iter()
                .map(|lit| usize::from(lit.is_positive()) << lit.var().index())
                .sum();
            assert_ne!(extensions(&clauses, values) > 0, table[r]);
        }
        seen.push(truth);
    }
    let kinds = [
        (true, true, true),
        (true, true, false),
        (true, false, true),
        (false, false, false),
    ];
    assert!(kinds.iter().all(|&kind| seen.iter().any(|seen| (
        seen.same_models,
        seen.same_count,
        seen.consistent
    ) == kind)));
}

/// Sixty variables with billions of models, among which all-true is one.
pub fn large_formula() -> Clauses {
    let mut rng = Rng::with_seed(8);
    let near = |at: i32| {
        vec![
            at,
            -(at + rng.i32(1..4)),
            (at + rng.i32(4..7)) * if rng.bool() { 1 } else { -1 },
        ]
    };
    (1..=54).map(near).collect()
}

#[test]
fn finds_the_one_model_lost_or_gained_among_billions() {
    let more = large_formula();
    let fewer = [more.clone(), vec![(1..=60).map(|var| -var).collect()]].concat();
    for encoding in [Encoding::Compact, Encoding::Plain, Encoding::Tseitin] {
        for (input, other, words) in [
            (&more, &fewer, "the input has a model"),
            (&fewer, &more, "the encoding has a model"),
        ] {
            let other = encoded(&problem(other, 60), encoding, Order::Auto);
            let report = check::check(
                &problem(input, 60),
                other.problem(),
                &check::Options::default(),
            )
            .unwrap();
            assert!(report.to_string().contains(words), "{encoding}: {report}");
            assert!(
                report
                    .counterexample()
                    .unwrap()
                    .iter()
                    .all(|lit| lit.is_positive())
            );
        }
    }
}

#[test]
fn proves_large_clauses_and_dumps_without_a_certificate() {
    let clauses = problem(&large_formula(), 60);
    let mut dump = Vec::new();
    format::write_dddmp(
        &mut dump,
        &compile::diagram(&clauses, &compile::Options::default()).unwrap(),
        &clauses,
    )
    .unwrap();
    for (input, order) in [(clauses, Order::Auto), (read(dump).unwrap(), Order::Input)] {
        for encoding in [Encoding::Compact, Encoding::Plain, Encoding::Complete] {
            let encoded = encoded(&input, encoding, order.clone());
            let report = check::check(&input, encoded.problem(), &check::Options::default())
                .unwrap()
                .to_string();
            let words: Vec<&str> = report
                .lines()
                .map(|line| line.split(':').next().unwrap())
                .collect();
            assert_eq!(
                words,
                ["proved", "proved", "proved", "proved", "passed"],
                "{encoding}"
            );
        }
    }
}

#[test]
fn finds_a_missed_literal_and_a_second_extension() {
    let clauses = large_formula();
    let input = problem(&clauses, 60);
    assert!(
        judge(&input, &clauses, 60)
            .to_string()
            .contains("propagation misses")
    );
    let loose = [clauses, vec![vec![61, 1, 2]]].concat();
    assert!(
        judge(&input, &loose, 61)
            .to_string()
            .contains("variable 61 can have both values")
    );
}

#[test]
fn exit_statuses_keep_failed_and_undecided_apart() {
    let (folder, pigeons, bicycle) = (Folder::new(), sample("pigeons.cnf"), sample("bicycle.cnf"));
    assert!(
        folder
            .run(&["check", &pigeons], "")
            .expect(0)
            .ends_with("passed\n")
    );
    assert!(
        folder
            .run(&["check", &pigeons, "--max-steps", "1"], "")
            .expect(4)
            .ends_with("undecided\n")
    );
    assert!(
        folder
            .run(&["check", &bicycle, &bicycle], "")
            .expect(3)
            .contains("by name: ")
    );
    assert!(
        folder
            .run(&["check", &bicycle, &bicycle, "--no-consistency"], "")
            .expect(0)
            .contains("not claimed")
    );
    folder
        .run(
            &["check", "-e", "a ^ b", "-"],
            "p cnf 2 2\n1 2 0\n-1 -2 0\n",
        )
        .expect(0);
    folder
        .run(&["check", "-e", "a ^ b", "-"], "p cnf 2 1\n1 2 0\n")
        .expect(3);
}

#[test]
fn a_projected_encoding_is_held_to_the_projection() {
    let folder = Folder::new();
    folder.write(
        "in.cnf",
        "p cnf 4 3\nc p show 1 2 4 0\n1 3 0\n2 -3 0\n-1 -2 4 0\n",
    );
    let encoded = folder.run(&["encode", "--project", "in.cnf"], "").expect(0);
    folder
        .run(&["check", "--project", "in.cnf", "-"], &encoded)
        .expect(0);
    // The encoding's comments do not decide what is compared.
    assert!(
        folder
            .run(&["check", "in.cnf", "-"], &encoded)
            .expect(3)
            .contains("only when asked for")
    );
    let remarks: String = encoded
        .lines()
        .filter(|line| line.starts_with("c "))
        .map(|line| format!("{line}\n"))
        .collect();
    assert!(
        folder
            .run(
                &["check", "--project", "in.cnf", "-"],
                remarks + "p cnf 4 1\n1 2 0\n"
            )
            .expect(3)
            .contains("the encoding has a model")
    );
}

#[test]
fn comments_that_claim_less_show_in_the_last_line_and_do_not_bind_whole() {
    const WEAK: &str = "p cnf 2 2\n1 2 0\n1 -2 0\n";
    let folder = Folder::new();
    folder.write("in.cnf", WEAK);
    for (comment, last) in [
        (
            "domain consistency holds only per part; the parts come first, and have these many clauses:",
            "passed (domain consistency only within parts)\n",
        ),
        (
            "no domain consistency: unit propagation may miss implied literals",
            "passed (domain consistency not checked)\n",
        ),
    ] {
        let file = format!("{WEAK}c longedge {comment}\n");
        assert!(
            folder
                .run(&["check", "in.cnf", "-"], &file)
                .expect(0)
                .ends_with(last)
        );
        let whole = folder.run(&["check", "--whole", "in.cnf", "-"], &file);
        assert!(whole.expect(3).contains("propagation misses the literal 1"));
    }
}

#[test]
fn weights_projection_and_count_factor_are_compared() {
    let folder = Folder::new();
    let file = |line: &str| format!("p cnf 2 1\n{line}\n1 2 0\n");
    for [line, other] in [
        ["c p weight 1 0.25 0", "c p weight 1 0.5 0"],
        ["c p show 1 0", "c p show 2 0"],
        ["c MUST MULTIPLY BY 4", "c"],
    ] {
        folder.write("in.cnf", file(line));
        folder.run(&["check", "in.cnf", "-"], file(line)).expect(0);
        let report = folder.run(&["check", "in.cnf", "-"], file(other)).expect(3);
        assert!(report.starts_with("FAILED: the encoding has the input's weights"));
    }
}

#[test]
fn a_fault_under_one_assignment_among_millions_is_found() {
    let all = Vec::from_iter(1..=30);
    let second = all.iter().map(|&var| vec![-31, var]).collect();
    let report = judge(&problem(&vec![], 30), &second, 31);
    assert!(report.to_string().contains("variable 31 can have both"));
    assert!(
        report
            .counterexample()
            .unwrap()
            .iter()
            .all(|lit| lit.is_positive())
    );
}

/// Under the values, propagation must miss what the report says. Returns those values.
fn assert_missed(report: &Report, clauses: &Clauses, vars: usize) -> Vec<i32> {
    let text = report.to_string();
    let (_, rest) = text.split_once("misses the literal ").expect(&text);
    let missed: i32 = rest.split_whitespace().next().unwrap().parse().unwrap();
    let (lits, mut values) = (report.counterexample().unwrap(), vec![None; vars]);
    for lit in lits {
        values[lit.var().index()] = Some(lit.is_positive());
    }
    assert!(propagate(clauses, &mut values));
    let before = values[missed.unsigned_abs() as usize - 1].replace(missed < 0);
    assert_eq!((before, extensions(clauses, values)), (None, 0), "{text}");
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

#[test]
fn a_literal_that_is_missed_under_one_assignment_among_billions_is_found() {
    let with = |rest: &[i32]| Vec::from_iter((-30..0).chain(rest.iter().copied()));
    let plain = vec![with(&[31, 32]), with(&[31, -32])];
    let report = judge(&problem(&plain, 32), &plain, 32);
    assert_eq!(assert_missed(&report, &plain, 32).len(), 30);

    // No input literal fails: the clash shows only once an added variable is decided.
    let mut hidden = vec![
        vec![-32, 33, 34],
        vec![-32, 33, -34],
        vec![-32, -33, 34],
        vec![-32, -33, -34],
    ];
    hidden.extend([with(&[-31, 32]), vec![32, -33], vec![32, -34]]);
    let report = judge(&problem(&vec![with(&[-31])], 31), &hidden, 34);
    assert!(
        report.to_string().contains("FAILED: unit propagation"),
        "{report}"
    );
    assert!(report.counterexample().unwrap().len() >= 30, "{report}");
}

/// At most one of the inputs, with a register for "one of the first i + 1".
fn ladder(inputs: i32) -> Clauses {
    let mut clauses = vec![vec![-1, inputs + 1], vec![1, -inputs - 1]];
    for (x, s) in (2..=inputs).map(|x| (x, inputs + x)) {
        clauses.extend([
            vec![-x, s],
            vec![1 - s, s],
            vec![-x, 1 - s],
            vec![-s, x, s - 1],
        ]);
    }
    clauses
}

#[test]
fn another_tools_encoding_is_proved_past_the_reach_of_brute_force() {
    const INPUTS: i32 = 24;
    let pairs = (1..=INPUTS).flat_map(|a| (1..a).map(move |b| vec![-a, -b]));
    let (inputs, pairs) = (INPUTS as usize, Vec::from_iter(pairs));
    let input = problem(&pairs, inputs);
    let is_proved =
        |report: Report| assert!(report.to_string().ends_with("\npassed\n"), "{report}");
    is_proved(judge(&input, &pairs, inputs));
    is_proved(judge(&input, &ladder(INPUTS), 2 * inputs));

    // A gate that is always false fails as a literal, which does the inputs no harm.
    let (mut clauses, gate) = (ladder(INPUTS), 2 * INPUTS + 1);
    clauses.extend([vec![-gate, 1], vec![-gate, 2], vec![gate, -1, -2]]);
    is_proved(judge(&input, &clauses, 2 * inputs + 1));

    // The models stay, but the register no longer rules the next input out.
    let at = clauses
        .iter()
        .position(|clause| *clause == [-9, -INPUTS - 8])
        .unwrap();
    clauses[at].push(2);
    clauses.push(vec![-9, -INPUTS - 8, -2]);
    let report = judge(&input, &clauses, 2 * inputs + 1);
    assert_missed(&report, &clauses, 2 * inputs + 1);
}

#[test]
fn the_searches_past_brute_force_agree_with_it() {
    let (mut rng, mut seen) = (Rng::with_seed(9), [0; 2]);
    for _ in 0..300 {
        // Copies of an input change no verdict, but make too many inputs to try them all.
        let (core, added) = (5, rng.usize(..3));
        let count = rng.usize(3..9);
        let small = random_clauses(&mut rng, core + added, count, 2..=4);
        let small = Vec::from_iter(
            small
                .into_iter()
                .map(|clause| itertools::Itertools::unique(clause.into_iter()).collect()),
        );
        let mut table = vec![false; 1 << core];
        for (r, holds) in table_of(&small, core + added).into_iter().enumerate() {
            table[r % (1 << core)] |= holds;
        }
        let shift = |&lit: &i32| lit + if lit.abs() > 5 { 15 * lit.signum() } else { 0 };
        let mut clauses = Vec::from_iter(
            small
                .iter()
                .map(|clause: &Vec<i32>| clause.iter().map(shift).collect()),
        );
        clauses.extend((6..=20).flat_map(|copy| [vec![copy, -1], vec![-copy, 1]]));
        let report = judge(&problem(&vec![], 20), &clauses, 20 + added);
        let holds = guarantees(&small, core + added, &table).consistent;
        let word = if holds { "proved" } else { "FAILED" };
        assert!(
            report
                .to_string()
                .contains(&format!("{word}: unit propagation")),
            "{small:?}\n{report}"
        );
        seen[usize::from(holds)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}

#[test]
fn what_is_only_sampled_says_so_and_is_no_proof() {
    let folder = Folder::new();
    // A ladder is domain consistent, but these steps are enough only to prove its models.
    let mut clauses = ladder(60);
    let pairs = (1..=60).flat_map(|a| (1..a).map(move |b| vec![-a, -b]));
    clauses.extend(
        pairs
            .clone()
            .chain([vec![-121, 1], vec![-121, 2], vec![121, -1, -2]]),
    );
    folder.write("in.cnf", dimacs(&pairs.collect(), 60));
    folder.write("out.cnf", dimacs(&clauses, 121));
    let check = ["check", "in.cnf", "out.cnf", "--max-steps", "900000"];
    let report = folder.run(&check, "").expect(0);
    assert!(
        report.ends_with("passed (sampled, not proved)\n"),
        "{report}"
    );
    folder
        .run(&[&check[..], &["--require-proof"]].concat(), "")
        .expect(4);
}

#[test]
fn a_last_lone_zero_is_the_empty_clause() {
    let folder = Folder::new();
    folder.write("in.cnf", "p cnf 2 1\n1 2 0\n");
    for header in ["p cnf 2 1", "p cnf 2 2"] {
        let run = folder.run(&["check", "in.cnf", "-"], format!("{header}\n1 2 0\n0\n"));
        assert!([1, 3].contains(&run.status), "{run:?}");
    }
}

#[test]
fn a_comment_on_a_file_without_clauses_does_not_choose_what_is_shown() {
    let folder = Folder::new();
    folder.write("in.cnf", "p cnf 2 2\nc p show 1 0\n1 0\n1 2 0\n");
    let comment =
        "c longedge projected: the guarantees are about the projection onto the shown variables";
    for shown in ["1 0", "2 0", "0"] {
        let file = format!("{comment}\np cnf 2 0\nc p show {shown}\n");
        for options in [&[][..], &["--project"]] {
            let run = folder.run(&[&["check", "in.cnf", "-"], options].concat(), &file);
            assert!(run.expect(3).contains("the encoding has a model"));
        }
    }
}
