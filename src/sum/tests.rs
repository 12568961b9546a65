//! Each form by itself, on problems so small that another would win, against brute force.

use std::cell::Cell;
use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Certificate, Outcome};
use longedge::compose::Constraint;
use longedge::encode::{self, Encoded, Encoding};
use longedge::format::Input;
use longedge::{Cnf, Lit, Problem, Var};

use super::Shape::{self, *};
use crate::budget::Budget;
use crate::certificate::Step;
use crate::cnf::{Propagator, Solver};

/// The forms that may be taken, and whether to merge wherever that is possible.
type Only = (&'static [Shape], bool);

thread_local!(static ONLY: Cell<Option<Only>> = const { Cell::new(None) });

pub(super) fn is_excluded(shape: Shape) -> bool {
    ONLY.get().is_some_and(|(only, _)| !only.contains(&shape))
}

pub(super) fn merge_bonus() -> i64 {
    1000 * i64::from(ONLY.get().is_some_and(|(_, merges)| merges))
}

/// These tests leave too few nodes for any diagram, which must not starve the forms.
pub(super) fn room() -> Option<usize> {
    ONLY.get().map(|_| 1 << 20)
}

const FORMS: [Only; 10] = [
    (
        &[Clauses, Product, Counter, Diagram, Totalizer, Watchdog],
        false,
    ),
    (&[], false),
    (&[Clauses], false),
    (&[Product], false),
    (&[Counter], false),
    (&[Diagram], false),
    (&[Totalizer], false),
    (&[Totalizer], true),
    (&[Watchdog], false),
    (&[Watchdog], true),
];

/// Runs `test` with each form, on the thread that plans.
fn with_each_form(rounds: usize, test: impl Fn(&mut Rng) + Sync) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    for (seed, only) in (0..rounds as u64).cartesian_product(FORMS) {
        pool.install(|| {
            ONLY.set(Some(only));
            test(&mut Rng::with_seed(seed));
        });
    }
}

/// `lower <= sum <= upper`, under a condition that is exact or not.
#[derive(Debug)]
struct Stated {
    terms: Vec<(i64, Lit)>,
    bounds: [i64; 2],
    condition: Option<(Lit, bool)>,
}

impl Stated {
    fn sum(&self, values: &[bool]) -> i64 {
        self.terms
            .iter()
            .filter(|it| values[it.1.var().index()] == it.1.is_positive())
            .map(|it| it.0)
            .sum()
    }

    fn holds(&self, values: &[bool]) -> bool {
        let holds = (self.bounds[0]..=self.bounds[1]).contains(&self.sum(values));
        match self.condition {
            Some((lit, is_exact)) if values[lit.var().index()] != lit.is_positive() => {
                !(is_exact && holds)
            }
            _ => holds,
        }
    }

    fn to_constraint(&self) -> Constraint {
        let sum = Constraint::linear(self.terms.clone(), self.bounds[0]..=self.bounds[1]);
        match self.condition {
            Some((lit, true)) => sum.reified(lit),
            Some((lit, false)) => sum.implied_by(lit),
            None => sum,
        }
    }
}

/// A sum that `planted` nearly satisfies, so that its bounds are tight.
fn random_sum(rng: &mut Rng, planted: &[bool], most_weight: i64, len: usize) -> Stated {
    let lit = |rng: &mut Rng, var| Var::from_index(var).lit(rng.u8(..8) > 0);
    let mut vars = (0..planted.len()).collect_vec();
    rng.shuffle(&mut vars);
    let sign = |rng: &mut Rng| {
        if most_weight > 1 && rng.u8(..6) == 0 {
            -1
        } else {
            1
        }
    };
    let term = |&var: &usize| (rng.i64(1..=most_weight) * sign(rng), lit(rng, var));
    let terms = vars[..len].iter().map(term).collect();
    let mut stated = Stated {
        terms,
        bounds: [0; 2],
        condition: None,
    };
    let (sum, far) = (stated.sum(planted), 100 * most_weight);
    let [down, up] = [(); 2].map(|()| rng.i64(0..=most_weight) - i64::from(rng.u8(..16) == 0));
    stated.bounds = [
        [-far, sum + up],
        [sum - down, far],
        [sum; 2],
        [sum - down, sum + up],
    ][rng.usize(..4).min(rng.usize(..5))];
    let condition = rng.usize(..planted.len());
    stated.condition = (rng.u8(..6) == 0).then(|| (lit(rng, condition), rng.bool()));
    stated
}

