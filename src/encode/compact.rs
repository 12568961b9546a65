//! The reachability encoding in near-linear size.
//!
//! It has the clauses e ⇒ c_P ∧ l ∧ c_N, c_N ⇒ ⋁ outgoing edges (from which rules 2 to 4 follow),
//! rule 5 and rule 6. It then saves every variable that is bound to equal another:
//!
//! - A node with one live incoming edge is that edge, and so is a node with one live outgoing edge.
//! - A node that every path passes is true. It needs no rule 5: a dead end shows from above.
//! - An edge that is the only support of its literal is that literal.
//!
//! With bundles, the edges that enter one node with one literal count as one edge, which implies
//! that one of their nodes is passed. That is never longer, and about halves an automaton's variables.

use super::bundles::Bundles;
use super::edge::Edge;
use super::jumps;
use super::sink::Sink;
use crate::bdd::{Diagram, NodeId};
use crate::cnf::Lit;

/// What stands for a node or an edge.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    True,
    Lit(Lit),
}

/// Adds `premise ⇒ ⋁ conclusions`, with the constant folded.
fn implies(
    out: &mut Sink,
    premise: Term,
    conclusions: impl IntoIterator<Item = Term, IntoIter: Clone>,
) {
    let lit = |term| {
        if let Term::Lit(lit) = term {
            Some(lit)
        } else {
            None
        }
    };
    let conclusions = conclusions.into_iter();
    if conclusions.clone().all(|term| term != Term::True) {
        out.implies(lit(premise), conclusions.filter_map(lit));
    }
}

/// How the edges meet the nodes and the levels.
struct Shape<'a> {
    diagram: &'a Diagram,
    bundles: Bundles,
    in_degree: Vec<u32>,
    /// The edges that support each level's negative and positive literal, long edges included.
    supports: Vec<[usize; 2]>,
    /// Per level, the sink's too: its nodes and the edges that jump it.
    widths: Vec<usize>,
}

impl<'a> Shape<'a> {
    fn new(diagram: &'a Diagram, edges: &[Edge], bundles: Bundles) -> Self {
        let levels = diagram.order().len();
        let mut in_degree = vec![0; diagram.id_count()];
        let (mut supports, mut widths) = (vec![[0; 2]; levels], vec![0; levels]);
        let (mut opened, mut closed) = (vec![0; levels + 1], vec![0; levels + 1]);
        for edge in edges
            .iter()
            .filter(|&&edge| bundles.earlier(edge).is_none())
        {
            in_degree[edge.to.index()] += 1;
            supports[diagram.depth(edge.from)][edge.side()] += 1;
            opened[edge.jumped(diagram).start] += 1;
            closed[edge.jumped(diagram).end] += 1;
        }
        diagram
            .inner()
            .for_each(|(id, _)| widths[diagram.depth(id)] += 1);
        let mut jumping = 0;
        for level in 0..levels {
            jumping = jumping + opened[level] - closed[level];
            widths[level] += jumping;
            supports[level] = supports[level].map(|labelled| labelled + jumping);
        }
        widths.push(1);
        Self {
            diagram,
            bundles,
            in_degree,
            supports,
            widths,
        }
    }

    fn is_on_every_path(&self, node: NodeId) -> bool {
        self.widths[self.diagram.depth(node)] == 1
    }

    /// The edge that exactly the paths through `node` take.
    fn only_exit(&self, node: NodeId) -> Option<Edge> {
        let exit = itertools::Itertools::exactly_one(Edge::leaving(self.diagram, node)).ok();
        exit.filter(|&exit| self.bundles.sources(exit).is_none())
    }

    /// The literal that stands for `first` and for the unbranched run of edges after it, if any can.
    fn literal_for(&self, first: Edge) -> Option<Lit> {
        let next = |edge: &Edge| {
            (!edge.to.is_sink() && self.in_degree[edge.to.index()] == 1)
                .then(|| self.only_exit(edge.to))
                .flatten()
        };
        let supports = |edge: &Edge| self.supports[self.diagram.depth(edge.from)][edge.side()];
        std::iter::successors(Some(first), next)
            .find(|edge| supports(edge) == 1)
            .map(|edge| edge.lit)
    }
}

