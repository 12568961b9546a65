//! Compiles by search: decide, propagate, split into components, and remember each one's node.
//!
//! Invariant: `known` has only finished nodes, so children come before their parents.

use rustc_hash::FxHashMap;

use super::tuning::*;
use super::{Component, Cubes, Decomposition, Dnnf, Edge, Live, Node, NodeId, Splitter};
use crate::budget::{Budget, STEPS_PER_ITEM};
use crate::cnf::{Cnf, Lit, Propagator, Var};
use crate::error::Limit;
use crate::stack::deeper;

struct Search<'a> {
    propagator: Propagator,
    splitter: Splitter<'a>,
    known: FxHashMap<Box<[u8]>, NodeId>,
    dnnf: Dnnf,
    /// What the keys and the nodes take.
    bytes: usize,
    /// About the literals of the rules so far.
    size: usize,
    /// `None` if no rules will be written.
    max_size: Option<usize>,
    charged: u64,
    covered: Vec<bool>,
}

/// No clause may have a variable twice. `style` picks one of the [`STYLES`] of decisions. It fails
/// with [`Limit::Size`] once the rules are likely to have over `max_size` literals.
pub(crate) fn compile(
    cnf: &Cnf,
    decomposition: &Decomposition,
    style: usize,
    max_size: usize,
    budget: &mut Budget,
) -> Result<Dnnf, Limit> {
    search(cnf, decomposition, STYLES[style], Some(max_size), budget)
}

/// Like `compile`, for a result that has no rules. It trusts a narrow decomposition more.
pub(crate) fn compile_for_counting(
    cnf: &Cnf,
    decomposition: &Decomposition,
    budget: &mut Budget,
) -> Result<Dnnf, Limit> {
    let style = (decomposition.worth(), STYLES[0].1);
    search(cnf, decomposition, style, None, budget)
}

fn search(
    cnf: &Cnf,
    decomposition: &Decomposition,
    (worth, binary_weight): (u64, u32),
    max_size: Option<usize>,
    budget: &mut Budget,
) -> Result<Dnnf, Limit> {
    let mut search = Search {
        propagator: Propagator::new(cnf),
        splitter: Splitter::new(
            cnf,
            decomposition.priorities(worth).collect(),
            binary_weight,
        ),
        known: FxHashMap::default(),
        dnnf: Dnnf {
            nodes: Vec::new(),
            cubes: Cubes::new(cnf.var_count()),
            root: Edge::Conflict,
        },
        bytes: 0,
        size: cnf.literal_count(),
        max_size,
        charged: 0,
        covered: vec![false; 2 * cnf.var_count()],
    };
    if !search.propagator.is_refuted() {
        search.dnnf.root = search.edge(&Vec::from_iter(Var::first(cnf.var_count())), 0, budget)?;
    }
    Ok(search.dnnf)
}

impl Search<'_> {
    /// The edge over `vars`, of which those on the trail from `mark` on have values.
    fn edge(&mut self, vars: &[Var], mark: usize, budget: &mut Budget) -> Result<Edge, Limit> {
        let (components, free) = self.splitter.split(vars, &self.propagator);
        let mut children = Vec::with_capacity(components.len());
        for component in components {
            let child = deeper(|| self.node(component, budget))?;
            if !self.dnnf.nodes[child.index()].is_live() {
                return Ok(Edge::Dead(child));
            }
            children.push(child);
        }
        let (set, cubes) = (&self.propagator.trail()[mark..], self.dnnf.cubes.len());
        budget.charge(STEPS_PER_ITEM * (set.len() + free.len()) as u64);
        let cube = self.dnnf.cubes.of(set, &free);
        let generators = match self.max_size {
            Some(_) => self.generators(mark, budget),
            None => Box::default(),
        };
        let cubes = self.dnnf.cubes.len() - cubes;
        self.size += 3 + cubes + 2 * (generators.len() + children.len());
        self.bytes += 32 * cubes + 4 * (generators.len() + children.len());
        Ok(Edge::Live(Live {
            cube,
            generators,
            children: children.into(),
        }))
    }

    fn node(&mut self, component: Component, budget: &mut Budget) -> Result<NodeId, Limit> {
        if let Some(&id) = self.known.get(&component.key) {
            return Ok(id);
        }
        let steps = self.splitter.steps() + self.propagator.steps();
        budget.spend(steps - std::mem::replace(&mut self.charged, steps))?;
        // Open components count too, since a long chain of them takes quadratic room.
        let open_bytes = size_of_val(&component.vars[..]) + component.key.len();
        if self.bytes + open_bytes > budget.max_nodes.saturating_mul(BYTES_PER_NODE) {
            return Err(Limit::Nodes(budget.max_nodes));
        } else if self.max_size.is_some_and(|most| self.size > most) {
            return Err(Limit::Size);
        }
        self.bytes += open_bytes;
        let edges = self.edges(&component, budget);
        self.bytes -= open_bytes;
        let (var, id) = (
            component.decision.var(),
            NodeId(self.dnnf.nodes.len() as u32),
        );
        self.dnnf.nodes.push(Node { var, edges: edges? });
        self.bytes += BYTES_PER_ENTRY + component.key.len();
        self.known.insert(component.key, id);
        Ok(id)
    }

    fn edges(&mut self, component: &Component, budget: &mut Budget) -> Result<[Edge; 2], Limit> {
        let mut edges = [Edge::Conflict, Edge::Conflict];
        for lit in [!component.decision, component.decision] {
            let mark = self.propagator.trail().len();
            if self.propagator.assume(lit) {
                edges[usize::from(lit.is_positive())] = self.edge(&component.vars, mark, budget)?;
                self.propagator.backtrack(mark);
            }
        }
        Ok(edges)
    }

    /// The literals from `mark` on that no earlier one of them implies by a binary clause.
    fn generators(&mut self, mark: usize, budget: &mut Budget) -> Box<[Lit]> {
        let set = &self.propagator.trail()[mark..];
        let is_generator = |&lit: &Lit| {
            let reason = self.propagator.reason(lit.var());
            let is_binary = reason.is_some_and(|slot| self.propagator.clause(slot).len() == 2);
            let follows = (is_binary && mark > 0) || {
                budget.charge(self.splitter.partners(lit).len() as u64);
                let mut partners = self.splitter.partners(lit).iter();
                partners.any(|&other| self.covered[(!other).code()])
            };
            self.covered[lit.code()] = true;
            !follows
        };
        let generators = set.iter().copied().filter(is_generator).collect();
        set.iter().for_each(|lit| self.covered[lit.code()] = false);
        generators
    }
}
