//! Handles, which keep a function alive and follow its root when nodes move.
//!
//! Invariant: the store shares each handle's root, and updates it in `rewrite`.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::node::NodeId;

pub(super) struct Root {
    pub(super) node: AtomicU32,
    pub(super) store: u32,
}

/// A handle to a function in a [`Store`](super::Store), which keeps its nodes alive.
///
/// Two handles of one store are equal exactly when their functions are.
#[derive(Clone)]
pub struct Bdd(pub(super) Arc<Root>);

impl Bdd {
    #[inline]
    pub(crate) fn id(&self) -> NodeId {
        NodeId(self.0.node.load(Relaxed))
    }

    /// Whether this is the constant false.
    pub fn is_false(&self) -> bool {
        self.id() == NodeId::FALSE
    }

    /// Whether this is the constant true.
    pub fn is_true(&self) -> bool {
        self.id() == NodeId::TRUE
    }
}

impl PartialEq for Bdd {
    fn eq(&self, other: &Self) -> bool {
        self.0.store == other.0.store && self.id() == other.id()
    }
}

impl Eq for Bdd {}

impl fmt::Debug for Bdd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bdd({})", self.id().0)
    }
}
