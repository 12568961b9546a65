//! Random SMV models with a module, integers, enumerations, an array, an input and fairness.
//! Each expression is made together with a closure that computes it, and the graph is found by trying every step.

use std::rc::Rc;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use longedge::system::Verdict;

use crate::oracle::Graph;
use crate::{bits, model, shuffled_system};

/// `cell.n`, `s`, `a[1]` and `a[2]`. The symbols `p` and `q` are 100 and 101.
type State = [i64; 4];
const NAMES: [&str; 4] = ["cell.n", "s", "a[1]", "a[2]"];
const DOMAINS: [&[i64]; 4] = [&[-1, 0, 1], &[100, 2, 101], &[0, 1], &[0, 1]];
const INPUTS: [i64; 3] = [3, -2, 0];

#[derive(Clone, Copy)]
struct Step {
    now: State,
    input: i64,
    next: State,
}

#[derive(Clone)]
struct Expression<T = i64>(String, Rc<dyn Fn(Step) -> T>);

fn made<T>(text: String, value: impl Fn(Step) -> T + 'static) -> Expression<T> {
    Expression(text, Rc::new(value))
}

fn spelt(value: i64) -> String {
    match value {
        100 => "p".to_owned(),
        101 => "q".to_owned(),
        _ => value.to_string(),
    }
}

/// From two integers and the value of `s`, a Boolean, and the current state.
type Judge = fn([i64; 3], bool, State) -> bool;

/// Makes expressions that may read the input, or the input and the next state.
struct Maker<'a> {
    rng: &'a mut Rng,
    input: bool,
    next: bool,
}

impl Maker<'_> {
    fn variable(&mut self, place: usize) -> Expression {
        if self.next && self.rng.bool() {
            made(format!("next({})", NAMES[place]), move |step| {
                step.next[place]
            })
        } else {
            made(NAMES[place].to_owned(), move |step| step.now[place])
        }
    }

    fn integer(&mut self, depth: usize) -> Expression {
        if depth == 0 {
            let constant = self.rng.i64(-4..5);
            return match self.rng.usize(..4) {
                0 => made(constant.to_string(), move |_| constant),
                1 if self.input => made("i".to_owned(), |step| step.input),
                _ => self.variable(0),
            };
        }
        let [Expression(x, f), Expression(y, g)] = [(); 2].map(|()| self.integer(depth - 1));
        let Expression(c, test) = self.boolean(depth - 1);
        let (text, value): (_, fn(i64, i64, bool) -> i64) = match self.rng.usize(..10) {
            0 => (format!("({x} + {y})"), |x, y, _| x + y),
            1 => (format!("({x} - {y} * 3)"), |x, y, _| x - y * 3),
            2 => (format!("({x} * - {y})"), |x, y, _| x * -y),
            3 => (format!("({y} = 0 ? 1 : (5 + {x}) / {y})"), |x, y, _| {
                (5 + x).checked_div(y).unwrap_or(1)
            }),
            4 => (format!("({x} mod (2 * {y} + 1))"), |x, y, _| {
                x % (2 * y + 1)
            }),
            5 => (format!("case {c} : {x}; !{c} : {y}; esac"), |x, y, c| {
                if c { x } else { y }
            }),
            6 => (
                format!("(toint({c}) + count({x} < 0, {y} > 0))"),
                |x, y, c| i64::from(c) + i64::from(x < 0) + i64::from(y > 0),
            ),
            7 => (format!("max({x}, {y})"), |x, y, _| x.max(y)),
            8 => (format!("min(abs({x}), {y})"), |x, y, _| x.abs().min(y)),
            _ => (
                format!("table[toint({c})][{x} < {y} ? 0 : 1]"),
                |x, y, c| [[4, -1], [0, 2]][usize::from(c)][usize::from(x >= y)],
            ),
        };
        made(text, move |step| value(f(step), g(step), test(step)))
    }

    fn boolean(&mut self, depth: usize) -> Expression<bool> {
        let Expression(s, symbol) = self.variable(1);
        if depth == 0 {
            let (place, value) = (self.rng.usize(2..4), DOMAINS[1][self.rng.usize(..3)]);
            let Expression(text, bit) = self.variable(place);
            return if self.rng.bool() {
                made(text, move |step| bit(step) == 1)
            } else {
                made(format!("({s} = {})", spelt(value)), move |step| {
                    symbol(step) == value
                })
            };
        }
        let [Expression(x, f), Expression(y, g)] = [(); 2].map(|()| self.integer(depth - 1));
        let Expression(c, test) = self.boolean(depth - 1);
        let (text, value): (_, Judge) = match self.rng.usize(..7) {
            0 => (format!("({x} = {y} | {c})"), |[x, y, _], c, _| x == y || c),
            1 => (format!("({x} < {y} xor {c})"), |[x, y, _], c, _| {
                (x < y) != c
            }),
            2 => (format!("({c} -> {x} >= {y})"), |[x, y, _], c, _| {
                !c || x >= y
            }),
            3 => (format!("({x} in -1..1 union {y})"), |[x, y, _], _, _| {
                x.abs() < 2 || x == y
            }),
            4 => (format!("({s} in {{q, {x}}})"), |[x, _, s], _, _| {
                s == 101 || s == 2 && x == 2
            }),
            5 => (format!("({s} != ({c} ? p : 2))"), |[_, _, s], c, _| {
                s != if c { 100 } else { 2 }
            }),
            _ => (format!("({x} in 1..2 -> a[{x}])"), |[x, _, _], _, now| {
                !(1..=2).contains(&x) || now[x as usize + 1] == 1
            }),
        };
        made(text, move |step| {
            value([f(step), g(step), symbol(step)], test(step), step.now)
        })
    }

    /// Values for the variable at `place`.
    fn choices(&mut self, place: usize, depth: usize) -> Expression<Vec<i64>> {
        if depth == 0 {
            let (Expression(x, f), Expression(c, test)) = (self.integer(1), self.boolean(1));
            let value = DOMAINS[1][self.rng.usize(..3)];
            return match place {
                0 => made(format!("{x} mod 2"), move |step| vec![f(step) % 2]),
                1 => made(spelt(value), move |_| vec![value]),
                _ => made(c, move |step| vec![test(step).into()]),
            };
        }
        let [Expression(x, f), Expression(y, g)] = [(); 2].map(|()| self.choices(place, depth - 1));
        let Expression(c, test) = self.boolean(1);
        if self.rng.usize(..4) == 0 {
            return made(format!("{{{x}, {y}}}"), move |step| {
                [f(step), g(step)].concat()
            });
        }
        let text = format!("case {c} : {x}; TRUE : {y}; esac");
        made(text, move |step| if test(step) { f(step) } else { g(step) })
    }
}

