//! What a variable that an encoding adds stands for, in terms of the diagram.

use std::fmt;

use crate::cnf::{Lit, Var};

/// A node's name in a map file. Inner nodes count from 1, top down, through all diagrams.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeName {
    Sink(bool),
    Inner(u32),
}

impl fmt::Display for NodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sink(value) => write!(f, "{value}"),
            Self::Inner(number) => write!(f, "N{number}"),
        }
    }
}

/// What an added variable stands for. One that several nodes and edges share has the topmost's role.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Node {
        node: NodeName,
        var: Var,
        low: NodeName,
        high: NodeName,
    },
    Sink(NodeName),
    Edge {
        from: NodeName,
        lit: Lit,
        to: NodeName,
    },
    /// The path takes any edge with `lit` into `to`.
    Bundle {
        lit: Lit,
        to: NodeName,
    },
    /// The path jumps all variables from `first` to `last` in the order.
    Jump {
        first: Var,
        last: Var,
    },
    /// A helper. Unless the count is given up, it is a function of the other variables.
    Gate,
}

impl Role {
    /// The role in a diagram that comes after others with so many inner nodes.
    pub(crate) fn after(mut self, nodes: u32) -> Self {
        let shift = |name: &mut NodeName| {
            if let NodeName::Inner(number) = name {
                *number += nodes;
            }
        };
        match &mut self {
            Self::Node {
                node, low, high, ..
            } => [node, low, high].into_iter().for_each(shift),
            Self::Edge { from, to, .. } => [from, to].into_iter().for_each(shift),
            Self::Bundle { to, .. } => shift(to),
            Self::Sink(_) | Self::Jump { .. } | Self::Gate => {}
        }
        self
    }
}
