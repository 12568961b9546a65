//! Verifies that clauses are the path encoding of a diagram, in time about linear in their size.
//!
//! A model of the diagram chooses a path to the 1-sink. Let each added variable say whether that
//! path passes its node, its edge, or one of its members. Three things are verified.
//!
//! Edges with the same literal, target and term are a *bundle*, and count as one edge below. A path
//! takes a bundle if it takes one of its edges, and a bundle's upper end is any one of theirs.
//!
//! **The terms make sense.** Nodes and edges share a term only within a *class*, all of which a
//! path passes or none. The constant true stands only for what every path passes, and an input
//! literal only for the class of the one edge that supports it. The jumps of each level come down
//! to exactly the edges that jump it, each once.
//!
//! **Every clause is a rule**, and every rule holds on every path. So each model of the diagram
//! extends to the clauses.
//!
//! **The required rules are there.** Take an assignment that is closed under propagation and has no
//! conflict, and call *alive* what is not false in it. The root is alive, and an alive node has an
//! alive literal and child, so an alive path leads down from it. An alive edge has alive ends and
//! an alive literal. An alive node has an alive incoming edge, or lies on every path. So an alive
//! edge lies on an alive path, and by rule 6 an alive literal has such an edge: it has a model.
//! That is domain consistency. With all variables assigned, only the inputs' own path can be alive,
//! so they satisfy the diagram and all else is false. Its nodes are true, rule 6 makes its edges and
//! their groups true, and sums follow their members. So there is one extension.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Rules;
use super::{Proof, ensure};
use crate::certificate::{Decisions, Paths, truth};
use crate::cnf::{Lit, Var};

/// Classes are numbered. This is that of the constant true, and the next that of false.
const ALWAYS: usize = 0;
/// Exclusions are looked for only among this many literals, as they are quadratic.
const MAX_PAIRWISE: usize = 8;

/// An edge that does not enter the 0-sink.
struct Arc {
    from: usize,
    lit: Lit,
    to: usize,
    term: Lit,
    jumped: Range<usize>,
    /// The first arc of its bundle.
    first: usize,
    /// Of a first arc: the terms of the nodes that the bundle's other arcs leave.
    others: Vec<Lit>,
}

struct Block<'a> {
    diagram: &'a Decisions,
    paths: &'a Paths,
    /// By node: its edges, and the terms of the bundles into it.
    exits: Vec<Range<usize>>,
    entries: Vec<Vec<Lit>>,
    arcs: Vec<Arc>,
    /// By level: its nodes, and how many edges jump it.
    levels: Vec<(Vec<usize>, usize)>,
}

/// `diagram` is well formed. `claim` says whether a variable is an added one that nothing else
/// stands for, and reserves it.
pub(super) fn verify(
    diagram: &Decisions,
    paths: &Paths,
    rules: &mut Rules,
    claim: impl FnMut(Var) -> bool,
) -> Proof {
    let fits = paths.terms.len() == diagram.nodes.len() + 2
        && paths.jumps.len() == diagram.order.len()
        && paths.sums.iter().all(|sum| sum.0 < diagram.order.len());
    ensure!(fits, "the terms do not fit the diagram")?;
    let block = Block::new(diagram, paths);
    block.verify_terms(claim)?;
    block.verify_jumps()?;
    block.require_rules(rules)?;
    if rules.left > 0 || !paths.sums.is_empty() {
        block.allow_rules(rules)?;
    }
    ensure!(rules.left == 0, "{} clauses are no rules", rules.left)
}

impl<'a> Block<'a> {
    fn new(diagram: &'a Decisions, paths: &'a Paths) -> Self {
        let mut this = Self {
            diagram,
            paths,
            exits: vec![0..0; 2],
            entries: vec![Vec::new(); paths.terms.len()],
            arcs: Vec::new(),
            levels: vec![(Vec::new(), 0); diagram.order.len()],
        };
        let mut changes = vec![0; diagram.order.len() + 1];
        let mut firsts = FxHashMap::default();
        for (from, &[level, low, high]) in (2..).zip(&diagram.nodes) {
            this.levels[level].0.push(from);
            let start = this.arcs.len();
            for (value, to) in [(false, low), (true, high)].into_iter().filter(|e| e.1 > 0) {
                let term = paths.terms[from][1 + usize::from(value)];
                let (lit, jumped) = (
                    diagram.order[level].lit(value),
                    level + 1..diagram.level(to),
                );
                changes[jumped.start] += 1;
                changes[jumped.end] -= 1;
                let first = *firsts.entry((lit, to, term)).or_insert(this.arcs.len());
                match this.arcs.get_mut(first) {
                    Some(first) => first.others.push(paths.terms[from][0]),
                    None => this.entries[to].push(term),
                }
                this.arcs.push(Arc {
                    from,
                    lit,
                    to,
                    term,
                    jumped,
                    first,
                    others: Vec::new(),
                });
            }
            this.exits.push(start..this.arcs.len());
        }
        let mut jumping = 0isize;
        for (level, change) in this.levels.iter_mut().zip(changes) {
            jumping += change;
            level.1 = jumping as usize;
        }
        this
    }

