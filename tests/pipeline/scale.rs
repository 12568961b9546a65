//! Large inputs that are easy keep their guarantee and their size.

use fastrand::Rng;
use longedge::encode::{self, Encoded};
use longedge::{BigUint, Problem, check, compile, count};

use crate::oracle::*;

fn proved(input: &Problem) -> Encoded {
    let (encoded, certificate) = check::certify(input, &encode::Options::default()).unwrap();
    let mut strict = check::Options::default();
    strict.require_proof = true;
    let report = check::check_certified(input, encoded.problem(), &certificate, &strict).unwrap();
    assert_eq!(report.outcome(), check::Outcome::Passed, "{report}");
    assert!(encoded.is_whole());
    encoded
}

fn shifted(clauses: &Clauses, by: i32) -> impl Iterator<Item = Vec<i32>> {
    let shift = move |lit: &i32| lit + by * lit.signum();
    clauses
        .iter()
        .map(move |clause| clause.iter().map(shift).collect())
}

#[test]
fn many_blocks_of_one_shape_are_each_written_like_one() {
    let mut rng = Rng::with_seed(1);
    for round in 0..40 {
        let block = random_clauses(&mut rng, 6, 5 + round % 8, 2..=4);
        let times = if round == 0 { 6000 } else { 5 };
        let all = Vec::from_iter((0..times).flat_map(|at| shifted(&block, 6 * at as i32)));
        let [one, many] = [problem(&block, 6), problem(&all, 6 * times)];
        let models = table_of(&block, 6).iter().filter(|&&holds| holds).count();
        let counted = count::count(&many, &count::Options::default()).unwrap();
        assert_eq!(
            counted.to_string(),
            BigUint::from(models).pow(times as u32).to_string()
        );
        let [one, many] = [one, many].map(|input| proved(&input).cnf().literal_count());
        assert!(models == 0 || many == times * one, "{block:?}");
    }
}

#[test]
fn implications_need_no_search() {
    let mut rng = Rng::with_seed(2);
    let mut clauses: Clauses = (4..12_000)
        .map(|twice| vec![-(twice / 2), rng.i32(1.max(twice / 2 - 50)..twice / 2)])
        .collect();
    // The last variables then fail, which only a long propagation shows.
    clauses.push(vec![-5990, -1]);
    let encoded = proved(&problem(&clauses, 6000));
    assert_eq!(encoded.cnf().var_count(), 6000);
    assert!(numbers(encoded.cnf()).contains(&vec![-5990]));
}

#[test]
fn a_large_alternative_keeps_the_guarantee() {
    let children = String::from_iter((0..20_000).map(|at| format!("     F{at}\n")));
    let model = read(format!(
        "features\n R\n  optional\n   P\n    alternative\n{children}"
    ))
    .unwrap();
    assert!(
        encode::encode(&model, &encode::Options::default())
            .unwrap()
            .is_whole()
    );
}

#[test]
fn a_long_diagram_gives_back_its_clauses() {
    let clauses: Clauses = (1..5000).map(|var| vec![var, var + 1, var + 2]).collect();
    let mut options = compile::Options::default();
    options.order = Some(compile::Order::Input);
    let diagram = compile::diagram(&problem(&clauses, 5001), &options).unwrap();
    let encoded = proved(&diagram.into());
    assert_eq!(encoded.cnf().literal_count(), 3 * clauses.len());
}
