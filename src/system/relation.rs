//! A transition relation as a conjunction of clusters, with early quantification (Burch, Clarke and
//! Long, "Symbolic Model Checking with Partitioned Transition Relations", 1991).
//!
//! An image takes in one cluster at a time, and quantifies each variable after the last that mentions it.

use std::cmp::Reverse;

use itertools::Itertools;

use super::build::System;
use crate::bdd::{Bdd, Store};
use crate::cnf::Var;
use crate::error::Limit;

/// Parts are conjoined while the result has at most this many nodes.
const MAX_CLUSTER: usize = 2500;

/// A cluster, and the variables that no later one mentions.
struct Stage {
    cluster: Bdd,
    finished: Bdd,
}

#[derive(Default)]
pub(super) struct Relation {
    forward: Vec<Stage>,
    backward: Vec<Stage>,
}

impl Relation {
    /// The conjunction of `parts`, for some values of the inputs.
    pub(super) fn new(system: &mut System, parts: Vec<Bdd>) -> Result<Self, Limit> {
        let (inputs, bit_count) = (system.inputs(), system.bit_count());
        let store = &mut system.store;
        let clusters = cluster(store, parts)?;
        let supports = clusters
            .iter()
            .map(|cluster| store.diagram(cluster).order().to_vec())
            .collect_vec();
        let mut stages = |side: fn(usize) -> Var| -> Result<Vec<Stage>, Limit> {
            let stage = |(index, vars): (usize, Vec<Var>)| {
                Ok(Stage {
                    cluster: clusters[index].clone(),
                    finished: store.var_set(&vars)?,
                })
            };
            let quantified = (0..bit_count).map(side).chain(inputs.iter().copied());
            schedule(
                &supports,
                quantified.collect(),
                2 * (bit_count + inputs.len()),
            )
            .into_iter()
            .map(stage)
            .collect()
        };
        Ok(Self {
            forward: stages(Var::current)?,
            backward: stages(Var::next)?,
        })
    }

    pub(super) fn clusters(&self) -> impl Iterator<Item = &Bdd> {
        self.forward.iter().map(|stage| &stage.cluster)
    }

    /// The successors of `states`.
    pub(super) fn image(&self, system: &mut System, states: &Bdd) -> Result<Bdd, Limit> {
        let (last, earlier) = self
            .forward
            .split_last()
            .expect("there is at least one cluster");
        let partial = product(system, states.clone(), earlier)?;
        system.reorder_if_grown()?;
        system.store.advanced(&partial, &last.cluster)
    }

    /// The predecessors of `states`.
    pub(super) fn preimage(&self, system: &mut System, states: &Bdd) -> Result<Bdd, Limit> {
        let targets = system.store.primed(states)?;
        self.sources(system, targets)
    }

    /// The states with a transition that satisfies `steps`.
    pub(super) fn sources(&self, system: &mut System, steps: Bdd) -> Result<Bdd, Limit> {
        product(system, steps, &self.backward)
    }

    /// The states that are their own successors.
    pub(super) fn loops(&self, system: &mut System) -> Result<Bdd, Limit> {
        let (bit_count, store) = (system.bit_count(), &mut system.store);
        let mut unchanged = store.constant(true);
        for var in store
            .order()
            .iter()
            .rev()
            .filter(|var| var.is_next() && var.bit() < bit_count)
            .copied()
            .collect_vec()
        {
            let (next, current) = (
                store.literal(var.negative())?,
                store.literal(Var::current(var.bit()).positive())?,
            );
            let same = store.xor(&next, &current)?;
            unchanged = store.and(&same, &unchanged)?;
        }
        self.sources(system, unchanged)
    }
}

fn product(system: &mut System, start: Bdd, stages: &[Stage]) -> Result<Bdd, Limit> {
    stages.iter().try_fold(start, |partial, stage| {
        system.reorder_if_grown()?;
        system
            .store
            .and_exists(&partial, &stage.cluster, &stage.finished)
    })
}

/// Conjoins neighbours in the order, pair by pair, into at least one cluster.
fn cluster(store: &mut Store, mut parts: Vec<Bdd>) -> Result<Vec<Bdd>, Limit> {
    parts.push(store.constant(true));
    parts.sort_by_key(|part| store.node(part.id()).level);
    let mut open = parts
        .into_iter()
        .map(|part| (store.size(&part), part))
        .collect_vec();
    let mut full = Vec::new();
    while open.len() > 1 {
        let mut pairs = std::mem::take(&mut open).into_iter().tuples();
        for (f, g) in pairs.by_ref() {
            let (small, large) = if f.0 <= g.0 { (f, g) } else { (g, f) };
            if small.0 == 0 || large.0 <= MAX_CLUSTER {
                let both = store.and(&small.1, &large.1)?;
                let size = store.size(&both);
                if size <= MAX_CLUSTER.max(small.0 + large.0) {
                    open.push((size, both));
                    continue;
                }
            }
            full.push(large.1);
            open.push(small);
        }
        open.extend(pairs.into_buffer());
    }
    full.extend(
        open.into_iter()
            .map(|(_, cluster)| cluster)
            .filter(|cluster| !cluster.is_true()),
    );
    if full.is_empty() {
        full.push(store.constant(true));
    }
    full.sort_by_key(|cluster| store.node(cluster.id()).level);
    Ok(full)
}

/// Orders the clusters, each with the variables to quantify there. The next cluster is the one
/// that finishes the most of those, less the other variables that it brings in.
fn schedule(
    supports: &[Vec<Var>],
    quantified: Vec<Var>,
    var_count: usize,
) -> Vec<(usize, Vec<Var>)> {
    let mut marks = vec![false; var_count];
    quantified.iter().for_each(|var| marks[var.index()] = true);
    let is_quantified = |var: Var| marks[var.index()];
    let mut uses_left = vec![0; var_count];
    supports
        .iter()
        .flatten()
        .for_each(|var| uses_left[var.index()] += 1);
    let mut is_present = vec![false; var_count];
    // What no cluster mentions goes with the first.
    let mut finished = quantified
        .into_iter()
        .filter(|var| uses_left[var.index()] == 0)
        .collect_vec();
    let mut waiting = (0..supports.len()).collect_vec();
    let mut stages = Vec::new();
    loop {
        let gain = |&var: &Var| match is_quantified(var) {
            true => isize::from(uses_left[var.index()] == 1),
            false => -isize::from(!is_present[var.index()]),
        };
        let Some(best) = waiting
            .iter()
            .position_min_by_key(|&index| Reverse(supports[index].iter().map(gain).sum::<isize>()))
        else {
            return stages;
        };
        let index = waiting.remove(best);
        for &var in &supports[index] {
            is_present[var.index()] = true;
            uses_left[var.index()] -= 1;
            if is_quantified(var) && uses_left[var.index()] == 0 {
                finished.push(var);
            }
        }
        stages.push((index, std::mem::take(&mut finished)));
    }
}
