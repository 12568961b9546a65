//! `auto`: whichever form a block takes, and under any budget, the guarantees hold.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Claim, Outcome};
use longedge::compile::Order;
use longedge::encode::{self, BlockSummary, Encoded};
use longedge::format::Input;

use crate::common::Folder;
use crate::oracle::*;

type Forms = BTreeSet<&'static str>;

/// Encodes, proves the result from its certificate, and adds the forms of its blocks to `seen`.
fn certified(
    clauses: &Clauses,
    vars: usize,
    max_nodes: Option<usize>,
    seen: &mut Forms,
) -> Encoded {
    let (forms, mut options) = (
        Arc::new(Mutex::new(Forms::new())),
        encode::Options::default(),
    );
    let noted = Arc::clone(&forms);
    options.observer = Some(Arc::new(move |block: &BlockSummary| {
        noted.lock().unwrap().insert(block.form.unwrap_or("none"));
    }));
    options.compile.max_nodes = max_nodes;
    let input = problem(clauses, vars);
    let (encoded, certificate) = check::certify(&input, &options).unwrap();
    let mut strict = check::Options::default();
    strict.require_proof = true;
    let report = check::check_certified(&input, encoded.problem(), &certificate, &strict).unwrap();
    assert_eq!(
        report.outcome(),
        Outcome::Passed,
        "{clauses:?} {max_nodes:?}\n{report}"
    );
    assert_eq!(encoded.is_whole(), !forms.lock().unwrap().contains("none"));
    seen.append(&mut forms.lock().unwrap());
    encoded
}

#[test]
fn small_formulas_keep_the_guarantees_under_any_budget() {
    let (mut rng, mut seen) = (Rng::with_seed(1), Forms::new());
    for round in 0..600 {
        let vars = rng.usize(3..=7);
        let count = rng.usize(2..3 * vars);
        let mut clauses = random_clauses(&mut rng, vars, count, 2..=4);
        if round % 10 == 0 {
            clauses = clauses_of_table(&Vec::from_iter(
                (0..1 << vars).map(|r: u32| r.count_ones() % 3 == 1),
            ));
        }
        let max_nodes = (round % 3 > 0).then(|| 1 << rng.usize(..8));
        let encoded = certified(&clauses, vars, max_nodes, &mut seen);
        let (cnf, table) = (encoded.cnf(), table_of(&clauses, vars));
        let found = guarantees(&numbers(cnf), cnf.var_count(), &table);
        let consistent = found.consistent || !encoded.is_whole();
        assert_eq!(
            Guarantees {
                consistent,
                ..found
            },
            ALL,
            "{clauses:?} {max_nodes:?}"
        );
    }
    assert!(
        seen.is_superset(&["clauses", "diagram", "none"].into()),
        "{seen:?}"
    );
}

/// Choices whose options each have several needs. The needs share two variables, so the implied
/// clauses multiply, and some of them have needs of their own.
fn choices(rng: &mut Rng, count: usize, options: usize) -> (Clauses, usize) {
    let (mut clauses, shared) = (vec![vec![-3, 2], vec![-4, 3, 5]], 6 + 2 * count as i32);
    let mut last = shared;
    let mut fresh = || {
        last += 1;
        last
    };
    for _ in 0..count {
        let choice = Vec::from_iter((0..options).map(|_| fresh()));
        clauses.extend(
            choice
                .iter()
                .array_combinations()
                .map(|[a, b]| vec![-a, -b]),
        );
        for &option in choice.iter().cycle().take(4 * options) {
            let own = if rng.bool() {
                fresh()
            } else {
                rng.i32(3..=shared)
            };
            clauses.push(vec![-option, rng.i32(1..=2), own]);
        }
        clauses.push(choice);
    }
    (clauses, last as usize)
}

