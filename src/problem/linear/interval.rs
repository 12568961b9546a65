//! The BDD of a linear constraint, by the interval method of Abío, Nieuwenhuis, Oliveras,
//! Rodríguez-Carbonell and Mayer-Eichberger, "A New Look at BDDs for Pseudo-Boolean
//! Constraints" (JAIR, 2012).
//!
//! What is left of the constraint after some terms is `need <= rest <= need + width`, where only
//! `need` varies. Each result is stored with an interval of needs that give the same function,
//! so the work follows the size of the BDD and not the size of the coefficients. The paper has
//! one bound; keeping `width` fixed extends it to two.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::Linear;
use crate::bdd::{Bdd, Level, NodeId, Store};
use crate::error::Limit;

/// Leaves room in an `i64` for every sum and difference below.
const SMALL_BITS: u64 = 59;

pub(super) fn build(linear: &Linear, store: &mut Store) -> Result<Bdd, Limit> {
    let total = linear.total();
    if total.bits() <= SMALL_BITS {
        build_with(linear, store, 1, |number| {
            number.to_i64().expect("no number exceeds the total")
        })
    } else {
        build_with(linear, store, 2 + total.bits() as usize / 128, |number| {
            BigInt::from(number.clone())
        })
    }
}

fn build_with<N: Signed + Ord + Clone>(
    linear: &Linear,
    store: &mut Store,
    cost: usize,
    convert: impl Fn(&BigUint) -> N,
) -> Result<Bdd, Limit> {
    let placed = linear.terms.iter().map(|(coefficient, lit)| Term {
        level: store.level_of(lit.var()),
        coefficient: convert(coefficient),
        positive: lit.is_positive(),
    });
    let terms: Vec<Term<N>> = placed.sorted_by_key(|term| term.level).collect();
    let mut most = vec![N::zero(); terms.len() + 1];
    for (depth, term) in terms.iter().enumerate().rev() {
        most[depth] = most[depth + 1].clone() + term.coefficient.clone();
    }
    let width = convert(&(&linear.upper - &linear.lower));
    let sum = Sum {
        terms,
        most,
        width,
        cost,
    };
    store.run(&[], |store| sum.build(store, convert(&linear.lower)))
}

struct Term<N> {
    level: Level,
    coefficient: N,
    positive: bool,
}

/// The needs from `from` to `to`, both included, which all give `node`.
#[derive(Clone)]
struct Interval<N> {
    from: N,
    to: N,
    node: NodeId,
}

struct Sum<N> {
    /// In the store's order.
    terms: Vec<Term<N>>,
    /// The most that the terms from each depth on can add.
    most: Vec<N>,
    width: N,
    /// What one interval counts against the budgets: more, the longer its numbers are.
    cost: usize,
}

impl<N: Signed + Ord + Clone> Sum<N> {
    fn build(&self, store: &mut Store, need: N) -> Result<NodeId, Limit> {
        // Per depth, the intervals by their start.
        let mut known = vec![BTreeMap::new(); self.terms.len()];
        // An equation can have far more intervals than nodes, so they need a limit of their own.
        let mut room = 2 * store.max_nodes() / self.cost + 2 * self.terms.len();
        // The open subproblems. Each one's depth is its place here.
        let mut path = Vec::new();
        let mut next = need;
        loop {
            let mut found = loop {
                match self.look_up(&known, path.len(), &next) {
                    Some(interval) => break interval,
                    None => path.push((next.clone(), None)),
                }
            };
            loop {
                let Some((need, without)) = path.pop() else {
                    return Ok(found.node);
                };
                let term = &self.terms[path.len()];
                let Some(without) = without else {
                    next = need.clone() - term.coefficient.clone();
                    path.push((need, Some(found)));
                    break;
                };
                store.spend(self.cost as u64)?;
                room = room.checked_sub(1).ok_or(Limit::Nodes(store.max_nodes()))?;
                found = term.join(store, without, found)?;
                known[path.len()].insert(found.from.clone(), (found.to.clone(), found.node));
            }
        }
    }

    fn look_up(
        &self,
        known: &[BTreeMap<N, (N, NodeId)>],
        depth: usize,
        need: &N,
    ) -> Option<Interval<N>> {
        let (most, width) = (self.most[depth].clone(), self.width.clone());
        // No need lies further from zero than the total, which thus stands for infinity.
        let total = || self.most[0].clone();
        if *need > most {
            Some(Interval {
                from: most + N::one(),
                to: total(),
                node: NodeId::FALSE,
            })
        } else if *need < -width.clone() {
            Some(Interval {
                from: -total(),
                to: -width - N::one(),
                node: NodeId::FALSE,
            })
        } else if !need.is_positive() && need.clone() + width.clone() >= most {
            Some(Interval {
                from: most - width,
                to: N::zero(),
                node: NodeId::TRUE,
            })
        } else {
            let (from, (to, node)) = known[depth].range(..=need).next_back()?;
            (need <= to).then(|| Interval {
                from: from.clone(),
                to: to.clone(),
                node: *node,
            })
        }
    }
}

impl<N: Signed + Ord + Clone> Term<N> {
    /// The interval at this term, from those below it without and with its coefficient.
    fn join(
        &self,
        store: &mut Store,
        without: Interval<N>,
        with: Interval<N>,
    ) -> Result<Interval<N>, Limit> {
        let (low, high) = if self.positive {
            (without.node, with.node)
        } else {
            (with.node, without.node)
        };
        Ok(Interval {
            from: without.from.max(with.from + self.coefficient.clone()),
            to: without.to.min(with.to + self.coefficient.clone()),
            node: store.branch(self.level, low, high)?,
        })
    }
}
