//! Truth tables, random inputs, and a propagator too simple to be wrong.

use fastrand::Rng;
use itertools::Itertools;
use longedge::format::{self, Format, Input, ReadOptions};
use longedge::{Cnf, Problem, compile, count};

/// A function's values. Bit i of a row's number is variable i + 1.
pub type Table = Vec<bool>;
pub type Clauses = Vec<Vec<i32>>;

pub fn try_read(text: &str, format: Option<Format>) -> longedge::Result<Problem> {
    let mut options = ReadOptions::default();
    options.format = format;
    format::read(Input::from_text("input", text), &options)
}

#[track_caller]
pub fn read(text: &str) -> Problem {
    try_read(text, None).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn values(row: usize, vars: usize) -> Vec<bool> {
    (0..vars).map(|var| row >> var & 1 == 1).collect()
}

pub fn row_of(values: &[bool]) -> usize {
    values
        .iter()
        .rev()
        .fold(0, |row, &value| 2 * row + usize::from(value))
}

pub fn holds(lit: i32, row: usize) -> bool {
    (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0)
}

pub fn models(table: &Table) -> usize {
    table.iter().filter(|&&value| value).count()
}

pub fn table_of(clauses: &Clauses, vars: usize) -> Table {
    (0..1 << vars)
        .map(|row| {
            clauses
                .iter()
                .all(|clause| clause.iter().any(|&lit| holds(lit, row)))
        })
        .collect()
}

pub fn random_lit(rng: &mut Rng, vars: usize) -> i32 {
    rng.i32(1..=vars as i32) * if rng.bool() { 1 } else { -1 }
}

/// Clauses with some units, equivalences and gates among them, which preprocessing looks for.
pub fn random_clauses(rng: &mut Rng, vars: usize) -> Clauses {
    let mut clauses = Vec::new();
    for _ in 0..rng.usize(..=3 * vars / 2) {
        let [a, b, c, d] = [(); 4].map(|()| random_lit(rng, vars));
        clauses.extend(match rng.u8(..20) {
            0 => vec![vec![a]],
            1 => vec![vec![a, -b], vec![-a, b]],
            2 | 3 => vec![vec![-a, b], vec![-a, c], vec![a, -b, -c]],
            4 => vec![
                vec![a, b, c],
                vec![a, -b, -c],
                vec![-a, b, -c],
                vec![-a, -b, c],
            ],
            5..9 => vec![vec![a, b]],
            9..16 => vec![vec![a, b, c]],
            _ => vec![vec![a, b, c, d]],
        });
    }
    clauses
}

pub fn dimacs(clauses: &Clauses, vars: usize) -> String {
    let body = clauses
        .iter()
        .map(|clause| format!("{} 0\n", clause.iter().join(" ")))
        .join("");
    format!("p cnf {vars} {}\n{body}", clauses.len())
}

/// One clause for each row on which the function is false.
pub fn clauses_for(table: &Table) -> Clauses {
    let excluding = |row| {
        (1..=table.len().ilog2() as i32)
            .map(|var| if holds(var, row) { -var } else { var })
            .collect()
    };
    table
        .iter()
        .positions(|&value| !value)
        .map(excluding)
        .collect()
}

pub fn clauses_of(cnf: &Cnf) -> Clauses {
    cnf.clauses()
        .map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect())
        .collect()
}

/// The values, by variable number, that unit propagation gives. `None` is a conflict.
pub fn propagate(clauses: &Clauses, vars: usize, assumed: &[i32]) -> Option<Vec<Option<bool>>> {
    let mut values = vec![None; vars + 1];
    let assumed = assumed.iter().map(std::slice::from_ref);
    loop {
        let before = values.clone();
        for clause in assumed.clone().chain(clauses.iter().map(Vec::as_slice)) {
            let mut possible = clause
                .iter()
                .filter(|&&lit| values[lit.unsigned_abs() as usize] != Some(lit < 0));
            let first = *possible.next()?;
            if possible.all(|&lit| lit == first) {
                values[first.unsigned_abs() as usize] = Some(first > 0);
            }
        }
        if values == before {
            return Some(values);
        }
    }
}

/// Every model, by variable number, that has the assumed literals.
pub fn all_models(clauses: &Clauses, vars: usize, assumed: &[i32]) -> Vec<Vec<Option<bool>>> {
    let Some(values) = propagate(clauses, vars, assumed) else {
        return Vec::new();
    };
    match (1..=vars as i32).find(|&var| values[var as usize].is_none()) {
        Some(var) => [-var, var]
            .map(|lit| all_models(clauses, vars, &[assumed, &[lit]].concat()))
            .concat(),
        None => vec![values],
    }
}

/// Asserts that each model of the table extends to exactly one of `cnf`, and nothing else does.
#[track_caller]
pub fn assert_encodes(cnf: &Cnf, table: &Table, context: &str) {
    let inputs = |model: &Vec<Option<bool>>| {
        row_of(
            &model
                .iter()
                .flatten()
                .copied()
                .take(table.len().ilog2() as usize)
                .collect_vec(),
        )
    };
    let found = all_models(&clauses_of(cnf), cnf.var_count(), &[])
        .iter()
        .map(inputs)
        .sorted()
        .collect_vec();
    assert_eq!(
        found,
        table.iter().positions(|&value| value).collect_vec(),
        "{context}"
    );
}

/// Asserts that evaluation, the BDD, the gates and the count all agree with the table.
#[track_caller]
pub fn assert_is(problem: &Problem, table: &Table, options: &compile::Options, context: &str) {
    let vars = problem.var_count();
    assert_eq!(1 << vars, table.len(), "{context}");
    let diagram = compile::diagram(problem, options).unwrap();
    for (row, &expected) in table.iter().enumerate() {
        assert_eq!(
            problem.holds_under(&values(row, vars)),
            expected,
            "row {row} of {context}"
        );
        assert_eq!(
            diagram.holds_under(&values(row, vars)),
            expected,
            "row {row} of the BDD of {context}"
        );
    }
    assert_encodes(&problem.to_cnf().unwrap(), table, context);
    assert_eq!(
        count::count(problem, &count::Options::default())
            .unwrap()
            .to_string(),
        models(table).to_string(),
        "{context}"
    );
}

pub fn in_random_order(rng: &mut Rng, vars: usize) -> compile::Options {
    let mut order = (0..vars).map(longedge::Var::from_index).collect_vec();
    rng.shuffle(&mut order);
    let mut options = compile::Options::default();
    options.order = Some(compile::Order::Given(order));
    options
}
