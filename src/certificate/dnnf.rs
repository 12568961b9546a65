//! The decision-DNNF of some clauses, with the literals that stand for its nodes and edges.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::lines::{Lines, counts, indices, literals, numbers, places};
use crate::cnf::{Lit, Var};

/// A *term* is the literal that stands for a node or an edge. One without a model has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DnnfProof {
    /// The number of clauses before the rules.
    pub(crate) clause_count: usize,
    pub(crate) root: DnnfEdge,
    pub(crate) nodes: Vec<DnnfNode>,
    /// For each input variable, the edges and groups that make it false, make it true, and free it.
    pub(crate) supports: Vec<[Vec<Lit>; 3]>,
    /// Literals for sets of edges, each with its members: edges and earlier groups.
    pub(crate) groups: Vec<(Lit, Vec<Lit>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DnnfNode {
    pub(crate) var: Var,
    pub(crate) term: Option<Lit>,
    /// For the values false and true.
    pub(crate) edges: [DnnfEdge; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DnnfEdge {
    pub(crate) term: Option<Lit>,
    /// Indices of nodes. An edge without a model has one without a model, or ends in a conflict.
    pub(crate) children: Vec<usize>,
}

impl DnnfProof {
    /// The same proof in other literals.
    pub(crate) fn rename(&mut self, image: impl Fn(Lit) -> Lit) {
        let mut lits = Vec::from_iter(&mut self.root.term);
        for node in &mut self.nodes {
            node.var = image(node.var.positive()).var();
            lits.extend(&mut node.term);
            lits.extend(node.edges.iter_mut().flat_map(|edge| &mut edge.term));
        }
        lits.extend(self.supports.iter_mut().flatten().flatten());
        for (group, members) in &mut self.groups {
            lits.extend(members.iter_mut().chain([group]));
        }
        lits.into_iter().for_each(|lit| *lit = image(*lit));
    }
}

fn number(term: Option<Lit>) -> i32 {
    term.map_or(0, Lit::to_dimacs)
}

impl DnnfEdge {
    fn to_line(&self) -> Vec<i32> {
        let term = [number(self.term)].into_iter();
        term.chain(places(&self.children)).collect()
    }

    fn from_line(line: &[i32]) -> Option<Self> {
        let (&term, children) = line.split_first()?;
        Some(Self {
            term: Lit::from_dimacs(term),
            children: indices(children)?,
        })
    }
}

impl Lines for DnnfProof {
    fn to_lines(&self) -> Vec<Vec<i32>> {
        let counts = vec![self.nodes.len() as i32, self.clause_count as i32];
        let mut lines = vec![counts, self.root.to_line()];
        for node in &self.nodes {
            lines.push(vec![node.var.positive().to_dimacs(), number(node.term)]);
            lines.extend(node.edges.iter().map(DnnfEdge::to_line));
        }
        let lists = self.supports.iter().flatten();
        lines.extend(lists.map(|list| numbers(list).collect()));
        for (group, members) in &self.groups {
            lines.push(numbers(&[*group]).chain(numbers(members)).collect());
        }
        lines
    }

    fn from_lines(lines: &[Vec<i32>]) -> Option<Self> {
        let ([first, root], rest) = lines.split_first_chunk()?;
        let [node_count, clause_count] = counts(first)?;
        let (nodes, lists) = rest.split_at_checked(node_count.checked_mul(3)?)?;
        let node = |(head, low, high): (&Vec<i32>, &Vec<i32>, &Vec<i32>)| {
            let [var, term] = head[..].try_into().ok()?;
            Some(DnnfNode {
                var: Lit::from_dimacs(var)?.var(),
                term: Lit::from_dimacs(term),
                edges: [DnnfEdge::from_line(low)?, DnnfEdge::from_line(high)?],
            })
        };
        let root = DnnfEdge::from_line(root)?;
        let nodes: Vec<_> = nodes.iter().tuples().map(node).collect::<Option<_>>()?;
        let mut lists: Vec<_> = lists.iter().map(|it| literals(it)).collect::<Option<_>>()?;

        // Nothing marks where the groups start. A list of supports opens with an edge or with a
        // group that a later line defines, and the line of a group with neither.
        let edges = nodes.iter().flat_map(|node| &node.edges).chain([&root]);
        let node_terms = nodes.iter().map(|node| node.term);
        let terms = edges.map(|edge| edge.term).chain(node_terms);
        let (mut known, mut groups) = (FxHashSet::from_iter(terms.flatten()), Vec::new());
        while let Some(line) = lists.pop_if(|it| it.first().is_some_and(|&lit| known.insert(lit))) {
            groups.push((line[0], line[1..].to_vec()));
        }
        groups.reverse();
        (lists.len() % 3 == 0).then(|| Self {
            clause_count,
            root,
            nodes,
            supports: lists.into_iter().tuples::<(_, _, _)>().map_into().collect(),
            groups,
        })
    }
}
