//! Equivalence across formats, methods and numberings.

use fastrand::Rng;
use itertools::Itertools;
use longedge::equiv::{self, Method, Verdict};
use longedge::format::{self, Input, ReadOptions};
use longedge::{Problem, compile};

use crate::common::{Folder, longedge};
use crate::graphs::random_graph;
use crate::oracle::*;
use crate::sdd::write_sdd;

#[track_caller]
fn assert_compares(problems: [&Problem; 2], tables: [&Table; 2], method: Method) {
    let mut options = equiv::Options::default();
    options.method = method;
    match equiv::compare(problems[0], problems[1], &options)
        .unwrap()
        .verdict
    {
        Verdict::Different {
            values,
            first_holds,
        } => {
            assert_eq!(
                tables.map(|table| table[row_of(&values)]),
                [first_holds, !first_holds],
                "{method:?}"
            );
        }
        verdict => {
            assert_eq!(tables[0], tables[1], "{method:?}");
            assert_eq!(verdict == Verdict::Equivalent, method != Method::Random);
        }
    }
}

/// The table itself, or the table with one row changed.
fn near(table: &Table, rng: &mut Rng) -> Table {
    let mut other = table.clone();
    other[rng.usize(..table.len())] ^= rng.bool();
    other
}

#[test]
fn clauses_are_compared_like_their_truth_tables_with_names_in_any_order() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let vars = rng.usize(1..=6);
        let clauses = random_clauses(&mut rng, vars);
        let table = table_of(&clauses, vars);
        let other = near(&table, &mut rng);
        let mut numbers = (1..=vars as i32).collect_vec();
        let names = |numbers: &[i32]| {
            numbers
                .iter()
                .zip('a'..)
                .map(|(number, name)| format!("c {number} {name}\n"))
                .join("")
        };
        let first = read(&(names(&numbers) + &dimacs(&clauses, vars)));
        rng.shuffle(&mut numbers);
        let mut renumbered = clauses_for(&other);
        renumbered
            .iter_mut()
            .flatten()
            .for_each(|lit| *lit = lit.signum() * numbers[lit.unsigned_abs() as usize - 1]);
        let second = read(&(names(&numbers) + &dimacs(&renumbered, vars)));
        for method in [Method::Auto, Method::Bdd, Method::Solver] {
            assert_compares([&first, &second], [&table, &other], method);
        }
    }
}

#[test]
fn graphs_sdds_and_dumps_are_compared_like_their_truth_tables() {
    let (mut rng, folder) = (Rng::with_seed(2), Folder::new());
    for _ in 0..80 {
        let vars = rng.usize(1..=6);
        let graph = random_graph(&mut rng, vars, true);
        let (first, table) = (read(&graph.text), near(&graph.table, &mut rng));
        write_sdd(&folder, "f", &table, &mut rng);
        let sdd = format::read(
            Input::open(folder.path("f.sdd")).unwrap(),
            &ReadOptions::default(),
        )
        .unwrap();
        let diagram =
            sdd.restated_as(compile::diagram(&sdd, &in_random_order(&mut rng, vars)).unwrap());
        let dump = read(
            &folder
                .run(&["compile", "f.sdd", "--to", "dddmp"], "")
                .expect(0),
        );
        for (second, method) in [sdd, diagram, dump].iter().cartesian_product([
            Method::Auto,
            Method::Bdd,
            Method::Solver,
            Method::Random,
        ]) {
            assert_compares([&first, second], [&graph.table, &table], method);
        }
    }
}

#[test]
fn a_dump_is_compared_with_hundreds_of_clauses_like_their_truth_tables() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..60 {
        let vars = rng.usize(1..=9);
        let table: Table = (0..1 << vars).map(|_| rng.u8(..3) == 0).collect();
        let source = read(&dimacs(&clauses_for(&table), vars));
        let dump = source
            .restated_as(compile::diagram(&source, &in_random_order(&mut rng, vars)).unwrap());
        let other = near(&table, &mut rng);
        let clauses = read(&dimacs(
            &[vec![vec![1, -1]], clauses_for(&other)].concat(),
            vars,
        ));
        assert_compares([&dump, &clauses], [&table, &other], Method::Auto);
        assert_compares([&clauses, &dump], [&other, &table], Method::Auto);
    }
}

