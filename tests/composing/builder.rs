//! The constructors and operations of `compose::Constraint`.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use itertools::Itertools;
use longedge::check::{self, Claim, Outcome, Verdict};
use longedge::compose::{ClauseSink, Constraint, Position, Template};
use longedge::encode::{self, Encoding};
use longedge::{Cnf, Error, Limit, Lit, Var, compile};

use crate::oracle::{Clauses, Values, assert_encodes, assignments, random_lits};

const VARS: [i32; 6] = [2, 3, 5, 8, 9, 12];

type Meaning = Rc<dyn Fn(&Values) -> bool>;

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn lits(numbers: impl IntoIterator<Item = i32>) -> Vec<Lit> {
    numbers.into_iter().map(lit).collect()
}

fn vars_of(constraint: &Constraint) -> Vec<i32> {
    constraint
        .vars()
        .iter()
        .map(|var| var.positive().to_dimacs())
        .collect()
}

fn numbers(cnf: &Cnf) -> Clauses {
    cnf.clauses()
        .map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect())
        .collect()
}

fn encoded(constraint: &Constraint) -> Template {
    constraint.encode(&encode::Options::default()).unwrap()
}

/// Positions over 0 and 1, some of them one-hot, and the word that values spell, if any.
fn random_word(rng: &mut Rng) -> (Vec<Position>, impl Fn(&Values) -> Option<Vec<u8>> + use<>) {
    let sizes = (0..rng.usize(1..5))
        .map(|_| rng.usize(..6).clamp(3, 5) - 2)
        .collect_vec();
    let all = sizes
        .iter()
        .map(|&size| random_lits(size, &VARS, rng))
        .collect_vec();
    let position = |own: &Vec<i32>| match own[..] {
        [only] => lit(only).into(),
        _ => Position::one_hot(lits(own.clone()).into_iter().enumerate()),
    };
    let positions = all.iter().map(position).collect();
    let word = move |values: &Values| {
        let symbol = |own: &Vec<i32>| match own[..] {
            [only] => Some(u8::from(values.contains(&only))),
            _ => Some(
                own.iter()
                    .positions(|lit| values.contains(lit))
                    .exactly_one()
                    .ok()? as u8,
            ),
        };
        all.iter().map(symbol).collect()
    };
    (positions, word)
}

fn random_leaf(rng: &mut Rng) -> (Constraint, Meaning) {
    let own = random_lits(rng.usize(..6), &VARS, rng);
    match rng.usize(..6) {
        0 => {
            let all = (0..rng.usize(..4))
                .map(|_| random_lits(rng.usize(1..4), &VARS, rng))
                .collect_vec();
            let made = Constraint::clauses(all.iter().cloned().map(lits));
            (
                made,
                Rc::new(move |v| all.iter().all(|c| c.iter().any(|l| v.contains(l)))),
            )
        }
        1 => (
            Constraint::xor(lits(own.clone())),
            Rc::new(move |v| own.iter().filter(|l| v.contains(l)).count() % 2 == 1),
        ),
        2 => {
            let terms = own.into_iter().map(|l| (rng.i32(-5..9), l)).collect_vec();
            let bounds = rng.i32(-6..5)..rng.i32(2..14);
            let made = Constraint::linear(terms.iter().map(|&(w, l)| (w, lit(l))), bounds.clone());
            (
                made,
                Rc::new(move |v| {
                    bounds.contains(&terms.iter().filter(|t| v.contains(&t.1)).map(|t| t.0).sum())
                }),
            )
        }
        3 => {
            let (positions, word) = random_word(rng);
            let mut cell = |_| Some(rng.u8(..3)).filter(|&symbol| symbol < 2);
            let rows = (0..3)
                .map(|_| positions.iter().map(&mut cell).collect_vec())
                .collect_vec();
            let made = Constraint::table(positions.clone(), rows.clone()).unwrap();
            let fits = |row: &Vec<Option<u8>>, word: &[u8]| {
                row.iter().zip(word).all(|(a, b)| a.is_none_or(|a| a == *b))
            };
            (
                made,
                Rc::new(move |v| {
                    word(v).is_some_and(|word| rows.iter().any(|row| fits(row, &word)))
                }),
            )
        }
        4 => {
            let (positions, word) = random_word(rng);
            let moves = (0..9)
                .map(|_| (rng.u8(..3), rng.u8(..2), rng.u8(..3)))
                .collect_vec();
            let made = Constraint::automaton(positions, moves.clone(), 1, [0, 2]).unwrap();
            let accepts = move |word: Vec<u8>| {
                let step = |states: Vec<u8>, symbol| {
                    moves
                        .iter()
                        .filter(|m| states.contains(&m.0) && m.1 == symbol)
                        .map(|m| m.2)
                        .collect()
                };
                word.into_iter()
                    .fold(vec![1], step)
                    .iter()
                    .any(|&state| state != 1)
            };
            (made, Rc::new(move |v| word(v).is_some_and(&accepts)))
        }
        _ => {
            let (positions, word) = random_word(rng);
            let made = Constraint::regular(positions, "^(0|2|1[^1])*1?$").unwrap();
            (
                made,
                Rc::new(move |v| {
                    word(v).is_some_and(|word| !word.windows(2).contains(&&[1, 1][..]))
                }),
            )
        }
    }
}

