//! The c_N reachability encoding, rule by rule: one variable per node and per edge.
//!
//! Rule 1 is the meaning of c_N: it is false when no path from the root to the 1-sink can pass
//! through N. This is the reference that `compact` is measured against.

use itertools::izip;

use super::edge::Edge;
use super::sink::Sink;
use crate::bdd::{Diagram, NodeId};
use crate::cnf::Lit;
use crate::error::Limit;

/// Rule 6 names every long edge at every level that it jumps, which can be quadratic.
const MAX_JUMPS: usize = 1 << 26;

struct Plain<'a> {
    diagram: &'a Diagram,
    /// c_N, by node id.
    c: Vec<Lit>,
    edges: Vec<(Edge, Lit)>,
}

pub(super) fn encode(diagram: &Diagram, out: &mut Sink) -> Result<(), Limit> {
    let plain = Plain::new(diagram, out)?;
    plain.units(out);
    plain.upward(out);
    plain.edge_meanings(out);
    plain.parent_rule(out);
    plain.domain_pruning(out);
    Ok(())
}

impl<'a> Plain<'a> {
    /// Numbers the inner nodes top down, then the edges, then the sinks.
    fn new(diagram: &'a Diagram, out: &mut Sink) -> Result<Self, Limit> {
        let edges = Edge::all(diagram);
        if edges
            .iter()
            .map(|edge| edge.jumped(diagram).len())
            .sum::<usize>()
            > MAX_JUMPS
        {
            return Err(Limit::Size);
        }
        let mut c: Vec<_> = diagram
            .top_down()
            .into_iter()
            .map(|id| (id, out.fresh_node(diagram, id)))
            .collect();
        let edges = edges
            .into_iter()
            .map(|edge| {
                (
                    edge,
                    out.fresh_edge(diagram, edge.from, edge.lit.is_positive()),
                )
            })
            .collect();
        c.extend([NodeId::TRUE, NodeId::FALSE].map(|sink| (sink, out.fresh_node(diagram, sink))));
        c.sort_unstable();
        Ok(Self {
            diagram,
            c: c.into_iter().map(|(_, c)| c).collect(),
            edges,
        })
    }

    fn c(&self, node: NodeId) -> Lit {
        self.c[node.index()]
    }

    /// ¬c_0, c_1 and c_root.
    fn units(&self, out: &mut Sink) {
        out.clause([!self.c(NodeId::FALSE)]);
        out.clause([self.c(NodeId::TRUE)]);
        out.clause([self.c(self.diagram.root())]);
    }

    /// Rules 2 to 4: a node is dead when the children that it can still go to are.
    fn upward(&self, out: &mut Sink) {
        for id in self.diagram.top_down() {
            let (node, x) = (self.diagram.node(id), self.diagram.var(id).positive());
            let (c_n, c_t, c_f) = (self.c(id), self.c(node.high), self.c(node.low));
            out.implies([!c_t, !c_f], [!c_n]); // Rule 2
            out.implies([!c_t, x], [!c_n]); // Rule 3
            out.implies([!c_f, !x], [!c_n]); // Rule 4
        }
    }

    /// The Tseitin expansion that rules 5 and 6 share: e ⇒ c_P ∧ l ∧ c_N for e = (P, l, N).
    fn edge_meanings(&self, out: &mut Sink) {
        for &(edge, e) in &self.edges {
            out.stands_for_edge(e, edge);
            out.implies([e], [self.c(edge.from)]);
            out.implies([e], [edge.lit]);
            out.implies([e], [self.c(edge.to)]);
        }
    }

    /// Rule 5: c_N ⇒ ⋁ incoming edges, for the 1-sink too but not for the root.
    fn parent_rule(&self, out: &mut Sink) {
        let mut incoming = vec![Vec::new(); self.diagram.id_count()];
        for &(edge, e) in &self.edges {
            incoming[edge.to.index()].push(e);
        }
        for id in self
            .diagram
            .top_down()
            .into_iter()
            .skip(1)
            .chain([NodeId::TRUE])
        {
            out.implies([self.c(id)], incoming[id.index()].iter().copied());
        }
    }

    /// Rule 6: l ⇒ ⋁ edges labelled l ∨ ⋁ long edges that jump l's variable.
    /// The diagram's order has only the variables that it depends on, as the rule requires.
    fn domain_pruning(&self, out: &mut Sink) {
        let mut labelled = vec![[Vec::new(), Vec::new()]; self.diagram.order().len()];
        let mut jumping = vec![Vec::new(); labelled.len()];
        for &(edge, e) in &self.edges {
            labelled[self.diagram.depth(edge.from)][usize::from(edge.lit.is_positive())].push(e);
            let jumped = &mut jumping[edge.jumped(self.diagram)];
            jumped.iter_mut().for_each(|edges| edges.push(e));
        }
        for (x, [of_false, of_true], jumps) in izip!(self.diagram.order(), labelled, jumping) {
            out.implies([x.positive()], [&of_true[..], &jumps].concat());
            out.implies([x.negative()], [&of_false[..], &jumps].concat());
            out.stand_for_jumps(jumps);
        }
    }
}
