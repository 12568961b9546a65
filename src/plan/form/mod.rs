//! The forms of a block, as peers behind one interface.
//!
//! A new form takes a file here, a row in [`schedule`](super::schedule), a [`Body`](super::Body)
//! that `encode` writes, and a rule of the kernel.

mod bdd;
mod circuit;
mod clauses;
mod constraints;
mod dnnf;
mod expansion;
mod fallback;
mod lean;
mod monotone;
mod sum;

pub(super) use bdd::Bdd;
pub(super) use circuit::Circuit;
pub(super) use clauses::Clauses;
pub(super) use dnnf::Dnnf;
pub(super) use expansion::Expansion;
pub(super) use fallback::Fallback;
pub(super) use lean::{Lean, Refutation};
pub(super) use monotone::Monotone;
pub(super) use sum::Sum;

use super::Plan;
use super::race::Race;
use crate::compile::Effort;
use crate::error::Limit;

pub(super) trait Form: Sync {
    /// Tells its tries from those of the other forms.
    fn name(&self) -> &'static str;

    /// Whether it can take a block of this kind at all.
    fn suits(&self, race: &Race) -> bool;

    /// A plan with exactly the models of the race's block, and the inferences that lead to it.
    /// It may give up with [`Limit::Size`] once it cannot be smaller than [`Race::size_to_beat`].
    fn attempt(&self, race: &mut Race, effort: Effort) -> Result<Plan, Limit>;

    /// By default a try starts afresh, so only clearly more steps can change its end.
    fn is_worth_repeating(&self, earlier: Try, next: Try) -> bool {
        earlier.limit == Some(Limit::Steps) && next.steps / 2 >= earlier.steps
    }
}

/// What a try at a form was given.
#[derive(Clone, Copy)]
pub(super) struct Try {
    pub(super) steps: u64,
    pub(super) is_quick: bool,
    /// What stopped it, if it failed.
    pub(super) limit: Option<Limit>,
}
