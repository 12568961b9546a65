//! Variables, literals and clauses, with the tools that every phase uses on them.

mod activity;
mod analyze;
mod blocks;
pub(crate) mod cdcl;
mod circuit;
mod components;
mod formula;
mod lists;
mod literal;
mod numbering;
mod propagate;
pub(crate) mod recover;
mod solver;

pub(crate) use analyze::Analyzer;
pub(crate) use blocks::blocks;
pub(crate) use circuit::{Circuit, Gate};
pub(crate) use components::{Components, UnionFind};
pub use formula::Cnf;
pub(crate) use formula::normalize;
pub(crate) use lists::Lists;
pub use literal::{Lit, Var};
pub(crate) use numbering::Numbering;
pub(crate) use propagate::{Propagator, Slot};
pub(crate) use solver::Solver;