/// Decides input literals until none is open. Propagation on `encoding` must never leave one open
/// that has no model, nor set one that is not implied.
fn dive(input: &Clauses, inputs: usize, encoding: &Clauses, vars: usize, rng: &mut Rng) {
    let (mut values, mut decided) = (vec![None; vars], vec![None; inputs]);
    loop {
        assert!(propagate(encoding, &mut values), "{input:?} {decided:?}");
        for (var, value) in itertools::iproduct!(0..inputs, [false, true]) {
            if decided[var].is_none() {
                let mut tried = decided.clone();
                tried[var] = Some(value);
                let is_left = values[var] != Some(!value);
                assert_eq!(
                    has_model(input, tried),
                    is_left,
                    "{input:?} {decided:?} {var}"
                );
            }
        }
        decided.copy_from_slice(&values[..inputs]);
        let Some(var) = rng.choice(
            (0..inputs)
                .filter(|&var| values[var].is_none())
                .collect_vec(),
        ) else {
            return assert!(!values.contains(&None), "an added variable is open");
        };
        // What is false brings clauses nearer to a conflict.
        let value = Some(rng.usize(..4) == 0);
        (values[var], decided[var]) = (value, value);
    }
}

fn has_model(clauses: &Clauses, mut values: Partial) -> bool {
    let var = |lit: &i32| lit.unsigned_abs() as usize - 1;
    if !propagate(clauses, &mut values) {
        return false;
    }
    let holds = |lit: &i32| values[var(lit)] == Some(*lit > 0);
    let Some(open) = clauses.iter().find(|clause| !clause.iter().any(holds)) else {
        return true;
    };
    let lit = open
        .iter()
        .filter(|lit| values[var(lit)].is_none())
        .max()
        .unwrap();
    [*lit > 0, *lit < 0].into_iter().any(|value| {
        values[var(lit)] = Some(value);
        has_model(clauses, values.clone())
    })
}

#[test]
fn dives_miss_nothing_in_larger_blocks_of_each_form() {
    let (mut rng, mut seen) = (Rng::with_seed(2), Forms::new());
    for round in 0..24 {
        let (clauses, vars) = match round % 4 {
            0 => (random_clauses(&mut rng, 22, 30, 3..=4), 22),
            1 => choices(&mut rng, 1, 6),
            2 => choices(&mut rng, 3, 2),
            _ => choices(&mut rng, 3, 5),
        };
        let encoded = certified(&clauses, vars, None, &mut seen);
        assert!(encoded.is_whole());
        let (encoding, all) = (numbers(encoded.cnf()), encoded.cnf().var_count());
        (0..6).for_each(|_| dive(&clauses, vars, &encoding, all, &mut rng));
    }
    assert_eq!(seen, ["clauses", "diagram", "dnnf", "monotone"].into());
}

#[test]
fn clauses_that_are_complete_stay_as_they_are() {
    // Every square of a grid has a mark on it or beside it.
    let around = |(row, column): (i32, i32)| {
        let near = [(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0)].map(|(r, c)| (row + r, column + c));
        let inside = near
            .into_iter()
            .filter(|(r, c)| (0..9).contains(r) && (0..9).contains(c));
        inside.map(|(r, c)| 9 * r + c + 1).sorted().collect_vec()
    };
    let clauses = itertools::iproduct!(0..9, 0..9)
        .map(around)
        .sorted()
        .collect_vec();
    let as_sum =
        |clause: &Vec<i32>| clause.iter().map(|var| format!("+1 x{var} ")).join("") + ">= 1 ;\n";
    for text in [dimacs(&clauses, 81), clauses.iter().map(as_sum).join("")] {
        let encoded = encode::encode(&read(text).unwrap(), &encode::Options::default()).unwrap();
        assert!(encoded.is_whole());
        assert_eq!(
            numbers(encoded.cnf()).into_iter().sorted().collect_vec(),
            clauses
        );
    }
}

