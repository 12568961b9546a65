//! A decision-DNNF as an arithmetic circuit: a node is the sum of its edges, and an edge the product
//! of its cube and its children.

use super::{Dnnf, Edge};
use crate::cnf::Var;

impl Dnnf {
    pub(crate) fn has_model(&self) -> bool {
        matches!(self.root, Edge::Live(_))
    }

    /// The sum over the models of the products of their literals' weights, in one pass.
    /// `weights` gives those of false and of true.
    pub(crate) fn weigh<T: Clone>(&self, weights: impl Fn(Var) -> [T; 2], [zero, one]: [T; 2]) -> T
    where
        for<'a> &'a T: std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
    {
        let mut cubes: Vec<T> = Vec::with_capacity(self.cubes.len());
        for [no, yes] in Var::first(self.cubes.var_count()).map(weights) {
            let either = &no + &yes;
            cubes.extend([no, yes, either]);
        }
        for (_, [first, second]) in self.cubes.top_down().rev() {
            cubes.push(&cubes[first.index()] * &cubes[second.index()]);
        }
        let of_edge = |edge: &Edge, nodes: &[T]| {
            let Edge::Live(live) = edge else {
                return zero.clone();
            };
            let cube = live.cube.map_or(&one, |cube| &cubes[cube.index()]);
            let mut children = live.children.iter().map(|child| &nodes[child.index()]);
            let first = cube * children.next().unwrap_or(&one);
            children.fold(first, |product, child| &product * child)
        };
        let mut nodes: Vec<T> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let [low, high] = node.edges.each_ref().map(|edge| of_edge(edge, &nodes));
            nodes.push(&low + &high);
        }
        of_edge(&self.root, &nodes)
    }
}
