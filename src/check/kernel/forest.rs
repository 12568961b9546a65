//! Verifies that blocks glue into clauses that are domain consistent together.
//!
//! Each block is a diagram's or a sum's, or is propagation complete, as a single clause is. So an assignment
//! that is closed under propagation and has no conflict extends to a model of the block, with any
//! one open literal. If no cycle runs through blocks and their shared variables, that model extends
//! block by block through the forest, since each further block has just one variable newly set.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Proof, Setting, complete, renumbered};
use crate::certificate::{Certificate, Reason};
use crate::cnf::Var;

/// Whether the blocks and the other clauses of `part` form a forest.
pub(super) fn verify(
    setting: &Setting,
    certificate: &Certificate,
    part: Range<usize>,
    steps_left: &mut u64,
) -> Proof<bool> {
    let mut parents = FxHashMap::default();
    for at in part.clone().filter(|&at| setting.owners[at].is_none()) {
        if !join(
            &mut parents,
            setting
                .sorted
                .clause(at)
                .iter()
                .map(|lit| lit.var())
                .dedup(),
        ) {
            return Ok(false);
        }
    }
    for index in setting.owners[part.clone()]
        .iter()
        .flatten()
        .dedup()
        .unique()
    {
        let block = &certificate.blocks[*index as usize];
        let indices = block.clauses.iter().cloned().flatten();
        let clauses = indices.clone().map(|at| setting.sorted.clause(at));
        let vars = match &block.reason {
            Reason::Paths(paths) => certificate.diagrams[paths.diagram].order.clone(),
            Reason::Complete(proof) => {
                let (vars, clauses) = renumbered(clauses);
                complete::verify(&clauses, proof, steps_left)
                    .map_err(|rejection| rejection.within(format!("block {index}")))?;
                vars
            }
            Reason::Sum(_) if !setting.consistent_sums.contains(index) => return Ok(false),
            Reason::Sum(_) | Reason::Dnnf(_) | Reason::Monotone(_) => {
                clauses.flatten().map(|lit| lit.var()).unique().collect()
            }
        };
        if !indices.clone().all(|at| part.contains(&at)) || !join(&mut parents, vars.into_iter()) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Joins the trees of distinct variables. Returns false if two are in one tree already.
pub(super) fn join(parents: &mut FxHashMap<Var, Var>, vars: impl Iterator<Item = Var>) -> bool {
    let mut leader = None;
    for mut var in vars {
        while let Some(&parent) = parents.get(&var) {
            let above = parents.get(&parent).copied().unwrap_or(parent);
            parents.insert(var, above);
            var = above;
        }
        match leader {
            None => leader = Some(var),
            Some(leader) if leader == var => return false,
            Some(leader) => _ = parents.insert(var, leader),
        }
    }
    true
}
