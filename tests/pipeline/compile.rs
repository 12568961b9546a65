//! The compiler: right on random formulas under any budget, and the same on any number of threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fastrand::Rng;
use longedge::compile::{self, Order};
use longedge::encode::{self, Encoding};
use longedge::{Error, Limit, check, count};

use crate::oracle::*;

/// Units, equivalences, XOR lines and several components, with the function's table.
fn mixed_formula(rng: &mut Rng, vars: usize) -> (String, Vec<bool>) {
    let count = rng.usize(..3 * vars);
    let mut clauses = random_clauses(rng, vars, count, 2..=4);
    let [units, pairs, xors] = [1..=1, 2..=2, 1..=5].map(|lengths| {
        let count = rng.usize(..3);
        random_clauses(rng, vars, count, lengths)
    });
    clauses.extend(
        units.into_iter().chain(
            pairs
                .iter()
                .flat_map(|pair| [pair.clone(), vec![-pair[0], -pair[1]]]),
        ),
    );
    let mut table = table_of(&clauses, vars);
    let mut text = dimacs(&clauses, vars);
    for xor in xors {
        text += &dimacs(&vec![xor.clone()], vars)
            .lines()
            .skip(1)
            .map(|line| format!("x{line}\n"))
            .collect::<String>();
        let holding = |r: usize| {
            xor.iter()
                .filter(|lit| (r >> (lit.abs() - 1) & 1 == 1) == (**lit > 0))
                .count()
        };
        table
            .iter_mut()
            .enumerate()
            .for_each(|(r, holds)| *holds &= holding(r) % 2 == 1);
    }
    (text, table)
}

#[test]
fn counts_and_diagrams_match_truth_tables() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..600 {
        let vars = rng.usize(1..=11);
        let (text, table) = mixed_formula(&mut rng, vars);
        let mut options = compile::Options::default();
        options.order = [
            None,
            None,
            Some(Order::Input),
            Some(Order::Given(random_order(&mut rng, vars))),
        ][rng.usize(..4)]
        .clone();
        let compiled = compile::whole(&read(&text).unwrap(), &options).unwrap();
        assert_eq!(
            compiled.count(),
            table.iter().filter(|&&holds| holds).count().into(),
            "{text}"
        );
        let diagram = compiled.to_diagram().unwrap();
        assert!(
            (0..table.len()).all(|r| diagram.holds_under(&row(r, vars)) == table[r]),
            "{text}"
        );
        if let Some(Order::Given(order)) = &options.order {
            assert!(
                order
                    .iter()
                    .filter(|var| diagram.order().contains(var))
                    .eq(diagram.order())
            );
        }
    }
}

#[test]
fn a_variable_that_only_a_tautology_has_is_free() {
    let input = read("p cnf 12 3\nx1 2 3 4 5 6 0\nx5 6 7 8 9 10 0\n7 -11 -7 0\n").unwrap();
    assert_eq!(
        compile::whole(&input, &compile::Options::default())
            .unwrap()
            .count(),
        1024u32.into()
    );
}

#[test]
fn a_counting_argument_refutes_constraints_that_are_not_clauses() {
    let sum = |vars: &mut dyn Iterator<Item = usize>| {
        vars.map(|var| format!("+1 x{var} ")).collect::<String>()
    };
    let pigeons =
        (0..15).map(|pigeon| sum(&mut (1..=14).map(|hole| 14 * pigeon + hole)) + ">= 1 ;\n");
    let holes =
        (1..=14).map(|hole| sum(&mut (0..15).map(|pigeon| 14 * pigeon + hole)) + "<= 1 ;\n");
    let mut options = encode::Options::default();
    options.compile.max_nodes = Some(1000);
    let input = read(pigeons.chain(holes).collect::<String>()).unwrap();
    assert_eq!(
        encode::encode(&input, &options).unwrap().as_constant(),
        Some(false)
    );
}

#[test]
fn a_mutilated_chessboard_counts_zero_without_room_for_its_bdd() {
    const SIDE: usize = 20;
    let is_square = |at: usize| (1..SIDE * SIDE - 1).contains(&at);
    let across = (0..SIDE * SIDE)
        .filter(|at| at % SIDE < SIDE - 1)
        .map(|at| [at, at + 1]);
    let dominoes = across
        .chain((0..SIDE * SIDE).map(|at| [at, at + SIDE]))
        .filter(|ends| ends.iter().all(|&at| is_square(at)));
    let dominoes: Vec<[usize; 2]> = dominoes.collect();
    let mut clauses = Clauses::new();
    for square in (0..SIDE * SIDE).filter(|&at| is_square(at)) {
        let covers: Vec<i32> = (1..)
            .zip(&dominoes)
            .filter(|(_, ends)| ends.contains(&square))
            .map(|(var, _)| var)
            .collect();
        clauses.extend(
            itertools::iproduct!(&covers, &covers)
                .filter(|(a, b)| a < b)
                .map(|(a, b)| vec![-a, -b]),
        );
        clauses.push(covers);
    }
    let mut options = longedge::count::Options::default();
    options.compile.max_nodes = Some(10_000);
    assert_eq!(
        longedge::count::count(&problem(&clauses, dominoes.len()), &options)
            .unwrap()
            .to_string(),
        "0"
    );
}

