//! Constraints inside the caller's own formula.
//!
//! A [`Constraint`] is built in code, over the caller's literals. Encoding it gives a [`Template`],
//! which writes to any [`ClauseSink`] and takes its added variables from there.
//!
//! ```
//! use longedge::compose::Constraint;
//! use longedge::{Cnf, Var, encode};
//!
//! let x: Vec<_> = (0..10).map(|index| Var::from_index(index).positive()).collect();
//! let row = Constraint::regular(x.clone(), "0*1{3}0+1{2}0*")?;
//! let light = Constraint::linear([(2, x[0]), (3, x[1]), (4, x[2])], ..=4);
//!
//! let mut cnf = Cnf::new(10);
//! let template = (row & light).encode(&encode::Options::default())?;
//! template.write_to(&mut cnf)?;
//! assert!(template.is_domain_consistent());
//! # Ok::<(), longedge::Error>(())
//! ```
//!
//! Work that can take long has options, and [`cancel`](crate::compile::Options::cancel) ends it.
//! A [`Placement`] does the same for a problem that was read, and keeps its annotations.

mod base;
mod constraint;
mod memo;
mod model;
mod outline;
mod pattern;
mod placement;
#[cfg(feature = "rustsat")]
mod rustsat;
mod settings;
mod sink;
mod template;
mod words;

pub use constraint::Constraint;
pub use placement::{Condition, Placed, Placement};
pub use sink::ClauseSink;
pub use template::Template;
pub use words::Position;

use crate::error::Error;

/// A fault in the argument of this name.
fn bad(argument: &str, fault: impl std::fmt::Display) -> Error {
    Error::Usage(format!("{argument}: {fault}"))
}
