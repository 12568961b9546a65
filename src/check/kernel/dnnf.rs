//! Verifies that a block is some clauses followed by the c_N encoding of their decision-DNNF.
//!
//! It repeats the search: each edge decides, propagates and splits what is left into components,
//! and a node must stand for the same component wherever it is met. So a model of the clauses
//! chooses a tree of live edges, and each such tree sets or frees every variable once and satisfies
//! the clauses. Let each added variable say whether that tree has its node, its edge, or one of its
//! members. The block must be exactly the rules below, which all hold under that reading, so no model
//! is lost. The arguments of [`paths`](super::paths) then give domain consistency and one extension,
//! with trees in place of paths.

use itertools::Itertools;

use super::rules::Rules;
use super::{Proof, Rup, ensure, literals};
use crate::certificate::truth;
use crate::cnf::{Cnf, Lit, Var};

/// The variables of a component and its clauses that do not hold yet, both ascending.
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
    /// Whether a variable is the block's own, or is taken for a term.
    is_taken: Vec<bool>,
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
    let counts = proof.first().and_then(|line| {
        line.iter()
            .map(|&count| count as u32 as usize)
            .collect_tuple()
    });
    let (node_count, clause_count) = counts.unwrap_or((proof.len(), 0));
    ensure!(
        2 + 3 * (node_count + inputs) <= proof.len(),
        "it lacks lines"
    )?;
    let (nodes, lists) = proof[2..].split_at(3 * node_count);
    let (mut clauses, mut occurrences) = (Cnf::new(inputs), vec![Vec::new(); block.var_count()]);
    for (clause, index) in block.clauses().take(clause_count).zip(0..) {
        clauses.add_clause(clause.iter().copied());
        clause
            .iter()
            .for_each(|lit| occurrences[lit.var().index()].push(index));
    }
    ensure!(
        clauses.var_count() == inputs && clauses.clause_count() == clause_count,
        "its clauses are not the input's"
    )?;
    let mut replay = Replay {
        clauses: &clauses,
        occurrences,
        nodes,
        met: vec![None; node_count],
        incoming: vec![Vec::new(); node_count],
        supports: vec![Default::default(); inputs],
        is_taken: Vec::from_iter((0..block.var_count()).map(|var| var < inputs)),
        rules: Rules::new(block.clauses().skip(clause_count)),
        steps_left,
    };
    let (root, mut known) = (replay.take(proof[1].first())?, Rup::of(&clauses));
    replay.rules.require(truth(), &[root])?;
    ensure!(!known.implies(&[]), "its clauses have no model")?;
    replay.edge(
        &proof[1],
        Some(root),
        &Vec::from_iter(Var::first(inputs)),
        0,
        &mut known,
    )?;
    for (node, edges) in std::mem::take(&mut replay.incoming)
        .into_iter()
        .enumerate()
        .filter(|(_, edges)| !edges.is_empty())
    {
        // A node can share the term of an edge only if that is its only way in.
        let term = replay.term(nodes[3 * node].get(1))?;
        ensure!(
            edges.len() == 1 || !edges.contains(&term),
            "a node has the term of one of its edges"
        )?;
        edges
            .iter()
            .try_for_each(|&edge| replay.rules.require(edge, &[term]))?;
        replay.rules.require(term, &edges)?;
    }
    replay.prune(lists)?;
    let is_exact = replay.rules.left == 0 && !replay.is_taken.contains(&false);
    ensure!(
        is_exact,
        "it has a clause or a variable that no rule explains"
    )
    .map(|()| clause_count)
}

impl Replay<'_, '_> {
    fn term(&self, number: Option<&i32>) -> Proof<Lit> {
        let term = number.and_then(|&number| literals(&[number], self.is_taken.len()));
        ensure!(term.is_some(), "a term is missing").map(|()| term.unwrap_or_default()[0])
    }

