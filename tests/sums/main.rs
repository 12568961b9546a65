//! Sums and the lean encoding, as a user meets them. `src/sum/tests.rs` tries each form by itself.

#[path = "../common/mod.rs"]
mod common;
#[path = "../pipeline/oracle.rs"]
#[allow(dead_code, reason = "the pipeline's tests use the rest")]
mod oracle;

mod commands;
mod library;
