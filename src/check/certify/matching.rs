//! Carries a trace over to a file that has the same blocks, but perhaps with its clauses in another
//! order and its added variables under other numbers or signs.
//!
//! The variables are matched by colour refinement (Weisfeiler and Leman, 1968), in which each input
//! literal starts with a colour of its own. An added variable is a function of the inputs, so few
//! rounds tell it from nearly all others.

use std::hash::BuildHasher;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::certificate::{Block, DnnfProof, PieceProof, Reason, truth};
use crate::check::kernel::renumbered;
use crate::cnf::{Cnf, Lit, Numbering, Var, normalize};
use crate::encode::Trace;

/// The most visits of a literal in all rounds together.
const MAX_STEPS: usize = 1 << 29;

/// `trace` is that of `fresh`.
pub(super) fn transfer(trace: Trace, fresh: &Cnf, given: &Cnf, inputs: usize) -> Option<Trace> {
    if fresh == given {
        return Some(trace);
    } else if fresh.var_count() != given.var_count() {
        return None;
    }
    let same = Var::first(fresh.var_count())
        .map(Var::positive)
        .collect_vec();
    rename(trace.clone(), fresh, given, &same)
        .or_else(|| rename(trace, fresh, given, &images(fresh, given, inputs)?))
}

/// `images` has a literal of `given` for each variable of `fresh`.
fn rename(mut trace: Trace, fresh: &Cnf, given: &Cnf, images: &[Lit]) -> Option<Trace> {
    let image = |lit: Lit| match lit.var() == truth().var() {
        true => lit,
        false => images[lit.var().index()].negated_if(!lit.is_positive()),
    };
    let key = |mut clause: Vec<Lit>| {
        normalize(&mut clause);
        clause
    };
    let mut places: FxHashMap<Vec<Lit>, Vec<usize>> = FxHashMap::default();
    for (at, clause) in given.clauses().enumerate().rev() {
        places.entry(key(clause.to_vec())).or_default().push(at);
    }
    let mut find = |at: usize| {
        places
            .get_mut(&key(fresh.clause(at).iter().copied().map(image).collect()))?
            .pop()
    };
    for Block { clauses, reason } in std::mem::take(&mut trace.blocks) {
        let own = clauses.into_iter().flatten();
        let found: Option<Vec<usize>> = own.clone().map(&mut find).collect();
        let (found, reason) = match (found, reason) {
            (None, Reason::Paths(_) | Reason::Dnnf(_) | Reason::Monotone(_) | Reason::Sum(_)) => {
                return None;
            }
            (None, _) => continue,
            (Some(found), Reason::Paths(mut paths)) => {
                let groups = paths
                    .groups
                    .iter_mut()
                    .map(|(group, members)| (group, members));
                let sums = paths
                    .sums
                    .iter_mut()
                    .map(|(_, sum, members)| (sum, members));
                let sets = groups
                    .chain(sums)
                    .flat_map(|(set, members)| members.iter_mut().chain([set]));
                let terms = paths
                    .terms
                    .iter_mut()
                    .flatten()
                    .chain(paths.jumps.iter_mut().flatten());
                sets.chain(terms).for_each(|lit| *lit = image(*lit));
                (found, Reason::Paths(paths))
            }
            (Some(found), Reason::Dnnf(mut proof)) => {
                rename_terms(&mut proof, own.map(|at| fresh.clause(at)), image);
                (found, Reason::Dnnf(proof))
            }
            (Some(found), Reason::Monotone(mut proof)) => {
                let (own, mut next_rule) = (own.collect_vec(), proof.clause_count);
                for piece in proof.subformulas.iter_mut().flatten() {
                    if let PieceProof::Dnnf { rule_count, dnnf } = &mut piece.proof {
                        let rules = next_rule..next_rule + *rule_count;
                        next_rule = rules.end;
                        let places = piece.clauses.iter().copied().chain(rules);
                        rename_terms(dnnf, places.map(|at| fresh.clause(own[at])), image);
                    }
                }
                (found, Reason::Monotone(proof))
            }
            (Some(found), Reason::Sum(mut sum)) => {
                sum.rename(image);
                (found, Reason::Sum(sum))
            }
            (Some(found), reason) => (found, reason),
        };
        trace.blocks.push(Block {
            clauses: runs(found),
            reason,
        });
    }
    for (out, gate) in &mut trace.gates {
        (*out, *gate) = (image(*out), gate.map(image));
        let mut is_there = true;
        gate.clauses(*out, |clause| {
            let mut clause = clause
                .iter()
                .copied()
                .filter(|&lit| lit != !truth())
                .collect_vec();
            is_there &= clause.contains(&truth())
                || !normalize(&mut clause)
                || places.contains_key(&clause);
        });
        is_there.then_some(())?;
    }
    Some(trace)
}

