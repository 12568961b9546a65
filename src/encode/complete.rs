//! The propagation complete encoding: CompletePath of Abío, Gange, Mayer-Eichberger and Stuckey,
//! "On CNF Encodings of Decision Diagrams" (2016), in near-linear size.
//!
//! A path crosses each level exactly once, through one of its nodes or by an edge that jumps it.
//! The paper lists those edges per level, which can be quadratic. Here they are grouped as in
//! [`jumps`](super::jumps), so that the edges across a level are the leaves of a tree of sums:
//!
//! ```text
//! true = Σ nodes + jump     node = Σ its edges     jump = Σ spans     span = ⋁ its edges
//! ```
//!
//! Every added variable thus stands for a set of edges across some level. Making it true or false
//! propagates to the edges outside or inside the set, and back. The edge and node clauses then
//! leave only edges that lie on a path, so each literal that is still open has a model.
//!
//! The edges of a span need no at-most-one: each has its place in the sum of its own level.

use std::ops::Range;

use itertools::Itertools;

use super::edge::Edge;
use super::intervals::IntervalTree;
use super::jumps::role;
use super::sink::Sink;
use crate::bdd::{Diagram, NodeId, Role};
use crate::cnf::{Lit, Var};

/// The most literals that exclude each other pair by pair. Longer sums become trees.
const PAIRWISE: usize = 4;

/// The diagram is not constant, and `out.begin` has been called for it.
pub(super) fn encode(diagram: &Diagram, out: &mut Sink) {
    let order = diagram.order();
    let top_down = diagram.top_down();
    let mut incoming = vec![Vec::new(); diagram.id_count()];
    let mut jumps = Jumps {
        order,
        tree: IntervalTree::new(order.len()),
    };
    for (level, nodes) in top_down
        .chunk_by(|&a, &b| diagram.depth(a) == diagram.depth(b))
        .enumerate()
    {
        let jump = jumps.over(level, out);
        out.stand_for_jumps(jump);
        // Every path passes a node that is alone on its level. It needs no variable.
        let reached: Vec<Option<Lit>> = if nodes.len() == 1 && jump.is_none() {
            vec![None]
        } else {
            let node = |&id: &NodeId| {
                let fresh = |out: &mut Sink| out.fresh_node(diagram, id);
                let reached = any_of(&incoming[id.index()], out, fresh);
                out.stands_for(reached, id);
                reached
            };
            let reached: Vec<Lit> = nodes.iter().map(node).collect();
            let crossings = reached.iter().copied().chain(jump).collect();
            let crossings = exclusive(crossings, Some(level), out);
            out.clause(crossings);
            reached.into_iter().map(Some).collect()
        };
        let mut edges = Vec::new();
        for (&id, &reached) in nodes.iter().zip(&reached) {
            edges.extend(leave(diagram, id, reached, out));
        }
        // Rule 6. Where the level has one node on every path, its edges are the literals.
        if reached != [None] {
            for lit in [order[level].positive(), order[level].negative()] {
                let labelled = edges
                    .iter()
                    .filter(|(edge, _)| edge.lit == lit)
                    .map(|&(_, taken)| taken);
                out.implies([lit], labelled.chain(jump));
            }
        }
        for &(edge, taken) in &edges {
            incoming[edge.to.index()].push(taken);
            out.stands_for_edge(taken, edge);
        }
        jumps.add(
            edges
                .into_iter()
                .map(|(edge, taken)| (edge.jumped(diagram), taken)),
            out,
        );
    }
}

/// The edges of a node, each with a literal that holds when the path takes it. `reached` holds
/// when the path passes the node; there is none if every path does.
fn leave(diagram: &Diagram, id: NodeId, reached: Option<Lit>, out: &mut Sink) -> Vec<(Edge, Lit)> {
    let edges: Vec<Edge> = Edge::leaving(diagram, id).collect();
    match (reached, &edges[..]) {
        (_, &[only]) => {
            out.implies(reached, [only.lit]);
            vec![(only, reached.unwrap_or(only.lit))]
        }
        (None, _) => edges.into_iter().map(|edge| (edge, edge.lit)).collect(),
        (Some(reached), _) => {
            let define = |edge: Edge| {
                let taken = out.fresh_edge(diagram, id, edge.lit.is_positive());
                out.implies([taken], [reached]);
                out.implies([taken], [edge.lit]);
                (edge, taken)
            };
            let edges: Vec<(Edge, Lit)> = edges.into_iter().map(define).collect();
            out.implies([reached], edges.iter().map(|&(_, taken)| taken));
            edges
        }
    }
}