#[test]
fn a_given_order_keeps_its_diagram_unless_clauses_are_smaller() {
    let diagrams = |text: &str| {
        let mut options = encode::Options::default();
        options.compile.order = Some(Order::Input);
        encode::encode(&read(text).unwrap(), &options)
            .unwrap()
            .diagram_count()
    };
    assert_eq!(diagrams("p cnf 12 1\nx1 2 3 4 5 6 7 8 9 10 11 12 0\n"), 1);
    assert_eq!(diagrams("p cnf 12 1\n1 2 3 4 5 6 7 8 9 10 11 12 0\n"), 0);
}

#[test]
fn the_log_and_the_statistics_name_the_block_that_stops_whole() {
    let folder = Folder::new();
    let mut clauses = random_clauses(&mut Rng::with_seed(3), 100, 200, 3..=3);
    clauses.extend([vec![100, 101], vec![-101, 102]]);
    folder.write("hard.cnf", dimacs(&clauses, 102));
    let flags = [
        "hard.cnf",
        "--max-nodes",
        "500",
        "--stats",
        "stats.json",
        "--whole",
    ];
    let run = folder.run(&flags, "");
    assert_eq!(run.status, 4);
    assert!(
        run.stderr.contains("has no domain consistent form"),
        "{}",
        run.stderr
    );
    let stats: serde_json::Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
    assert!(stats["stopped_by"]["variables"].as_u64().unwrap() > 80);

    let text = folder.run(&flags[..3], "").expect(0);
    assert!(text.contains("of 102 variables lie only in blocks that are domain consistent"));
}

/// Two parts, each of a long clause and the clause that lowers 3. Every change breaks a condition
/// of the cut, and with it the guarantee.
#[test]
fn forged_parts_are_rejected() {
    let verify = |clauses: &Clauses, monotone: &str, parts: [&[usize]; 2]| {
        let piece = |at: &usize| format!("line 0 0\nline {at}\n");
        let part =
            |part: &&[usize]| format!("line {}\n{}", part.len(), part.iter().map(piece).join(""));
        let (count, parts) = (clauses.len(), parts.iter().map(part).join(""));
        let text = format!(
            "longedge certificate 1\nblock 0 {count}\nmonotone\nline 2 {count}\nline {monotone}\n{parts}end\n"
        );
        let certificate = check::Certificate::read(Input::from_text("proof", &text)).unwrap();
        let input = problem(clauses, 5);
        let report = check::check_certified(&input, &input, &certificate, &Default::default());
        let fits = !report
            .unwrap()
            .verdicts()
            .iter()
            .any(|(claim, _)| *claim == Claim::Certificate);
        (
            fits,
            guarantees(clauses, 5, &table_of(clauses, 5)).consistent,
        )
    };
    let with = |second: &[i32], third: &[i32]| vec![vec![1, 3, 4], second.to_vec(), third.to_vec()];
    assert_eq!(
        verify(&with(&[2, 3, 4], &[-3, 5]), "3 4 5", [&[1, 3], &[2, 3]]),
        (true, true)
    );
    for (clauses, monotone, parts) in [
        (with(&[2, 3, 4], &[-3, 4]), "3 4", [&[1, 3][..], &[2, 3]]),
        (with(&[2, 3, 4], &[-3, 4]), "3 4", [&[1], &[3]]),
        (with(&[-3, 4], &[2, 5]), "3 4", [&[1, 3], &[2]]),
        (with(&[-3, 4], &[2, 5]), "4", [&[1, 3], &[2]]),
        (with(&[-3, 4], &[2, 5]), "4", [&[1], &[3]]),
        (with(&[-1, 3, 4], &[2, 5]), "3 4", [&[1, 3], &[2]]),
        (with(&[-1, 3, 4], &[2, 5]), "1 3 4", [&[1, 3], &[2]]),
        (with(&[-1, 3, 4], &[2, 5]), "1 -1 3 4", [&[1, 3], &[2]]),
    ] {
        assert_eq!(
            verify(&clauses, monotone, parts),
            (false, false),
            "{clauses:?} {monotone} {parts:?}"
        );
    }
}
