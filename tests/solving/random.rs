//! Seeded formulas against brute force, under budgets so low that each technique is also cut short.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use itertools::Itertools;
use longedge::proof::{Format, Proof};
use longedge::simplify::{self, Report, Simplified};
use longedge::solve::{self, Answer};
use longedge::{Problem, Var};

use crate::families::*;
use crate::lrat;
use crate::oracle::{
    self, Clause, all_models, problem, satisfies, solve_with_proof, some_model, var_count,
};

/// More seeds can be asked for with `LONGEDGE_SEEDS=N`.
fn seeds(default: u64) -> impl Iterator<Item = (u64, Rng)> {
    let count = std::env::var("LONGEDGE_SEEDS").map_or(default, |count| count.parse().unwrap());
    (0..count).map(|seed| (seed, Rng::with_seed(seed)))
}

fn formula(rng: &mut Rng) -> Vec<Clause> {
    let vars = rng.i32(4..=12);
    let mut clauses = match rng.u8(..12) {
        0 => pigeons(4, 3),
        1 => pigeons(3, 3),
        2 => tseitin(&random_stars(rng.usize(3..=6), rng), rng.bool()),
        3 => random_stars(rng.usize(3..=6), rng)
            .iter()
            .flat_map(|star| exactly(rng.usize(1..=2), star))
            .collect(),
        4 => random_3sat(vars, 4 * vars as usize, rng),
        5 => partition(5, 3),
        _ => Vec::new(),
    };
    if rng.u8(..3) == 0 && !clauses.is_empty() {
        clauses.swap_remove(rng.usize(..clauses.len()));
    }
    for _ in 0..rng.usize(..=if clauses.is_empty() { 10 } else { 2 }) {
        let (short, long) = (
            random_lits(vars, rng.usize(2..=4), rng),
            random_lits(vars, rng.usize(3..=9), rng),
        );
        clauses.extend(match rng.u8(..16) {
            0..=3 => xor(&short, rng.bool()),
            4..=5 => at_most(rng.usize(1..=long.len() / 2), &long),
            6..=7 => exactly(rng.usize(1..=2), &long),
            8..=9 => short[1..]
                .iter()
                .map(|&lit| vec![short[0], -lit])
                .chain([short.iter().map(|&lit| -lit).collect()])
                .collect(),
            10 => vec![vec![short[0]]],
            11 => vec![
                [short.clone(), long].concat(),
                [short.clone(), short].concat(),
            ],
            12 if rng.u8(..20) == 0 => vec![Vec::new()],
            _ => vec![short],
        });
    }
    shuffled(clauses, rng)
}

fn options(rng: &mut Rng) -> simplify::Options {
    let mut options = simplify::Options::default();
    options.effort = if rng.u8(..3) == 0 {
        1.0
    } else {
        10f64.powf(-2.0 - 5.5 * rng.f64())
    };
    options.max_nodes = if rng.u8(..6) == 0 {
        rng.usize(..60)
    } else {
        options.max_nodes
    };
    [
        options.parity,
        options.cardinality,
        options.elimination,
        options.eager,
    ] = [(); 4].map(|()| rng.u8(..4) > 0);
    options
}

fn some_vars(clauses: &[Clause], rng: &mut Rng) -> Vec<Var> {
    let share = rng.u8(..6).saturating_sub(1);
    (0..var_count(clauses))
        .filter(|_| rng.u8(..5) < share)
        .map(Var::from_index)
        .collect()
}

