//! Random SMV models over Booleans. Each expression is made together with its table of values.

use fastrand::Rng;
use itertools::Itertools;
use longedge::system::Verdict;

use crate::oracle::{Graph, members};
use crate::{bits, model, number, shuffled_system};

const WIDTH: usize = 4;
const CODES: usize = 1 << WIDTH;

/// Its text, and for each pair of codes, current then next, whether it can be false and whether it can be true.
#[derive(Clone)]
struct Expression(String, Vec<[bool; 2]>);

impl Expression {
    fn fixed(text: String, value: impl Fn(usize) -> bool) -> Self {
        Self(
            text,
            (0..CODES * CODES)
                .map(|pair| [!value(pair), value(pair)])
                .collect(),
        )
    }

    fn at(&self, pair: usize) -> bool {
        self.1[pair][1]
    }

    fn next(&self) -> Self {
        Self::fixed(format!("next({})", self.0), |pair| {
            self.at(pair % CODES * CODES)
        })
    }

    fn random(rng: &mut Rng, atoms: &[Self], depth: usize) -> Self {
        if depth == 0 {
            return atoms[rng.usize(..atoms.len())].clone();
        }
        let [a, b, c] = [(); 3].map(|()| Self::random(rng, atoms, depth - 1));
        match rng.usize(..10) {
            0 => Self::fixed(format!("!{}", a.0), |pair| !a.at(pair)),
            1 => Self::fixed(format!("({} & {})", a.0, b.0), |pair| {
                a.at(pair) && b.at(pair)
            }),
            2 | 3 => Self::fixed(format!("({} | {})", a.0, b.0), |pair| {
                a.at(pair) || b.at(pair)
            }),
            4 => Self::fixed(format!("({} -> {})", a.0, b.0), |pair| {
                !a.at(pair) || b.at(pair)
            }),
            5 => Self::fixed(format!("({} = {})", a.0, b.0), |pair| {
                a.at(pair) == b.at(pair)
            }),
            6 => Self::fixed(format!("({} != {})", a.0, b.0), |pair| {
                a.at(pair) != b.at(pair)
            }),
            7 => Self::fixed(format!("({} in {{{}, {}}})", a.0, b.0, c.0), |pair| {
                [b.at(pair), c.at(pair)].contains(&a.at(pair))
            }),
            _ => Self::choice(rng, &a, &b, &c),
        }
    }

    fn choice(rng: &mut Rng, test: &Self, then: &Self, otherwise: &Self) -> Self {
        let (c, t, e) = (&test.0, &then.0, &otherwise.0);
        let spellings = [
            format!("case {c} : {t}; TRUE : {e}; esac"),
            format!("case !{c} : {e}; {c} : {t}; esac"),
            format!("({c} ? {t} : {e})"),
        ];
        let values = (0..CODES * CODES).map(|pair| {
            if test.at(pair) {
                then.1[pair]
            } else {
                otherwise.1[pair]
            }
        });
        Self(rng.choice(spellings).unwrap(), values.collect())
    }

    fn random_set(rng: &mut Rng, atoms: &[Self], depth: usize) -> Self {
        let plain = Self::random(rng, atoms, depth);
        if depth == 0 || rng.usize(..3) == 0 {
            return plain;
        }
        let [a, b] = [(); 2].map(|()| Self::random_set(rng, atoms, depth - 1));
        let either =
            a.1.iter()
                .zip(&b.1)
                .map(|(a, b)| [a[0] || b[0], a[1] || b[1]])
                .collect();
        match rng.usize(..4) {
            0 => Self(format!("{{{}, {}}}", a.0, b.0), either),
            1 => Self(format!("({} union {})", a.0, b.0), either),
            _ => Self::choice(rng, &plain, &a, &b),
        }
    }

    /// The assignment of this to `target`, as a constraint.
    fn assigned(&self, left: &str, target: &Self) -> Self {
        Self::fixed(format!("ASSIGN {left} := {};", self.0), |pair| {
            self.1[pair][usize::from(target.at(pair))]
        })
    }
}

