//! Linear constraints as clauses on which a solver is quick.
//!
//! The sums of a block are encoded together. [`load`] makes one-sided rows of them, [`tighten`] finds
//! their groups and what their linear relaxation knows, [`terms`] restates each over its groups, and
//! [`choose`] races the forms, most of which [`tree`] writes.
//!
//! Invariant: the block's clauses and [`Sums`] have the models of those clauses and the constraints
//! that were taken. Every step on the way has an argument for the kernel.

mod choose;
mod clauses;
mod direct;
mod groups;
mod load;
mod relax;
mod row;
mod shapes;
mod simplex;
mod system;
mod terms;
#[cfg(test)]
mod tests;
mod tighten;
mod tree;
mod tuning;
mod write;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::budget::Budget;
use crate::certificate::Sum;
use crate::cnf::{Cnf, Lit};
use crate::error::Limit;
use crate::problem::linear::Linear;
use crate::problem::{Inference, Subproblem};
use groups::Groups;
use system::System;
use tighten::Advice;

/// What is asked of the encoding of a block's sums.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// The added variables of each sum are numbered from here.
    pub(crate) var_count: usize,
    /// Whether each added variable must be a function of the inputs, which keeps the count.
    pub(crate) two_sided: bool,
    /// Whether only a domain consistent form will do. It may then be far larger than adders.
    pub(crate) only_consistent: bool,
    /// The most literals that any form may have.
    pub(crate) max_literals: usize,
    /// Whether to keep the inferences that a certificate needs.
    pub(crate) traced: bool,
}

/// How a sum is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    Clauses,
    Product,
    Counter,
    Totalizer,
    Diagram,
    Watchdog,
}

impl Shape {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Clauses => "clauses",
            Self::Product => "product",
            Self::Counter => "counter",
            Self::Totalizer => "totalizer",
            Self::Diagram => "diagram",
            Self::Watchdog => "watchdog",
        }
    }
}

/// The clauses of one sum.
#[derive(Clone)]
pub(crate) struct EncodedSum {
    pub(crate) shape: Shape,
    pub(crate) cnf: Cnf,
    /// Whether they are domain consistent by themselves.
    pub(crate) is_consistent: bool,
    pub(crate) proof: Sum,
}

/// What the sums of a block have become.
#[derive(Default)]
pub(crate) struct Sums {
    pub(crate) is_refuted: bool,
    /// Literals that hold in every model, and that no sum has any more.
    pub(crate) units: Vec<Lit>,
    /// What has come down to a clause.
    pub(crate) clauses: Cnf,
    pub(crate) sums: Vec<EncodedSum>,
    /// What no form had room for, and is to be written as gates.
    pub(crate) adders: Vec<Arc<Linear>>,
    /// The block's restrictions that are no sums, by index.
    pub(crate) others: Vec<usize>,
    /// For each other one that is written at all, whether that is domain consistent by itself.
    pub(crate) consistent: BTreeMap<usize, bool>,
    pub(crate) inferences: Vec<Inference>,
}

/// Encodes the sums among a block's constraints. The budget is for groups and relaxations, which
/// are left out once it is spent.
pub(crate) fn encode(block: &Subproblem, style: Style, mut budget: Budget) -> Result<Sums, Limit> {
    let (mut system, mut sums) = (System::default(), Sums::default());
    system.log.is_kept = style.traced;
    let stated_groups = load::constraints(block, &mut system, &mut sums);
    if sums.others.len() == block.restrictions.len() {
        return Ok(sums);
    }
    let known = system.fixed.len();
    let advice = match block.factor_count() {
        1 => {
            tighten::settle(&mut system, &mut budget.with_steps(u64::MAX));
            Advice::default()
        }
        _ => {
            load::context(block, stated_groups, &mut system, &mut budget);
            tighten::advise(&mut system, &mut budget)
        }
    };
    sums.is_refuted |= system.is_refuted;
    if !sums.is_refuted {
        let groups = Groups::of(&mut system);
        write::write(
            &mut system,
            &groups,
            advice,
            style,
            &budget.with_steps(u64::MAX),
            &mut sums,
        )?;
        sums.units = system.fixed.split_off(known);
        sums.consistent
            .extend(system.dominated.iter().map(|&origin| (origin, false)));
    }
    budget.with_steps(u64::MAX).check()?;
    system.log.backward.reverse();
    let ways = [system.log.forward, system.log.backward];
    sums.inferences
        .extend(style.traced.then_some(Inference::Argued(ways)));
    Ok(sums)
}
