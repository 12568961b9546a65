//! Verifies that a block is some clauses followed by the c_N encoding of their decision-DNNF.
//!
//! It repeats the search: each edge decides, propagates and splits what is left into components,
//! and a node must stand for the same component wherever it is met. So a model of the clauses
//! chooses a tree of live edges, and each such tree sets or frees every variable once and satisfies
//! the clauses. Let each added variable say whether that tree has its node, its edge, or one of its
//! members. The block must be exactly the rules below, which all hold under that reading, so no model
//! is lost. The arguments of [`paths`](super::paths) then give domain consistency and one extension,
//! with trees in place of paths.

use std::mem::{replace, take};

use itertools::izip;

use super::rules::Rules;
use super::table::deeper;
use super::{Proof, Rejection, Rup, are_among, ensure};
use crate::certificate::{DnnfEdge, DnnfNode, DnnfProof, truth};
use crate::cnf::{Cnf, Lit, Var};

/// The variables of a component, and its clauses that have lost a literal but do not hold. Both
/// ascend. Its other clauses are all those that have only these variables.
type Component = (Vec<Var>, Vec<u32>);

struct Replay<'a, 'b> {
    clauses: &'a Cnf,
    occurrences: Vec<Vec<u32>>,
    nodes: &'a [DnnfNode],
    met: Vec<Option<Component>>,
    incoming: Vec<Vec<Lit>>,
    /// For each variable, the edges that make it false, make it true, and free it.
    supports: Vec<[Vec<Lit>; 3]>,
    /// Whether a variable is the input's, or is taken for a term.
    is_taken: Vec<bool>,
    /// The last pass that reached each variable, and each clause.
    seen: [Vec<u64>; 2],
    passes: u64,
    rules: Rules<'b>,
    steps_left: &'a mut u64,
}

/// The first `inputs` variables are the input's.
pub(super) fn verify(block: &Cnf, inputs: usize, proof: &DnnfProof, steps_left: &mut u64) -> Proof {
    let (nodes, clause_count) = (&proof.nodes[..], proof.clause_count);
    ensure!(proof.supports.len() == inputs, "it has other variables")?;
    let mut clauses = Cnf::new(inputs);
    let mut occurrences = vec![Vec::new(); block.var_count()];
    for (clause, index) in block.clauses().take(clause_count).zip(0..) {
        clauses.add_clause(clause.iter().copied());
        for lit in clause {
            occurrences[lit.var().index()].push(index);
        }
    }
    let is_plain = clauses.var_count() == inputs && clauses.clause_count() == clause_count;
    ensure!(is_plain, "its clauses are not over the input's variables")?;
    let mut replay = Replay {
        clauses: &clauses,
        occurrences,
        nodes,
        met: vec![None; nodes.len()],
        incoming: vec![Vec::new(); nodes.len()],
        supports: vec![Default::default(); inputs],
        is_taken: Vec::from_iter((0..block.var_count()).map(|var| var < inputs)),
        seen: [vec![0; inputs], vec![0; clause_count]],
        passes: 0,
        rules: Rules::new(block.clauses().skip(clause_count)),
        steps_left,
    };
    let (root, mut known) = (replay.take(proof.root.term)?, Rup::of(&clauses));
    replay.rules.require(truth(), &[root])?;
    ensure!(!known.implies(&[]), "its clauses have no model")?;
    let vars = Vec::from_iter(Var::first(inputs));
    replay.edge(&proof.root, Some(root), &vars, 0, &mut known)?;
    for (node, edges) in nodes.iter().zip(take(&mut replay.incoming)) {
        if !edges.is_empty() {
            // A node can share the term of an edge only if that is its only way in.
            let term = replay.term(node.term)?;
            let is_own = edges.len() == 1 || !edges.contains(&term);
            ensure!(is_own, "a node has the term of one of its edges")?;
            replay.define(term, &edges)?;
        }
    }
    replay.prune(proof)?;
    let is_exact = replay.rules.left == 0 && !replay.is_taken.contains(&false);
    ensure!(is_exact, "no rule explains a clause or a variable")
}

