//! Solves a small nonogram: each row and column is a regular constraint in one formula.
//!
//!     cargo run --example compose

use longedge::compose::Constraint;
use longedge::{Cnf, Lit, Var, compile, encode};

const ROWS: [&[usize]; 5] = [&[1, 1], &[5], &[5], &[3], &[1]];
const COLUMNS: [&[usize]; 5] = [&[2], &[4], &[4], &[4], &[2]];

fn cell(row: usize, column: usize) -> Lit {
    Var::from_index(row * COLUMNS.len() + column).positive()
}

fn line(cells: impl Iterator<Item = Lit>, runs: &[usize]) -> longedge::Result<Constraint> {
    let runs: Vec<_> = runs.iter().map(|run| format!("1{{{run}}}")).collect();
    Constraint::regular(cells, &format!("0*{}0*", runs.join("0+")))
}

fn main() -> longedge::Result<()> {
    let (height, width) = (ROWS.len(), COLUMNS.len());
    let rows = (0..height).map(|r| line((0..width).map(|c| cell(r, c)), ROWS[r]));
    let columns = (0..width).map(|c| line((0..height).map(|r| cell(r, c)), COLUMNS[c]));

    // Any `ClauseSink` would do here, such as a solver.
    let mut cnf = Cnf::new(height * width);
    for constraint in rows.chain(columns) {
        constraint?
            .encode(&encode::Options::default())?
            .write_to(&mut cnf)?;
    }
    println!(
        "{} variables, {} clauses",
        cnf.var_count(),
        cnf.clause_count()
    );

    let var_count = cnf.var_count();
    for model in compile::diagram(&cnf.into(), &compile::Options::default())?.models(var_count) {
        for row in model.chunks(width).take(height) {
            println!(
                "{}",
                String::from_iter(row.iter().map(|&on| if on { '#' } else { '.' }))
            );
        }
    }
    Ok(())
}
