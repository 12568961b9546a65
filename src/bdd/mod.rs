//! Reduced ordered binary decision diagrams (Bryant, IEEE Trans. Computers, 1986).
//!
//! A [`Store`] builds functions and hands out [`Bdd`] handles. A [`Diagram`] is a finished
//! function that stands alone: it is what gets counted, encoded and written.
//!
//! ```
//! use longedge::{Var, bdd::Store};
//!
//! let mut store = Store::new();
//! let x = store.literal(Var::from_index(0).positive())?;
//! let y = store.literal(Var::from_index(1).positive())?;
//! let either = store.or(&x, &y)?;
//! assert_eq!(store.diagram(&either).count(2), 3u32.into());
//! # Ok::<(), longedge::Limit>(())
//! ```

mod apply;
mod cache;
mod care;
mod collect;
mod count;
mod diagram;
mod faces;
mod handle;
mod memory;
mod models;
mod node;
mod quantify;
mod rename;
mod role;
mod rows;
mod sift;
mod steps;
mod store;
mod unique;

pub use diagram::Diagram;
pub(crate) use faces::Faces;
pub use handle::Bdd;
pub(crate) use node::{Level, Node, NodeId};
pub(crate) use role::{NodeName, Role};
pub use store::Store;