impl Replay<'_, '_> {
    fn term(&self, term: Option<Lit>) -> Proof<Lit> {
        let term = term.filter(|term| term.var().index() < self.is_taken.len());
        term.ok_or_else(|| Rejection::Wrong("a term is missing".to_owned()))
    }

    /// A term whose variable stands for nothing else.
    fn take(&mut self, term: Option<Lit>) -> Proof<Lit> {
        let term = self.term(term)?;
        let was_taken = replace(&mut self.is_taken[term.var().index()], true);
        ensure!(!was_taken, "a term is used twice").map(|()| term)
    }

    /// Requires the clauses that make a node's term the disjunction of some edges.
    fn define(&mut self, term: Lit, edges: &[Lit]) -> Proof {
        for &edge in edges {
            self.rules.require(edge, &[term])?;
        }
        self.rules.require(term, edges)
    }

    /// Verifies an edge over `vars`, which has set the trail from `mark` on. A dead one has no term.
    fn edge(
        &mut self,
        edge: &DnnfEdge,
        term: Option<Lit>,
        vars: &[Var],
        mark: usize,
        known: &mut Rup,
    ) -> Proof {
        let (mut components, free) = self.split(vars, known);
        known.pay(self.steps_left)?;
        let has_child = term.is_some() || edge.children.len() == 1;
        ensure!(has_child, "a dead edge has no dead child")?;
        for &node in &edge.children {
            ensure!(node < self.met.len(), "there is no node {}", node + 1)?;
            let (var, child) = (self.nodes[node].var, node + 1);
            let has_var = |(vars, _): &Component| vars.binary_search(&var).is_ok();
            let at = components.iter().position(has_var);
            let is_dead = self.nodes[node].term.is_none();
            let fits = at.is_some() && is_dead == term.is_none();
            ensure!(fits, "node {child} does not fit its edge")?;
            let component = components.swap_remove(at.unwrap_or_default());
            self.incoming[node].extend(term);
            match &self.met[node] {
                Some(first) => ensure!(*first == component, "node {child} has two meanings")?,
                None => deeper(|| self.node(node, term, component, known))?,
            }
        }
        let Some(term) = term else { return Ok(()) };
        ensure!(components.is_empty(), "an edge lacks a child")?;
        for var in free {
            self.supports[var.index()][2].push(term);
        }
        // The edge must imply each literal that it sets, itself or by binary clauses.
        let set = &known.trail[mark..];
        let mut implied = set.to_vec();
        implied.retain(|&lit| self.rules.allow(term, &[lit]));
        self.passes += 1;
        while let Some(lit) = implied.pop() {
            let var = lit.var().index();
            if replace(&mut self.seen[0][var], self.passes) == self.passes {
                continue;
            }
            for &at in &self.occurrences[var] {
                if let [a, b] = *self.clauses.clause(at as usize)
                    && let Some(other) = (a == !lit).then_some(b).or((b == !lit).then_some(a))
                    && vars.binary_search(&other.var()).is_ok()
                {
                    implied.push(other);
                }
            }
        }
        for lit in set {
            let is_implied = self.seen[0][lit.var().index()] == self.passes;
            ensure!(is_implied, "an edge does not imply what it sets")?;
            self.supports[lit.var().index()][usize::from(lit.is_positive())].push(term);
        }
        Ok(())
    }

    fn node(
        &mut self,
        node: usize,
        parent: Option<Lit>,
        component: Component,
        known: &mut Rup,
    ) -> Proof {
        let (stated, vars) = (&self.nodes[node], component.0.clone());
        self.met[node] = Some(component);
        let term = match parent {
            Some(parent) if stated.term != Some(parent) => Some(self.take(stated.term)?),
            same => same,
        };
        let live = stated.edges.each_ref().map(|edge| edge.term.is_some());
        let fits = live.contains(&true) == term.is_some();
        ensure!(fits, "a node is not dead just if its edges are")?;
        let mut edges = Vec::new();
        for (value, edge, is_live) in izip!([false, true], &stated.edges, live) {
            // The only live edge of a node shares its term.
            let own = match live {
                [true, true] => Some(self.take(edge.term)?),
                _ => term.filter(|_| is_live),
            };
            let mark = known.trail.len();
            let edge = |known: &mut Rup| self.edge(edge, own, &vars, mark, known);
            let verified = known.assuming(&[stated.var.lit(value)], edge);
            verified.unwrap_or_else(|| ensure!(!is_live, "a live edge has a conflict"))?;
            edges.extend(own);
        }
        term.map_or(Ok(()), |term| self.define(term, &edges))
    }

