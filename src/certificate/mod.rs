//! What a certificate says. None of it is trusted: it only tells the kernel what to verify.
//!
//! The variables of a certificate are the encoding's, then the gates that the kernel makes of the
//! input, the diagrams and the inequalities, then those that steps introduce.

mod complete;
mod dnnf;
mod lines;
mod monotone;
mod read;
mod sum;
mod write;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use complete::{CompleteProof, Lemma, Section};
pub(crate) use dnnf::{DnnfEdge, DnnfNode, DnnfProof};
pub(crate) use lines::Lines;
pub(crate) use monotone::{MonotoneProof, Piece, PieceProof};
pub(crate) use sum::{Counter, Grid, Number, NumberId, Sum, Term};

use crate::bdd::Diagram;
use crate::cnf::{Cnf, Gate, Lit, Var};
use crate::problem::linear::{Combination, Linear};

/// Version 2 adds inequalities, and all that refers to them. A certificate without any is version 1.
const HEADERS: [&str; 2] = ["longedge certificate 1", "longedge certificate 2"];

/// The proof that an encoding keeps its guarantees, made by [`certify`](crate::check::certify).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    pub(crate) diagrams: Vec<Decisions>,
    /// Every linear constraint that the rest of it names, as the very same allocation.
    pub(crate) inequalities: Vec<Arc<Linear>>,
    pub(crate) blocks: Vec<Block>,
    /// Literals of added variables, each a gate over input variables, constants and earlier ones.
    pub(crate) gates: Vec<(Lit, Gate)>,
    pub(crate) equivalences: Vec<Equivalence>,
    /// From the input to the encoding.
    pub(crate) forward: Option<Vec<Step>>,
    /// From the encoding to the input.
    pub(crate) backward: Option<Vec<Step>>,
    /// Clauses that refute a second extension, for added variables of no block and no gate.
    pub(crate) unique: Option<Cnf>,
}

impl Certificate {
    /// Whether it sets out to prove both directions of "same models".
    pub fn is_complete(&self) -> bool {
        self.forward.is_some() && self.backward.is_some()
    }
}

/// The constant true, where a certificate has it in place of a literal.
pub(crate) fn truth() -> Lit {
    Var::from_index(Var::MAX_COUNT - 1).positive()
}

/// An ordered decision diagram.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decisions {
    pub(crate) order: Vec<Var>,
    /// Level, low child and high child. The sinks are 0 and 1, so these count from 2.
    /// Children come first, and the root last.
    pub(crate) nodes: Vec<[usize; 3]>,
}

impl From<&Diagram> for Decisions {
    fn from(diagram: &Diagram) -> Self {
        let nodes = diagram.inner();
        Self {
            order: diagram.order().to_vec(),
            nodes: nodes
                .map(|(id, node)| [diagram.depth(id), node.low.index(), node.high.index()])
                .collect(),
        }
    }
}

/// Clauses of the encoding that belong together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) clauses: Vec<Range<usize>>,
    pub(crate) reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// They are the rules of a diagram.
    Paths(Paths),
    /// They pass the test for propagation completeness, by this proof.
    Complete(CompleteProof),
    /// They are clauses and then the rules of their decision-DNNF.
    Dnnf(DnnfProof),
    /// They are clauses and then rules, of subformulas that share only monotone literals.
    Monotone(MonotoneProof),
    /// They encode a linear constraint. Only some such blocks are domain consistent.
    Sum(Sum),
}

/// What stands for "the path that the inputs choose passes here".
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Paths {
    pub(crate) diagram: usize,
    /// For each node, the sinks too: its term, and those of its low and high edge.
    pub(crate) terms: Vec<[Lit; 3]>,
    /// Variables for sets of long edges, each with its members: such edges, or earlier groups.
    pub(crate) groups: Vec<(Lit, Vec<Lit>)>,
    /// For each level, the long edges and groups that jump it.
    pub(crate) jumps: Vec<Vec<Lit>>,
    /// Variables that take the place of some of a level's nodes, jumps and earlier sums.
    pub(crate) sums: Vec<(usize, Lit, Vec<Lit>)>,
}

/// Where `assumed` holds, the left side with its `hidden` variables quantified is the right side.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Equivalence {
    /// The order in which both sides have small BDDs.
    pub(crate) order: Vec<Var>,
    pub(crate) assumed: Vec<Lit>,
    /// In the order of their elimination, each set at once.
    pub(crate) hidden: Vec<Vec<Var>>,
    pub(crate) sides: [Vec<Conjunct>; 2],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Conjunct {
    Clause(Vec<Lit>),
    /// One of the input's constraints that are not clauses.
    Constraint(usize),
    Diagram(usize),
    Inequality(Arc<Linear>),
}

/// A way to learn more clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A clause that unit propagation proves.
    Implied(Vec<Lit>),
    /// The clauses of this gate, and of those that it reads.
    Unfold(Var),
    /// The right side of an equivalence, from its left.
    Apply(usize),
    /// The left side of an equivalence, from its right.
    Revert(usize),
    /// The first clauses of a variable, whose resolvents unit propagation proves.
    Introduce(Var, Cnf),
    /// Clauses that hold once their variables have the values of some case. A case is a condition
    /// followed by those values, and unit propagation proves that one of the conditions holds.
    Choose { clauses: Cnf, cases: Cnf },
    /// The empty clause, from premises that unit propagation proves, by clauses with hints.
    Refute(Cnf, Vec<Hinted>),
    /// The clauses that a sum of facts implies, each unless one of the facts is false.
    Combine(Combination),
    /// The upper bound of a sum, since unit propagation refutes each pair of its literals.
    Clique(Arc<Linear>),
}

/// A clause of a refutation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hinted {
    pub(crate) clause: Vec<Lit>,
    /// Indices of premises and earlier clauses, which become unit in turn once it is false. A
    /// clause without hints defines the variable of its first literal.
    pub(crate) hints: Vec<usize>,
}
