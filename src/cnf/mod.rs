//! Variables, literals and formulas in conjunctive normal form.

mod circuit;
mod formula;
mod literal;
mod propagate;
pub(crate) mod recover;
mod solver;

pub(crate) use circuit::Circuit;
pub use formula::Cnf;
pub(crate) use formula::normalize;
pub use literal::{Lit, Var};
pub(crate) use propagate::Propagator;
pub(crate) use solver::Solver;