/// Renames the literals of a decision-DNNF, which are numbered within its own `clauses`.
fn rename_terms<'a>(
    proof: &mut DnnfProof,
    clauses: impl Iterator<Item = &'a [Lit]> + Clone,
    image: impl Fn(Lit) -> Lit,
) {
    let old = renumbered(clauses).0;
    let new = Numbering::of(old.iter().map(|var| image(var.positive()).var()));
    let image = |lit: Lit| new.inner(image(old[lit.var().index()].lit(lit.is_positive())));
    proof.rename(|lit| image(lit).unwrap_or(lit));
}

fn runs(indices: Vec<usize>) -> Vec<Range<usize>> {
    let runs = indices.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

/// Refines both colourings in step. Where they stay ambiguous, a pair of literals is matched at will.
fn images(fresh: &Cnf, given: &Cnf, inputs: usize) -> Option<Vec<Lit>> {
    let codes = 2 * inputs..2 * fresh.var_count();
    let start = (0..codes.end)
        .map(|code| code.min(codes.start) as u64)
        .collect_vec();
    let mut colours = [start.clone(), start];
    let mut classes = 0;
    for round in 0..MAX_STEPS / (fresh.literal_count() + codes.end + 1) {
        refine(fresh, &mut colours[0], codes.clone());
        refine(given, &mut colours[1], codes.clone());
        let [ours, theirs] = colours.each_ref().map(|colours| {
            codes
                .clone()
                .map(|code| (colours[code], code))
                .sorted_unstable()
                .collect_vec()
        });
        if ours.iter().zip(&theirs).any(|(a, b)| a.0 != b.0) {
            return None;
        }
        let Some(tie) = ours.windows(2).position(|pair| pair[0].0 == pair[1].0) else {
            let mut images = Var::first(fresh.var_count())
                .map(Var::positive)
                .collect_vec();
            for ((_, from), (_, to)) in ours.into_iter().zip(theirs) {
                let [from, to] = [from, to].map(Lit::from_code);
                images[from.var().index()] = to.negated_if(!from.is_positive());
            }
            return Some(images);
        };
        let count = ours.chunk_by(|a, b| a.0 == b.0).count();
        if std::mem::replace(&mut classes, count) == count {
            let own = mix(round as u64);
            (colours[0][ours[tie].1], colours[1][theirs[tie].1]) = (own, own);
        }
    }
    None
}

fn mix(value: u64) -> u64 {
    let once = FxBuildHasher.hash_one(value);
    FxBuildHasher.hash_one((once ^ once >> 29, 1u8))
}

/// Gives each of the literals with `codes` a colour for those of itself, its negation and its clauses.
fn refine(cnf: &Cnf, colours: &mut [u64], codes: Range<usize>) {
    let mut sums = vec![0u64; colours.len()];
    for clause in cnf.clauses() {
        let colour = mix(clause
            .iter()
            .fold(0, |sum, lit| mix(colours[lit.code()]).wrapping_add(sum)));
        clause
            .iter()
            .for_each(|lit| sums[lit.code()] = sums[lit.code()].wrapping_add(colour));
    }
    for code in codes {
        colours[code] = mix(colours[code] ^ mix(sums[code] ^ mix(sums[code ^ 1])));
    }
}
