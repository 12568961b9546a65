//! Proves that clauses imply a diagram, by induction over its nodes.
//!
//! Each node N gets one assignment p of the variables above it that leads there. The claim for N
//! is that the clauses, with p put in, imply the function below N. It follows from its children's
//! claims if, on each edge into a child, the clauses imply what is left of them under that child's
//! assignment. That is a few short clauses per edge, where one proof for the root is out of reach.

use bitvec::vec::BitVec;

use super::prover::{Doubt, Entailer};
use crate::bdd::{Diagram, NodeId};
use crate::cnf::{Cnf, Lists, Lit, Var};

/// The most pairs of a clause and a level that it spans.
const MAX_CROSSINGS: usize = 1 << 27;

struct Induction {
    /// Variables are renamed to their levels. Those that the diagram does not test come last.
    cnf: Cnf,
    prover: Entailer,
    occurrences: Lists<u32>,
    /// For each level, the clauses with a variable above it and one that is not.
    crossing: Lists<u32>,
    /// The values of the top variables, and the propagator's mark before each.
    prefix: Vec<Lit>,
    marks: Vec<usize>,
    /// For each clause, how many literals of the prefix it has.
    hits: Vec<u32>,
    /// For each node met so far, which crossing clauses its assignment leaves open.
    open: Vec<Option<BitVec>>,
    steps_left: u64,
}

/// Whether the proof went through within the budget.
pub(super) fn implies(clauses: &Cnf, diagram: &Diagram, max_steps: u64) -> bool {
    let mut levels: rustc_hash::FxHashMap<Var, Var> = diagram
        .order()
        .iter()
        .copied()
        .zip(Var::first(diagram.order().len()))
        .collect();
    let mut cnf = Cnf::new(levels.len());
    for clause in clauses.clauses() {
        cnf.add_clause(clause.iter().map(|lit| {
            let fresh = Var::from_index(levels.len());
            levels
                .entry(lit.var())
                .or_insert(fresh)
                .lit(lit.is_positive())
        }));
    }
    let depth = diagram.order().len();
    let spanned = |clause: &[Lit]| {
        let levels = clause.iter().map(|lit| lit.var().index());
        levels.clone().min().unwrap_or(0) + 1..(levels.max().unwrap_or(0) + 1).min(depth)
    };
    if cnf
        .clauses()
        .map(|clause| spanned(clause).len())
        .sum::<usize>()
        > MAX_CROSSINGS
    {
        return false;
    }
    let indexed = cnf.clauses().zip(0u32..);
    let occurrences = indexed
        .clone()
        .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.code(), index)));
    let mut induction = Induction {
        occurrences: Lists::new(2 * cnf.var_count(), occurrences),
        crossing: Lists::new(
            depth,
            indexed.flat_map(|(clause, index)| spanned(clause).map(move |level| (level, index))),
        ),
        prover: Entailer::new(cnf.clone(), max_steps),
        prefix: Vec::new(),
        marks: Vec::new(),
        hits: vec![0; cnf.clause_count()],
        open: vec![None; diagram.id_count()],
        steps_left: max_steps.saturating_mul(4),
        cnf,
    };
    induction.walk(diagram).is_ok()
}

impl Induction {
    /// Depth first, so that a node's assignment is the path on which it is first met.
    fn walk(&mut self, diagram: &Diagram) -> Result<(), Doubt> {
        let exits = |id: NodeId| [true, false].map(|value| (id, value));
        let mut edges = match diagram.as_constant() {
            Some(true) => return Ok(()),
            Some(false) => return self.prover.prove_under(&[], &[]),
            None => exits(diagram.root()).to_vec(),
        };
        while let Some((from, value)) = edges.pop() {
            self.retreat(diagram.depth(from));
            let (lit, to) = (
                Var::from_index(diagram.depth(from)).lit(value),
                diagram.node(from).child(value),
            );
            if to == NodeId::FALSE {
                self.prover.prove_under(&self.prefix, &[!lit])?;
            } else if to != NodeId::TRUE {
                self.advance(lit)?;
                let level = diagram.depth(to);
                self.steps_left = self
                    .steps_left
                    .checked_sub(self.crossing[level].len() as u64)
                    .ok_or(Doubt::OutOfBudget)?;
                let is_new = self.open[to.index()].is_none();
                if is_new {
                    self.jump_to(level)?;
                    let is_open = |&clause: &u32| self.hits[clause as usize] == 0;
                    self.open[to.index()] =
                        Some(self.crossing[level].iter().map(is_open).collect());
                    self.retreat(diagram.depth(from) + 1);
                }
                // Even the node's own edge needs this, since it leaves the jumped variables free.
                self.prove_what_is_left(to, level)?;
                if is_new {
                    self.jump_to(level)?;
                    edges.extend(exits(to));
                }
            }
        }
        Ok(())
    }

