//! The edges that can lie on a path to the 1-sink.

use std::ops::Range;

use crate::bdd::{Diagram, NodeId};
use crate::cnf::Lit;

/// An edge (P, l, N): it leaves P for N when l holds.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: NodeId,
    pub(super) lit: Lit,
    pub(super) to: NodeId,
}

impl Edge {
    /// The edges of an inner node, except one into the 0-sink.
    pub(super) fn leaving(
        diagram: &Diagram,
        from: NodeId,
    ) -> impl Iterator<Item = Self> + Clone + use<> {
        let (var, node) = (diagram.var(from), diagram.node(from));
        let edges = [false, true].map(|value| Self {
            from,
            lit: var.lit(value),
            to: node.child(value),
        });
        edges.into_iter().filter(|edge| edge.to != NodeId::FALSE)
    }

    /// All such edges, top down.
    pub(super) fn all(diagram: &Diagram) -> Vec<Self> {
        diagram
            .top_down()
            .into_iter()
            .flat_map(|from| Self::leaving(diagram, from))
            .collect()
    }

    /// 0 for the low edge, and 1 for the high one.
    pub(super) fn side(self) -> usize {
        usize::from(self.lit.is_positive())
    }

    /// The levels that it jumps. A long edge has some.
    pub(super) fn jumped(self, diagram: &Diagram) -> Range<usize> {
        diagram.depth(self.from) + 1..diagram.depth(self.to)
    }
}