    /// The components of the open ones among `vars`, and those that are in no open clause.
    fn split(&mut self, vars: &[Var], known: &mut Rup) -> (Vec<Component>, Vec<Var>) {
        self.passes += 1;
        let (mut components, mut free, mut steps) = (Vec::new(), Vec::new(), 0);
        let is_open = |var: &Var| !known.holds(var.positive()) && !known.holds(var.negative());
        let mut is_new =
            |kind: usize, at: usize| replace(&mut self.seen[kind][at], self.passes) != self.passes;
        for &start in vars.iter().filter(|var| is_open(var)) {
            if !is_new(0, start.index()) {
                continue;
            }
            let (mut found, mut shortened, mut next) = (vec![start], Vec::new(), 0);
            let mut is_free = true;
            while let Some(var) = found.get(next).map(|var| var.index()) {
                next += 1;
                steps += self.occurrences[var].len() as u64;
                for &at in &self.occurrences[var] {
                    let clause = self.clauses.clause(at as usize);
                    if is_new(1, at as usize) && !clause.iter().any(|&lit| known.holds(lit)) {
                        let open = clause.iter().map(|lit| lit.var()).filter(is_open);
                        shortened.extend((open.clone().count() < clause.len()).then_some(at));
                        found.extend(open.filter(|var| is_new(0, var.index())));
                        is_free = false;
                    }
                }
            }
            found.sort_unstable();
            shortened.sort_unstable();
            match is_free {
                true => free.push(start),
                false => components.push((found, shortened)),
            }
        }
        known.steps += steps;
        (components, free)
    }

    /// Rule 6. The lists of supports must come down to the right edges, each once.
    fn prune(&mut self, proof: &DnnfProof) -> Proof {
        let members = proof.groups.iter().map(|(_, members)| members);
        let listed = proof.supports.iter().flatten().chain(members).flatten();
        ensure!(are_among(listed, self.is_taken.len()), "a term is unknown")?;
        // By literal code: the members of a group, and whether a list comes down to it.
        let mut groups = vec![(&[][..], false); 2 * self.is_taken.len()];
        for (group, members) in &proof.groups {
            let is_known = |member: &Lit| self.is_taken[member.var().index()];
            let is_grounded = members.len() > 1 && members.iter().all(is_known);
            ensure!(is_grounded, "a group is too small or too early")?;
            groups[self.take(Some(*group))?.code()].0 = members;
            self.rules.require(*group, members)?;
        }
        for (var, lists, supports) in izip!(
            Var::first(proof.supports.len()),
            &proof.supports,
            take(&mut self.supports)
        ) {
            for (list, mut expected) in lists.iter().zip(supports) {
                let (mut open, mut edges) = (list.clone(), Vec::new());
                while let Some(term) = open.pop().filter(|_| edges.len() <= expected.len()) {
                    groups[term.code()].1 = true;
                    match groups[term.code()].0 {
                        [] => edges.push(term),
                        members => open.extend(members),
                    }
                }
                edges.sort_unstable();
                expected.sort_unstable();
                ensure!(edges == expected, "a variable has the wrong supports")?;
            }
            for (value, list) in [false, true].into_iter().zip(lists) {
                let supports = [&list[..], &lists[2]].concat();
                self.rules.require(var.lit(value), &supports)?;
            }
        }
        let is_used = |(group, _): &(Lit, _)| groups[group.code()].1;
        ensure!(proof.groups.iter().all(is_used), "a group is not used")
    }
}
