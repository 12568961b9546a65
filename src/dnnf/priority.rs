//! Which variables to decide first: those near the centre of a tree decomposition, since the
//! clauses fall apart once they have values (Korhonen and Järvisalo, "Integrating Tree
//! Decompositions into Decision Heuristics of Propositional Model Counters", 2021).

use super::tuning::*;
use crate::budget::Budget;
use crate::cnf::Cnf;
use crate::order;

/// The places of the variables in a narrow elimination order.
pub(crate) struct Decomposition {
    places: Vec<u64>,
    pub(crate) width: usize,
    is_affordable: bool,
}

impl Decomposition {
    pub(crate) fn of(cnf: &Cnf, budget: &Budget) -> Self {
        let schedule = order::narrowest(cnf, budget);
        let mut places = vec![0; cnf.var_count()];
        for (place, (var, _)) in (0..).zip(&schedule) {
            places
                .get_mut(var.index())
                .into_iter()
                .for_each(|own| *own = place);
        }
        Self {
            places,
            width: schedule.iter().map(|&(_, width)| width).fold(1, usize::max),
            is_affordable: order::cost(&schedule) < AFFORDABLE,
        }
    }

    /// For a count that has `budget`, of which this takes a fraction.
    pub(crate) fn for_counting(cnf: &Cnf, budget: &Budget) -> Self {
        Self::of(cnf, &budget.lend(budget.left() / ORDERING_SHARE))
    }

    /// What it is worth against the activities: the more, the narrower it is.
    pub(crate) fn worth(&self) -> u64 {
        let doublings = (self.places.len() / self.width).min(16);
        (if self.is_affordable { 256 } else { 4 }) << doublings
    }

    /// A priority for each variable, on the scale of the activities.
    pub(crate) fn priorities(&self, worth: u64) -> impl Iterator<Item = u64> {
        self.places
            .iter()
            .map(move |place| worth * place / self.width as u64)
    }
}
