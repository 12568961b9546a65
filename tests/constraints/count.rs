//! Plain, projected and weighted counts, and projection itself.

use fastrand::Rng;
use itertools::Itertools;
use longedge::count::{self, Method};
use longedge::{compile, encode};
use num_bigint::BigUint;
use num_rational::BigRational;

use crate::common::longedge;
use crate::graphs::random_graph;
use crate::oracle::*;

/// A projection and weights, as comment lines and as data.
struct Task {
    comments: String,
    mask: usize,
    weights: Vec<(i32, BigRational)>,
}

impl Task {
    fn random(rng: &mut Rng, vars: usize, mark: &str) -> Self {
        let mut task = Self {
            comments: String::new(),
            mask: (1 << vars) - 1,
            weights: Vec::new(),
        };
        if rng.bool() {
            task.mask = rng.usize(..1 << vars);
            task.comments = format!(
                "{mark} p show {} 0\n",
                (1..=vars as i32)
                    .filter(|&var| holds(var, task.mask))
                    .join(" ")
            );
        }
        // Zero and negative weights make sums that cancel.
        for lit in (1..=vars as i32)
            .filter(|_| rng.u8(..4) == 0)
            .collect_vec()
            .into_iter()
            .flat_map(|var| [var, -var])
        {
            let weight = BigRational::new(rng.i32(-1..=4).into(), rng.i32(1..=3).into());
            task.comments += &format!("{mark} p weight {lit} {weight} 0\n");
            task.weights.push((lit, weight));
        }
        task
    }

    fn projection(&self, table: &Table) -> Table {
        let rows = table
            .iter()
            .positions(|&value| value)
            .map(|row| row & self.mask)
            .collect::<std::collections::HashSet<_>>();
        (0..table.len())
            .map(|row| rows.contains(&(row & self.mask)))
            .collect()
    }

    fn expected(&self, table: &Table) -> BigRational {
        let shown = self
            .weights
            .iter()
            .filter(|(lit, _)| holds(lit.abs(), self.mask));
        let weight = |row| {
            shown
                .clone()
                .filter(|&&(lit, _)| holds(lit, row))
                .map(|(_, weight)| weight)
                .product::<BigRational>()
        };
        self.projection(table)
            .iter()
            .positions(|&value| value)
            .filter(|row| row & !self.mask == 0)
            .map(weight)
            .sum()
    }

    #[track_caller]
    fn assert_counts(&self, body: &str, table: &Table) {
        let text = format!("{body}{}", self.comments);
        let (problem, expected) = (read(&text), self.expected(table));
        for method in [Method::Auto, Method::Bdd, Method::Search] {
            let mut options = count::Options::default();
            options.method = method;
            assert_eq!(
                *count::count(&problem, &options).unwrap().value(),
                expected,
                "{method:?}\n{text}"
            );
            options.plain = true;
            assert_eq!(
                count::count(&problem, &options).unwrap().to_string(),
                models(table).to_string(),
                "{method:?}\n{text}"
            );
        }
    }
}

#[test]
fn every_method_counts_clauses_like_the_truth_table() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let vars = rng.usize(1..=11);
        let clauses = random_clauses(&mut rng, vars);
        Task::random(&mut rng, vars, "c")
            .assert_counts(&dimacs(&clauses, vars), &table_of(&clauses, vars));
    }
}

#[test]
fn every_method_counts_dense_clauses_and_xors_like_the_truth_table() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..80 {
        let clauses: Clauses = (0..70)
            .map(|_| (0..5).map(|_| random_lit(&mut rng, 11)).collect())
            .chain([vec![12]])
            .collect();
        let xor = [random_lit(&mut rng, 11), random_lit(&mut rng, 11), 12];
        let mut table = table_of(&clauses, 12);
        (0..1 << 12).for_each(|row| {
            table[row] &= xor.iter().filter(|&&lit| holds(lit, row)).count() % 2 == 1
        });
        let text = dimacs(&clauses, 12).replace("cnf 12 71", "cnf 12 72")
            + &format!("x{} 0\n", xor.iter().join(" "));
        Task::random(&mut rng, 12, "c").assert_counts(&text, &table);
    }
}

#[test]
fn every_method_counts_graphs_like_the_truth_table() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let graph = random_graph(&mut rng, 7, true);
        Task::random(&mut rng, 7, "#").assert_counts(&graph.text, &graph.table);
    }
}

