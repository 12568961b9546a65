//! Feature models, against an evaluator of their trees.

#[path = "../common/mod.rs"]
mod common;

mod featureide;
mod imports;
mod language;
mod random;

use longedge::format::{self, Format, Input, ReadOptions, Strictness};
use longedge::{Problem, Result, Var, count};

fn read_as(text: &str, strictness: Strictness) -> Result<Problem> {
    let mut options = ReadOptions::default();
    (options.format, options.strictness) = (Some(Format::Uvl), strictness);
    format::read(Input::from_text("model", text), &options)
}

fn read(text: &str) -> Result<Problem> {
    read_as(text, Strictness::Normal)
}

fn count(problem: &Problem) -> String {
    count::count(problem, &count::Options::default())
        .unwrap()
        .to_string()
}

fn names(problem: &Problem) -> Vec<&str> {
    let vars = (0..problem.var_count()).map(Var::from_index);
    vars.map(|var| problem.name(var).unwrap()).collect()
}
