//! "Some long edge jumps this level", shared between levels.
//!
//! Long edges are grouped by the span of levels that they jump, and each span hangs on the
//! O(log n) nodes of an interval tree that cover it. A tree node implies one of its spans or its
//! parent. One-way implications keep the count: a path jumps a level by one edge at most, so rule
//! 6 forces the tree nodes from the leaf up to that edge's, and nothing can support the others.

use std::ops::Range;

use super::intervals::IntervalTree;
use super::sink::Sink;
use crate::bdd::Role;
use crate::cnf::{Lit, Var};

/// For each level, literals of which one can be true exactly when one of the edges that jump it is.
pub(super) fn share(
    order: &[Var],
    mut edges: Vec<(Range<usize>, Lit)>,
    out: &mut Sink,
) -> Vec<Vec<Lit>> {
    let mut tree = IntervalTree::<Vec<Lit>>::new(order.len());
    edges.sort_by_key(|(span, _)| (span.start, span.end));
    for group in edges.chunk_by(|a, b| a.0 == b.0) {
        let span = group[0].0.clone();
        let cover = tree.cover(&span);
        let members = abbreviate(
            group.iter().map(|&(_, edge)| edge).collect(),
            cover.len(),
            role(order, span),
            out,
        );
        cover
            .into_iter()
            .for_each(|node| tree[node].extend_from_slice(&members));
    }
    // A tree node has two users: its children, or the two literals of its level.
    for node in 1..tree.leaf(order.len()) {
        let members = [&tree[node][..], &tree[node / 2]].concat();
        if !members.is_empty() {
            tree[node] = abbreviate(members, 2, role(order, tree.span(node)), out);
        }
    }
    let leaves = tree.leaf(0)..tree.leaf(order.len());
    leaves.map(|leaf| std::mem::take(&mut tree[leaf])).collect()
}

pub(super) fn role(order: &[Var], span: Range<usize>) -> Role {
    Role::Jump {
        first: order[span.start],
        last: order[span.end - 1],
    }
}

/// A variable that implies one of `members`, where that is shorter than listing them `uses` times.
fn abbreviate(members: Vec<Lit>, uses: usize, role: Role, out: &mut Sink) -> Vec<Lit> {
    if members.len() * uses <= members.len() + 1 + uses {
        return members;
    }
    let any = out.fresh(role);
    out.stands_for_group(any, &members);
    out.implies([any], members);
    vec![any]
}
