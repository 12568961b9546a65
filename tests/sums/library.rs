use fastrand::Rng;
use longedge::check::{self, Outcome};
use longedge::compose::{Constraint, Position};
use longedge::encode::{self, Encoded, Encoding};
use longedge::{BigUint, Lit, Problem, Var};

use crate::oracle::{self, guarantees, models_and_count, numbers, table_of_problem};

fn lits(count: usize) -> Vec<Lit> {
    (0..count)
        .map(|at| Var::from_index(at).positive())
        .collect()
}

fn problem(constraint: &Constraint) -> Problem {
    constraint.to_problem(&Default::default()).unwrap()
}

/// An encoding whose certificate proves all that it claims.
#[track_caller]
fn proved(problem: &Problem, encoding: Encoding) -> Encoded {
    let mut options = encode::Options::default();
    options.encoding = encoding;
    let (encoded, certificate) = check::certify(problem, &options).unwrap();
    assert!(certificate.is_complete());
    let mut options = check::Options::default();
    options.require_proof = true;
    let report =
        check::check_certified(problem, encoded.problem(), &certificate, &options).unwrap();
    assert_eq!(report.outcome(), Outcome::Passed, "{report}");
    encoded
}

/// The lean encoding, once brute force has found that it has the models.
#[track_caller]
fn lean(problem: &Problem) -> Encoded {
    let (encoded, table) = (proved(problem, Encoding::Lean), table_of_problem(problem));
    assert!(models_and_count(&numbers(encoded.cnf()), encoded.cnf().var_count(), &table).0);
    encoded
}

fn notes(encoded: &Encoded) -> String {
    let text = oracle::written(encoded.problem());
    text.lines()
        .filter(|line| line.starts_with("c longedge"))
        .collect()
}

fn at_most(k: usize, n: usize) -> Problem {
    problem(&Constraint::linear(
        lits(n).into_iter().map(|lit| (1, lit)),
        ..=k,
    ))
}

#[test]
fn a_lone_cardinality_constraint_is_consistent_and_no_larger_than_a_sequential_counter() {
    for (k, n) in [
        (1, 7),
        (2, 7),
        (3, 7),
        (5, 7),
        (1, 200),
        (3, 100),
        (40, 90),
        (97, 100),
    ] {
        let problem = at_most(k, n);
        let [lean, auto] = [Encoding::Lean, Encoding::Auto].map(|it| proved(&problem, it));
        assert!(lean.is_whole() && !lean.keeps_count() && auto.is_whole() && auto.keeps_count());
        assert!(
            lean.cnf().literal_count() <= 5 * k * (n - k) + n,
            "{k} of {n}"
        );
        assert!(
            auto.cnf().literal_count() <= 10 * k * (n - k) + n,
            "{k} of {n}"
        );
        for encoded in [lean, auto].iter().filter(|_| n < 8) {
            let cnf = encoded.cnf();
            let found = guarantees(&numbers(cnf), cnf.var_count(), &table_of_problem(&problem));
            assert!(
                found.same_models
                    && found.consistent
                    && (found.same_count || !encoded.keeps_count())
            );
        }
    }
}

#[test]
fn weights_of_any_size_and_sign_keep_the_models() {
    let mut rng = Rng::with_seed(1);
    for bits in [4, 50, 55, 56, 57, 62, 63, 64, 100] {
        for relation in 0..3 {
            let weights = Vec::from_iter((0..8).map(|_| rng.i128(-(1 << bits)..1 << bits)));
            let sum: i128 = weights.iter().filter(|_| rng.bool()).sum();
            let bounds = [sum..=sum, sum..=1 << 110, sum - (1 << bits)..=sum][relation].clone();
            let sum = Constraint::linear(weights.into_iter().zip(lits(8)), bounds);
            lean(&problem(&sum));
            lean(&problem(&(sum & Constraint::clauses([lits(3)]))));
        }
    }
}

/// Twelve positions of five symbols, with two sums over them, and the groups stated by `group`.
fn over_groups(group: impl Fn(&[Lit]) -> Constraint) -> Problem {
    let (mut rng, all) = (Rng::with_seed(2), lits(200));
    let mut sum =
        |bound: i32| Constraint::linear(all.iter().map(|&lit| (rng.i32(1..30), lit)), ..=bound);
    let groups = all.chunks(5).map(group);
    problem(&groups.fold(sum(300) & sum(320), |all, group| all & group))
}