fn random_constraint(depth: usize, rng: &mut Rng) -> (Constraint, Meaning) {
    if depth == 0 {
        return random_leaf(rng);
    }
    let ((a, f), (b, g)) = (
        random_constraint(depth - 1, rng),
        random_constraint(rng.usize(..depth), rng),
    );
    let l = random_lits(1, &VARS, rng)[0];
    match rng.usize(..9) {
        0 => (a & b, Rc::new(move |v| f(v) && g(v))),
        1 => (a | b, Rc::new(move |v| f(v) || g(v))),
        2 => (a ^ b, Rc::new(move |v| f(v) != g(v))),
        3 => (!a, Rc::new(move |v| !f(v))),
        4 => (
            a.implied_by(lit(l)),
            Rc::new(move |v| !v.contains(&l) || f(v)),
        ),
        5 => (a.reified(lit(l)), Rc::new(move |v| v.contains(&l) == f(v))),
        6 => (a.clone() ^ (a & b), Rc::new(move |v| f(v) && !g(v))),
        7 => {
            let made = a
                .exists(&[lit(l).var()], &compile::Options::default())
                .unwrap();
            assert!(!vars_of(&made).contains(&l.abs()));
            let with =
                |v: &Values, l: i32| v.iter().copied().filter(|&o| o != -l).chain([l]).collect();
            (made, Rc::new(move |v| f(&with(v, l)) || f(&with(v, -l))))
        }
        _ => {
            let (old, new) = (vars_of(&a), random_lits(a.vars().len(), &VARS, rng));
            let made = a.bind(&lits(new.clone())).unwrap();
            let before = move |v: &Values| {
                old.iter()
                    .zip(&new)
                    .map(|(&o, n)| if v.contains(n) { o } else { -o })
                    .collect()
            };
            (made, Rc::new(move |v| f(&before(v))))
        }
    }
}

#[test]
fn random_constraints_have_their_models_and_keep_the_guarantees() {
    for seed in 0..400 {
        let (constraint, holds) = random_constraint(seed as usize % 4, &mut Rng::with_seed(seed));
        let vars = vars_of(&constraint);
        let mut options = encode::Options::default();
        options.encoding = Encoding::ALL[seed as usize / 4 % Encoding::ALL.len()];
        // With too few nodes for a diagram, constraints are written as gates.
        let is_starved = seed % 7 == 0;
        options.compile.max_nodes = is_starved.then_some(2);
        let (template, mut cnf) = (constraint.encode(&options).unwrap(), Cnf::new(12));
        let added = template.write_to(&mut cnf).unwrap();
        assert_eq!(cnf.var_count(), 12 + added.len());
        assert!(
            is_starved
                || template.is_domain_consistent() == (options.encoding != Encoding::Tseitin),
            "{seed}"
        );
        assert_encodes(
            &numbers(&cnf),
            &vars,
            &*holds,
            template.is_domain_consistent(),
        );

        let report = template
            .check(&cnf, &added, &check::Options::default())
            .unwrap();
        let is_proved =
            |(_, verdict): &(_, Verdict)| matches!(verdict, Verdict::Proved | Verdict::NotClaimed);
        assert!(report.verdicts().iter().all(is_proved), "{seed}: {report}");

        let options = compile::Options::default();
        let problem = constraint.to_problem(&options).unwrap();
        let models = assignments(&vars).filter(|values| {
            let listed = (1..=12).map(|var| values.contains(&var)).collect_vec();
            assert_eq!(problem.holds_under(&listed), holds(values), "{seed}");
            holds(values)
        });
        assert_eq!(
            constraint.count(&options).unwrap(),
            models.count().into(),
            "{seed}"
        );
    }
}