/// The bits of a state: the place of each value in its type.
fn code(state: &State) -> Vec<bool> {
    let field = |(value, domain): (&i64, &[i64])| {
        let place = domain.iter().position(|other| other == value).unwrap();
        bits(place, domain.len() - 1)
    };
    state.iter().zip(DOMAINS).flat_map(field).collect()
}

struct Sample {
    text: String,
    states: Vec<State>,
    starts: Vec<usize>,
    /// Each with the numbers of its two states.
    steps: Vec<([usize; 2], Step)>,
    graph: Graph,
}

fn random_sample(rng: &mut Rng) -> Sample {
    let mut text = "MODULE counter(top, owner) VAR n : -top..top; DEFINE owner.table := [[4, -1], [0, 2]];
        MODULE main VAR cell : counter(2 - 1, self); s : {p, 2, q}; a : array 1..2 of boolean; IVAR i : {3, -2, 0};\n"
        .to_owned();
    let mut maker = Maker {
        rng,
        input: false,
        next: false,
    };
    let [initial, one, other] = [(); 3].map(|()| maker.boolean(1));
    text += &format!("INIT {} INVAR {} | {}\n", initial.0, one.0, other.0);
    let atoms = [(); 4].map(|()| maker.boolean(2));
    maker.input = true;
    let assigned = (0..4).map(|place| maker.choices(place, 2)).collect_vec();
    for (name, values) in NAMES.iter().zip(&assigned) {
        text += &format!("ASSIGN next({name}) := {};\n", values.0);
    }
    let often = (0..maker.rng.usize(..3))
        .map(|_| maker.boolean(1))
        .collect_vec();
    text.extend(often.iter().map(|rule| format!("FAIRNESS {}\n", rule.0)));
    maker.next = true;
    let allowed = maker.boolean(2);
    text += &format!("TRANS {}\n", allowed.0);

    let still = |now| Step {
        now,
        input: 0,
        next: now,
    };
    let valuations = DOMAINS
        .iter()
        .map(|d| d.iter().copied())
        .multi_cartesian_product();
    let states = valuations
        .map(|values| State::try_from(values).unwrap())
        .filter(|&state| one.1(still(state)) || other.1(still(state)))
        .collect_vec();
    let numbers = || 0..states.len();
    let steps = iproduct!(numbers(), INPUTS, numbers())
        .map(|(from, input, to)| {
            (
                [from, to],
                Step {
                    now: states[from],
                    input,
                    next: states[to],
                },
            )
        })
        .filter(|&(_, step)| allowed.1(step))
        .filter(|&(_, step)| {
            (0..4).all(|place| assigned[place].1(step).contains(&step.next[place]))
        })
        .collect_vec();
    let edges = |holds: &dyn Fn(Step) -> bool| {
        let taken = steps.iter().filter(|(_, step)| holds(*step));
        taken.map(|&(edge, _)| edge).unique().collect_vec()
    };
    let label = |atom: Expression<bool>| {
        (
            atom.0,
            states.iter().map(|&state| atom.1(still(state))).collect(),
        )
    };
    let graph = Graph {
        successors: numbers()
            .map(|from| {
                edges(&|step| step.now == states[from])
                    .iter()
                    .map(|e| e[1])
                    .collect()
            })
            .collect(),
        labels: atoms.map(label).into(),
        justice: Some(often.iter().map(|rule| edges(&*rule.1)).collect()),
    };
    let starts = numbers().filter(|&n| initial.1(still(states[n]))).collect();
    Sample {
        text,
        states,
        starts,
        steps,
        graph,
    }
}

