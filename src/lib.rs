//! Writes constraints as CNF on which unit propagation finds every implied input literal.
//!
//! One pipeline serves every source: [`format::read`] or [`compose`] gives a [`Problem`], [`encode`]
//! turns it into clauses, by way of BDDs where they are smallest, and [`check`] proves the result
//! right. [`compile`] gives the BDDs themselves.
//!
//! ```
//! use longedge::format::{self, Format, Input, ReadOptions};
//! use longedge::{check, encode};
//!
//! let mut options = ReadOptions::default();
//! options.format = Some(Format::Formula);
//! let problem = format::read(Input::from_text("example", "(x & y) | (!y & z)"), &options)?;
//!
//! let encoded = encode::encode(&problem, &encode::Options::default())?;
//! for clause in encoded.cnf().clauses() {
//!     println!("{clause:?}");
//! }
//! format::write_dimacs(std::io::stdout(), encoded.problem())?;
//!
//! let report = check::check(&problem, encoded.problem(), &check::Options::default())?;
//! assert_eq!(report.outcome(), check::Outcome::Passed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The library never prints or exits. Bad input and spent budgets come back as an [`Error`].

// Each module uses only those above it. The blank lines keep rustfmt from sorting them.
mod error;

mod budget;

mod stack;

mod cnf;

pub mod bdd;

mod problem;

pub mod format;

mod order;

mod certificate;

pub mod proof;

mod eliminate;

mod refute;

mod implied;

mod dnnf;

mod sum;

pub mod compile;

mod plan;

mod project;

pub mod encode;

pub mod count;

pub mod configure;

pub mod system;

pub mod simplify;

pub mod check;

pub mod compose;

pub mod equiv;

pub mod solve;

pub use cnf::{Cnf, Lit, Var};
pub use error::{Cause, Error, InputError, Limit, Result};
pub use num_bigint::BigUint;
pub use num_rational::BigRational;
pub use problem::Problem;

// So that unit tests can share the oracles of the integration tests.
#[cfg(test)]
extern crate self as longedge;