/// A line of a nonogram, whose diagram has bundles, and its test.
fn line(runs: &'static [usize], length: i32) -> (Constraint, Meaning) {
    let pattern = runs.iter().map(|&run| "1".repeat(run)).join("0+");
    let holds = move |values: &Values| {
        let cells = (1..=length).map(|var| values.contains(&var));
        let filled = cells.dedup_with_count().filter(|run| run.1);
        filled.map(|run| run.0).eq(runs.iter().copied())
    };
    let made = Constraint::regular(lits(1..=length), &format!("0*{pattern}0*"));
    (made.unwrap(), Rc::new(holds))
}

#[test]
fn bundles_shorten_automata_and_keep_the_guarantees() {
    let mut compact = encode::Options::default();
    compact.encoding = Encoding::Compact;
    for runs in [&[2, 1, 2][..], &[1, 1, 1, 1], &[3, 2]] {
        let (plain, holds) = line(runs, 11);
        let own = Rc::clone(&holds);
        let guarded: Meaning = Rc::new(move |values| values.contains(&12) || own(values));
        for (constraint, holds) in [(plain.implied_by(lit(-12)), guarded), (plain, holds)] {
            let (mut cnf, mut longer) = (Cnf::default(), Cnf::default());
            let template = encoded(&constraint);
            let added = template.write_to(&mut cnf).unwrap();
            (constraint.encode(&compact).unwrap().write_to(&mut longer)).unwrap();
            assert!(cnf.literal_count() < longer.literal_count());
            assert_encodes(&numbers(&cnf), &vars_of(&constraint), &*holds, true);
            let mut options = check::Options::default();
            options.require_proof = true;
            let report = template.check(&cnf, &added, &options).unwrap();
            assert_eq!(report.outcome(), Outcome::Passed, "{report}");
        }
    }
}

#[test]
fn a_certificate_needs_every_rule_of_a_bundle_as_it_is() {
    let input = line(&[2, 1, 2], 10)
        .0
        .to_problem(&Default::default())
        .unwrap();
    let (encoded, certificate) = check::certify(&input, &Default::default()).unwrap();
    let mut map = Vec::new();
    longedge::format::write_map(&mut map, &encoded).unwrap();
    assert!(String::from_utf8(map).unwrap().contains(" bundle "));
    let fits = |clauses: &Clauses| {
        let mut cnf = Cnf::default();
        (clauses.iter().cloned()).for_each(|clause| cnf.add_clause(lits(clause)));
        let report = check::check_certified(&input, &cnf.into(), &certificate, &Default::default());
        let claims = report
            .unwrap()
            .verdicts()
            .iter()
            .map(|each| each.0)
            .collect_vec();
        !claims.contains(&Claim::Certificate)
    };
    let clauses = numbers(encoded.cnf());
    assert!(fits(&clauses));
    for clause in &clauses {
        let other = clauses.iter().find(|other| *other != clause).unwrap();
        for changed in [&clause[1..], &clause[..clause.len() - 1], other] {
            let mut forged = clauses.clone();
            // Two rules can give one clause.
            let copies = forged.iter_mut().filter(|copy| *copy == clause);
            copies.for_each(|copy| *copy = changed.to_vec());
            assert!(!fits(&forged), "{clause:?} as {changed:?}");
        }
    }
}

#[test]
fn a_local_rule_needs_no_added_variable() {
    let apart = Constraint::regular(lits(1..=40), "(0|10)*1?").unwrap();
    assert_eq!(encoded(&apart).added_count(), 0);
}

#[test]
fn a_check_finds_a_lost_model_in_the_callers_numbers() {
    let (template, mut cnf) = (encoded(&Constraint::xor(lits([7, -4]))), Cnf::default());
    let added = template.write_to(&mut cnf).unwrap();
    cnf.add_clause(lits([-4]));
    let report = template
        .check(&cnf, &added, &check::Options::default())
        .unwrap();
    assert_eq!(report.outcome(), Outcome::Failed);
    assert_eq!(report.counterexample().unwrap(), lits([4, 7]));
}

#[test]
fn a_thousand_constraints_of_one_shape_are_compiled_once() {
    let compiled = (0..1000).filter(|at| {
        let own =
            lits((1..=9).map(|var| (var + 9 * at) * if (var + at) % 3 == 0 { -1 } else { 1 }));
        let both =
            Constraint::regular(own.clone(), "0*1{2}0+1{4}0*").unwrap() | Constraint::xor(own);
        !encoded(&both).is_reused()
    });
    assert_eq!(compiled.count(), 1);
}

