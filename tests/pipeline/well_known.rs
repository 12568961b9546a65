//! `check` on each kind of encoding for which it has a way of its own.

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Claim, Report};
use longedge::{BigUint, Problem};

use crate::encoders::Encoder;
use crate::oracle::*;

const CLAIMS: [Claim; 5] = [
    Claim::NoModelGained,
    Claim::NoModelLost,
    Claim::OneExtension,
    Claim::Consistency,
    Claim::Conflicts,
];

/// An encoding of "the weights of the true literals add up to `bound`", or to at most that.
struct Case {
    terms: Vec<(usize, i32)>,
    bound: usize,
    is_exact: bool,
    clauses: Clauses,
}

/// With every third literal negative.
fn cases(inputs: usize, bound: usize) -> Vec<Case> {
    let lits = Vec::from_iter((1..=inputs as i32).map(|var| if var % 3 == 0 { -var } else { var }));
    let negated = lits.iter().map(|lit| -lit).collect_vec();
    let weighted = Vec::from_iter(
        lits.iter()
            .map(|&lit| (2 + lit.unsigned_abs() as usize % 4, lit)),
    );
    let case = |is_exact, write: &dyn Fn(&mut Encoder)| {
        let mut encoder = Encoder::new(inputs as i32 + 1..);
        write(&mut encoder);
        let terms = lits.iter().map(|&lit| (1, lit)).collect();
        Case {
            terms,
            bound,
            is_exact,
            clauses: encoder.clauses,
        }
    };
    vec![
        case(true, &|it| it.totalizer(&lits, bound, true)),
        case(true, &|it| it.diagram(&lits, bound)),
        case(false, &|it| it.counter_with_cycles(&lits, bound)),
        case(false, &|it| it.modulo_totalizer(&lits, bound, 3)),
        case(true, &|it| {
            it.modulo_totalizer(&lits, bound, 3);
            it.modulo_totalizer(&negated, inputs - bound, 4);
        }),
        Case {
            terms: weighted.clone(),
            bound: 3 * bound,
            ..case(true, &|it| it.partial_sums(&weighted, 3 * bound))
        },
    ]
}

impl Case {
    fn vars(&self) -> usize {
        let vars = self
            .clauses
            .iter()
            .flatten()
            .map(|lit| lit.unsigned_abs() as usize);
        vars.fold(self.terms.len(), usize::max)
    }

    fn input(&self) -> Problem {
        let term = |&(weight, lit): &(usize, i32)| {
            format!("+{weight} {}x{}", if lit < 0 { "~" } else { "" }, lit.abs())
        };
        let relation = if self.is_exact { "=" } else { "<=" };
        read(format!(
            "{} {relation} {} ;\n",
            self.terms.iter().map(term).join(" "),
            self.bound
        ))
        .unwrap()
    }

    fn check(&self, options: &check::Options) -> Report {
        check::check(&self.input(), &problem(&self.clauses, self.vars()), options).unwrap()
    }

    fn holds(&self, values: &[bool]) -> bool {
        let is_true = |it: &&(usize, i32)| values[it.1.unsigned_abs() as usize - 1] == (it.1 > 0);
        let sum: usize = self.terms.iter().filter(is_true).map(|it| it.0).sum();
        sum == self.bound || (sum < self.bound && !self.is_exact)
    }
}

fn verdicts(report: &Report) -> [String; 5] {
    CLAIMS.map(|claim| report.verdict(claim).unwrap().to_string())
}

#[test]
fn each_is_decided_where_enumeration_would_not_end() {
    let expected = ["+++++", "+++++", "++-++", "++---", "+++--", "+++--"];
    for (case, expected) in cases(36, 14).iter().zip(expected) {
        let mut options = check::Options::default();
        options.max_steps /= 4;
        let report = case.check(&options);
        let expected = expected
            .chars()
            .map(|it| if it == '+' { "proved" } else { "failed" });
        assert!(expected.eq(verdicts(&report)), "{report}");
    }
}

