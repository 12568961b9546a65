//! The main job: reading, compiling, encoding and checking, against truth tables and other readers.

mod blocks;
mod certificates;
mod check;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod compile;
mod dimacs;
mod dumps;
mod encoders;
mod guarantees;
mod layout;
mod manual;
mod oracle;
mod others;
mod scale;
mod store;
mod well_known;
