//! Random sessions. An assignment is a set of features, one bit each.

use fastrand::Rng;
use itertools::Itertools;
use longedge::configure::{Configurator, Explanation, Outcome};
use longedge::format::{self, Input, ReadOptions};
use longedge::{Lit, Problem, Var, compile};
use varisat::ExtendFormula;

fn read(text: &str) -> Problem {
    format::read(Input::from_text("model", text), &ReadOptions::default()).unwrap()
}

fn holds(lit: Lit, set: u32) -> bool {
    (set >> lit.var().index() & 1 == 1) == lit.is_positive()
}

/// For each feature, the value that it has in all of `sets`, if they agree.
fn agreed(sets: &[u32], size: usize) -> Vec<Option<bool>> {
    let value = |at| sets.iter().map(|set| set >> at & 1 == 1).all_equal_value();
    (0..size).map(|at| value(at).ok()).collect()
}

fn random_lit(rng: &mut Rng, size: usize) -> Lit {
    Var::from_index(rng.usize(..size)).lit(rng.bool())
}

/// A DIMACS text, and for each of its lines the assignments that satisfy it.
struct Model {
    text: String,
    size: usize,
    lines: Vec<Vec<bool>>,
}

impl Model {
    /// The constraints gather in a few overlapping ranges of variables, which makes several blocks.
    fn random(rng: &mut Rng) -> Self {
        let size = rng.usize(3..12);
        let count = rng.usize(1..3 * size);
        let (mut text, mut lines) = (
            format!("p cnf {size} {count}\n"),
            vec![vec![true; 1 << size]; 2],
        );
        let (width, has_others) = (rng.usize(3..=size), rng.bool());
        for _ in 0..count {
            let first = rng.usize(..=(size - width) / (width - 1)) * (width - 1);
            let kind = if has_others { rng.usize(..12) } else { 9 };
            let len = [1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4][rng.usize(..12)] + usize::from(kind < 2);
            let lits = (0..len)
                .map(|_| Var::from_index(first + rng.usize(..width)).lit(rng.bool()))
                .collect_vec();
            let listed = lits.iter().join(" ");
            text += &[
                format!("x{listed} 0\n"),
                format!("{listed} <= 2\n"),
                format!("{listed} 0\n"),
            ][kind.min(2)];
            let is_satisfied = |set| {
                let held = lits.iter().filter(|&&lit| holds(lit, set)).count();
                [held % 2 == 1, held <= 2, held > 0][kind.min(2)]
            };
            lines.push((0..1 << size).map(is_satisfied).collect());
        }
        Self { text, size, lines }
    }

    fn models(&self, lines: &[usize], lits: &[Lit]) -> Vec<u32> {
        let fits = |&set: &u32| {
            lits.iter().all(|&lit| holds(lit, set))
                && lines.iter().all(|&line| self.lines[line][set as usize])
        };
        (0..1 << self.size).filter(fits).collect()
    }

    fn left(&self, lits: &[Lit]) -> Vec<u32> {
        self.models(&(0..self.lines.len()).collect_vec(), lits)
    }

    fn assert_explains(&self, why: &Explanation, denied: Option<Lit>, chosen: &[Lit]) {
        assert!(why.is_minimal && why.choices.iter().all(|lit| chosen.contains(lit)));
        let with = |choices: Vec<Lit>| choices.into_iter().chain(denied).collect_vec();
        for fewer in why
            .choices
            .iter()
            .copied()
            .combinations(why.choices.len().saturating_sub(1))
        {
            assert!(
                why.choices.is_empty() || !self.left(&with(fewer)).is_empty(),
                "{why:?}"
            );
        }
        // Two bounds on one sum are cited together.
        let lines_of = |cited: &longedge::configure::Citation| {
            let lines = (cited.line.unwrap()..)
                .take(cited.text.matches("<=").count().max(1))
                .collect_vec();
            let text = self.text.lines().nth(lines[0] - 1).unwrap();
            assert!(cited.text.starts_with(text), "{cited:?}");
            lines
        };
        let (parts, lits) = (
            why.constraints.iter().map(lines_of).collect_vec(),
            with(why.choices.clone()),
        );
        assert_eq!(
            self.models(&parts.concat(), &lits),
            [0; 0],
            "{why:?}\n{}",
            self.text
        );
        for at in 0..parts.len() {
            let fewer = [parts[..at].concat(), parts[at + 1..].concat()].concat();
            assert!(
                !self.models(&fewer, &lits).is_empty(),
                "{why:?}\n{}",
                self.text
            );
        }
    }
}

