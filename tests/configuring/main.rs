//! The configurator, against truth tables and the embedded solver.

#[path = "../common/mod.rs"]
mod common;

mod command;
mod sessions;