pub(super) fn encode(diagram: &Diagram, is_bundled: bool, out: &mut Sink) {
    let edges = Edge::all(diagram);
    let bundles = is_bundled.then(|| Bundles::of(diagram, &edges));
    let shape = Shape::new(diagram, &edges, bundles.unwrap_or_default());
    let is_first = |edge: Edge| shape.bundles.earlier(edge).is_none();
    let (nodes, terms) = choose_terms(&shape, &edges, out);

    for (id, _) in diagram.inner() {
        if let Term::Lit(lit) = nodes[id.index()] {
            out.stands_for(lit, id);
        }
    }

    let mut by_target: Vec<(NodeId, u32)> = edges.iter().map(|edge| edge.to).zip(0..).collect();
    by_target.sort_unstable();
    for incoming in by_target
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|incoming| !shape.is_on_every_path(incoming[0].0))
    {
        implies(
            out,
            nodes[incoming[0].0.index()],
            incoming.iter().map(|&(_, edge)| terms[edge as usize]),
        );
    }

    let mut edges: Vec<(Edge, Term)> = edges.into_iter().zip(terms).collect();
    for outgoing in edges.chunk_by(|a, b| a.0.from == b.0.from) {
        let c_p = nodes[outgoing[0].0.from.index()];
        implies(out, c_p, outgoing.iter().map(|&(_, e)| e));
        for &(edge, e) in outgoing {
            if let Term::Lit(lit) = e {
                out.stands_for_edge(lit, edge);
            }
            if is_first(edge) {
                let own = [edge.from];
                let sources = shape.bundles.sources(edge).unwrap_or(&own);
                implies(out, e, sources.iter().map(|from| nodes[from.index()]));
                implies(out, e, [Term::Lit(edge.lit)]);
                implies(out, e, [nodes[edge.to.index()]]);
            }
        }
    }
    edges.retain(|&(edge, _)| is_first(edge));

    // An edge that every path takes jumps nothing, since every level has a node.
    let long_edges = edges.iter().filter_map(|&(edge, term)| match term {
        Term::Lit(e) if !edge.jumped(diagram).is_empty() => Some((edge.jumped(diagram), e)),
        _ => None,
    });
    let jumps = jumps::share(diagram.order(), long_edges.collect(), out);
    for (labelled, jumps) in edges
        .chunk_by(|a, b| a.0.lit.var() == b.0.lit.var())
        .zip(jumps)
    {
        out.stand_for_jumps(jumps.iter().copied());
        for lit in [true, false].map(|value| labelled[0].0.lit.var().lit(value)) {
            let own = labelled
                .iter()
                .filter(|(edge, _)| edge.lit == lit)
                .map(|&(_, e)| e);
            // A literal without support is false, which the unit of its level's one edge may say already.
            if labelled.iter().all(|&(_, e)| e != Term::True) {
                implies(
                    out,
                    Term::Lit(lit),
                    own.chain(jumps.iter().copied().map(Term::Lit)),
                );
            }
        }
    }
}

/// The terms of the nodes, by id, and of `edges`. Variables are numbered top down.
fn choose_terms(shape: &Shape, edges: &[Edge], out: &mut Sink) -> (Vec<Term>, Vec<Term>) {
    let diagram = shape.diagram;
    let mut nodes = vec![Term::True; diagram.id_count()];
    let mut exits = vec![[Term::True; 2]; diagram.id_count()];
    for outgoing in edges.chunk_by(|a, b| a.from == b.from) {
        let from = outgoing[0].from;
        if shape.in_degree[from.index()] > 1 && !shape.is_on_every_path(from) {
            let lit = shape
                .only_exit(from)
                .and_then(|exit| shape.literal_for(exit));
            nodes[from.index()] = Term::Lit(lit.unwrap_or_else(|| out.fresh_node(diagram, from)));
        }
        for &edge in outgoing {
            let is_bundled = shape.bundles.sources(edge).is_some();
            let term = match (shape.bundles.earlier(edge), outgoing) {
                (Some(first), _) => exits[first.index()][edge.side()],
                (None, [_]) if !is_bundled => nodes[from.index()],
                _ => Term::Lit(shape.literal_for(edge).unwrap_or_else(|| match is_bundled {
                    true => out.fresh_bundle(edge),
                    false => out.fresh_edge(diagram, from, edge.lit.is_positive()),
                })),
            };
            if shape.in_degree[edge.to.index()] == 1 {
                nodes[edge.to.index()] = term;
            }
            exits[from.index()][edge.side()] = term;
        }
    }
    let term = |edge: &Edge| exits[edge.from.index()][edge.side()];
    (nodes, edges.iter().map(term).collect())
}