fn values(session: &Configurator, size: usize) -> Vec<Option<bool>> {
    (0..size)
        .map(|at| session.value(Var::from_index(at)).unwrap())
        .collect()
}

fn choose(session: &mut Configurator, lit: Lit) -> Outcome<longedge::configure::Change> {
    match lit.is_positive() {
        true => session.select(lit.var()).unwrap(),
        false => session.deselect(lit.var()).unwrap(),
    }
}

#[test]
fn every_answer_agrees_with_the_truth_table() {
    let (mut void, mut solved, mut refused) = (0, 0, 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (model, mut options) = (Model::random(&mut rng), compile::Options::default());
        options.max_nodes = [None, Some(1), Some(1), Some(8)][rng.usize(..4)];
        let mut session = match Configurator::new(&read(&model.text), &options).unwrap() {
            Outcome::Possible(session) => session,
            Outcome::Impossible(clash) => {
                model.assert_explains(&clash, None, &[]);
                void += 1;
                continue;
            }
        };
        solved += usize::from(!session.is_whole());
        let (mut chosen, size) = (Vec::<Lit>::new(), model.size);
        let vars_where = |test: &dyn Fn(usize) -> bool| {
            (0..size)
                .filter(|&at| test(at))
                .map(Var::from_index)
                .collect_vec()
        };
        for _ in 0..20 {
            let (before, lit) = (values(&session, size), random_lit(&mut rng, size));
            if !chosen.is_empty() && rng.u8(..3) == 0 {
                let freed = session
                    .retract(chosen.remove(rng.usize(..chosen.len())).var())
                    .unwrap();
                let after = values(&session, size);
                assert_eq!(freed, vars_where(&|at| after[at] != before[at]));
            } else {
                match choose(&mut session, lit) {
                    Outcome::Possible(change) => {
                        let after = values(&session, size);
                        let newly = |value| {
                            vars_where(&|at| {
                                at != lit.var().index()
                                    && before[at].is_none()
                                    && after[at] == Some(value)
                            })
                        };
                        assert_eq!(
                            (change.forced, change.excluded),
                            (newly(true), newly(false))
                        );
                        chosen = chosen.into_iter().chain([lit]).unique().collect();
                    }
                    Outcome::Impossible(why) => {
                        model.assert_explains(&why, Some(lit), &chosen);
                        refused += 1;
                    }
                }
            }
            let left = model.left(&chosen);
            let forced = agreed(&left, size);
            assert_eq!(values(&session, size), forced, "{chosen:?}\n{}", model.text);
            let state = session.state();
            assert_eq!(
                state.selected,
                vars_where(&|at| chosen.contains(&Var::from_index(at).positive()))
            );
            assert_eq!(state.open, vars_where(&|at| forced[at].is_none()));
            assert_eq!(state.selected.len() + state.deselected.len(), chosen.len());
            match session.count() {
                Err(longedge::Error::Budget(_)) if options.max_nodes.is_some() => {}
                count => assert_eq!(count.unwrap(), left.len().into()),
            }
            let complete: u32 = session
                .complete()
                .unwrap()
                .iter()
                .map(|var| 1 << var.index())
                .sum();
            assert_eq!(
                left.iter()
                    .filter(|&&set| set & !complete == 0)
                    .collect_vec(),
                [&complete]
            );
            let asked = Var::from_index(rng.usize(..size));
            match (session.why(asked).unwrap(), forced[asked.index()]) {
                (Some(why), Some(value)) => {
                    model.assert_explains(&why, Some(asked.lit(!value)), &chosen)
                }
                (why, value) => assert_eq!((why, value), (None, None)),
            }
        }
    }
    assert!(
        void > 20 && solved > 30 && refused > 500,
        "{void} {solved} {refused}"
    );
}

