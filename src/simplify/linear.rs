//! Linear constraints over Boolean variables: their sums and their BDDs.

use itertools::{EitherOrBoth, Itertools};

use crate::bdd::{Level, NodeId, Store};
use crate::cnf::Var;
use crate::cnf::recover::AtMost;
use crate::error::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Relation {
    AtLeast,
    EqualModTwo,
}

/// The sum of the terms, related to a constant.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    /// Ascending by variable, with no coefficient zero.
    pub(super) terms: Vec<(Var, i64)>,
    relation: Relation,
    constant: i64,
}

impl Linear {
    pub(super) fn parity(vars: &[Var], odd: bool) -> Self {
        let terms = vars.iter().map(|&var| (var, 1)).collect();
        Self { terms, relation: Relation::EqualModTwo, constant: i64::from(odd) }
    }

    /// `factor` times a cardinality constraint.
    pub(super) fn at_most(group: &AtMost, factor: i64) -> Self {
        let terms = group.lits.iter().map(|lit| (lit.var(), if lit.is_positive() { -factor } else { factor }));
        let negative = group.lits.iter().filter(|lit| !lit.is_positive()).count();
        Self {
            terms: terms.collect(),
            relation: Relation::AtLeast,
            constant: factor * (negative as i64 - group.bound as i64),
        }
    }

    /// The inequality that holds for a lone term, whatever its variable's value.
    pub(super) fn trivial(var: Var, coefficient: i64) -> Self {
        Self { terms: vec![(var, coefficient)], relation: Relation::AtLeast, constant: coefficient.min(0) }
    }

    pub(super) fn constant(&self) -> i64 {
        self.constant
    }

    /// For an inequality, the weight of the literals that must hold, and of those that may fail.
    fn need_and_slack(&self) -> (i64, i64) {
        let (least, most) =
            self.terms.iter().fold((0, 0), |(least, most), &(_, by)| (least + by.min(0), most + by.max(0)));
        (self.constant - least, most - self.constant)
    }

    /// Whether it is more like "at most one" than like "at least one".
    pub(super) fn is_limit(&self) -> bool {
        let (need, slack) = self.need_and_slack();
        need > slack + 1
    }

    /// Roughly how many pairs of nodes the proof of a sum visits.
    pub(super) fn cost_of_adding(&self, other: &Self) -> f64 {
        let width = |linear: &Self| match (linear.relation, linear.need_and_slack()) {
            (Relation::EqualModTwo, _) => 2.0,
            (Relation::AtLeast, (need, slack)) => (need.min(slack + 1).max(0) + 1) as f64,
        };
        (self.terms.len() + other.terms.len()) as f64 * width(self) * width(other)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        debug_assert_eq!(self.relation, other.relation);
        let reduce = |value: i64| if self.relation == Relation::EqualModTwo { value % 2 } else { value };
        let terms = self.terms.iter().merge_join_by(&other.terms, |a, b| a.0.cmp(&b.0)).map(|pair| match pair {
            EitherOrBoth::Both(a, b) => (a.0, reduce(a.1 + b.1)),
            EitherOrBoth::Left(&term) | EitherOrBoth::Right(&term) => term,
        });
        Self {
            terms: terms.filter(|&(_, coefficient)| coefficient != 0).collect(),
            relation: self.relation,
            constant: reduce(self.constant + other.constant),
        }
    }

    pub(super) fn build(&self, store: &mut Store) -> Result<NodeId, Limit> {
        let mut bottom_up: Vec<(Level, i64)> = self.terms.iter().map(|&(var, by)| (store.level_of(var), by)).collect();
        bottom_up.sort_unstable_by(|a, b| b.cmp(a));
        if self.relation == Relation::AtLeast {
            return threshold(store, &bottom_up, self.constant);
        }
        let (mut even, mut odd) = (NodeId::TRUE, NodeId::FALSE);
        for (level, _) in bottom_up {
            (even, odd) = (store.branch(level, even, odd)?, store.branch(level, odd, even)?);
        }
        Ok(if self.constant == 1 { odd } else { even })
    }
}

/// Builds, level by level, a node for each amount that the levels from there down may have to supply.
fn threshold(store: &mut Store, bottom_up: &[(Level, i64)], constant: i64) -> Result<NodeId, Limit> {
    // A negative coefficient is a positive one on the negated variable.
    let need = constant - bottom_up.iter().map(|&(_, by)| by.min(0)).sum::<i64>();
    let total: i64 = bottom_up.iter().map(|&(_, by)| by.abs()).sum();
    let lookup = |(least, nodes): &(i64, Vec<NodeId>), amount: i64| match amount {
        ..=0 => NodeId::TRUE,
        _ => nodes.get((amount - least) as usize).copied().unwrap_or(NodeId::FALSE),
    };
    let (mut below, mut supply) = ((1, Vec::new()), 0);
    for &(level, coefficient) in bottom_up {
        supply += coefficient.abs();
        let least = (need - (total - supply)).max(1);
        let nodes = (least..=need.min(supply)).map(|amount| {
            store.step()?;
            let (without, with) = (lookup(&below, amount), lookup(&below, amount - coefficient.abs()));
            if coefficient > 0 { store.branch(level, without, with) } else { store.branch(level, with, without) }
        });
        below = (least, nodes.collect::<Result<_, _>>()?);
    }
    Ok(lookup(&below, need))
}