#[test]
fn groups_are_found_wherever_the_problem_states_them() {
    let pairs = |lits: &[Lit]| {
        let pairs = itertools::Itertools::array_combinations(lits.iter().map(|&lit| !lit));
        Constraint::clauses(pairs.collect::<Vec<[Lit; 2]>>())
    };
    let count = |lits: &[Lit]| Constraint::linear(lits.iter().map(|&lit| (1, lit)), ..=1);
    let heavy = |lits: &[Lit]| Constraint::linear((20..).zip(lits.iter().copied()), ..=39);
    let table = |lits: &[Lit]| {
        let position = Position::one_hot((0..).zip(lits.iter().copied()));
        Constraint::table([position], [[None::<u8>]]).unwrap()
    };
    let size = |problem: Problem| proved(&problem, Encoding::Lean).cnf().literal_count();
    let without = size(over_groups(|lits| {
        Constraint::clauses([lits.iter().map(|&lit| !lit)])
    }));
    for with in [
        over_groups(pairs),
        over_groups(count),
        over_groups(heavy),
        over_groups(table),
    ] {
        let with = size(with);
        assert!(2 * with < without, "{with} of {without}");
    }
}

#[test]
fn counts_in_formulas_and_feature_groups_are_sums() {
    let names = |count: usize| Vec::from_iter((0..count).map(|at| format!("f{at}")));
    let group = |kind: &str, count| {
        format!(
            "features\n R\n  optional\n   P\n    {kind}\n     {}\n",
            names(count).join("\n     ")
        )
    };
    for kind in ["alternative", "[2..4]", "[3..3]"] {
        lean(&oracle::read(group(kind, 7)).unwrap());
    }
    let encoded = proved(
        &oracle::read(group("alternative", 400)).unwrap(),
        Encoding::Lean,
    );
    assert!(notes(&encoded).contains("product 1"));
}

#[test]
fn positions_of_a_sum_have_exactly_one_symbol() {
    let all = lits(9);
    let positions = all
        .chunks(3)
        .map(|lits| [0, 2, 5].into_iter().zip(lits.iter().copied()));
    let constraint = Constraint::linear_one_hot(positions, 4..=7);
    // Two twos, three twos, a five alone, or a five and a two.
    assert_eq!(
        constraint.count(&Default::default()).unwrap(),
        BigUint::from(3u8 + 1 + 3 + 6)
    );
    lean(&problem(&constraint));
}

#[test]
fn tables_and_automata_are_smaller_than_with_the_guarantee() {
    let mut rng = Rng::with_seed(3);
    let rows = Vec::from_iter((0..100).map(|_| [(); 8].map(|()| Some(rng.u8(..2)))));
    let table = problem(&Constraint::table(lits(8), rows).unwrap());
    assert_eq!(lean(&table).cnf().var_count(), 8);

    for pattern in ["0*1{2}0+1{3}0*", ".*101.*", "(00|11|010)*", "1.*0"] {
        lean(&problem(&Constraint::regular(lits(11), pattern).unwrap()));
    }
    let line = problem(&Constraint::regular(lits(40), "0*1{3}0+1{2}0+1{5}0+10+1{4}0*").unwrap());
    let [lean, auto] = [Encoding::Lean, Encoding::Auto].map(|it| proved(&line, it));
    // One variable for each run, and each cell by which it can move.
    assert_eq!(lean.cnf().var_count(), 40 + 5 * 21);
    assert!(3 * lean.cnf().literal_count() < 2 * auto.cnf().literal_count());
}

#[test]
fn clauses_pass_through_no_larger() {
    let mut rng = Rng::with_seed(4);
    for round in 0..40 {
        let clauses =
            oracle::random_clauses(&mut rng, 9, 2 + round, 1 + usize::from(round % 4 > 0)..=4);
        let encoded = lean(&oracle::problem(&clauses, 9));
        assert!(encoded.cnf().literal_count() <= clauses.concat().len());
    }
}

#[test]
fn a_chain_of_many_terms_needs_no_deep_stack() {
    let all = lits(30_000);
    let sum = Constraint::linear((0..).map(|at| 2 + at % 2).zip(all), ..=5);
    assert!(proved(&problem(&sum), Encoding::Lean).cnf().literal_count() < 30 * 30_000);
}