/// Counts the runs in which each thing happened.
#[derive(Default)]
struct Coverage(BTreeMap<&'static str, usize>);

impl Coverage {
    fn note(&mut self, report: &Report) {
        let events = [
            ("satisfiable", report.verdict == Some(true)),
            ("unsatisfiable", report.verdict == Some(false)),
            ("left open", report.verdict.is_none() && !report.unchanged),
            ("unchanged", report.unchanged),
            ("units", report.units > 0),
            (
                "parity refutes",
                report.parity_conclusions > 0 && report.verdict == Some(false),
            ),
            (
                "parity concludes",
                report.parity_conclusions > 0 && report.verdict != Some(false),
            ),
            ("parity eliminates", report.parity_eliminated > 0),
            ("parity cut short", report.parity_cut_short),
            ("sum refutes", report.cardinality_summed > 0),
            ("sum cut short", report.cardinality_cut_short),
            (
                "buckets refute",
                report.bdd_eliminated > 0 && report.verdict == Some(false),
            ),
            (
                "buckets cut short",
                report.bdd_eliminated > 0 && report.elimination_cut_short,
            ),
            ("prime clauses", report.prime_covers > 0),
        ];
        events
            .into_iter()
            .for_each(|(name, happened)| *self.0.entry(name).or_default() += usize::from(happened));
    }

    #[track_caller]
    fn assert_all(&self) {
        assert!(self.0.values().all(|&count| count >= 5), "{:#?}", self.0);
    }
}

/// The result has the input's models on the kept variables, and its own models extend.
fn assert_faithful(
    clauses: &[Clause],
    kept: &[Var],
    simplified: &Simplified,
    rng: &mut Rng,
    seed: u64,
) {
    let (result, count) = (
        oracle::clauses(simplified.problem()),
        simplified.problem().var_count(),
    );
    let on_kept = |values: &[bool]| {
        kept.iter()
            .map(|var| var.lit(values[var.index()]).to_dimacs())
            .collect_vec()
    };
    let expected: BTreeSet<Vec<i32>> = all_models(clauses)
        .iter()
        .map(|model| on_kept(model))
        .collect();
    assert!(
        simplified
            .verdict()
            .is_none_or(|verdict| verdict != expected.is_empty()),
        "seed {seed}"
    );

    let guesses = (0..8)
        .map(|_| on_kept(&(0..count).map(|_| rng.bool()).collect_vec()))
        .collect_vec();
    for assumed in guesses.iter().chain(rng.choose_multiple(&expected, 8)) {
        let model = some_model(&result, assumed, count);
        assert_eq!(model.is_some(), expected.contains(assumed), "seed {seed}");
        // A solver may give any value to a variable that it is free to choose.
        let Some(mut model) = model else { continue };
        for at in (0..count).filter(|&at| !kept.contains(&Var::from_index(at)) && rng.bool()) {
            model[at] ^= true;
            model[at] ^= !satisfies(&model, &result);
        }
        let extended = simplified
            .witness()
            .extend(&model)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(
            satisfies(&extended, clauses) && on_kept(&extended) == *assumed,
            "seed {seed}"
        );
    }
}

#[test]
fn simplifying_keeps_verdicts_and_kept_models() {
    let mut coverage = Coverage::default();
    for (seed, mut rng) in seeds(3000) {
        let (clauses, mut options) = (formula(&mut rng), options(&mut rng));
        options.keep = some_vars(&clauses, &mut rng);
        let simplified = simplify::simplify(&problem(&clauses), &options, None).unwrap();
        assert_faithful(&clauses, &options.keep, &simplified, &mut rng, seed);
        coverage.note(simplified.report());

        let mut file = Vec::new();
        longedge::format::write_witness(&mut file, simplified.witness()).unwrap();
        let read = longedge::format::read_witness(longedge::format::Input::from_reader(
            "witness",
            &file[..],
        ));
        assert_eq!(&read.unwrap(), simplified.witness(), "seed {seed}");
    }
    coverage.assert_all();
}

#[test]
fn a_function_with_few_nodes_and_many_primes_is_encoded() {
    for (seed, mut rng) in seeds(3).take(20) {
        // One of two wide parities holds.
        let mut guarded = |guard: i32| {
            let lits = [random_lits(8, 8, &mut rng), vec![10 + guard.signum()]].concat();
            xor(&lits, true)
                .into_iter()
                .map(move |clause| [clause, vec![guard]].concat())
        };
        let clauses = guarded(10).chain(guarded(-10)).collect_vec();
        let mut options = simplify::Options::default();
        options.keep = (0..11)
            .filter(|&index| index != 9)
            .map(Var::from_index)
            .collect();
        let simplified = simplify::simplify(&problem(&clauses), &options, None).unwrap();
        assert_eq!(simplified.report().encoded_bdds, 1, "seed {seed}");
        assert_faithful(&clauses, &options.keep, &simplified, &mut rng, seed);
    }
}

#[test]
fn a_variable_that_cancels_in_a_bucket_stays_while_that_is_undone() {
    // Eliminating 1 cancels 2 as well, but leaves an XOR that costs more than these two.
    let clauses = [
        xor(&[1, 2, 3, 4, 5], true),
        xor(&[1, 2, 6, 7, 8], true),
        vec![vec![2, 9]],
    ]
    .concat();
    let mut options = simplify::Options::default();
    (options.parity, options.eager, options.keep) =
        (false, true, (2..9).map(Var::from_index).collect());
    let simplified = simplify::simplify(&problem(&clauses), &options, None).unwrap();
    for seed in 0..10 {
        assert_faithful(
            &clauses,
            &options.keep,
            &simplified,
            &mut Rng::with_seed(seed),
            seed,
        );
    }
}

#[test]
fn larger_formulas_keep_their_verdicts_and_extend() {
    for (seed, mut rng) in seeds(600) {
        // Constraints on nearby variables of a ring, so that buckets nest and only some of them pay.
        let (vars, mut clauses) = (rng.i32(15..=30), Vec::new());
        for _ in 0..rng.i32(vars / 2..=vars) {
            let (start, near) = (rng.i32(0..vars), random_lits(7, rng.usize(2..=5), &mut rng));
            let lits = near
                .iter()
                .map(|lit| lit.signum() * ((start + lit.abs()) % vars + 1))
                .collect_vec();
            clauses.extend(match rng.u8(..8) {
                0..=3 => xor(&lits, true),
                4 => exactly(1, &lits),
                _ => vec![lits],
            });
        }
        let (count, mut options) = (var_count(&clauses), options(&mut rng));
        options.keep = some_vars(&clauses, &mut rng);
        let simplified = simplify::simplify(&problem(&clauses), &options, None).unwrap();
        let (result, all) = (
            oracle::clauses(simplified.problem()),
            simplified.problem().var_count(),
        );
        for _ in 0..4 {
            let guess = |var: &Var| (rng.u8(..4) == 0).then(|| var.lit(rng.bool()).to_dimacs());
            let assumed = options.keep.iter().filter_map(guess).collect_vec();
            match some_model(&result, &assumed, all)
                .map(|model| simplified.witness().extend(&model))
            {
                Some(extended) => assert!(
                    extended.is_ok_and(|model| satisfies(&model, &clauses)),
                    "seed {seed}"
                ),
                None => assert_eq!(some_model(&clauses, &assumed, count), None, "seed {seed}"),
            }
        }
    }
}

#[test]
fn a_proofs_first_part_leads_to_exactly_the_result() {
    let as_set = |clause: &[i32]| clause.iter().copied().collect::<BTreeSet<i32>>();
    let is_proper = |clause: &BTreeSet<i32>| !clause.iter().any(|lit| clause.contains(&-lit));
    let mut coverage = Coverage::default();
    for (seed, mut rng) in seeds(2000) {
        let (clauses, mut options, mut proof) = (formula(&mut rng), options(&mut rng), Vec::new());
        options.keep = some_vars(&clauses, &mut rng);
        let sink = Proof::new(&mut proof, Format::Lrat, "proof");
        let simplified = simplify::simplify(&problem(&clauses), &options, Some(sink)).unwrap();
        assert_faithful(&clauses, &options.keep, &simplified, &mut rng, seed);
        coverage.note(simplified.report());

        let checked = lrat::check(&clauses, &proof[..])
            .unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        assert_eq!(
            checked.refuted,
            simplified.verdict() == Some(false),
            "seed {seed}"
        );
        let result = oracle::clauses(simplified.problem());
        let result = result
            .iter()
            .map(|clause| as_set(clause))
            .filter(is_proper)
            .sorted();
        assert!(
            checked.refuted || checked.live().map(as_set).sorted().eq(result),
            "seed {seed}"
        );
    }
    coverage.assert_all();
}

#[test]
fn solving_matches_brute_force_and_its_proofs_check() {
    let (mut coverage, mut by_solver) = (Coverage::default(), 0);
    for (seed, mut rng) in seeds(2000) {
        let (clauses, mut options) = (formula(&mut rng), solve::Options::default());
        options.simplify = self::options(&mut rng);
        let (solved, proof) = solve_with_proof(&clauses, &options, Format::Lrat);
        coverage.note(solved.report());
        match solved.answer() {
            Answer::Satisfiable(model) => assert!(satisfies(model, &clauses), "seed {seed}"),
            Answer::Unknown => panic!("seed {seed}: gave up with no limit set"),
            Answer::Unsatisfiable => {
                assert!(all_models(&clauses).is_empty(), "seed {seed}");
                lrat::refutes(&clauses, &proof[..])
                    .unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
                by_solver += usize::from(solved.report().verdict.is_none());
            }
        }
    }
    coverage.assert_all();
    assert!(by_solver >= 20);
}

#[test]
fn enumeration_gives_each_projected_model_once() {
    for (seed, mut rng) in seeds(400) {
        let (clauses, mut options) = (formula(&mut rng), solve::Options::default());
        options.simplify = self::options(&mut rng);
        let mut text = oracle::dimacs(&clauses);
        let mut shown = (0..var_count(&clauses)).map(Var::from_index).collect_vec();
        if rng.bool() {
            shown = some_vars(&clauses, &mut rng);
            text += &format!("c p show {} 0\n", shown.iter().join(" "));
        }
        let input = longedge::format::Input::from_text("input", &text);
        let problem: Problem = longedge::format::read(input, &Default::default()).unwrap();
        let found: Vec<Vec<bool>> = solve::models(&problem, &options)
            .unwrap()
            .collect::<Result<_, _>>()
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(
            found.iter().all(|model| satisfies(model, &clauses)),
            "seed {seed}"
        );
        let projected = |models: Vec<Vec<bool>>| {
            models
                .into_iter()
                .map(|model| shown.iter().map(|var| model[var.index()]).collect_vec())
                .sorted()
        };
        assert!(
            projected(found).eq(projected(all_models(&clauses)).dedup()),
            "seed {seed}"
        );
    }
}