#[test]
fn blocks_without_the_guarantee_agree_with_a_solver() {
    const BLOCK: usize = 30;
    let mut solved = 0;
    for seed in 0..8 {
        // Hard blocks in a chain, with an implication between each and the next.
        let (mut rng, size) = (Rng::with_seed(seed), 3 * BLOCK);
        let mut clauses: Vec<Vec<i32>> = vec![vec![-1, 31], vec![-32, -61]];
        for first in [0, BLOCK, 2 * BLOCK].repeat(95) {
            let mut lit = || (first + rng.usize(1..=BLOCK)) as i32 * [1, -1][rng.usize(..2)];
            clauses.push(vec![lit(), lit(), lit()]);
        }
        let text: String = clauses
            .iter()
            .map(|clause| format!("{} 0\n", clause.iter().join(" ")))
            .collect();
        let mut options = compile::Options::default();
        options.max_nodes = Some(4);
        let mut solver = varisat::Solver::new();
        let import = |lit: &i32| varisat::Lit::from_dimacs(*lit as isize);
        clauses
            .iter()
            .for_each(|clause| solver.add_clause(&clause.iter().map(import).collect_vec()));
        let problem = read(&format!("p cnf {size} {}\n{text}", clauses.len()));
        let Outcome::Possible(mut session) = Configurator::new(&problem, &options).unwrap() else {
            assert!(!solver.solve().unwrap());
            continue;
        };
        solved += usize::from(!session.is_whole());
        let mut chosen = Vec::<Lit>::new();
        for _ in 0..40 {
            let lit = random_lit(&mut rng, size);
            if !chosen.is_empty() && rng.u8(..4) == 0 {
                session
                    .retract(chosen.remove(rng.usize(..chosen.len())).var())
                    .unwrap();
            } else if session.value(lit.var()).unwrap().is_none() {
                assert!(matches!(choose(&mut session, lit), Outcome::Possible(_)));
                chosen.push(lit);
            }
            for var in (0..size).map(Var::from_index) {
                let possible = [false, true].map(|value| {
                    let lits = chosen.iter().copied().chain([var.lit(value)]);
                    solver.assume(&lits.map(|lit| import(&lit.to_dimacs())).collect_vec());
                    solver.solve().unwrap()
                });
                assert_eq!(
                    session.value(var).unwrap(),
                    (possible != [true; 2]).then_some(possible[1])
                );
            }
        }
    }
    assert!(solved >= 4, "{solved}");
}

#[test]
fn a_cancelled_request_changes_nothing() {
    use std::sync::{Arc, atomic::AtomicBool};
    let mut cancelled = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (model, mut options) = (Model::random(&mut rng), compile::Options::default());
        options.max_nodes = Some(1);
        let Outcome::Possible(mut session) =
            Configurator::new(&read(&model.text), &options).unwrap()
        else {
            continue;
        };
        let mut chosen = Vec::<Lit>::new();
        for _ in 0..30 {
            session.set_cancel(Some(Arc::new(AtomicBool::new(rng.bool()))));
            let var = Var::from_index(rng.usize(..model.size));
            let done = match chosen.iter().position(|lit| lit.var() == var) {
                Some(at) => session.retract(var).map(|_| _ = chosen.remove(at)),
                None => session.select(var).map(|outcome| {
                    chosen.extend(matches!(outcome, Outcome::Possible(_)).then_some(var.positive()))
                }),
            };
            cancelled += usize::from(done.is_err());
            let left = model.left(&chosen);
            assert_eq!(values(&session, model.size), agreed(&left, model.size));
        }
    }
    assert!(cancelled > 50, "{cancelled}");
}

#[test]
fn a_long_chain_is_cited_whole_and_known_to_be_minimal() {
    let length = 20_000;
    let chain: String = (1..=length)
        .map(|at| format!("-{at} {} 0\n", at + 1))
        .collect();
    let Outcome::Possible(mut session) =
        Configurator::new(&read(&chain), &Default::default()).unwrap()
    else {
        panic!("a chain has models");
    };
    assert!(matches!(
        session.select(Var::from_index(0)),
        Ok(Outcome::Possible(_))
    ));
    let why = session.why(Var::from_index(length)).unwrap().unwrap();
    assert_eq!(
        (why.choices.len(), why.constraints.len(), why.is_minimal),
        (1, length, true)
    );
}
