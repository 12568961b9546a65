//! Formulas, truth tables and pictures.

#[path = "../common/mod.rs"]
mod common;

mod language;
mod pictures;
mod random;
mod tables;

use longedge::compile::{self, Order};
use longedge::format::{self, Format, Input, ReadOptions};
use longedge::{Problem, Result, Var};

fn read(format: Format, text: &str) -> Result<Problem> {
    let mut options = ReadOptions::default();
    options.format = Some(format);
    format::read(Input::from_text("test", text), &options)
}

fn formula(text: &str) -> Problem {
    read(Format::Formula, text).unwrap_or_else(|error| panic!("{text:.200}: {error}"))
}

fn in_order(order: impl IntoIterator<Item = usize>) -> compile::Options {
    let mut options = compile::Options::default();
    options.order = Some(Order::Given(
        order.into_iter().map(Var::from_index).collect(),
    ));
    options
}

/// All assignments in the order of a truth table's rows.
fn rows(var_count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1usize << var_count).map(move |row| {
        (0..var_count)
            .rev()
            .map(|place| row >> place & 1 == 1)
            .collect()
    })
}

fn table_of(var_count: usize, holds: impl Fn(&[bool]) -> bool) -> String {
    rows(var_count)
        .map(|values| if holds(&values) { '1' } else { '0' })
        .collect()
}
