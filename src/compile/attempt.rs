//! One try at a subproblem's BDD, from one order. It can be paused when its steps run out, and resumed.
//!
//! Factors are conjoined from the bottom of the order up, so that each conjunction visits only the
//! levels that the new factors span. They pass through three tiers: the factors with one top variable,
//! a batch of such buckets, and the result. A pass over a large result thus serves many factors.
//!
//! Invariant: the tiers together imply the factors before `next`, and follow from all. A tier changes
//! only once an operation has succeeded, so a pause loses nothing else.

use std::cmp::Reverse;

use itertools::Itertools;

use super::tuning::*;
use crate::bdd::{Bdd, Diagram, Store};
use crate::budget::Budget;
use crate::cnf::{Lit, Propagator, Var};
use crate::error::Limit;
use crate::problem::Subproblem;

/// How an attempt starts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Start {
    /// All inner variables.
    pub(super) order: Vec<Var>,
    /// Whether each variable's bucket gets what propagation derives from it for those below,
    /// so that constraints from above prune the lower levels early.
    pub(super) lookahead: bool,
}

impl Start {
    pub(super) fn plain(order: Vec<Var>) -> Self {
        Self {
            order,
            lookahead: false,
        }
    }
}

/// A conjunction under way, and the steps that the last addition to it took.
struct Tier {
    bdd: Bdd,
    cost: u64,
}