#[test]
fn a_projection_and_its_encoding_have_the_extendable_assignments() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let clauses = random_clauses(&mut rng, 7);
        let task = Task::random(&mut rng, 7, "c");
        let text = dimacs(&clauses, 7) + &task.comments;
        let (problem, table) = (read(&text), task.projection(&table_of(&clauses, 7)));
        let projection = compile::project(&problem, &in_random_order(&mut rng, 7)).unwrap();
        assert_eq!(
            (0..128)
                .map(|row| projection.holds_under(&values(row, 7)))
                .collect_vec(),
            table,
            "{text}"
        );
        let mut options = encode::Options::default();
        options.project = problem.projection().is_some();
        assert_encodes(
            encode::encode(&problem, &options).unwrap().cnf(),
            &table,
            &text,
        );
    }
}

#[test]
fn a_slice_works_where_the_whole_bdd_does_not_fit() {
    // Sparse random clauses, which all hold when every variable is true.
    let mut rng = Rng::with_seed(5);
    let mut clauses: Clauses = (0..900)
        .map(|_| {
            vec![
                rng.i32(5..=300),
                random_lit(&mut rng, 300),
                random_lit(&mut rng, 300),
            ]
        })
        .collect();
    clauses.extend([vec![1, 2], vec![-3, 4]]);
    let text = dimacs(&clauses, 300) + "c p show 1 2 3 4 0\n";
    longedge(&["compile", "--max-nodes", "20000"], &text).expect_error(4, "--max-nodes");
    assert_eq!(
        longedge(&["count", "--max-nodes", "20000", "--method", "bdd"], &text).expect(0),
        "9\n"
    );
    let slice = longedge(&["encode", "--project", "--max-nodes", "20000"], &text).expect(0);
    assert_eq!(longedge(&["count"], slice).expect(0), "9\n");
}

#[test]
fn weights_take_every_spelling_and_print_as_a_fraction() {
    let text = |weights: [&str; 4]| {
        let lines = [1, -1, 2, -2]
            .iter()
            .zip(weights)
            .map(|(lit, weight)| format!("c p weight {lit} {weight} 0\n"));
        format!("p cnf 2 1\n1 2 0\n{}", lines.collect::<String>())
    };
    assert_eq!(
        longedge(&["count"], text(["1/3", "2/3", "0.25", "7.5e-1"])).expect(0),
        "1/2\n"
    );
    assert_eq!(
        longedge(&["count"], text(["2", "1", "1", "1E1"])).expect(0),
        "23/1\n"
    );
    assert_eq!(
        longedge(&["count", "--plain"], text(["2", "1", "1", "1"])).expect(0),
        "3\n"
    );
}

#[test]
fn a_lone_weight_is_completed_only_if_it_is_a_probability() {
    let run = longedge(&["count"], "p cnf 1 1\n-1 0\nc p weight 1 0.3 0\n");
    assert!(
        run.stderr.contains("literal -1 has no weight"),
        "{}",
        run.stderr
    );
    assert_eq!(run.expect(0), "7/10\n");
    longedge(&["count"], "p cnf 1 0\nc p weight 1 3 0\n")
        .expect_error(1, "add `c p weight -1 WEIGHT 0`");
}

#[test]
fn an_empty_projection_asks_whether_there_is_a_model() {
    assert_eq!(
        longedge(&["count"], "p cnf 2 1\nc p show 0\n1 2 0\n").expect(0),
        "1\n"
    );
    assert_eq!(
        longedge(&["count"], "p cnf 2 2\nc p show 0\n1 0\n-1 0\n").expect(0),
        "0\n"
    );
}

#[test]
fn long_chains_have_fibonacci_many_models_by_either_method() {
    const VARS: i32 = 3000;
    let text = dimacs(
        &(1..VARS).map(|var| vec![var, var + 1]).collect(),
        VARS as usize,
    );
    let (models, _) = (0..VARS).fold(
        (BigUint::from(1u8), BigUint::from(1u8)),
        |(last, before), _| (&last + before, last),
    );
    for method in ["bdd", "search"] {
        assert_eq!(
            longedge(&["count", "--method", method], &text)
                .expect(0)
                .trim(),
            models.to_string()
        );
    }
}

#[test]
fn a_count_past_the_budget_is_undecided() {
    let mut rng = Rng::with_seed(6);
    let clauses = (0..200)
        .map(|_| (0..3).map(|_| random_lit(&mut rng, 100)).collect())
        .collect();
    longedge(&["count", "--max-nodes", "100"], dimacs(&clauses, 100))
        .expect_error(4, "--max-nodes");
}
