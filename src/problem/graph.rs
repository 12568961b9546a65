//! A decision graph as a dump has it: perhaps unreduced, perhaps with negated edges.
//!
//! Invariant: edges lead to the sink or to earlier decisions, whose variables come later in
//! `order`. The readers check this.

use std::ops::Not;

use super::Constraint;
use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// A reference to a decision or to the true sink, possibly negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge(u32);

impl Edge {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(crate) fn to_decision(index: usize) -> Self {
        Self(2 * (index as u32 + 1))
    }

    /// The index of the decision that it leads to, or `None` for the sink.
    pub(crate) fn decision(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// An index that tells the two signs of a target apart.
    fn code(self) -> usize {
        self.0 as usize
    }
}

impl Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub(crate) var: Var,
    pub(crate) low: Edge,
    pub(crate) high: Edge,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) order: Vec<Var>,
    pub(crate) decisions: Vec<Decision>,
    pub(crate) root: Edge,
}

impl Graph {
    /// The edges that the root reaches, children first, each with its target under its sign.
    fn reached(&self) -> impl Iterator<Item = (Edge, Decision)> + '_ {
        let signed = |edge: Edge| {
            let Decision { var, low, high } = self.decisions[edge.decision()?];
            let sign = edge.is_negated();
            Some((
                edge,
                Decision {
                    var,
                    low: low.negated_if(sign),
                    high: high.negated_if(sign),
                },
            ))
        };
        let edges = (0..self.edge_count() as u32).map(Edge);
        let mut reached = vec![false; self.edge_count()];
        reached[self.root.code()] = true;
        for (edge, decision) in edges.clone().rev().filter_map(signed) {
            if reached[edge.code()] {
                reached[decision.low.code()] = true;
                reached[decision.high.code()] = true;
            }
        }
        edges
            .filter(move |edge| reached[edge.code()])
            .filter_map(signed)
    }

    fn edge_count(&self) -> usize {
        2 * self.decisions.len() + 2
    }
}

impl Constraint for Graph {
    fn support(&self) -> Vec<Var> {
        self.order.clone()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        store.run(&[], |store| {
            let mut ids = vec![NodeId::FALSE; self.edge_count()];
            ids[Edge::TRUE.code()] = NodeId::TRUE;
            for (edge, Decision { var, low, high }) in self.reached() {
                ids[edge.code()] = store.decide(var, ids[low.code()], ids[high.code()])?;
            }
            Ok(ids[self.root.code()])
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let mut gates = vec![circuit.constant(true)];
        let output =
            |gates: &[Lit], edge: Edge| gates[edge.code() / 2].negated_if(edge.is_negated());
        for decision in &self.decisions {
            gates.push(circuit.ite(
                decision.var.positive(),
                output(&gates, decision.high),
                output(&gates, decision.low),
            ));
        }
        Ok(output(&gates, self.root))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let mut edge = self.root;
        while let Some(index) = edge.decision() {
            let Decision { var, low, high } = self.decisions[index];
            edge = if var.positive().holds_under(values) {
                high
            } else {
                low
            }
            .negated_if(edge.is_negated());
        }
        edge == Edge::TRUE
    }
}
