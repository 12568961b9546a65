//! The SDD package's `.vtree`: a full binary tree whose leaves are the variables.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::records::Records;
use crate::cnf::Var;
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
enum Node {
    Leaf(Var),
    Inner { left: usize, right: usize },
}

/// A vtree whose nodes go by their in-order positions, which is how an `.sdd` names them.
pub(super) struct Vtree {
    /// The positions in the subtree of each node.
    subtrees: Vec<Range<usize>>,
    /// From left to right. Leaf k has position 2k.
    pub(super) leaves: Vec<Var>,
}

impl Vtree {
    pub(super) fn read(text: &str) -> Result<Self> {
        let mut records = Records::new(text, "vtree")?;
        let mut nodes = Vec::new();
        // The trees that have no parent yet.
        let mut roots: FxHashMap<u64, usize> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        while let Some(mut record) = records.next()? {
            let id = record.number("a node id")?;
            let mut child = |id: u64| roots.remove(&id).ok_or(id);
            nodes.push(match record.kind {
                "L" | "l" => match record.literal()? {
                    lit if lit.is_positive() && seen.insert(lit) => Node::Leaf(lit.var()),
                    lit => {
                        return Err(record.error(format!("leaf {lit} is negative or comes twice")));
                    }
                },
                "I" | "i" => match (
                    child(record.number("a left child")?),
                    child(record.number("a right child")?),
                ) {
                    (Ok(left), Ok(right)) => Node::Inner { left, right },
                    (Err(id), _) | (_, Err(id)) => {
                        return Err(record.error(format!(
                            "node {id} is not defined above, or has a parent already"
                        )));
                    }
                },
                _ => return Err(record.unknown_kind("`L` or `I`")),
            });
            if roots.insert(id, nodes.len() - 1).is_some() {
                return Err(record.error(format!("node {id} is defined twice")));
            }
            record.finish()?;
        }
        if roots.len() != 1 {
            return Err(Error::input(format!(
                "the nodes form {} trees, but a vtree is one",
                roots.len()
            )));
        }
        Ok(Self::place(&nodes))
    }

    /// Finds the positions. Children come before their parents, and the last node is the root.
    fn place(nodes: &[Node]) -> Self {
        let mut sizes: Vec<usize> = Vec::with_capacity(nodes.len());
        for node in nodes {
            sizes.push(if let Node::Inner { left, right } = *node {
                sizes[left] + 1 + sizes[right]
            } else {
                1
            });
        }
        let mut starts = vec![0; nodes.len()];
        let mut subtrees = vec![0..0; nodes.len()];
        let mut leaves = vec![Var::from_index(0); nodes.len().div_ceil(2)];
        for (index, node) in nodes.iter().enumerate().rev() {
            let start = starts[index];
            let mut position = start;
            match *node {
                Node::Leaf(var) => leaves[position / 2] = var,
                Node::Inner { left, right } => {
                    position += sizes[left];
                    (starts[left], starts[right]) = (start, position + 1);
                }
            }
            subtrees[position] = start..start + sizes[index];
        }
        Self { subtrees, leaves }
    }

    pub(super) fn leaf(&self, position: usize) -> Option<Var> {
        self.leaves
            .get(position / 2)
            .copied()
            .filter(|_| position.is_multiple_of(2))
    }

    /// The positions to the left and to the right under an inner node.
    pub(super) fn sides(&self, position: usize) -> Option<[Range<usize>; 2]> {
        let subtree = self
            .subtrees
            .get(position)
            .filter(|subtree| subtree.len() > 1)?;
        Some([subtree.start..position, position + 1..subtree.end])
    }
}