/// One sum, or several beside groups and clauses.
fn random_problem(rng: &mut Rng) -> (Vec<Stated>, usize) {
    let vars = rng.usize(7..=10);
    let planted = (0..vars).map(|_| rng.u8(..3) == 0).collect_vec();
    let is_lone = rng.u8(..4) == 0;
    let mut all = Vec::new();
    for _ in 0..if is_lone { 1 } else { rng.usize(1..=3) } {
        let (most, len) = (
            [1, 1, 3, 20, 1000, 1 << 40][rng.usize(..6)],
            rng.usize(vars - 2..=vars),
        );
        all.push(random_sum(rng, &planted, most, len));
    }
    for _ in 0..if is_lone { 0 } else { rng.usize(1..=5) } {
        let len = rng.usize(2..=7);
        let mut group = random_sum(rng, &planted, 1, len);
        let is_cover = rng.u8(..4) == 0;
        while !is_cover && group.sum(&planted) > 1 {
            let at = rng.usize(..len);
            group.terms[at].1 = group.terms[at]
                .1
                .var()
                .lit(!planted[group.terms[at].1.var().index()]);
        }
        let least = group.sum(&planted).min(rng.i64(0..=2));
        (group.bounds, group.condition) = ([least, if is_cover { 9 } else { 1 }], None);
        match rng.u8(..4) {
            0 if !is_cover => all.extend(group.terms.iter().copied().array_combinations().map(
                |pair: [_; 2]| Stated {
                    terms: pair.to_vec(),
                    bounds: [0, 1],
                    condition: None,
                },
            )),
            _ => all.push(group),
        }
    }
    (all, vars)
}

fn encode_certified(all: &[Stated], vars: usize, rng: &mut Rng) -> (Problem, Encoded, Certificate) {
    let encoding = [Encoding::Lean, Encoding::Auto][rng.usize(..2)];
    let mut options = encode::Options {
        encoding,
        ..encode::Options::default()
    };
    // So few nodes leave the block without a diagram, yet some steps for its relaxation.
    (options.compile.threads, options.compile.max_nodes) = (1, Some(rng.usize(8..16)));
    let whole = all
        .iter()
        .map(Stated::to_constraint)
        .reduce(|a, b| a & b)
        .unwrap();
    let problem = whole
        .to_problem(&options.compile)
        .unwrap()
        .widened(vars)
        .unwrap();
    let (encoded, certificate) = check::certify(&problem, &options).unwrap();
    (problem, encoded, certificate)
}

fn rows(vars: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1 << vars).map(move |row| (0..vars).map(|bit| row >> bit & 1 == 1).collect())
}

/// The first row on which the clauses have another number of extensions than they should.
fn first_difference(all: &[Stated], vars: usize, cnf: &Cnf, is_unique: bool) -> Option<Vec<bool>> {
    let (mut solver, mut propagator) = (Solver::new(cnf, Budget::default()), Propagator::new(cnf));
    rows(vars).find(|values| {
        let lits = Var::first(vars)
            .map(|var| var.lit(values[var.index()]))
            .collect_vec();
        let mark = propagator.trail().len();
        let is_open = !propagator.is_refuted() && lits.iter().all(|&lit| propagator.assume(lit));
        let is_settled = propagator.trail().len() == cnf.var_count();
        propagator.backtrack(mark);
        let extends = is_open && (is_settled || solver.solve(&lits).unwrap().is_some());
        extends != all.iter().all(|it| it.holds(values)) || (extends && is_unique && !is_settled)
    })
}

fn is_proved(problem: &Problem, encoded: &Problem, certificate: &Certificate) -> bool {
    let mut options = check::Options {
        require_proof: true,
        ..check::Options::default()
    };
    options.compile.threads = 1;
    check::check_certified(problem, encoded, certificate, &options)
        .unwrap()
        .outcome()
        == Outcome::Passed
}

fn reread(certificate: &Certificate, change: impl FnOnce(&mut Vec<String>)) -> Option<Certificate> {
    let mut text = Vec::new();
    certificate.write(&mut text).unwrap();
    let mut lines = String::from_utf8(text)
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect();
    change(&mut lines);
    Certificate::read(Input::from_text("certificate", &lines.join("\n"))).ok()
}

#[test]
fn every_form_has_the_models_and_a_certificate_that_proves_its_claims() {
    let seen = std::sync::Mutex::new(BTreeSet::new());
    with_each_form(60, |rng| {
        let (seed, (all, vars)) = (rng.get_seed(), random_problem(rng));
        let (problem, encoded, certificate) = encode_certified(&all, vars, rng);
        let context = format!("seed {seed}, {:?}, {all:?}", ONLY.get());
        let difference = first_difference(&all, vars, encoded.cnf(), encoded.keeps_count());
        assert_eq!(difference, None, "{context}");
        let words = |lines: &mut Vec<String>| {
            seen.lock().unwrap().extend(
                lines
                    .iter()
                    .filter_map(|it| Some(it.split(' ').next()?.to_owned())),
            );
        };
        assert_eq!(reread(&certificate, words).as_ref(), Some(&certificate));
        assert!(certificate.is_complete(), "{context}");
        // A solver can close a gap in the argument of a small problem, by the gates of its sums.
        let is_plain = all.iter().all(|it| it.condition.is_none()) && !encoded.keeps_count();
        let mut steps = certificate
            .forward
            .iter()
            .chain(&certificate.backward)
            .flatten();
        let has_gap = steps.any(|step| matches!(step, Step::Unfold(_)));
        assert!(
            !has_gap || !is_plain || encoded.as_constant().is_some(),
            "{context}"
        );
        assert!(
            is_proved(&problem, encoded.problem(), &certificate),
            "{context}"
        );
    });
    let seen = seen.into_inner().unwrap();
    for word in [
        "given", "merge", "divide", "surplus", "rows", "clique", "saturate", "ite",
    ] {
        assert!(seen.contains(word), "no certificate has `{word}`");
    }
}