    fn jump_to(&mut self, level: usize) -> Result<(), Doubt> {
        (self.prefix.len()..level)
            .try_for_each(|jumped| self.advance(Var::from_index(jumped).negative()))
    }

    /// Extends the prefix. A conflict means that the diagram has models that the clauses lack.
    fn advance(&mut self, lit: Lit) -> Result<(), Doubt> {
        self.marks.push(self.prover.propagator.trail().len());
        self.prefix.push(lit);
        self.occurrences[lit.code()]
            .iter()
            .for_each(|&clause| self.hits[clause as usize] += 1);
        self.prover
            .propagator
            .assume(lit)
            .then_some(())
            .ok_or(Doubt::OutOfBudget)
    }

    fn retreat(&mut self, len: usize) {
        if let Some(mark) = self.marks.drain(len..).next() {
            self.prover.propagator.backtrack(mark);
        }
        for lit in self.prefix.drain(len..) {
            self.occurrences[lit.code()]
                .iter()
                .for_each(|&clause| self.hits[clause as usize] -= 1);
        }
    }

    /// A clause that lies wholly above the node holds under its assignment, which had no conflict.
    fn prove_what_is_left(&mut self, node: NodeId, level: usize) -> Result<(), Doubt> {
        let mut rest = Vec::new();
        for at in self.open[node.index()]
            .iter()
            .flat_map(|open| open.iter_ones())
        {
            let index = self.crossing[level][at] as usize;
            let clause = self.cnf.clause(index);
            let is_jumped = |lit: &Lit| (self.prefix.len()..level).contains(&lit.var().index());
            // Otherwise the same is left of the clause on this path.
            if self.hits[index] > 0 || clause.iter().any(is_jumped) {
                rest.clear();
                rest.extend(clause.iter().filter(|lit| lit.var().index() >= level));
                self.prover.prove_under(&self.prefix, &rest)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bdd::Store;

    /// The diagrams are of other clauses, as they would be after a fault in the compiler.
    #[test]
    fn never_proves_a_false_implication_and_always_an_equivalence() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut refused = 0;
        for _ in 0..3000 {
            let mut clause = || {
                (0..rng.usize(1..4))
                    .map(|_| Var::from_index(rng.usize(..6)).lit(rng.bool()))
                    .collect()
            };
            let clauses: Vec<Vec<Lit>> = (0..7).map(|_| clause()).collect();
            let mut cnf = Cnf::new(6);
            clauses[..6]
                .iter()
                .for_each(|clause| cnf.add_clause(clause.clone()));
            let mut store = Store::with_order(Var::first(6));
            let mut bdd = store.constant(true);
            for clause in &clauses[rng.usize(..2)..rng.usize(6..8)] {
                let clause = store.clause(clause).unwrap();
                bdd = store.and(&bdd, &clause).unwrap();
            }
            let diagram = store.diagram(&bdd);
            let rows = (0..64).map(|row| (0..6).map(|bit| row >> bit & 1 == 1).collect::<Vec<_>>());
            let table: Vec<_> = rows
                .map(|row| (cnf.holds_under(&row), diagram.holds_under(&row)))
                .collect();
            let proved = implies(&cnf, &diagram, 1 << 20);
            assert!(
                !proved || !table.contains(&(true, false)),
                "{cnf:?} {diagram:?}"
            );
            assert!(
                proved || table.iter().any(|(a, b)| a != b),
                "{cnf:?} {diagram:?}"
            );
            refused += usize::from(!proved);
        }
        assert!(refused > 100);
    }
}