    /// A term whose variable stands for nothing else.
    fn take(&mut self, number: Option<&i32>) -> Proof<Lit> {
        let term = self.term(number)?;
        ensure!(
            !std::mem::replace(&mut self.is_taken[term.var().index()], true),
            "a term is used twice"
        )
        .map(|()| term)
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
        ensure!(
            term.is_some() || line.len() == 2,
            "a dead edge has no dead child"
        )?;
        for &child in line.iter().skip(1) {
            let node = (child as usize).wrapping_sub(1);
            ensure!(node < self.met.len(), "there is no node {child}")?;
            let var = self.term(self.nodes[3 * node].first())?.var();
            let at = components
                .iter()
                .position(|(vars, _)| vars.binary_search(&var).is_ok());
            let is_dead = self.nodes[3 * node].get(1) == Some(&0);
            ensure!(
                at.is_some() && is_dead == term.is_none(),
                "node {child} does not fit its edge"
            )?;
            let component = components.swap_remove(at.unwrap_or_default());
            self.incoming[node].extend(term);
            match &self.met[node] {
                Some(earlier) => ensure!(
                    *earlier == component,
                    "node {child} stands for two components"
                )?,
                None => stacker::maybe_grow(128 << 10, 4 << 20, || {
                    self.node(node, var, term, component, known)
                })?,
            }
        }
        let Some(term) = term else { return Ok(()) };
        ensure!(components.is_empty(), "an edge lacks a child")?;
        free.iter()
            .for_each(|var| self.supports[var.index()][2].push(term));
        // The edge must imply each literal that it sets, itself or by binary clauses.
        let mut implied = rustc_hash::FxHashSet::default();
        let mut queue = Vec::from_iter(
            known.trail[mark..]
                .iter()
                .copied()
                .filter(|&lit| self.rules.allow(term, &[lit])),
        );
        while let Some(lit) = queue.pop() {
            let clauses = self.occurrences[lit.var().index()]
                .iter()
                .map(|&at| self.clauses.clause(at as usize));
            let binary = clauses.filter(|clause| clause.len() == 2 && clause.contains(&!lit));
            if implied.insert(lit) {
                queue.extend(binary.flatten().filter(|other| {
                    other.var() != lit.var() && vars.binary_search(&other.var()).is_ok()
                }));
            }
        }
        for lit in &known.trail[mark..] {
            ensure!(implied.contains(lit), "an edge does not imply what it sets")?;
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
        ensure!(
            live.contains(&true) == term.is_some(),
            "node {} is not dead just if its edges are",
            node + 1
        )?;
        let mut edges = Vec::new();
        for (value, line) in [false, true].into_iter().zip(lines) {
            // The only live edge of a node shares its term.
            let own = if live == [true; 2] {
                Some(self.take(line.first())?)
            } else {
                term.filter(|_| live[usize::from(value)])
            };
            let mark = known.trail.len();
            let verified = known.assuming(&[var.lit(value)], |known| {
                self.edge(line, own, &vars, mark, known)
            });
            verified.unwrap_or(ensure!(own.is_none(), "a live edge has a conflict"))?;
            edges.extend(own);
        }
        let Some(term) = term else { return Ok(()) };
        edges
            .iter()
            .try_for_each(|&edge| self.rules.require(edge, &[term]))?;
        self.rules.require(term, &edges)
    }

    /// The components of the open ones among `vars`, and those that are in no open clause.
    fn split(&self, vars: &[Var], known: &mut Rup) -> (Vec<Component>, Vec<Var>) {
        let (mut components, mut free, mut steps) = (Vec::new(), Vec::new(), 0);
        let mut seen_var = bitvec::bitvec![0; self.supports.len()];
        let mut seen_clause = bitvec::bitvec![0; self.clauses.clause_count()];
        let mut is_new = |var: Var| {
            !known.holds(var.positive())
                && !known.holds(var.negative())
                && !seen_var.replace(var.index(), true)
        };
        for &start in vars {
            let (mut found, mut clauses, mut next) = (
                Vec::from_iter(is_new(start).then_some(start)),
                Vec::new(),
                0,
            );
            while let Some(var) = found.get(next).map(|var| var.index()) {
                next += 1;
                steps += self.occurrences[var].len() as u64;
                for &at in self.occurrences[var]
                    .iter()
                    .filter(|&&at| !seen_clause.replace(at as usize, true))
                {
                    let clause = self.clauses.clause(at as usize);
                    if !clause.iter().any(|&lit| known.holds(lit)) {
                        clauses.push(at);
                        found.extend(
                            clause
                                .iter()
                                .map(|lit| lit.var())
                                .filter(|&var| is_new(var)),
                        );
                    }
                }
            }
            found.sort_unstable();
            clauses.sort_unstable();
            if clauses.is_empty() {
                free.extend(found)
            } else {
                components.push((found, clauses))
            }
        }
        known.steps += steps;
        (components, free)
    }

    /// Rule 6. Three lines for each variable list its supports, and the rest define groups, each
    /// from edges and earlier groups. The lists must come down to the right edges, each once.
    fn prune(&mut self, lines: &[Vec<i32>]) -> Proof {
        let lines = lines
            .iter()
            .map(|line| literals(line, self.is_taken.len()))
            .collect::<Option<Vec<_>>>();
        ensure!(lines.is_some(), "a list has an unknown term")?;
        let lines = lines.unwrap_or_default();
        let (lists, definitions) = lines.split_at(3 * self.supports.len());
        let mut groups = rustc_hash::FxHashMap::default();
        for line in definitions {
            let is_grounded = line.len() > 2
                && line[1..]
                    .iter()
                    .all(|member| self.is_taken[member.var().index()]);
            ensure!(is_grounded, "a group is too small or too early")?;
            groups.insert(self.take(Some(&line[0].to_dimacs()))?, &line[1..]);
        }
        for ((var, lists), supports) in Var::first(self.supports.len())
            .zip(lists.chunks(3))
            .zip(&self.supports)
        {
            for (list, expected) in lists.iter().zip(supports) {
                let (mut open, mut edges) = (list.clone(), Vec::new());
                while let Some(term) = open.pop().filter(|_| edges.len() <= expected.len()) {
                    match groups.get(&term) {
                        Some(members) => {
                            open.extend(self.rules.require(term, members).map(|()| *members)?)
                        }
                        None => edges.push(term),
                    }
                }
                edges.sort_unstable();
                ensure!(
                    edges.iter().eq(expected.iter().sorted_unstable()),
                    "a variable has the wrong supports"
                )?;
            }
            self.rules
                .require(var.negative(), &[&lists[0][..], &lists[2]].concat())?;
            self.rules
                .require(var.positive(), &[&lists[1][..], &lists[2]].concat())?;
        }
        ensure!(
            groups.iter().all(|(&group, members)| self.rules.has_given(
                &members
                    .iter()
                    .copied()
                    .chain([!group])
                    .sorted()
                    .dedup()
                    .collect_vec()
            )),
            "a group is not used"
        )
    }
}
