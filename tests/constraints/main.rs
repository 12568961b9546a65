//! Pseudo-Boolean constraints, ITE graphs and SDDs; counting, projection and equivalence; and the
//! complete encoding. Expected values come from truth tables that the tests compute themselves.

#[path = "../common/mod.rs"]
mod common;

mod complete;
mod count;
mod equiv;
mod graphs;
mod opb;
mod oracle;
mod sdd;
