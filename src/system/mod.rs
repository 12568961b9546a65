//! Transition systems: state sets, reachability and CTL, by BDDs (Burch, Clarke, McMillan, Dill
//! and Hwang, "Symbolic Model Checking: 10^20 States and Beyond", 1992).
//!
//! A [`Model`] is what a file says. A [`System`] is that model as BDDs, and computes with its
//! [`StateSet`]s. A state is a value for each of the bits that [`Model::variables`] names, in their order.
//!
//! ```
//! use longedge::format::{Input, read_model};
//! use longedge::system::System;
//!
//! let text = "1 p  4  7  0 0  0 1  0 2  1 3  2 1  2 3  3 0  3 -1";
//! let model = read_model(Input::from_text("example", text))?;
//! let mut system = System::new(&model, &Default::default())?;
//! let states = system.satisfying(&model.formula("AF p")?)?;
//! assert_eq!(system.state_numbers(&states), Some(vec![1, 2, 3]));
//! # Ok::<(), longedge::Error>(())
//! ```

mod backward;
mod build;
mod check;
mod closure;
mod ctl;
mod explicit;
mod fairness;
mod graph;
pub(crate) mod kripke;
mod listed;
mod model;
mod order;
mod relation;
mod reorder;
mod rounds;
mod search;
mod sets;
pub(crate) mod smv;
mod term;
mod variable;

pub use build::System;
pub use check::Verdict;
pub use model::{Formula, Model};
pub use sets::StateSet;
