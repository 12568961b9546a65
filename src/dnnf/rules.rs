//! The c_N encoding of a decision-DNNF.
//!
//! A model chooses one edge of each node that it reaches, and reaches all children of that edge.
//! The rules are those of `compact`: c_N ⇒ ⋁ outgoing edges, e ⇒ c_P ∧ literals ∧ children,
//! c_N ⇒ ⋁ incoming edges, and l ⇒ ⋁ edges that set l or free its variable. The clauses stay beside
//! the rules, so an edge need not imply what binary clauses then give.

use super::tuning::*;
use super::{Cube, Dnnf, Edge, Live, NodeId};
use crate::certificate::{DnnfEdge, DnnfNode, DnnfProof};
use crate::cnf::{Cnf, Lit, Var};

/// Clauses over a block's variables and added ones, and what explains them to the checker.
#[derive(Clone)]
pub(crate) struct Rules<Proof = DnnfProof> {
    pub(crate) cnf: Cnf,
    pub(crate) proof: Proof,
}

struct Writer<'a> {
    dnnf: &'a Dnnf,
    cnf: Cnf,
    /// By node: its number among those that the root reaches, counted from 1, or else 0.
    numbers: Vec<usize>,
    /// The edges into each node, and those that have each cube.
    incoming: Vec<Vec<Lit>>,
    supports: Vec<Vec<Lit>>,
}

impl Dnnf {
    /// `clauses` are those that it was compiled from. `None` means that they have no model.
    pub(crate) fn rules(&self, clauses: &Cnf) -> Option<Rules> {
        let Edge::Live(_) = self.root else {
            return None;
        };
        let mut writer = Writer {
            dnnf: self,
            cnf: clauses.clone(),
            numbers: vec![0; self.nodes.len()],
            incoming: vec![Vec::new(); self.nodes.len()],
            supports: vec![Vec::new(); self.cubes.len()],
        };
        let reached = writer.number_nodes();
        let root = writer.cnf.fresh();
        writer.cnf.add_clause([root]);
        let root = writer.edge(&self.root, root, false);
        let nodes = reached.iter().map(|&id| writer.node(id)).collect();
        let groups = writer.share_supports();
        let supports = Var::first(clauses.var_count()).map(|var| writer.prune(var));
        let proof = DnnfProof {
            clause_count: clauses.clause_count(),
            root,
            nodes,
            supports: supports.collect(),
            groups,
        };
        Some(Rules {
            cnf: writer.cnf,
            proof,
        })
    }
}

impl Edge {
    fn targets(&self) -> &[NodeId] {
        match self {
            Self::Conflict => &[],
            Self::Dead(node) => std::slice::from_ref(node),
            Self::Live(live) => &live.children,
        }
    }
}

impl Writer<'_> {
    /// The nodes that the root reaches, top down.
    fn number_nodes(&mut self) -> Vec<NodeId> {
        let mut reached = Vec::new();
        self.dnnf
            .root
            .targets()
            .iter()
            .for_each(|id| self.numbers[id.index()] = 1);
        for (index, node) in self.dnnf.nodes.iter().enumerate().rev() {
            if self.numbers[index] != 0 {
                reached.push(NodeId(index as u32));
                self.numbers[index] = reached.len();
                let targets = node.edges.iter().flat_map(Edge::targets);
                targets.for_each(|id| self.numbers[id.index()] = 1);
            }
        }
        reached
    }

    /// Writes the rules of a node whose parents are written.
    fn node(&mut self, id: NodeId) -> DnnfNode {
        let node = &self.dnnf.nodes[id.index()];
        let live = node
            .edges
            .each_ref()
            .map(|edge| matches!(edge, Edge::Live(_)));
        let term = match std::mem::take(&mut self.incoming[id.index()])[..] {
            [only] => only,
            // A dead node has no term, and nothing reads this one.
            [] => node.var.positive(),
            ref edges => {
                let term = self.cnf.fresh();
                edges
                    .iter()
                    .for_each(|&edge| self.cnf.implies([edge], [term]));
                self.cnf.implies([term], edges.iter().copied());
                term
            }
        };
        let branches = live == [true; 2];
        let edges = node
            .edges
            .each_ref()
            .map(|edge| self.edge(edge, term, branches));
        if branches {
            let terms = edges.iter().filter_map(|edge| edge.term);
            self.cnf.implies([term], terms);
        }
        DnnfNode {
            var: node.var,
            term: node.is_live().then_some(term),
            edges,
        }
    }

    fn edge(&mut self, edge: &Edge, parent: Lit, branches: bool) -> DnnfEdge {
        let targets = edge.targets().iter();
        let mut written = DnnfEdge {
            term: None,
            children: targets.map(|id| self.numbers[id.index()] - 1).collect(),
        };
        if let Edge::Live(Live {
            cube,
            generators,
            children,
        }) = edge
        {
            let term = if branches { self.cnf.fresh() } else { parent };
            for &lit in generators.iter().chain(branches.then_some(&parent)) {
                self.cnf.implies([term], [lit]);
            }
            children
                .iter()
                .for_each(|id| self.incoming[id.index()].push(term));
            cube.iter()
                .for_each(|cube| self.supports[cube.index()].push(term));
            written.term = Some(term);
        }
        written
    }

    /// Hands the edges of each cube down to its halves, as one variable where that is shorter.
    /// Returns each such variable with its members.
    fn share_supports(&mut self) -> Vec<(Lit, Vec<Lit>)> {
        let mut groups = Vec::new();
        for (cube, halves) in self.dnnf.cubes.top_down() {
            let members = self.group(cube, &mut groups);
            halves
                .iter()
                .for_each(|half| self.supports[half.index()].extend(&members));
        }
        // A free variable supports two literals, just as a cube has two halves.
        for var in Var::first(self.dnnf.cubes.var_count()) {
            let free = Cube::single(var, None);
            self.supports[free.index()] = self.group(free, &mut groups);
        }
        groups
    }

    fn group(&mut self, cube: Cube, groups: &mut Vec<(Lit, Vec<Lit>)>) -> Vec<Lit> {
        let members = std::mem::take(&mut self.supports[cube.index()]);
        if members.len() <= MAX_LISTED {
            return members;
        }
        let group = self.cnf.fresh();
        groups.push((group, members.clone()));
        self.cnf.implies([group], members);
        vec![group]
    }

    /// Rule 6 for both literals of a variable, and their supports.
    fn prune(&mut self, var: Var) -> [Vec<Lit>; 3] {
        let of = |value| &self.supports[Cube::single(var, value).index()];
        for value in [false, true] {
            let supports = of(Some(value)).iter().chain(of(None));
            self.cnf.implies([var.lit(value)], supports.copied());
        }
        [Some(false), Some(true), None].map(|value| of(value).clone())
    }
}