    fn term(&self, node: usize) -> Lit {
        self.paths.terms[node][0]
    }

    fn exits(&self, node: usize) -> &[Arc] {
        &self.arcs[self.exits[node].clone()]
    }

    /// Whether `arc` is the one that stands for its bundle.
    fn is_first(&self, arc: &Arc) -> bool {
        self.arcs[arc.first].from == arc.from
    }

    /// The bundles that leave `level` with the literal `lit`.
    fn labelled(&self, level: usize, lit: Lit) -> impl Iterator<Item = &Arc> {
        let nodes = self.levels[level].0.iter();
        nodes
            .flat_map(|&node| self.exits(node))
            .filter(move |arc| arc.lit == lit && self.is_first(arc))
    }

    fn literals(&self) -> impl Iterator<Item = (usize, Lit)> {
        let order = self.diagram.order.iter().enumerate();
        order.flat_map(|(level, var)| [(level, var.positive()), (level, var.negative())])
    }

    fn is_on_every_path(&self, node: usize) -> bool {
        let is_alone = |(nodes, jumping): &(Vec<usize>, usize)| nodes.len() + jumping == 1;
        node + 1 == self.exits.len()
            || self
                .levels
                .get(self.diagram.level(node))
                .is_none_or(is_alone)
    }

    fn verify_terms(&self, mut claim: impl FnMut(Var) -> bool) -> Proof {
        // A node is in the class of its only entry, and an only exit in that of its node,
        // unless its bundle leaves other nodes too.
        let mut classes: Vec<usize> = (0..self.exits.len()).map(|node| 3 * node + 1).collect();
        let class_of = |arc: &Arc, node_class: usize| {
            let first = &self.arcs[arc.first];
            match self.exits(arc.from).len() {
                1 if first.others.is_empty() => node_class,
                _ => 3 * first.from + 2 + usize::from(arc.lit.is_positive()),
            }
        };
        for node in (1..classes.len()).rev() {
            if self.is_on_every_path(node) {
                classes[node] = ALWAYS;
            }
            for arc in self
                .exits(node)
                .iter()
                .filter(|arc| self.entries[arc.to].len() == 1)
            {
                classes[arc.to] = class_of(arc, classes[node]);
            }
        }
        let mut meanings = FxHashMap::from_iter([(truth(), ALWAYS), (!truth(), classes[0])]);
        for (level, lit) in self
            .literals()
            .filter(|&(level, _)| self.levels[level].1 == 0)
        {
            if let Ok(arc) = self.labelled(level, lit).exactly_one() {
                meanings.insert(lit, class_of(arc, classes[arc.from]));
            }
        }
        let nodes = (0..classes.len()).map(|node| (self.term(node), classes[node]));
        let arcs = self
            .arcs
            .iter()
            .map(|arc| (arc.term, class_of(arc, classes[arc.from])));
        let groups = self.paths.groups.iter().map(|group| group.0);
        let sets = groups.chain(self.paths.sums.iter().map(|sum| sum.1));
        for (term, class) in nodes.chain(arcs).chain(sets.zip(3 * classes.len() + 1..)) {
            let fits = match meanings.insert(term, class) {
                Some(meaning) => meaning == class,
                None => claim(term.var()),
            };
            ensure!(
                fits,
                "the literal {term} cannot stand for what it is said to"
            )?;
        }
        Ok(())
    }

    /// Passes the levels down from the lists to the groups, and from those to the edges.
    fn verify_jumps(&self) -> Proof {
        let mut spans: FxHashMap<Lit, Vec<Range<usize>>> = FxHashMap::default();
        for (level, jumps) in self.paths.jumps.iter().enumerate() {
            for &jump in jumps {
                extend(spans.entry(jump).or_default(), level..level + 1);
            }
        }
        for (group, members) in self.paths.groups.iter().rev() {
            let span = joined(spans.remove(group).unwrap_or_default());
            ensure!(span.len() == 1, "the group {group} jumps no run of levels")?;
            for &member in members {
                extend(spans.entry(member).or_default(), span[0].clone());
            }
        }
        let bundles = self.arcs.iter().filter(|arc| self.is_first(arc));
        let long = bundles.filter(|arc| !arc.jumped.is_empty());
        let mut wanted: FxHashMap<Lit, Vec<Range<usize>>> = FxHashMap::default();
        long.for_each(|arc| wanted.entry(arc.term).or_default().push(arc.jumped.clone()));
        for (term, jumped) in wanted {
            let (found, jumped) = (
                joined(spans.remove(&term).unwrap_or_default()),
                joined(jumped),
            );
            let is_once = jumped.is_sorted_by(|a, b| a.end < b.start);
            ensure!(
                is_once && found == jumped,
                "the edge {term} jumps other levels"
            )?;
        }
        ensure!(
            spans.is_empty(),
            "a jump is neither a long edge nor a group"
        )
    }

