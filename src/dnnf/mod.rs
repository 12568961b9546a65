//! Decision-DNNFs (Huang and Darwiche, 2007): decision diagrams in which an edge can lead to several
//! nodes that share no variable. They branch like a tree decomposition where a BDD must follow a
//! path, which makes them far smaller on clauses that are wide but fall apart.
//!
//! Invariant: a node stands for one connected set of shortened clauses. Each of its variables is,
//! on each live edge, either set by propagation, or free, or in exactly one child.

mod components;
mod cubes;
mod evaluate;
mod priority;
mod rules;
mod search;
pub(crate) mod tuning;

pub(crate) use components::{Component, Splitter};
pub(crate) use priority::Decomposition;
pub(crate) use rules::Rules;
pub(crate) use search::{compile, compile_for_counting};

use crate::cnf::{Lit, Var};
use cubes::{Cube, Cubes};

/// A node's place in the array. Children come before parents.
#[derive(Clone, Copy, PartialEq)]
struct NodeId(u32);

impl NodeId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

struct Node {
    var: Var,
    /// For false, and for true.
    edges: [Edge; 2],
}

impl Node {
    fn is_live(&self) -> bool {
        self.edges.iter().any(|edge| matches!(edge, Edge::Live(_)))
    }
}

enum Edge {
    /// Propagation ends in a conflict.
    Conflict,
    /// It leaves this node, which has no live edge.
    Dead(NodeId),
    Live(Live),
}

struct Live {
    /// The literals that it sets, and the variables that it frees.
    cube: Option<Cube>,
    /// Those of the literals from which binary clauses give the others.
    generators: Box<[Lit]>,
    children: Box<[NodeId]>,
}

pub(crate) struct Dnnf {
    nodes: Vec<Node>,
    cubes: Cubes,
    root: Edge,
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::budget::Budget;
    use crate::cnf::{Cnf, Numbering, Propagator};

    #[test]
    fn the_rules_leave_open_just_the_literals_of_the_remaining_models() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let random = Cnf::random(6, 2 + round % 9, &mut rng);
            let (_, cnf) = Numbering::compact(random.clauses(), std::iter::empty());
            let (vars, mut budget) = (cnf.var_count(), Budget::default());
            let rows = (0..vars).map(|_| [false, true]).multi_cartesian_product();
            let models = Vec::from_iter(rows.filter(|row| cnf.holds_under(row)));
            let decomposition = Decomposition::of(&cnf, &budget);
            let dnnf = compile(&cnf, &decomposition, round % 2, usize::MAX, &mut budget);
            let rules = dnnf.unwrap().rules(&cnf);
            assert_eq!(rules.is_none(), models.is_empty());
            let Some(Rules { cnf: rules, .. }) = rules else {
                continue;
            };
            let mut state = Propagator::new(&rules);
            let mark = state.trail().len();
            let choices =
                Var::first(vars).map(|var| [None, Some(var.negative()), Some(var.positive())]);
            for lits in choices.multi_cartesian_product() {
                let fits =
                    |model: &&Vec<bool>| lits.iter().flatten().all(|lit| lit.holds_under(model));
                let left = Vec::from_iter(models.iter().filter(fits));
                assert_eq!(
                    lits.iter().flatten().all(|&lit| state.assume(lit)),
                    !left.is_empty()
                );
                for var in Var::first(vars).filter(|_| !left.is_empty()) {
                    let implied = left
                        .iter()
                        .map(|model| model[var.index()])
                        .all_equal_value();
                    assert_eq!(state.value(var.positive()), implied.ok());
                }
                assert!(left.len() != 1 || state.trail().len() == rules.var_count());
                state.backtrack(mark);
            }
        }
    }
}
