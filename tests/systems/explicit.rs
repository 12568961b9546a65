//! Random Kripke structures, most of them with unused codes and with dead ends.

use fastrand::Rng;
use itertools::Itertools;
use longedge::system::{StateSet, System};

use crate::oracle::{Graph, members};
use crate::{bits, model, number, shuffled_system, system};

/// One in ten has so many edges that they are kept as lists. Its extra states lie out of reach, and lead to the others.
fn random_graph(rng: &mut Rng) -> Graph {
    let (core, least) = (rng.usize(1..=23), rng.usize(0..2));
    let mut successors: Vec<Vec<usize>> = (0..core)
        .map(|_| {
            (0..rng.usize(least..3))
                .map(|_| rng.usize(..core))
                .collect()
        })
        .collect();
    if rng.usize(..10) == 0 {
        successors.extend((core..core + 47).map(|state| (0..state).collect()));
    }
    let size = successors.len();
    let labels = [("p", 2), ("q", 5), ("A", 8)].map(|(name, odds)| {
        (
            name.to_owned(),
            (0..size).map(|_| rng.u8(..10) < odds).collect(),
        )
    });
    Graph {
        successors,
        labels: labels.into(),
        justice: None,
    }
}

pub fn kripke(graph: &Graph) -> String {
    let edges = graph
        .successors
        .iter()
        .enumerate()
        .flat_map(|(from, all)| all.iter().map(move |to| format!("{from} {to}")))
        .collect_vec();
    let names = graph.labels.iter().map(|label| &label.0).join(" ");
    let labels = graph
        .labels
        .iter()
        .map(|label| members(&label.1).iter().join(" ") + " -1")
        .join("\n");
    format!(
        "{} {names}\n{}\n{}\n{}\n{labels}\n",
        graph.labels.len(),
        graph.successors.len(),
        edges.len(),
        edges.join("\n")
    )
}

#[test]
fn every_operator_agrees_with_the_oracle() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..200 {
        let graph = random_graph(&mut rng);
        let model = model(&kripke(&graph));
        let mut system = shuffled_system(&model, &mut rng);
        for depth in (1..=4).cycle().take(16) {
            let (text, expected) = graph.formula(&mut rng, depth);
            let states = system.satisfying(&model.formula(&text).unwrap()).unwrap();
            assert_eq!(
                system.state_numbers(&states),
                Some(members(&expected)),
                "{text} on\n{}",
                kripke(&graph)
            );
            let path = system.shortest_path(&states).unwrap();
            graph.assert_shortest(
                path.map(|path| path.iter().map(|state| number(state)).collect()),
                &[0],
                &expected,
            );
        }
    }
}

#[test]
fn sets_behave_like_lists_of_states() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..200 {
        let graph = random_graph(&mut rng);
        let model = model(&kripke(&graph));
        let (size, width) = (graph.successors.len(), model.variables().len());
        let mut system = shuffled_system(&model, &mut rng);
        let [(a, in_a), (b, in_b)] = [(); 2].map(|()| {
            let (mut set, mut list) = (system.no_states(), vec![false; size]);
            for _ in 0..size {
                let state = rng.usize(..size);
                list[state] = rng.u8(..4) > 0;
                let change = if list[state] {
                    System::insert
                } else {
                    System::remove
                };
                change(&mut system, &mut set, &bits(state, width)).unwrap();
            }
            (set, list)
        });
        let leaving: usize = members(&in_a)
            .iter()
            .map(|&state| graph.successors[state].iter().unique().count())
            .sum();
        assert_eq!(system.count_transitions(&a).unwrap(), leaving.into());
        let reached = graph.distances(&[0], |_| true);
        let cases: [(StateSet, &dyn Fn(usize) -> bool); 9] = [
            (a.clone(), &|state| in_a[state]),
            (system.union(&a, &b).unwrap(), &|state| {
                in_a[state] || in_b[state]
            }),
            (system.intersection(&a, &b).unwrap(), &|state| {
                in_a[state] && in_b[state]
            }),
            (system.difference(&a, &b).unwrap(), &|state| {
                in_a[state] && !in_b[state]
            }),
            (system.complement(&a).unwrap(), &|state| !in_a[state]),
            (system.image(&a).unwrap(), &|state| {
                members(&in_a)
                    .iter()
                    .any(|&from| graph.successors[from].contains(&state))
            }),
            (system.preimage(&a).unwrap(), &|state| {
                graph.successors[state].iter().any(|&to| in_a[to])
            }),
            (system.dead_ends().unwrap(), &|state| {
                graph.successors[state].is_empty()
            }),
            (system.reachable_states().unwrap(), &|state| {
                reached[state].is_some()
            }),
        ];
        for (set, is_member) in cases {
            let expected = (0..size).filter(|&state| is_member(state)).collect_vec();
            assert_eq!(
                (0..1 << width)
                    .filter(|&code| system.contains(&set, &bits(code, width)))
                    .collect_vec(),
                expected
            );
            assert_eq!(system.count(&set), expected.len().into());
            assert_eq!(
                (set.is_empty(), set == a),
                (expected.is_empty(), expected == members(&in_a))
            );
        }
    }
}

#[test]
fn an_unused_code_cannot_be_added() {
    let mut system = system(&model("0  3  0"));
    let mut set = system.no_states();
    assert!(system.insert(&mut set, &[true, true]).is_err());
    assert!(system.insert(&mut set, &[true]).is_err());
    assert!(set.is_empty());
}

#[test]
fn a_formula_belongs_to_its_model() {
    let (first, second) = (model("2 p q  1  0  -1 0 -1"), model("1 q  1  0  -1"));
    assert!(
        system(&second)
            .satisfying(&first.formula("q").unwrap())
            .is_err()
    );
}

#[test]
fn operators_bind_as_in_smv_and_names_win_over_keywords() {
    let model = model("4 p ex U true  3  3  0 1  1 2  2 2  1 -1  0 -1  1 2 -1  -1");
    let mut system = system(&model);
    for (text, expected) in [
        ("EX p & ex", &[0][..]),
        ("EX p = U", &[0]),
        ("!EX p | ex", &[0, 1, 2]),
        ("p -> ex <-> U", &[0, 2]),
        ("ex(ex | p)", &[0]),
        ("E [ex U U]", &[0, 1, 2]),
        ("true", &[]),
        ("TRUE & !x1", &[0, 2]),
    ] {
        let states = system.satisfying(&model.formula(text).unwrap()).unwrap();
        assert_eq!(system.state_numbers(&states).unwrap(), expected, "{text}");
    }
}
