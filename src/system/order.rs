//! The order of the state variables.

use itertools::Itertools;

use super::build::System;
use super::model::Model;
use crate::compile::Order;
use crate::error::Limit;

pub(super) const FIRST_REORDERING: usize = 1 << 17;

/// The bits, root first.
pub(super) fn starting_order(model: &Model, order: Option<&Order>) -> Vec<usize> {
    let declared = 0..model.variables().len();
    match order {
        Some(Order::Given(first)) => first
            .iter()
            .map(|var| var.index())
            .filter(|bit| declared.contains(bit))
            .chain(declared.clone())
            .unique()
            .collect(),
        _ => declared.collect(),
    }
}

impl System {
    pub(super) fn reorder_if_grown(&mut self) -> Result<(), Limit> {
        Ok(())
    }
}
