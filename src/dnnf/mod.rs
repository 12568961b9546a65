//! Decision-DNNFs (Huang and Darwiche, 2007): decision diagrams in which an edge can lead to several
//! nodes that share no variable. They branch like a tree decomposition where a BDD must follow a
//! path, which makes them far smaller on clauses that are wide but fall apart.
//!
//! Invariant: a node stands for one connected set of shortened clauses. Each of its variables is,
//! on each live edge, either set by propagation, or free, or in exactly one child.

mod components;
mod cubes;
mod priority;
mod rules;
mod search;
pub(crate) mod tuning;

pub(crate) use components::{Component, Splitter};
pub(crate) use priority::Decomposition;
pub(crate) use rules::Rules;
pub(crate) use search::compile;

use crate::cnf::{Lit, Var};
use cubes::{Cube, Cubes};

/// A node's place in the array. Children come before parents.
#[derive(Clone, Copy, PartialEq)]
struct NodeId(u32);

impl NodeId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

struct Node {
    var: Var,
    /// For false, and for true.
    edges: [Edge; 2],
}

impl Node {
    fn is_live(&self) -> bool {
        self.edges.iter().any(|edge| matches!(edge, Edge::Live(_)))
    }
}

enum Edge {
    /// Propagation ends in a conflict.
    Conflict,
    /// It leaves this node, which has no live edge.
    Dead(NodeId),
    Live(Live),
}

struct Live {
    /// The literals that it sets, and the variables that it frees.
    cube: Option<Cube>,
    /// Those of the literals from which binary clauses give the others.
    generators: Box<[Lit]>,
    children: Box<[NodeId]>,
}

pub(crate) struct Dnnf {
    nodes: Vec<Node>,
    cubes: Cubes,
    root: Edge,
}
