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

use itertools::{Itertools, izip};

use super::rules::Rules;
use super::table::deeper;
use super::{Proof, Rejection, Rup, ensure, literals};
use crate::certificate::truth;
use crate::cnf::{Cnf, Lit, Var};

/// The variables of a component, and its clauses that have lost a literal but do not hold. Both
/// ascend. Its other clauses are all those that have only these variables.
type Component = (Vec<Var>, Vec<u32>);

struct Replay<'a, 'b> {
    clauses: &'a Cnf,
    occurrences: Vec<Vec<u32>>,
    /// Three lines for each node: its variable and term, and its edges. An edge is its term and its
    /// children. What is dead has the term 0.
    nodes: &'a [Vec<i32>],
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

/// The first `inputs` variables are the input's. Returns the number of clauses before the rules.
pub(super) fn verify(
    block: &Cnf,
    inputs: usize,
    proof: &[Vec<i32>],
    steps_left: &mut u64,
) -> Proof<usize> {
    let counts = proof.iter().take(1).flatten().map(|&n| n as u32 as usize);
    let (node_count, clause_count) = counts.collect_tuple().unwrap_or((proof.len(), 0));
    let has_lines = 2 + 3 * (node_count + inputs) <= proof.len();
    ensure!(has_lines, "it lacks lines")?;
    let (nodes, lists) = proof[2..].split_at(3 * node_count);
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
        met: vec![None; node_count],
        incoming: vec![Vec::new(); node_count],
        supports: vec![Default::default(); inputs],
        is_taken: Vec::from_iter((0..block.var_count()).map(|var| var < inputs)),
        seen: [vec![0; inputs], vec![0; clause_count]],
        passes: 0,
        rules: Rules::new(block.clauses().skip(clause_count)),
        steps_left,
    };
    let (root, mut known) = (replay.take(proof[1].first())?, Rup::of(&clauses));
    replay.rules.require(truth(), &[root])?;
    ensure!(!known.implies(&[]), "its clauses have no model")?;
    let vars = Vec::from_iter(Var::first(inputs));
    replay.edge(&proof[1], Some(root), &vars, 0, &mut known)?;
    for (lines, edges) in nodes.chunks(3).zip(take(&mut replay.incoming)) {
        if !edges.is_empty() {
            // A node can share the term of an edge only if that is its only way in.
            let term = replay.term(lines[0].get(1))?;
            let is_own = edges.len() == 1 || !edges.contains(&term);
            ensure!(is_own, "a node has the term of one of its edges")?;
            replay.define(term, &edges)?;
        }
    }
    replay.prune(lists)?;
    let is_exact = replay.rules.left == 0 && !replay.is_taken.contains(&false);
    ensure!(is_exact, "no rule explains a clause or a variable")?;
    Ok(clause_count)
}

impl Replay<'_, '_> {
    fn term(&self, number: Option<&i32>) -> Proof<Lit> {
        let term = number.and_then(|&number| Lit::from_dimacs(number));
        let term = term.filter(|term| term.var().index() < self.is_taken.len());
        term.ok_or_else(|| Rejection::Wrong("a term is missing".to_owned()))
    }

    /// A term whose variable stands for nothing else.
    fn take(&mut self, number: Option<&i32>) -> Proof<Lit> {
        let term = self.term(number)?;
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
        line: &[i32],
        term: Option<Lit>,
        vars: &[Var],
        mark: usize,
        known: &mut Rup,
    ) -> Proof {
        let (mut components, free) = self.split(vars, known);
        known.pay(self.steps_left)?;
        let has_child = term.is_some() || line.len() == 2;
        ensure!(has_child, "a dead edge has no dead child")?;
        for &child in line.iter().skip(1) {
            let node = (child as usize).wrapping_sub(1);
            ensure!(node < self.met.len(), "there is no node {child}")?;
            let var = self.term(self.nodes[3 * node].first())?.var();
            let has_var = |(vars, _): &Component| vars.binary_search(&var).is_ok();
            let at = components.iter().position(has_var);
            let is_dead = self.nodes[3 * node].get(1) == Some(&0);
            let fits = at.is_some() && is_dead == term.is_none();
            ensure!(fits, "node {child} does not fit its edge")?;
            let component = components.swap_remove(at.unwrap_or_default());
            self.incoming[node].extend(term);
            match &self.met[node] {
                Some(first) => ensure!(*first == component, "node {child} has two meanings")?,
                None => deeper(|| self.node(node, var, term, component, known))?,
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
        var: Var,
        parent: Option<Lit>,
        component: Component,
        known: &mut Rup,
    ) -> Proof {
        let (nodes, vars) = (self.nodes, component.0.clone());
        self.met[node] = Some(component);
        let number = nodes[3 * node].get(1);
        let term = match parent {
            Some(parent) if self.term(number)? != parent => Some(self.take(number)?),
            same => same,
        };
        let lines = [&nodes[3 * node + 1], &nodes[3 * node + 2]];
        let live = lines.map(|line| line.first() != Some(&0));
        let fits = live.contains(&true) == term.is_some();
        ensure!(fits, "a node is not dead just if its edges are")?;
        let mut edges = Vec::new();
        for (value, line, is_live) in izip!([false, true], lines, live) {
            // The only live edge of a node shares its term.
            let own = match live {
                [true, true] => Some(self.take(line.first())?),
                _ => term.filter(|_| is_live),
            };
            let mark = known.trail.len();
            let edge = |known: &mut Rup| self.edge(line, own, &vars, mark, known);
            let verified = known.assuming(&[var.lit(value)], edge);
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

    /// Rule 6. Three lines for each variable list its supports, and the rest define groups, each
    /// from edges and earlier groups. The lists must come down to the right edges, each once.
    fn prune(&mut self, lines: &[Vec<i32>]) -> Proof {
        let parse = |line: &Vec<i32>| literals(line, self.is_taken.len());
        let lines: Option<Vec<_>> = lines.iter().map(parse).collect();
        let lines = lines.ok_or_else(|| Rejection::Wrong("a term is unknown".to_owned()))?;
        let (lists, definitions) = lines.split_at(3 * self.supports.len());
        // By literal code: the members of a group, and whether a list comes down to it.
        let mut groups = vec![(&[][..], false); 2 * self.is_taken.len()];
        for line in definitions {
            let is_known = |member: &Lit| self.is_taken[member.var().index()];
            let is_grounded = line.len() > 2 && line[1..].iter().all(is_known);
            ensure!(is_grounded, "a group is too small or too early")?;
            groups[self.take(Some(&line[0].to_dimacs()))?.code()].0 = &line[1..];
            self.rules.require(line[0], &line[1..])?;
        }
        for (var, lists, supports) in izip!(
            Var::first(lists.len() / 3),
            lists.chunks(3),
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
        let is_used = |line: &Vec<Lit>| groups[line[0].code()].1;
        ensure!(definitions.iter().all(is_used), "a group is not used")
    }
}
