//! A diagram as clauses over its faces.
//!
//! Drawn without crossing edges, a diagram has a face between the two edges of each node, and a path
//! is known by which faces it passes on the right. That takes one variable for each node with two
//! edges, and one clause for each run of neighbouring edges with the same literal. For the line of a
//! nonogram this is the order encoding of where each run starts. It is not domain consistent.
//!
//! Invariant: at each level, the variables of the faces from left to right are true and then false,
//! and the path is at the node between the last true one and the first false one.

use itertools::Itertools;

use super::{Diagram, NodeId};
use crate::cnf::{Cnf, Lit, Var};

#[derive(Clone)]
pub(crate) struct Faces {
    pub(crate) cnf: Cnf,
    /// For each added variable in turn, the variable of the node at which its face opens.
    pub(crate) opened_by: Vec<Var>,
}

/// An edge, and the face to its left. The outer faces have no variable.
#[derive(Clone, Copy)]
struct Edge {
    left: Option<Lit>,
    lit: Option<Lit>,
    to: NodeId,
}

impl Diagram {
    /// Added variables follow the first `var_count`. Where edges would cross, a node is drawn twice,
    /// so this gives up past `max_literals`. The diagram must not be constant.
    pub(crate) fn faces(&self, var_count: usize, max_literals: usize) -> Option<Faces> {
        let (mut cnf, mut opened_by) = (Cnf::new(var_count), Vec::new());
        let mut cut = vec![Edge {
            left: None,
            lit: None,
            to: self.root(),
        }];
        let mut work = 0;
        for (depth, &var) in self.order().iter().enumerate() {
            let exits = |from: &Edge| match self.depth(from.to) == depth {
                true => [false, true]
                    .map(|value| (Some(var.lit(value)), self.node(from.to).child(value))),
                false => [(None, from.to), (None, NodeId::FALSE)],
            };
            let mut edges: Vec<Edge> = Vec::new();
            for (at, from) in cut.iter().enumerate() {
                let (mut exits_here, next) = (exits(from), cut.get(at + 1));
                // An edge goes beside the neighbour with which it shares its target.
                let before = edges.last().map(|edge| edge.to);
                let [low, high] = exits_here.map(|exit| exit.1);
                let is_shared =
                    next.is_some_and(|next| exits(next).iter().any(|exit| exit.1 == low));
                if before == Some(high) || (before != Some(low) && is_shared) {
                    exits_here.reverse();
                }
                let live = exits_here
                    .into_iter()
                    .filter(|exit| exit.1 != NodeId::FALSE);
                for (index, (lit, to)) in live.enumerate() {
                    let left = if index == 0 {
                        from.left
                    } else {
                        Some(cnf.fresh())
                    };
                    if index == 1 {
                        opened_by.push(var);
                        let right = next.and_then(|next| next.left);
                        from.left
                            .into_iter()
                            .for_each(|outer| cnf.implies(left, [outer]));
                        right
                            .into_iter()
                            .for_each(|right| cnf.implies([right], left));
                    }
                    edges.push(Edge { left, lit, to });
                }
            }
            let runs = edges.iter().dedup_by(|a, b| a.lit == b.lit);
            let ends = runs.clone().skip(1).map(|next| next.left).chain([None]);
            for (first, right) in runs.zip(ends).filter(|(first, _)| first.lit.is_some()) {
                cnf.implies(first.left, right.into_iter().chain(first.lit));
            }
            work += edges.len();
            if cnf.literal_count().max(work / 8) > max_literals {
                return None;
            }
            edges.dedup_by_key(|edge| edge.to);
            cut = edges;
        }
        Some(Faces { cnf, opened_by })
    }
}
