//! What is to be written for a problem.
//!
//! Invariant: the problem is the conjunction of everything in a plan. All but `unproved` form a
//! forest, in which neighbours share one variable and each member is domain consistent. So they are
//! domain consistent together: a value extends to its block, and from there block by block.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::bdd::Diagram;
use crate::certificate::MonotoneProof;
use crate::cnf::{Cnf, Lit, Var};
use crate::dnnf::Rules;
use crate::error::Limit;
use crate::implied::Complete;
use crate::problem::{Constraint, Inference, Subproblem};

#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) is_refuted: bool,
    pub(crate) units: Vec<Lit>,
    /// Variables that equal a literal.
    pub(crate) copies: Vec<(Var, Lit)>,
    /// Clauses that are blocks by themselves.
    pub(crate) clauses: Cnf,
    pub(crate) blocks: Vec<Block>,
    pub(crate) unproved: Vec<Unproved>,
    /// The order of all variables, where one was prescribed or found.
    pub(crate) order: Option<Vec<Var>>,
    /// How it follows from the problem, if that is wanted.
    pub(crate) inferences: Vec<Inference>,
}

pub(crate) struct Block {
    pub(crate) source: Subproblem,
    pub(crate) form: Form,
    /// The literals that it takes.
    pub(crate) size: usize,
}

pub(crate) enum Form {
    Diagram(Diagram),
    /// Blocks that the source fell into.
    Clauses(Vec<Complete>),
    /// Over the source's inner variables and added ones.
    Dnnf(Rules),
    /// Likewise, for the parts of a [cut at monotone literals](super::monotone).
    Monotone(Rules<MonotoneProof>),
}

/// A block for which nothing domain consistent fits the budget.
pub(crate) struct Unproved {
    pub(crate) source: Subproblem,
    pub(crate) limit: Limit,
    /// Its clauses, and some that they imply.
    pub(crate) clauses: Cnf,
    /// Its other constraints: each as a diagram, or else to be written as gates.
    pub(crate) diagrams: Vec<Diagram>,
    pub(crate) gates: Vec<Arc<dyn Constraint>>,
}

impl Plan {
    pub(super) fn refuted() -> Self {
        Self {
            is_refuted: true,
            ..Self::default()
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        self.is_refuted |= other.is_refuted;
        self.units.extend(other.units);
        self.copies.extend(other.copies);
        self.clauses.append(&other.clauses);
        self.blocks.extend(other.blocks);
        self.unproved.extend(other.unproved);
        self.inferences.extend(other.inferences);
    }

    /// What stopped the first block that is not proved, if that matters.
    pub(crate) fn limit(&self) -> Option<Limit> {
        self.unproved
            .first()
            .filter(|_| !self.is_refuted)
            .map(|block| block.limit)
    }

    /// Whether it has several members, which may each have a model but none together.
    pub(crate) fn may_clash(&self) -> bool {
        self.blocks.len() + self.clauses.clause_count() + self.units.len() + self.copies.len() > 1
    }

    /// The literals that it takes, if all of it is proved.
    pub(super) fn size(&self) -> Option<usize> {
        let blocks: usize = self.blocks.iter().map(|block| block.size).sum();
        let rest = self.units.len() + 4 * self.copies.len() + self.clauses.literal_count();
        self.unproved.is_empty().then_some(blocks + rest)
    }

    /// Fixes the copies of variables that were fixed later, and sorts the units.
    pub(super) fn settle_copies(&mut self) {
        let value = |lit: &Lit| (lit.var(), lit.is_positive());
        let mut values: FxHashMap<Var, bool> = self.units.iter().map(value).collect();
        // An original is only ever replaced after its copies were.
        self.copies.reverse();
        self.copies.retain(|&(copy, original)| {
            let unit = values
                .get(&original.var())
                .map(|&value| copy.lit(value == original.is_positive()));
            values.extend(unit.iter().map(value));
            self.units.extend(unit);
            unit.is_none()
        });
        self.copies.reverse();
        self.units.sort_unstable();
        self.units.dedup();
    }
}
