//! Constraints built in code, and placed in other formulas, against truth tables.

mod builder;
#[path = "../common/mod.rs"]
mod common;
mod oracle;
mod placement;