#[test]
fn long_and_shared_chains_need_neither_stack_nor_exponential_time() {
    let units = (1..=100_000).map(|var| Constraint::from(lit(var)));
    let all = units.reduce(|a, b| a & b).unwrap();
    assert_eq!(all.count(&compile::Options::default()).unwrap(), 1u8.into());

    let mut nested = Constraint::xor(lits([1, 2]));
    for _ in 0..20_000 {
        nested = !(nested.clone() | nested).reified(lit(3));
    }
    assert_eq!(
        nested.count(&compile::Options::default()).unwrap(),
        4u8.into()
    );
}

#[test]
fn a_pattern_is_not_determinised() {
    let far = Constraint::regular(lits(1..=200), ".*1.{90}").unwrap();
    let mut cnf = Cnf::default();
    encoded(&far).write_to(&mut cnf).unwrap();
    assert_eq!(numbers(&cnf), [[110]]);
}

#[test]
fn bad_arguments_are_named() {
    let two = || lits([1, 2]);
    let hot = |symbols: &[&str]| [Position::one_hot(symbols.iter().zip(two()))];
    for (result, message) in [
        (
            Constraint::table(two(), [vec![Some(0); 2], vec![None]]),
            "rows: row 1 has 1 values",
        ),
        (
            Constraint::table(two(), [[Some(0), Some(2)]]),
            "rows: no position has the symbol `2`",
        ),
        (
            Constraint::automaton(two(), [(0, 'x', 0)], 0, [0]),
            "transitions: no position has",
        ),
        (
            Constraint::regular(two(), "0(1"),
            "pattern: unclosed group, at character 2",
        ),
        (
            Constraint::regular(two(), r"\b0"),
            "pattern: word and line boundaries",
        ),
        (
            Constraint::regular(two(), "((0{999}){999}){999}"),
            "pattern: its automaton is too large",
        ),
        (
            Constraint::regular(two(), "(0?){9000}"),
            "pattern: its automaton is too large",
        ),
        (
            Constraint::regular(lits(1..=9000), ".*1.{999}"),
            "pattern: its transitions",
        ),
        (
            Constraint::regular(hot(&["day", "n"]), "n"),
            "lits: a pattern needs symbols of one",
        ),
        (
            Constraint::regular(hot(&["n", "n"]), "n"),
            "lits: position 0 has the symbol `n` twice",
        ),
        (
            Constraint::regular(hot(&[]), "n"),
            "lits: position 0 has no symbol",
        ),
        (
            Constraint::xor(two()).bind(&lits([1])),
            "lits: there are 1, for 2",
        ),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_sink_that_hands_out_a_variable_in_use_gets_no_clause() {
    struct Careless(usize);
    impl ClauseSink for Careless {
        fn add_clause(&mut self, _: &[Lit]) {
            panic!("it got a clause");
        }

        fn fresh_var(&mut self) -> Option<Var> {
            self.0 += 1;
            Some(Var::from_index(self.0))
        }
    }
    let template = encoded(&Constraint::xor(lits(1..=20)));
    let error = template.write_to(&mut Careless(18)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "sink: the added variable 20 is in use already"
    );
    let error = template
        .write_to(&mut Cnf::new(i32::MAX as usize - 1))
        .unwrap_err();
    assert_eq!(error.to_string(), "sink: there are no variables left");
}

#[test]
fn cancelled_work_is_not_remembered() {
    let constraint = Constraint::linear((1..=30).zip(lits(1..=30)), 111..=222);
    let mut options = encode::Options::default();
    options.compile.cancel = Some(Arc::new(AtomicBool::new(true)));
    assert!(matches!(
        constraint.encode(&options),
        Err(Error::Budget(Limit::Cancelled))
    ));
    assert!(!encoded(&constraint).is_reused());
    assert!(constraint.encode(&options).unwrap().is_domain_consistent());
}

#[cfg(feature = "rustsat")]
#[test]
fn rustsat_instances_take_encodings() {
    let mut instance: rustsat::instances::SatInstance = Default::default();
    let own = (0..7)
        .map(|_| Lit::try_from(!instance.new_lit()).unwrap())
        .collect_vec();
    let added = encoded(&Constraint::xor(own))
        .write_to(&mut instance)
        .unwrap();
    assert_eq!(instance.n_vars() as usize, 7 + added.len());
    let clauses = instance
        .cnf()
        .iter()
        .map(|clause| clause.iter().map(|lit| lit.to_ipasir()).collect());
    let is_odd = |values: &Values| values.range(..0).count() % 2 == 1;
    assert_encodes(&clauses.collect(), &[1, 2, 3, 4, 5, 6, 7], &is_odd, true);
}