#[test]
fn any_budget_keeps_models_and_count() {
    let (mut rng, mut split) = (Rng::with_seed(3), 0);
    for _ in 0..300 {
        let vars = rng.usize(6..=9);
        let (text, table) = mixed_formula(&mut rng, vars);
        let mut options = encode::Options::default();
        options.compile.max_nodes = Some(rng.usize(..25));
        options.encoding = Encoding::ALL[rng.usize(..Encoding::ALL.len())];
        let input = read(&text).unwrap();
        let encoded = encode::encode(&input, &options).unwrap();
        assert_eq!(
            models_and_count(&numbers(encoded.cnf()), encoded.cnf().var_count(), &table),
            (true, true),
            "{text}"
        );
        let mut checking = check::Options::default();
        checking.compile = options.compile;
        let report = check::check(&input, encoded.problem(), &checking).unwrap();
        assert_eq!(report.outcome(), check::Outcome::Passed, "{text}{report}");
        split += usize::from(!encoded.is_whole());
    }
    assert!(split > 50);
}

/// Tight blocks of six variables, tied together by a sparse random formula that has no small BDD.
fn blocks(rng: &mut Rng, count: usize) -> Clauses {
    let mut clauses = random_clauses(rng, 6 * count, 3 * count, 4..=4);
    for offset in (0..6 * count as i32).step_by(6) {
        let block = random_clauses(rng, 6, 12, 3..=4)
            .into_iter()
            .filter(|clause| clause.iter().any(|&lit| lit > 0));
        clauses.extend(block.map(|clause| {
            clause
                .iter()
                .map(|lit| lit + lit.signum() * offset)
                .collect()
        }));
    }
    clauses
}

#[test]
fn what_does_not_fit_keeps_its_clauses_and_at_most_half_as_many_literals_again() {
    let clauses = blocks(&mut Rng::with_seed(4), 40);
    let input = problem(&clauses, 240);
    let mut options = encode::Options::default();
    options.compile.max_nodes = Some(2000);
    let encoded = encode::encode(&input, &options).unwrap();
    assert!(!encoded.is_whole() && encoded.cnf().var_count() == 240);
    assert!(2 * encoded.cnf().literal_count() <= 3 * clauses.iter().map(Vec::len).sum::<usize>());

    let text = written(encoded.problem());
    assert!(text.contains("domain consistency holds only per part"));
    let mut checking = check::Options::default();
    checking.compile = options.compile.clone();
    let report = check::check(&input, &read(&text).unwrap(), &checking).unwrap();
    assert_eq!(report.outcome(), check::Outcome::Passed, "{report}");
    assert!(report.to_string().contains("within each part"));

    options.whole = true;
    assert!(matches!(
        encode::encode(&input, &options),
        Err(Error::Budget(Limit::Nodes(2000)))
    ));
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let mut rng = Rng::with_seed(5);
    for (count, max_nodes) in [(4, None), (30, Some(3000))] {
        let input = problem(&blocks(&mut rng, count), 6 * count);
        let [one, several] = [1, 4].map(|threads| {
            let mut options = encode::Options::default();
            (options.compile.threads, options.compile.max_nodes) = (threads, max_nodes);
            written(encode::encode(&input, &options).unwrap().problem())
        });
        assert_eq!(one, several);
    }
}

#[test]
fn a_shuffled_chain_gets_a_linear_diagram() {
    let names: Vec<i32> = random_order(&mut Rng::with_seed(6), 600)
        .iter()
        .map(|var| var.positive().to_dimacs())
        .collect();
    let chain = names
        .windows(3)
        .map(|window| vec![window[0], -window[1], window[2]])
        .collect();
    let input = problem(&chain, 600);
    let mut options = compile::Options::default();
    options.max_nodes = Some(50_000);
    assert!(compile::diagram(&input, &options).unwrap().node_count() < 4 * 600);
    options.order = Some(Order::Input);
    assert!(matches!(
        compile::diagram(&input, &options),
        Err(Error::Budget(_))
    ));
}

/// The formula would take minutes, and `encode` and `count` have fallbacks that must not be taken.
#[test]
fn cancelling_ends_the_work_with_an_error() {
    let clauses = random_clauses(&mut Rng::with_seed(7), 300, 700, 3..=3);
    let shown = itertools::join(1..=200, " ");
    let input = read(format!("c p show {shown} 0\n{}", dimacs(&clauses, 300))).unwrap();
    let cancelled_at_first_report = || {
        let (mut options, flag) = (
            compile::Options::default(),
            Arc::new(AtomicBool::new(false)),
        );
        options.cancel = Some(flag.clone());
        options.progress = Some(Arc::new(move |_| flag.store(true, Relaxed)));
        options
    };
    let (mut encoding, mut counting) = (encode::Options::default(), count::Options::default());
    encoding.compile = cancelled_at_first_report();
    counting.compile = cancelled_at_first_report();
    for error in [
        compile::diagram(&input, &cancelled_at_first_report()).err(),
        compile::project(&input, &cancelled_at_first_report()).err(),
        encode::encode(&input, &encoding).err(),
        count::count(&input, &counting).err(),
    ] {
        assert!(
            matches!(error, Some(Error::Budget(Limit::Cancelled))),
            "{error:?}"
        );
    }
}
