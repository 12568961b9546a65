//! Comparison of variable-partitioned graphs at random points of a prime field, with no BDD
//! (Blum, Chandra and Wegman, 1980). A difference is certain, and agreement is probable.

use std::borrow::Cow;

use itertools::Itertools;

use super::Verdict;
use super::pairing::{Pairing, Side};
use crate::cnf::Var;
use crate::error::{Error, Limit, Result};
use crate::problem::Constraint;
use crate::problem::ite::{IteGraph, Residue};

const POINTS: u32 = 4;

/// Finding a differing assignment takes about one pass over the graphs per variable. If that comes
/// to more than `max_steps` gates, a difference is reported as a spent budget.
pub(super) fn compare(pairing: &Pairing, max_steps: usize) -> Result<Verdict> {
    let graph = |side: Side| {
        IteGraph::of(pairing.problem(side)).ok_or_else(|| {
            let word = side.word();
            Error::Usage(format!(
                "the random method takes SDDs, BDD dumps and variable-partitioned graphs; the {word} input is none"
            ))
        })
    };
    let pair = Pair {
        pairing,
        graphs: [graph(Side::First)?, graph(Side::Second)?],
    };
    let support = |side| {
        pair.graphs[side as usize]
            .support()
            .into_iter()
            .map(move |var| pairing.joint(side, var))
    };
    let vars: Vec<Var> = Side::BOTH.into_iter().flat_map(support).unique().collect();

    let mut random = Residue::random((&pair.graphs, &vars));
    let mut point = vec![Residue::of(false); pairing.var_count()];
    for _ in 0..POINTS {
        vars.iter()
            .zip(&mut random)
            .for_each(|(var, value)| point[var.index()] = value);
        if pair.differs_at(&point) {
            if vars
                .len()
                .saturating_mul(pair.graphs.iter().map(|graph| graph.gate_count()).sum())
                > max_steps
            {
                return Err(Limit::Steps.into());
            }
            pair.round(&mut point, &vars);
            return Ok(pairing.different(
                point
                    .into_iter()
                    .map(|value| value == Residue::of(true))
                    .collect(),
            ));
        }
    }
    // The difference has degree n at most, so n / 2^BITS bounds each point's chance to be a root.
    Ok(Verdict::ProbablyEquivalent {
        bits: POINTS * (Residue::BITS - vars.len().next_power_of_two().ilog2()),
    })
}

struct Pair<'a> {
    pairing: &'a Pairing<'a>,
    graphs: [Cow<'a, IteGraph>; 2],
}

impl Pair<'_> {
    fn differs_at(&self, point: &[Residue]) -> bool {
        let value = |side| {
            self.graphs[side as usize]
                .probability(&|var| point[self.pairing.joint(side, var).index()])
        };
        value(Side::First) != value(Side::Second)
    }

    /// Moves `vars` to 0 or 1 so that the graphs still differ. The difference is linear in each
    /// variable, so it cannot vanish at both. Halving takes many variables in one evaluation.
    fn round(&self, point: &mut [Residue], vars: &[Var]) {
        let before: Vec<Residue> = vars.iter().map(|var| point[var.index()]).collect();
        for value in [false, true] {
            vars.iter()
                .for_each(|var| point[var.index()] = Residue::of(value));
            if value && vars.len() == 1 || self.differs_at(point) {
                return;
            }
        }
        vars.iter()
            .zip(before)
            .for_each(|(var, value)| point[var.index()] = value);
        let (front, back) = vars.split_at(vars.len() / 2);
        self.round(point, front);
        self.round(point, back);
    }
}
