//! The blocks that are still to be planned. Those of one shape are planned once.
//!
//! Invariant: a twin has the block's clauses over other variables, in the same order. So whatever
//! is found for the block holds for the twin, once it is renamed.

use std::mem::take;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::race::History;
use super::{Plan, Unproved};
use crate::cnf::{Cnf, Numbering, Var};
use crate::problem::{Restriction, Subproblem};

pub(super) struct Open {
    pub(super) block: Subproblem,
    /// Whether the solver could not find its backbone, which leaves only a BDD any chance.
    pub(super) is_hard: bool,
    pub(super) history: Box<History>,
    /// The variables of each twin.
    pub(super) twins: Vec<Numbering>,
}

impl Open {
    pub(super) fn new(block: Subproblem, is_hard: bool) -> Self {
        Self {
            block,
            is_hard,
            history: Box::default(),
            twins: Vec::new(),
        }
    }

    /// The block and its twins.
    pub(super) fn into_blocks(self) -> Vec<Subproblem> {
        let twin = |vars| Subproblem {
            vars,
            ..self.block.clone()
        };
        let mut blocks = self.twins.into_iter().map(twin).collect_vec();
        blocks.insert(0, self.block);
        blocks
    }

    pub(super) fn into_unproved(self) -> impl Iterator<Item = Unproved> {
        let limit = self.history.limit();
        let unwritten = move |source| Unproved::unwritten(source, limit);
        self.into_blocks().into_iter().map(unwritten)
    }

    pub(super) fn take_twins(&mut self) -> Twins {
        Twins {
            original: match self.twins.is_empty() {
                true => Numbering::default(),
                false => self.block.vars.clone(),
            },
            twins: take(&mut self.twins),
        }
    }
}

pub(super) struct Twins {
    original: Numbering,
    twins: Vec<Numbering>,
}

impl Twins {
    /// Repeats for each twin what was planned for the original, and what was left open of it.
    pub(super) fn repeat(&self, plan: &mut Plan, open: &mut [Open]) {
        let mut repeated = Plan::default();
        for twin in &self.twins {
            let rename = |var: Var| {
                let inner = self.original.inner_var(var).expect("it is the block's");
                twin[inner.index()]
            };
            repeated.append(plan.renamed(&rename));
            for open in &mut *open {
                open.twins.push(open.block.vars.renamed(rename));
            }
        }
        plan.append(repeated);
    }
}

/// Makes each block of clauses a twin of the first that has its shape.
pub(super) fn pair_twins(open: Vec<Open>) -> Vec<Open> {
    let mut first_with: FxHashMap<(&Cnf, bool), usize> = FxHashMap::default();
    let firsts = (0..open.len()).map(|at| {
        let Open { block, is_hard, .. } = &open[at];
        match block.restrictions.is_empty() && open.len() > 1 {
            true => *first_with.entry((&block.cnf, *is_hard)).or_insert(at),
            false => at,
        }
    });
    let firsts = firsts.collect_vec();
    let (mut paired, mut places) = (Vec::<Open>::new(), Vec::new());
    for (at, (open, first)) in open.into_iter().zip(firsts).enumerate() {
        places.push(paired.len());
        if first == at {
            paired.push(open);
        } else {
            let twins = &mut paired[places[first]].twins;
            twins.push(open.block.vars);
            twins.extend(open.twins);
        }
    }
    paired
}

/// The conjunction of the blocks and of some more clauses.
pub(super) fn conjoin(open: Vec<Open>, mut clauses: Cnf) -> Subproblem {
    let mut blocks = open.into_iter().flat_map(Open::into_blocks).collect_vec();
    if blocks.len() == 1 && clauses.clause_count() == 0 {
        return blocks.swap_remove(0);
    }
    let mut restrictions: Vec<Restriction> = Vec::new();
    for block in blocks {
        clauses.append(&block.vars.outer_cnf(block.cnf, 0));
        for mut restriction in block.restrictions {
            for var in &mut restriction.support {
                *var = block.vars[var.index()];
            }
            restrictions.push(restriction);
        }
    }
    Subproblem::gather(clauses.clauses(), restrictions)
}
