//! Edges that enter one node with one literal, and so can share a variable.
//!
//! Invariant: a bundle has at least two edges. They leave one level, so a path takes one at most.

use itertools::Itertools;

use super::edge::Edge;
use crate::bdd::{Diagram, NodeId};

/// The default has no bundle.
#[derive(Default)]
pub(super) struct Bundles {
    /// By node and value: the bundle of that edge.
    places: Vec<[Option<u32>; 2]>,
    /// By bundle: the nodes that its edges leave, in the order of the edges.
    sources: Vec<Vec<NodeId>>,
}

impl Bundles {
    pub(super) fn of(diagram: &Diagram, edges: &[Edge]) -> Self {
        let (mut places, mut sources) = (vec![[None; 2]; diagram.id_count()], Vec::new());
        let key = |edge: &Edge| (edge.to, edge.lit);
        let sorted = edges.iter().copied().sorted_by_key(key).collect_vec();
        for bundle in sorted.chunk_by(|a, b| key(a) == key(b)) {
            if bundle.len() > 1 {
                for edge in bundle {
                    places[edge.from.index()][edge.side()] = Some(sources.len() as u32);
                }
                sources.push(bundle.iter().map(|edge| edge.from).collect());
            }
        }
        Self { places, sources }
    }

    /// The nodes that the bundle of `edge` leaves, if it is in one.
    pub(super) fn sources(&self, edge: Edge) -> Option<&[NodeId]> {
        let place = self.places.get(edge.from.index())?[edge.side()]?;
        Some(&self.sources[place as usize])
    }

    /// The node of the first edge in its bundle, unless that is `edge` itself.
    pub(super) fn earlier(&self, edge: Edge) -> Option<NodeId> {
        Some(self.sources(edge)?[0]).filter(|&first| first != edge.from)
    }
}
