//! `simplify`, `extend` and `solve`, against brute force and a proof checker of their own.

#[path = "../common/mod.rs"]
mod common;

mod checker;
mod commands;
mod crafted;
mod families;
#[cfg(target_os = "linux")]
mod interrupted;
mod lrat;
mod oracle;
mod random;
mod rough;
