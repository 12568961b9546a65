//! Where a term has no value: past the last branch of a `case`, outside an array, on a division by zero.
//!
//! As in NuSMV, a gap does not spread through a branch that is not taken, nor through `&` and `|`
//! where another operand decides the result (Kleene's strong logic).

use itertools::Itertools;

use super::Value;
use crate::bdd::{Bdd, Store};
use crate::error::Limit;

#[derive(Clone)]
pub(super) struct Gap {
    /// Not false.
    pub(super) place: Bdd,
    /// The number of a fault that causes some of it. If `place` is a single valuation, that is its cause.
    pub(super) fault: usize,
}

impl Gap {
    fn moved_to(&self, place: Bdd) -> Option<Self> {
        let fault = self.fault;
        (!place.is_false()).then_some(Self { place, fault })
    }
}

fn union(store: &mut Store, gaps: impl Iterator<Item = Gap>) -> Result<Option<Gap>, Limit> {
    let mut all: Option<Gap> = None;
    for gap in gaps {
        all = match all {
            Some(all) => all.moved_to(store.or(&all.place, &gap.place)?),
            None => Some(gap),
        };
    }
    Ok(all)
}

/// The gap of an operator that needs all its operands.
pub(super) fn of_strict(store: &mut Store, operands: &[Value]) -> Result<Option<Gap>, Limit> {
    union(store, operands.iter().filter_map(|value| value.gap.clone()))
}

/// The gap of a conjunction or a disjunction, which any operand with the value `decisive` settles.
pub(super) fn of_junction(
    store: &mut Store,
    operands: &[Value],
    decisive: bool,
) -> Result<Option<Gap>, Limit> {
    let mut open = of_strict(store, operands)?;
    for operand in operands {
        let Some(gap) = open else { break };
        let mut undecided = operand.is(store, !decisive)?;
        if let Some(own) = &operand.gap {
            undecided = store.or(&undecided, &own.place)?;
        }
        open = gap.moved_to(store.and(&gap.place, &undecided)?);
    }
    Ok(open)
}

pub(super) fn of_choice(store: &mut Store, operands: &[Value]) -> Result<Option<Gap>, Limit> {
    let (test, then, otherwise) = operands.iter().collect_tuple().expect("a choice has three");
    let mut gaps = Vec::from_iter(test.gap.clone());
    if let Some(gap) = &then.gap {
        gaps.extend(gap.moved_to(store.and(&gap.place, test.truth())?));
    }
    if let Some(gap) = &otherwise.gap {
        gaps.extend(gap.moved_to(store.without(&gap.place, test.truth())?));
    }
    union(store, gaps.into_iter())
}