#[test]
fn a_part_that_is_claimed_finds_every_literal() {
    with_each_form(20, |rng| {
        let planted = (0..7).map(|_| rng.u8(..3) == 0).collect_vec();
        let most = [1, 1, 9][rng.usize(..3)];
        let all = [random_sum(rng, &planted, most, 7)];
        let (_, encoded, _) = encode_certified(&all, 7, rng);
        let models = rows(7).filter(|values| all[0].holds(values)).collect_vec();
        let mut propagator = Propagator::new(encoded.cnf());
        let choices = Var::first(7).map(|var| [None, Some(var.positive()), Some(var.negative())]);
        for partial in choices
            .multi_cartesian_product()
            .filter(|_| encoded.is_whole())
        {
            let (mark, mut given) = (propagator.trail().len(), partial.iter().flatten());
            let left = models
                .iter()
                .filter(|it| given.clone().all(|lit| lit.holds_under(it)))
                .collect_vec();
            let is_open = !propagator.is_refuted() && given.all(|&lit| propagator.assume(lit));
            assert_eq!(is_open, !left.is_empty(), "{all:?} {partial:?}");
            for var in Var::first(7).filter(|_| is_open) {
                let implied = left.iter().map(|it| it[var.index()]).all_equal_value().ok();
                assert_eq!(
                    propagator.value(var.positive()),
                    implied,
                    "{all:?} {partial:?}"
                );
            }
            propagator.backtrack(mark);
        }
    });
}

/// Changes one number or word of a certificate, or drops or repeats a line.
fn damage(lines: &mut Vec<String>, rng: &mut Rng) {
    let at = rng.usize(1..lines.len());
    let mut words = lines[at].split(' ').map(str::to_owned).collect_vec();
    let place = rng.usize(..words.len());
    words[place] = match (words[place].parse::<i128>(), &*words[place], rng.u8(..4)) {
        (Ok(number), _, 0) => (-number).to_string(),
        (Ok(_), _, 1) => [i64::MAX, i64::MIN, 0][rng.usize(..3)].to_string(),
        (Ok(number), ..) => (number + rng.i128(-2..=2)).to_string(),
        (_, "t" | "f" | "upper" | "over" | "lower" | "under", _) => {
            ["t", "f", "upper", "over", "lower", "under"][rng.usize(..6)].to_owned()
        }
        (.., 0) => return lines.insert(at, lines[at].clone()),
        _ => return drop(lines.remove(at)),
    };
    lines[at] = words.join(" ");
}

#[test]
fn no_certificate_proves_a_changed_encoding_or_problem_that_brute_force_tells_apart() {
    let refused = std::sync::atomic::AtomicUsize::new(0);
    with_each_form(5, |rng| {
        let (mut all, vars) = random_problem(rng);
        let (problem, encoded, certificate) = encode_certified(&all, vars, rng);
        for round in 0..12 {
            let (mut problem, mut changed) = (problem.clone(), encoded.problem().clone());
            let mut clauses = changed.cnf.clauses().map(<[Lit]>::to_vec).collect_vec();
            if round == 11 {
                all[0].bounds = all[0].bounds.map(|bound| bound + rng.i64(-1..=1));
                problem = encode_certified(&all, vars, rng).0;
            } else if let Some(clause) = rng.choice(&mut clauses) {
                // A repeated clause stands for a dropped one, so that the others keep their places.
                let at = rng.usize(..clause.len());
                match rng.u8(..3) {
                    0 => clause[at] = !clause[at],
                    1 => drop(clause.remove(at)),
                    _ => *clause = changed.cnf.clause(0).to_vec(),
                }
            }
            changed.cnf = Cnf::new(changed.var_count());
            clauses
                .into_iter()
                .for_each(|clause| changed.cnf.add_clause(clause));
            if first_difference(&all, vars, &changed.cnf, false).is_some() {
                let damaged =
                    (0..3).filter_map(|_| reread(&certificate, |lines| damage(lines, rng)));
                for certificate in damaged.chain([certificate.clone()]) {
                    assert!(!is_proved(&problem, &changed, &certificate), "{all:?}");
                    refused.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
                }
            }
        }
    });
    assert!(refused.into_inner() > 200);
}
