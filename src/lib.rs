//! Compiles constraints to reduced ordered BDDs, and writes BDDs as CNF on which unit
//! propagation finds every implied input literal.

mod error;

mod cnf;

pub mod bdd;

mod problem;

pub use cnf::{Cnf, Lit, Var};
pub use error::{Error, InputError, Limit, Result};
pub use problem::Problem;
