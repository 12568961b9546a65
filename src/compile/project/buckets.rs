//! Bucket elimination (Dechter, 1999) on BDDs: conjoin the constraints of one hidden variable,
//! quantify it away, and go on with the variable whose constraints now have the fewest others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::{Lit, Var};
use crate::error::Limit;
use crate::problem::Subproblem;

const FIRST_SIFT: usize = 20_000;

struct Item {
    bdd: Bdd,
    support: Vec<Var>,
    size: usize,
}

/// Diagrams over shown variables whose conjunction is the projection of the piece.
pub(super) fn project(
    piece: &Subproblem,
    hides: impl Fn(Var) -> bool,
    store: Store,
    may_sift: bool,
) -> Result<Vec<Diagram>, Limit> {
    let buckets = piece
        .vars
        .iter()
        .filter(|&&var| hides(var))
        .map(|&var| (var, Vec::new()))
        .collect();
    let mut pool = Pool {
        store,
        items: Vec::new(),
        buckets,
        queue: BinaryHeap::new(),
        live: 0,
    };
    for clause in piece.cnf.clauses() {
        let bdd = pool.store.clause(
            &clause
                .iter()
                .map(|&lit| piece.vars.outer(lit))
                .collect::<Vec<Lit>>(),
        )?;
        pool.add(bdd)?;
    }
    for member in &piece.restrictions {
        member
            .fixed
            .iter()
            .for_each(|lit| _ = pool.store.level_of(lit.var()));
        let whole = member.constraint.build(&mut pool.store)?;
        let bdd = pool.store.restrict(&whole, &member.fixed)?;
        pool.add(bdd)?;
    }
    let mut sift_at = FIRST_SIFT.max(2 * pool.live);
    while let Some(var) = pool.next_var()? {
        let bdd = pool.eliminate(var)?;
        if bdd.is_false() {
            return Ok(vec![Diagram::constant(false)]);
        }
        pool.add(bdd)?;
        if may_sift && pool.live > sift_at {
            pool.store.sift()?;
            pool.measure();
            sift_at = sift_at.max(2 * pool.live);
        }
    }
    Ok(pool
        .items
        .iter()
        .flatten()
        .map(|item| pool.store.diagram(&item.bdd))
        .collect())
}

struct Pool {
    store: Store,
    items: Vec<Option<Item>>,
    /// The items of each hidden variable that is left. Some may be gone.
    buckets: FxHashMap<Var, Vec<usize>>,
    /// Each such variable at least once with a lower bound on the variables of its bucket.
    queue: BinaryHeap<Reverse<(usize, Var)>>,
    /// The sizes of all items together.
    live: usize,
}

impl Pool {
    fn add(&mut self, bdd: Bdd) -> Result<(), Limit> {
        let diagram = self.store.diagram(&bdd);
        self.store.spend(diagram.node_count() as u64)?;
        for &var in diagram.order() {
            if let Some(bucket) = self.buckets.get_mut(&var) {
                bucket.push(self.items.len());
                self.queue.push(Reverse((diagram.order().len(), var)));
            }
        }
        self.live += diagram.node_count();
        self.items.push(Some(Item {
            bdd,
            support: diagram.order().to_vec(),
            size: diagram.node_count(),
        }));
        Ok(())
    }

    fn measure(&mut self) {
        self.items
            .iter_mut()
            .flatten()
            .for_each(|item| item.size = self.store.size(&item.bdd));
        self.live = self.items.iter().flatten().map(|item| item.size).sum();
    }

    fn next_var(&mut self) -> Result<Option<Var>, Limit> {
        while let Some(Reverse(entry @ (bound, var))) = self.queue.pop() {
            let Some(bucket) = self
                .buckets
                .get_mut(&var)
                .filter(|_| self.queue.peek() != Some(&Reverse(entry)))
            else {
                continue;
            };
            bucket.retain(|&index| self.items[index].is_some());
            let pins = bucket
                .iter()
                .flat_map(|&index| &self.items[index])
                .flat_map(|item| &item.support)
                .collect_vec();
            self.store.spend(pins.len() as u64 / 8)?;
            match pins.into_iter().sorted_unstable().dedup().count() {
                width if width <= bound => return Ok(Some(var)),
                width => self.queue.push(Reverse((width, var))),
            }
        }
        Ok(None)
    }

    /// Takes out the bucket of `var`, and quantifies every hidden variable that only it has.
    fn eliminate(&mut self, var: Var) -> Result<Bdd, Limit> {
        let bucket = self.buckets[&var]
            .iter()
            .filter_map(|&index| self.items[index].take());
        let items = bucket.sorted_by_key(|item| item.size).collect_vec();
        self.live -= items.iter().map(|item| item.size).sum::<usize>();
        let is_left = |var: &Var| {
            self.buckets
                .get(var)
                .map(|bucket| bucket.iter().any(|&index| self.items[index].is_some()))
        };
        let vars = items
            .iter()
            .flat_map(|item| &item.support)
            .copied()
            .chain([var])
            .sorted_unstable()
            .dedup();
        let done = vars.filter(|var| is_left(var) == Some(false)).collect_vec();
        done.iter().for_each(|var| drop(self.buckets.remove(var)));

        let done = self.store.var_set(&done)?;
        let truth = self.store.constant(true);
        let Some((largest, others)) = items.split_last() else {
            return Ok(truth);
        };
        let others = others
            .iter()
            .try_fold(truth, |all, item| self.store.and(&all, &item.bdd))?;
        self.store.and_exists(&others, &largest.bdd, &done)
    }
}
