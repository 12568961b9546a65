//! Transition systems, against an oracle that handles states one by one.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod explicit;
mod faults;
mod language;
mod large;
mod oracle;
mod samples;
mod symbolic;
mod typed;

use longedge::compile::{Options, Order};
use longedge::format::{Input, read_model};
use longedge::system::{Model, System};

fn model(text: &str) -> Model {
    read_model(Input::from_text("test", text))
        .unwrap_or_else(|error| panic!("{error}\n{text:.3000}"))
}

fn system(model: &Model) -> System {
    System::new(model, &Options::default()).unwrap()
}

/// The system in the default order or in a random one.
fn shuffled_system(model: &Model, rng: &mut fastrand::Rng) -> System {
    let mut order: Vec<_> = (0..model.variables().len())
        .map(longedge::Var::from_index)
        .collect();
    rng.shuffle(&mut order);
    let mut options = Options::default();
    options.order = rng.bool().then_some(Order::Given(order));
    System::new(model, &options).unwrap()
}

/// A number as a state, most significant bit first.
fn bits(number: usize, width: usize) -> Vec<bool> {
    (0..width)
        .rev()
        .map(|place| number >> place & 1 == 1)
        .collect()
}

fn number(state: &[bool]) -> usize {
    state
        .iter()
        .fold(0, |number, &bit| 2 * number + usize::from(bit))
}
