//! An irredundant set of prime clauses for a BDD (Minato, "Fast Generation of Irredundant
//! Sum-of-Products Forms from Binary Decision Diagrams", 1992).
//!
//! The recursion covers the function's negation with cubes, each of which negates a clause.

use rustc_hash::FxHashMap;

use super::tuning::*;
use super::{cost, cost_of};
use crate::bdd::{Diagram, Node, NodeId, Store};
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Limit;
use crate::stack::deeper;

/// Finds prime clauses, and remembers them by the diagram's shape, since circuits repeat themselves.
#[derive(Default)]
pub(crate) struct Primes {
    /// Clauses with levels for variables, or a cost that they are known to exceed.
    known: FxHashMap<Vec<Node>, Result<Cnf, Option<usize>>>,
    /// The work done so far.
    pub(super) steps: u64,
}

impl Primes {
    /// The clauses, unless they cost more than `max_cost`.
    pub(crate) fn of(&mut self, diagram: &Diagram, max_cost: usize) -> Option<Cnf> {
        self.steps += diagram.node_count() as u64;
        let shape: Vec<Node> = diagram
            .inner()
            .map(|(_, node)| node)
            .chain([diagram.node(diagram.root())])
            .collect();
        let known = self.known.entry(shape).or_insert(Err(None));
        if known
            .as_ref()
            .is_err_and(|&exceeded| exceeded < Some(max_cost))
        {
            *known = cover(diagram, max_cost, &mut self.steps).ok_or(Some(max_cost));
        }
        let by_level = known
            .as_ref()
            .ok()
            .filter(|clauses| cost_of(clauses) <= max_cost)?;
        let by_var = |lit: Lit| diagram.order()[lit.var().index()].lit(lit.is_positive());
        Some(by_level.clone().renamed(0, by_var))
    }
}

fn cover(diagram: &Diagram, max_cost: usize, steps: &mut u64) -> Option<Cnf> {
    let store = Store::with_order(diagram.order().iter().copied());
    let nodes = diagram.node_count();
    let is_small = nodes * diagram.order().len() <= MAX_AREA;
    let mut cover = Cover {
        store,
        clause: Vec::new(),
        cnf: Cnf::default(),
        max_cost,
        nodes,
        steps_per_cost: STEPS_PER_COST[usize::from(is_small)],
    };
    cover.earn_steps();
    let covered = cover
        .store
        .copy_in(diagram, true, Var::positive)
        .and_then(|negation| cover.between(negation, negation));
    *steps += cover.store.steps();
    covered.ok().map(|_| cover.cnf)
}

struct Cover {
    store: Store,
    clause: Vec<Lit>,
    cnf: Cnf,
    max_cost: usize,
    nodes: usize,
    steps_per_cost: usize,
}

impl Cover {
    /// Steps are earned by clauses, so a search that finds hardly any ends early.
    fn earn_steps(&mut self) {
        // A chain takes one pass to be copied and two at its first levels, whose results then serve all.
        let earned = 3 * self.nodes + self.steps_per_cost * (HEAD_START + cost_of(&self.cnf));
        let most = STEPS_PER_COST[0] * (self.max_cost + self.nodes);
        self.store.set_max_steps(most.min(earned) as u64);
    }

    /// Adds cubes that cover all of `must` and stay within `may`. Returns their union.
    fn between(&mut self, must: NodeId, may: NodeId) -> Result<NodeId, Limit> {
        if must == NodeId::FALSE {
            return Ok(must);
        } else if may == NodeId::TRUE {
            if cost_of(&self.cnf) + cost(1, self.clause.len()) > self.max_cost {
                return Err(Limit::Size);
            }
            self.cnf.add_clause(self.clause.iter().copied());
            self.earn_steps();
            return Ok(may);
        }
        self.store.step()?;
        let level = self.store.node(must).level.min(self.store.node(may).level);
        let must: [NodeId; 2] = self.store.cofactors(must, level).into();
        let may: [NodeId; 2] = self.store.cofactors(may, level).into();

        // What the other value does not allow needs this value's literal in its cube.
        let (mut covered, mut rest) = ([NodeId::FALSE; 2], NodeId::FALSE);
        for side in [0, 1] {
            let one_sided = self.without(must[side], may[1 - side])?;
            self.clause
                .push(Var::from_index(level.index()).lit(side == 0));
            covered[side] = deeper(|| self.between(one_sided, may[side]))?;
            self.clause.pop();
            let uncovered = self.without(must[side], covered[side])?;
            rest = self.either(rest, uncovered)?;
        }
        let both = self.store.choose(may[0], may[1], NodeId::FALSE, 0)?;
        let shared = deeper(|| self.between(rest, both))?;
        let (low, high) = (
            self.either(covered[0], shared)?,
            self.either(covered[1], shared)?,
        );
        self.store.branch(level, low, high)
    }

    fn without(&mut self, f: NodeId, g: NodeId) -> Result<NodeId, Limit> {
        if f == g {
            Ok(NodeId::FALSE)
        } else {
            self.store.choose(g, NodeId::FALSE, f, 0)
        }
    }

    fn either(&mut self, f: NodeId, g: NodeId) -> Result<NodeId, Limit> {
        self.store.choose(f, NodeId::TRUE, g, 0)
    }
}