/// Its rows and columns have small BDDs only while at most one input is true.
#[test]
fn a_grid_is_proved_in_few_steps() {
    let (lits, mut encoder) = ((1..=120).collect_vec(), Encoder::new(121..));
    encoder.product(&lits);
    let terms = lits.iter().map(|&lit| (1, lit)).collect();
    let case = Case {
        terms,
        bound: 1,
        is_exact: false,
        clauses: encoder.clauses,
    };
    let mut options = check::Options::default();
    (options.count, options.require_proof) = (false, true);
    options.max_steps /= 16;
    assert_eq!(case.check(&options).outcome(), check::Outcome::Passed);
}

#[test]
fn a_budget_that_ends_anywhere_only_leaves_claims_open() {
    let (case, mut options) = (&cases(60, 25)[1], check::Options::default());
    let mut outcomes = Vec::new();
    for power in 0..40 {
        (options.max_steps, options.samples) = (5_000 * 1.3f64.powi(power) as u64, 1);
        options.require_proof = true;
        let report = case.check(&options);
        assert!(
            !verdicts(&report).contains(&"failed".to_owned()),
            "{report}"
        );
        outcomes.push(report.outcome());
    }
    assert_eq!(
        [outcomes[0], outcomes[39]],
        [check::Outcome::Undecided, check::Outcome::Passed]
    );
}

/// A clause over further inputs misses nothing, and makes them too many to enumerate.
#[test]
fn damaged_ones_get_the_verdicts_and_shares_of_brute_force() {
    const INPUTS: usize = 5;
    const FURTHER: i32 = 14;
    let (mut rng, mut seen) = (Rng::with_seed(3), [[0; 2]; 5]);
    for round in 0..16 {
        for mut case in cases(INPUTS, 2) {
            for _ in 0..round % 3 {
                let at = rng.usize(..case.clauses.len());
                match rng.bool() {
                    true => _ = case.clauses.swap_remove(at),
                    false => *rng.choice(&mut case.clauses[at]).unwrap() *= -1,
                }
            }
            let (clauses, vars) = (&case.clauses, case.vars());
            let rows = (0..1 << INPUTS).map(|at| row(at, INPUTS)).collect_vec();
            let table = rows.iter().map(|row| case.holds(row)).collect_vec();
            let counts = rows.iter().map(|row| {
                let values = row.iter().map(|&it| Some(it)).pad_using(vars, |_| None);
                extensions(clauses, values.collect())
            });
            let both = counts.zip(&table).collect_vec();
            let [conflicts, literals] = misses(clauses, vars, INPUTS).map(|it| it.count);
            let truths = [
                both.iter().all(|&(count, &holds)| holds || count == 0),
                both.iter().all(|&(count, &holds)| !holds || count > 0),
                both.iter().all(|it| it.0 < 2),
                conflicts + literals == 0,
                conflicts == 0,
            ];

            let padded = |clauses: &Clauses, vars: usize| {
                let moved = |&lit: &i32| lit + lit.signum() * FURTHER;
                let moved = clauses.iter().map(|it| it.iter().map(moved).collect());
                problem(
                    &moved.chain([(1..=FURTHER).collect()]).collect(),
                    vars + FURTHER as usize,
                )
            };
            let (input, encoded) = (
                padded(&clauses_of_table(&table), INPUTS),
                padded(clauses, vars),
            );
            let report = check::check(&input, &encoded, &check::Options::default()).unwrap();
            let expected = truths.map(|holds| if holds { "proved" } else { "failed" });
            assert_eq!(verdicts(&report), expected, "{clauses:?}\n{report}");
            (seen.iter_mut().zip(truths)).for_each(|(seen, holds)| seen[usize::from(holds)] += 1);

            let all = |inputs: u32| BigUint::from(3u8).pow(inputs);
            for (claim, count) in [
                (Claim::Conflicts, conflicts),
                (Claim::Consistency, conflicts + literals),
            ] {
                let share = report.share(claim).unwrap();
                assert_eq!(
                    share.missed() * all(INPUTS as u32 + FURTHER as u32),
                    share.assignments() * (all(FURTHER as u32) - 1u8) * count,
                    "{clauses:?}\n{report}"
                );
            }
        }
    }
    assert!(seen.iter().flatten().all(|&count| count > 5), "{seen:?}");
}