#[test]
fn constraints_that_both_sides_have_cost_nothing() {
    let mut rng = Rng::with_seed(5);
    let sum = (1..=80)
        .map(|var| format!("+{} x{var}", rng.u32(1 << 20..1 << 21)))
        .join(" ");
    let (folder, hard) = (Folder::new(), format!("{sum} >= 60000000 ;\n"));
    folder.write("a.opb", format!("{hard}+2 x1 +1 x2 +1 x3 >= 2 ;\n"));
    let same = format!("+1 x1 +1 x2 >= 1 ;\n+1 x1 +1 x3 >= 1 ;\n{hard}");
    assert_eq!(
        folder
            .run(&["equiv", "a.opb", "-", "--max-nodes", "20000"], same)
            .expect(0),
        "equivalent\n"
    );
}

#[test]
fn a_difference_is_printed_by_number_and_by_name() {
    let output = longedge(&["equiv", "-e", "a | b", "-e", "b ^ a"], "").expect(3);
    assert_eq!(
        output,
        "different: only the first input holds under\nv 1 2 0\nc a=1 b=1\n"
    );
}

#[test]
fn names_match_where_one_side_has_all_of_the_others() {
    assert_eq!(
        longedge(&["equiv", "-e", "(a & b) | (!a & b)", "-e", "b"], "").expect(0),
        "equivalent\n"
    );
    longedge(&["equiv", "-e", "b", "-e", "a & (b | !b)"], "").expect(3);
    longedge(&["equiv", "-e", "a -> b", "-e", "b -> a"], "").expect(3);
    longedge(
        &["equiv", "-e", "a -> b", "-e", "b -> a", "--match", "number"],
        "",
    )
    .expect(0);
}

#[test]
fn other_names_are_matched_by_number_with_a_warning() {
    let run = longedge(&["equiv", "-e", "a & !b", "-e", "p & !q"], "");
    assert!(
        run.stderr.contains("matched by number: 1 is `a` and `p`"),
        "{}",
        run.stderr
    );
    run.expect(0);
    longedge(
        &["equiv", "-e", "a & !b", "-e", "p & !q", "--match", "name"],
        "",
    )
    .expect(3);
    assert_eq!(
        longedge(&["equiv", "-", "-e", "a | !b"], "p cnf 5 1\n1 -2 0\n").expect(0),
        "equivalent\n"
    );
    longedge(
        &["equiv", "-", "-e", "a", "--match", "name"],
        "p cnf 1 1\n1 0\n",
    )
    .expect_error(2, "no name");
}

#[test]
fn graphs_past_the_budget_get_a_verdict_with_its_error_bound() {
    let (mut rng, folder) = (Rng::with_seed(3), Folder::new());
    let table: Table = (0..256).map(|_| rng.bool()).collect();
    ["a", "b"]
        .iter()
        .for_each(|name| write_sdd(&folder, name, &table, &mut rng));
    let bounded =
        "equivalent\nc by evaluation at random points, with an error probability below 2^-228\n";
    assert_eq!(
        folder.run(&["equiv", "a.sdd", "b.sdd"], "").expect(0),
        "equivalent\n"
    );
    assert_eq!(
        folder
            .run(&["equiv", "a.sdd", "b.sdd", "--method", "random"], "")
            .expect(0),
        bounded
    );
    assert_eq!(
        folder
            .run(&["equiv", "a.sdd", "b.sdd", "--max-nodes", "5"], "")
            .expect(0),
        bounded
    );
    folder
        .run(
            &["equiv", "a.sdd", "-", "--max-nodes", "5"],
            dimacs(&clauses_for(&table), 8),
        )
        .expect_error(4, "--max-nodes");
    folder
        .run(&["equiv", "a.sdd", "-e", "x", "--method", "random"], "")
        .expect_error(2, "the second input");
}

#[test]
fn high_variable_numbers_take_no_room() {
    let problem = read("p cnf 67108864 2\n1 67108864 0\n-1 2 0\n");
    assert_eq!(
        equiv::compare(&problem, &problem, &equiv::Options::default())
            .unwrap()
            .verdict,
        Verdict::Equivalent
    );
}

#[test]
fn it_takes_exactly_two_inputs() {
    longedge(&["equiv", "-e", "a"], "").expect_error(2, "two inputs");
    longedge(&["equiv", "-", "-"], "").expect_error(2, "standard input");
}