    fn require_rules(&self, rules: &mut Rules) -> Proof {
        rules.require(truth(), &[self.term(self.exits.len() - 1)])?;
        rules.require(self.term(0), &[])?;
        for node in 2..self.exits.len() {
            let exits = self.exits(node).iter().map(|arc| arc.term).collect_vec();
            if !rules.allow(self.term(node), &exits) {
                let mut children = self.child_rules(node).into_iter();
                children.try_for_each(|rule| rules.require(self.term(node), &rule))?;
            }
            if !self.is_on_every_path(node) {
                rules.require(self.term(node), &self.entries[node])?;
            }
        }
        for arc in self.arcs.iter().filter(|arc| self.is_first(arc)) {
            let sources = [&[self.term(arc.from)], &arc.others[..]].concat();
            rules.require(arc.term, &sources)?;
            let mut needs = [arc.lit, self.term(arc.to)].into_iter();
            needs.try_for_each(|need| rules.require(arc.term, &[need]))?;
        }
        for (level, lit) in self.literals() {
            let labelled = self.labelled(level, lit).map(|arc| arc.term);
            let jumps = self.paths.jumps[level].iter().copied();
            rules.require(lit, &labelled.chain(jumps).collect_vec())?;
        }
        let mut groups = self.paths.groups.iter();
        groups.try_for_each(|(group, members)| rules.require(*group, members))
    }

    /// Rules 2 to 4.
    fn child_rules(&self, node: usize) -> [[Lit; 2]; 3] {
        let [level, low, high] = self.diagram.nodes[node - 2];
        let (x, low, high) = (self.diagram.order[level], self.term(low), self.term(high));
        [[low, high], [x.negative(), high], [x.positive(), low]]
    }

    /// The rules that no guarantee needs. Most say that a path crosses a level exactly once.
    fn allow_rules(&self, rules: &mut Rules) -> Proof {
        rules.allow(truth(), &[self.term(1)]);
        for node in 1..self.exits.len() - 1 {
            rules.allow(self.term(node), &self.entries[node]);
        }
        for node in 2..self.exits.len() {
            self.child_rules(node)
                .iter()
                .for_each(|rule| _ = rules.allow(self.term(node), rule));
        }
        for (group, members) in &self.paths.groups {
            members
                .iter()
                .for_each(|&member| _ = rules.allow(member, &[*group]));
            allow_exclusions(members, rules);
        }
        let sums = self.paths.sums.iter().into_group_map_by(|sum| sum.0);
        for (level, (nodes, _)) in self.levels.iter().enumerate() {
            let nodes = nodes.iter().map(|&node| self.term(node));
            let mut cut = FxHashSet::from_iter(nodes.chain(self.paths.jumps[level].clone()));
            for (_, sum, members) in sums.get(&level).into_iter().flatten() {
                for member in members {
                    ensure!(cut.remove(member), "{member} is no member of the sum {sum}")?;
                    rules.require(*member, &[*sum])?;
                }
                rules.require(*sum, members)?;
                allow_exclusions(members, rules);
                cut.insert(*sum);
            }
            let cut = Vec::from_iter(cut);
            rules.allow(truth(), &cut);
            allow_exclusions(&cut, rules);
        }
        Ok(())
    }
}

fn allow_exclusions(members: &[Lit], rules: &mut Rules) {
    if members.len() <= MAX_PAIRWISE {
        let pairs = members.iter().array_combinations();
        pairs.for_each(|[&a, &b]| _ = rules.allow(a, &[!b]));
    }
}

/// Adds a span, as a part of the last one if it starts where that ends.
fn extend(spans: &mut Vec<Range<usize>>, span: Range<usize>) {
    match spans.last_mut() {
        Some(last) if last.end == span.start => last.end = span.end,
        _ => spans.push(span),
    }
}

/// The spans in order, with neighbours joined. Those that overlap stay apart.
fn joined(mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    spans.sort_unstable_by_key(|span| span.start);
    let mut all = Vec::new();
    spans.into_iter().for_each(|span| extend(&mut all, span));
    all
}