pub(super) struct Attempt<'a> {
    sub: &'a Subproblem,
    pub(super) start: Start,
    pub(super) store: Store,
    /// Each factor with the first and last place of its variables, bottom up.
    schedule: Vec<(Reverse<(u32, u32)>, u32)>,
    next: usize,
    /// The factors that have reached the result.
    done: usize,
    /// The progress before the latest run.
    pub(super) earlier: f64,
    bucket: Tier,
    batch: Tier,
    result: Tier,
    /// When sifting is on: the live nodes, and the nodes with garbage, at which it is due.
    pub(super) sift_at: Option<(usize, usize)>,
    /// Each variable's place in the first order.
    places: Vec<u32>,

    propagator: Option<Propagator>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(sub: &'a Subproblem, start: Start, budget: Budget) -> Self {
        let order = &start.order;
        let mut places = vec![0; order.len()];
        order
            .iter()
            .zip(0u32..)
            .for_each(|(var, place)| places[var.index()] = place);
        let span = |factor| {
            let places = sub.support(factor).map(|var| places[var.index()]);
            places.minmax().into_option().unwrap_or((u32::MAX, 0))
        };
        let mut schedule: Vec<_> = (0..sub.factor_count())
            .map(|factor| (Reverse(span(factor)), factor as u32))
            .collect();
        schedule.sort_unstable();
        let mut store = Store::within(order.iter().map(|var| sub.vars[var.index()]), budget);
        let [bucket, batch, result] = [(); 3].map(|()| Tier {
            bdd: store.constant(true),
            cost: 0,
        });
        Self {
            sub,
            store,
            schedule,
            next: 0,
            done: 0,
            earlier: 0.0,
            bucket,
            batch,
            result,
            sift_at: None,
            places,
            propagator: start.lookahead.then(|| Propagator::new(&sub.cnf)),
            start,
        }
    }

    /// The share of the factors that are conjoined, from 0 to 1.
    pub(super) fn progress(&self) -> f64 {
        self.done as f64 / self.schedule.len().max(1) as f64
    }

    /// Whether clearly more factors span some level still to come than any level passed so far.
    pub(super) fn has_wider_levels_ahead(&self) -> bool {
        let mut changes = vec![0i64; self.sub.vars.len() + 1];
        for &(Reverse((first, last)), _) in self
            .schedule
            .iter()
            .filter(|(Reverse((first, last)), _)| first < last)
        {
            changes[last as usize] += 1;
            changes[first as usize] -= 1;
        }
        let reached = self
            .schedule
            .get(self.done)
            .map_or(0, |&(Reverse((first, _)), _)| first as usize);
        // Going up, a factor counts as open from its last variable until its first.
        let (mut open, mut passed, mut most) = (0, 0, 0);
        for (place, change) in changes.into_iter().enumerate().rev() {
            open += change;
            most = most.max(open);
            passed = if place >= reached { most } else { passed };
        }
        self.done > 0 && 10 * passed < 9 * most
    }

    /// Goes on until the BDD is whole, or the attempt has taken `max_steps` in all.
    pub(super) fn run(&mut self, max_steps: u64) -> Result<(), Limit> {
        self.earlier = self.progress();
        self.store.set_max_steps(max_steps);
        while !self.result.bdd.is_false() {
            let top = |at: usize| self.schedule.get(at).map(|&(Reverse((first, _)), _)| first);
            let ends_bucket = self.next == 0 || top(self.next) != top(self.next - 1);
            let is_last = self.next == self.schedule.len();
            if !self.batch.bdd.is_true()
                && (self.batch.cost * BATCH_SHARE >= self.result.cost || is_last)
            {
                self.sift_if_due()?;
                pour(&mut self.store, &mut self.batch, &mut self.result)?;
                self.done = self.next;
            } else if !self.bucket.bdd.is_true()
                && (ends_bucket || self.bucket.cost > self.result.cost / 4)
            {
                let carried = self.bucket.cost;
                pour(&mut self.store, &mut self.bucket, &mut self.batch)?;
                self.batch.cost += carried + 1;
            } else if is_last {
                break;
            } else {
                if ends_bucket && self.propagator.is_some() {
                    self.bucket.bdd = self.look_ahead(self.schedule[self.next].1 as usize)?;
                }
                let factor = self.schedule[self.next].1 as usize;
                let bdd = self.sub.build(factor, &mut self.store)?;
                pour(
                    &mut self.store,
                    &mut Tier { bdd, cost: 0 },
                    &mut self.bucket,
                )?;
                self.next += 1;
            }
        }
        Ok(())
    }

    /// The literals below the top variable of `factor` that follow from each of its values.
    fn look_ahead(&mut self, factor: usize) -> Result<Bdd, Limit> {
        let place = |var: Var| self.places[var.index()];
        let top = self.sub.support(factor).min_by_key(|&var| place(var));
        let (Some(propagator), Some(top)) = (&mut self.propagator, top) else {
            return Ok(self.store.constant(true));
        };
        let (mark, before) = (propagator.trail().len(), propagator.steps());
        let [low, high] = [false, true].map(|value| {
            propagator.assume(top.lit(value));
            let below = propagator.trail()[mark..]
                .iter()
                .filter(|lit| place(lit.var()) > place(top));
            let implied: Vec<Lit> = below.map(|&lit| self.sub.vars.outer(lit)).collect();
            propagator.backtrack(mark);
            self.store.cube(&implied)
        });
        self.store.spend((propagator.steps() - before) / 16)?;
        let test = self.store.literal(self.sub.vars.outer(top.positive()))?;
        self.store.ite(&test, &high?, &low?)
    }

    /// Sifts whenever the live nodes have doubled.
    fn sift_if_due(&mut self) -> Result<(), Limit> {
        let Some((mut live_limit, _)) = self.sift_at.filter(|&(_, limit)| self.store.len() > limit)
        else {
            return Ok(());
        };
        self.store.collect_garbage();
        let mut sifted = Ok(());
        if self.store.len() > live_limit {
            sifted = self.store.sift();
            live_limit = live_limit.max(2 * self.store.len());
        }
        self.sift_at = Some((live_limit, live_limit.max(2 * self.store.len())));
        sifted
    }

    /// The size of the whole BDD.
    pub(super) fn size(&mut self) -> usize {
        self.store.collect_garbage();
        self.store.len()
    }

    /// Sifts the whole BDD for as long as that pays, within `steps` more.
    pub(super) fn into_shrunk_diagram(mut self, steps: u64) -> Diagram {
        self.store.set_max_steps(self.store.steps() + steps);
        let mut size = self.size();
        let worthwhile = self.sub.vars.len() + 1..steps as usize;
        while worthwhile.contains(&size)
            && self.store.sift().is_ok()
            && self.store.len() * 100 < size * 99
        {
            size = self.store.len();
        }
        self.into_diagram()
    }

    pub(super) fn into_diagram(self) -> Diagram {
        self.store.diagram(&self.result.bdd)
    }
}

/// Conjoins one tier into another, and empties the first.
fn pour(store: &mut Store, from: &mut Tier, into: &mut Tier) -> Result<(), Limit> {
    let before = store.steps();
    *into = Tier {
        bdd: store.and(&into.bdd, &from.bdd)?,
        cost: store.steps() - before,
    };
    *from = Tier {
        bdd: store.constant(true),
        cost: 0,
    };
    Ok(())
}
