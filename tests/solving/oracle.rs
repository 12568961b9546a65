//! Answers by plain search, and the way between the tests' clauses and the library's.

use std::fmt::Write;

use longedge::proof::{Format, Proof};
use longedge::solve::{self, Solved};
use longedge::{Cnf, Lit, Problem};

pub use crate::lrat::Clause;

pub fn var_count(clauses: &[Clause]) -> usize {
    clauses
        .iter()
        .flatten()
        .map(|lit| lit.unsigned_abs() as usize)
        .max()
        .unwrap_or(0)
}

pub fn problem(clauses: &[Clause]) -> Problem {
    let mut cnf = Cnf::new(0);
    clauses.iter().for_each(|clause| {
        cnf.add_clause(clause.iter().map(|&lit| Lit::from_dimacs(lit).unwrap()))
    });
    Problem::from(cnf)
}

pub fn clauses(problem: &Problem) -> Vec<Clause> {
    problem
        .to_cnf()
        .unwrap()
        .clauses()
        .map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect())
        .collect()
}

pub fn dimacs(clauses: &[Clause]) -> String {
    let mut text = format!("p cnf {} {}\n", var_count(clauses), clauses.len());
    for clause in clauses {
        clause
            .iter()
            .for_each(|lit| write!(text, "{lit} ").unwrap());
        text.push_str("0\n");
    }
    text
}

pub fn satisfies(values: &[bool], clauses: &[Clause]) -> bool {
    clauses.iter().all(|clause| {
        clause
            .iter()
            .any(|&lit| values[lit.unsigned_abs() as usize - 1] == (lit > 0))
    })
}

/// Every model, by trying all assignments.
pub fn all_models(clauses: &[Clause]) -> Vec<Vec<bool>> {
    let count = var_count(clauses);
    let assignments =
        (0..1u32 << count).map(|bits| (0..count).map(|at| bits >> at & 1 == 1).collect::<Vec<_>>());
    assignments
        .filter(|values| satisfies(values, clauses))
        .collect()
}

/// A model in which the `assumed` literals hold, by splitting on the shortest clause.
pub fn some_model(clauses: &[Clause], assumed: &[i32], var_count: usize) -> Option<Vec<bool>> {
    let open = clauses
        .iter()
        .filter(|clause| !clause.iter().any(|lit| assumed.contains(lit)));
    let open: Vec<Clause> = open
        .map(|clause| {
            clause
                .iter()
                .copied()
                .filter(|lit| !assumed.contains(&-lit))
                .collect()
        })
        .collect();
    let mut values = match open.iter().min_by_key(|clause| clause.len()) {
        None => vec![false; var_count],
        Some(shortest) => [1, -1]
            .into_iter()
            .find_map(|sign| some_model(&open, &[sign * shortest.first()?], var_count))?,
    };
    assumed
        .iter()
        .for_each(|&lit| values[lit.unsigned_abs() as usize - 1] = lit > 0);
    Some(values)
}

/// The values on the `v` lines of an answer.
pub fn values_in(answer: &str) -> Vec<bool> {
    let words = answer
        .lines()
        .filter_map(|line| line.strip_prefix("v "))
        .flat_map(str::split_whitespace);
    let lits: Vec<i32> = words.map(|word| word.parse().unwrap()).collect();
    assert!(
        lits.iter()
            .map(|lit| lit.abs())
            .eq((1..lits.len() as i32).chain([0])),
        "{answer}"
    );
    lits[..lits.len() - 1].iter().map(|&lit| lit > 0).collect()
}

pub fn solve_with_proof(
    clauses: &[Clause],
    options: &solve::Options,
    format: Format,
) -> (Solved, Vec<u8>) {
    let mut proof = Vec::new();
    let solved = solve::solve(
        &problem(clauses),
        options,
        Some(Proof::new(&mut proof, format, "proof")),
    )
    .unwrap();
    (solved, proof)
}