/// A literal that equals the disjunction of `members`, of which there is at least one.
fn any_of(members: &[Lit], out: &mut Sink, fresh: impl FnOnce(&mut Sink) -> Lit) -> Lit {
    if let [only] = members {
        return *only;
    }
    let any = fresh(out);
    members
        .iter()
        .for_each(|&member| out.implies([member], [any]));
    out.implies([any], members.iter().copied());
    any
}

/// The same for edges that jump a common level, or else for what crosses `level`.
fn either(members: &[Lit], role: Role, level: Option<usize>, out: &mut Sink) -> Lit {
    any_of(members, out, |out| {
        let any = out.fresh(role);
        match level {
            Some(level) => out.stands_for_sum(any, level, members),
            None => out.stands_for_group(any, members),
        }
        any
    })
}

/// States that at most one of `members` holds, and returns a few literals with the same sum.
/// This is the commander encoding of Klieber and Kwon (2007), with each commander defined.
fn exclusive(mut members: Vec<Lit>, level: Option<usize>, out: &mut Sink) -> Vec<Lit> {
    while members.len() > PAIRWISE {
        members = members
            .chunks(PAIRWISE)
            .map(|group| sum(group.to_vec(), Role::Gate, level, out))
            .collect();
    }
    for pair in members.iter().combinations(2) {
        out.implies([*pair[0]], [!*pair[1]]);
    }
    members
}

/// A literal that equals the sum of `members`, which is thus at most 1.
fn sum(members: Vec<Lit>, role: Role, level: Option<usize>, out: &mut Sink) -> Lit {
    either(&exclusive(members, level, out), role, level, out)
}

/// Each span of long edges hangs on the tree nodes that cover it.
struct Jumps<'a> {
    order: &'a [Var],
    tree: IntervalTree<TreeNode>,
}

#[derive(Clone, Default)]
struct TreeNode {
    /// The spans that have their place in this sum, and those that have one elsewhere.
    spans: [Vec<Lit>; 2],
    /// The sum of its spans and of its parent.
    sum: Option<Lit>,
}

impl Jumps<'_> {
    /// Hangs up the edges that leave one level, given with the levels that they jump.
    fn add(&mut self, edges: impl Iterator<Item = (Range<usize>, Lit)>, out: &mut Sink) {
        let long: Vec<_> = edges
            .filter(|(span, _)| !span.is_empty())
            .sorted_by_key(|(span, _)| span.end)
            .collect();
        for group in long.chunk_by(|a, b| a.0 == b.0) {
            let span = &group[0].0;
            let edges: Vec<Lit> = group.iter().map(|&(_, taken)| taken).collect();
            let any = either(&edges, role(self.order, span.clone()), None, out);
            for (index, node) in self.tree.cover(span).into_iter().enumerate() {
                let has_place = index > 0 || edges.len() == 1;
                self.tree[node].spans[usize::from(has_place)].push(any);
            }
        }
    }

    /// The literal that holds when the path jumps `level`, if any edge does. Levels come in turn.
    fn over(&mut self, level: usize, out: &mut Sink) -> Option<Lit> {
        let leaf = self.tree.leaf(level);
        // The tree nodes that start at this level. Their spans come from above it, so all are there.
        for height in (0..=leaf.trailing_zeros()).rev() {
            let node = leaf >> height;
            let [mut members, placed] = std::mem::take(&mut self.tree[node].spans);
            if !placed.is_empty() {
                members.push(either(&placed, Role::Gate, None, out));
            }
            members.extend(self.tree[node / 2].sum);
            if !members.is_empty() {
                let role = role(self.order, self.tree.span(node));
                self.tree[node].sum = Some(sum(members, role, None, out));
            }
        }
        self.tree[leaf].sum
    }
}