/// The text of a model, its graph on all codes, which codes are states, and the initial ones.
fn random_model(rng: &mut Rng) -> (String, Graph, Vec<bool>, Vec<usize>) {
    let vars = (0..WIDTH)
        .map(|bit| Expression::fixed(format!("v-{bit}"), |pair| bits(pair / CODES, WIDTH)[bit]))
        .collect_vec();
    let mut sections = vec![format!(
        "VAR {}",
        vars.iter()
            .map(|var| format!("{} : boolean;", var.0))
            .join(" ")
    )];
    let mut now = vars.clone();
    for name in ["d", "e"] {
        let Expression(text, values) = Expression::random(rng, &now, 2);
        sections.push(format!("DEFINE {name} := {text}; -- a comment"));
        now.push(Expression(name.to_owned(), values));
    }
    let both = now
        .iter()
        .flat_map(|atom| [atom.clone(), atom.next()])
        .collect_vec();
    let mut constraint = |keyword: &str, atoms: &[Expression]| {
        let [a, b] = [(); 2].map(|()| Expression::random(rng, atoms, 2));
        Vec::from_iter(rng.bool().then(|| {
            Expression::fixed(format!("{keyword} {} | {}", a.0, b.0), |pair| {
                a.at(pair) || b.at(pair)
            })
        }))
    };
    let [mut initial, mut always, mut step] = [
        constraint("INIT", &now),
        constraint("INVAR", &now),
        constraint("TRANS", &both),
    ];
    for (bit, var) in vars.iter().enumerate() {
        // Only earlier variables are used, so that no assignment is circular.
        let earlier = [
            &vars[..bit],
            &[Expression::fixed("FALSE".to_owned(), |_| false)],
        ]
        .concat();
        if rng.usize(..8) == 0 {
            always.push(Expression::random_set(rng, &earlier, 1).assigned(&var.0, var));
            continue;
        }
        if rng.usize(..4) > 0 {
            initial.push(
                Expression::random_set(rng, &earlier, 1).assigned(&format!("init({})", var.0), var),
            );
        }
        if rng.usize(..6) > 0 {
            let atoms = now
                .iter()
                .cloned()
                .chain(earlier.iter().map(Expression::next))
                .collect_vec();
            step.push(Expression::random_set(rng, &atoms, 2).assigned(&var.next().0, &var.next()));
        }
    }
    sections.extend(
        initial
            .iter()
            .chain(&always)
            .chain(&step)
            .map(|rule| rule.0.clone()),
    );
    rng.shuffle(&mut sections);
    let all = |rules: &[Expression], pair| rules.iter().all(|rule| rule.at(pair));
    let is_state = (0..CODES)
        .map(|code| all(&always, code * CODES))
        .collect_vec();
    let leads =
        |from: usize, to: usize| is_state[from] && is_state[to] && all(&step, from * CODES + to);
    let successors = (0..CODES)
        .map(|from| (0..CODES).filter(|&to| leads(from, to)).collect())
        .collect();
    let labels = now
        .iter()
        .map(|atom| {
            (
                atom.0.clone(),
                (0..CODES).map(|code| atom.at(code * CODES)).collect(),
            )
        })
        .collect();
    let starts = (0..CODES)
        .filter(|&code| is_state[code] && all(&initial, code * CODES))
        .collect();
    (
        format!("MODULE main\n{}\n", sections.join("\n")),
        Graph {
            successors,
            labels,
            justice: Some(Vec::new()),
        },
        is_state,
        starts,
    )
}

#[test]
fn sets_verdicts_and_traces_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(8);
    let mut longest_trace = 0;
    for _ in 0..400 {
        let (mut text, graph, is_state, starts) = random_model(&mut rng);
        let claims = (0..8)
            .map(|index| graph.formula(&mut rng, index / 2))
            .collect_vec();
        for (index, (claim, _)) in claims.iter().enumerate() {
            text += &format!(
                "{} {claim}\nCTLSPEC {claim};\n",
                if index < 2 { "INVARSPEC" } else { "SPEC AG" }
            );
        }
        let model = model(&text);
        let mut system = shuffled_system(&model, &mut rng);
        let fair = graph.fair();
        for ((_, holds), properties) in claims.iter().zip_eq(model.properties().chunks(2)) {
            let is_invariant = properties[0].to_string().starts_with("INVARSPEC");
            let is_bad = |code: usize| !holds[code] && (is_invariant || fair[code]);
            let trace = match system.check(&properties[0]).unwrap() {
                Verdict::FailsAlong(path) => {
                    Some(path.iter().map(|state| number(state)).collect_vec())
                }
                _ => None,
            };
            longest_trace = longest_trace.max(trace.as_ref().map_or(0, Vec::len));
            graph.assert_shortest(trace, &starts, &(0..CODES).map(is_bad).collect_vec());

            let verdict = system.check(&properties[1]).unwrap();
            assert_eq!(
                verdict == Verdict::Holds,
                starts.iter().all(|&start| holds[start] || !fair[start]),
                "{text}"
            );
            if let Verdict::FailsAt(state) = verdict {
                assert!(
                    starts.contains(&number(&state)) && !holds[number(&state)],
                    "{text}"
                );
            }
            let states = system.satisfying(&properties[1]).unwrap();
            let found = (0..CODES)
                .filter(|&code| system.contains(&states, &bits(code, WIDTH)))
                .collect_vec();
            assert_eq!(
                found,
                members(holds)
                    .into_iter()
                    .filter(|&code| is_state[code])
                    .collect_vec(),
                "{text}"
            );
        }
        let reachable = system.reachable_states().unwrap();
        assert_eq!(
            system.count(&reachable),
            graph
                .distances(&starts, |_| true)
                .iter()
                .flatten()
                .count()
                .into(),
            "{text}"
        );
        let transitions = system.count_transitions(&system.all_states()).unwrap();
        assert_eq!(
            transitions,
            graph.successors.iter().map(Vec::len).sum::<usize>().into(),
            "{text}"
        );
    }
    assert!(
        longest_trace > 3,
        "the models are too shallow to test traces"
    );
}