#[test]
fn counts_sets_and_verdicts_agree_with_explicit_search() {
    let mut rng = Rng::with_seed(15);
    let mut partly_fair = 0;
    for _ in 0..300 {
        let Sample {
            text,
            states,
            starts,
            graph,
            ..
        } = random_sample(&mut rng);
        let model = model(&text);
        let mut system = shuffled_system(&model, &mut rng);
        let fair = graph.fair();
        partly_fair += usize::from(!fair.iter().all_equal());
        for depth in [0, 0, 1, 1, 2, 3] {
            let (claim, holds) = match depth {
                0 => graph.bounded_formula(&mut rng),
                _ => graph.formula(&mut rng, depth),
            };
            let formula = model.formula(&claim).unwrap();
            assert_eq!(
                system.check(&formula).unwrap() == Verdict::Holds,
                starts.iter().all(|&start| holds[start] || !fair[start]),
                "{text}SPEC {claim}"
            );
            let set = system.satisfying(&formula).unwrap();
            let found = states
                .iter()
                .map(|state| system.contains(&set, &code(state)));
            assert_eq!(found.collect_vec(), holds, "{text}SPEC {claim}");
        }
        let (all, reachable) = (system.all_states(), system.reachable_states().unwrap());
        let reached = graph.distances(&starts, |_| true).iter().flatten().count();
        let edges = graph.successors.iter().map(Vec::len).sum();
        assert_eq!(
            [
                system.count(&all),
                system.count(&reachable),
                system.count_transitions(&all).unwrap()
            ],
            [states.len(), reached, edges].map(Into::into),
            "{text}"
        );
    }
    assert!(partly_fair > 50, "only {partly_fair} models test fairness");
}

#[test]
fn a_broken_invariant_on_steps_has_a_shortest_trace_with_inputs_that_replay() {
    let mut rng = Rng::with_seed(16);
    let mut long_traces = 0;
    for _ in 0..300 {
        let Sample {
            text,
            states,
            starts,
            steps,
            graph,
        } = random_sample(&mut rng);
        let mut maker = Maker {
            rng: &mut rng,
            input: true,
            next: true,
        };
        let [a, b] = [(); 2].map(|()| maker.boolean(1));
        let text = format!("{text}INVARSPEC {} | {} | next(s) = q", a.0, b.0);
        let breaks = |step: Step| !a.1(step) && !b.1(step) && step.next[1] != 101;
        let model = model(&text);
        let (mut system, invariant) = (shuffled_system(&model, &mut rng), &model.properties()[0]);
        let distances = graph.distances(&starts, |_| true);
        let bad = steps.iter().filter(|(_, step)| breaks(*step));
        let nearest = bad.filter_map(|(edge, _)| distances[edge[0]]).min();
        let Verdict::FailsAlong(path) = system.check(invariant).unwrap() else {
            assert_eq!(nearest, None, "{text}");
            continue;
        };
        assert_eq!(nearest, Some(path.len() - 2), "{text}");
        long_traces += usize::from(path.len() > 2);
        let shown = |state: State| {
            (0..4)
                .map(|p| format!("{}={}", NAMES[p], spelt(state[p])))
                .join(" ")
        };
        let lines = system.describe_path(&path, Some(invariant)).unwrap();
        let mut at = *starts
            .iter()
            .find(|&&n| shown(states[n]) == lines[0])
            .expect(&text);
        for (place, line) in lines.iter().enumerate().skip(1) {
            let is_shown =
                |step: Step| format!("{} after i={}", shown(step.next), step.input) == *line;
            let taken = steps
                .iter()
                .find(|&&(edge, step)| edge[0] == at && is_shown(step));
            let &(edge, step) = taken.expect(&text);
            assert_eq!(breaks(step), place + 1 == lines.len(), "{text}");
            at = edge[1];
        }
    }
    assert!(long_traces >= 5, "only {long_traces} traces have two steps");
}
