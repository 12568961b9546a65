//! The check that no condition shares a variable with its branches.
//!
//! The variables are ranked so that conditions come before their branches where possible. For
//! an ordered graph the spans of ranks then settle the question in one pass, and the ranking is
//! its order. Any other graph takes one pass per block of variables, with a bit for each.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Gate, GateId, Gates};
use crate::cnf::Var;

const BLOCK: usize = u128::BITS as usize;

impl Gates {
    /// The variables, with each condition's first variable above those of its branches as far
    /// as one order can have that.
    pub(crate) fn natural_order(&self) -> Vec<Var> {
        let mut first: Vec<Option<Var>> = Vec::with_capacity(self.0.len());
        let mut below: FxHashMap<Var, Vec<Var>> =
            self.variables().map(|var| (var, Vec::new())).collect();
        for gate in &self.0 {
            for (above, under) in gate
                .guarded()
                .filter_map(|[condition, branch]| first[condition.0].zip(first[branch.0]))
            {
                below.entry(above).or_default().push(under);
            }
            first.push(match gate {
                Gate::Literal(lit) => Some(lit.var()),
                _ => gate.inputs().iter().find_map(|input| first[input.0]),
            });
        }
        // Reverse postorder is a topological order, if there is any.
        let mut order = Vec::with_capacity(below.len());
        let mut path: Vec<(Var, Vec<Var>)> = Vec::new();
        let mut starts = below.keys().copied().sorted().collect_vec();
        loop {
            match path
                .last_mut()
                .map_or(&mut starts, |(_, pending)| pending)
                .pop()
            {
                Some(var) => path.extend(below.remove_entry(&var)),
                None if path.is_empty() => break,
                None => order.extend(path.pop().map(|(var, _)| var)),
            }
        }
        order.reverse();
        order
    }

    /// The first gate under `root` whose condition shares a variable with a branch, and that
    /// variable. `order` lists all variables.
    pub(crate) fn first_overlap(&self, root: GateId, order: &[Var]) -> Option<(GateId, Var)> {
        let rank_of: FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
        let rank = |gate: &Gate| {
            if let Gate::Literal(lit) = gate {
                Some(rank_of[&lit.var()])
            } else {
                None
            }
        };
        let ranks: Vec<Option<usize>> = self.0.iter().map(rank).collect();
        let reached = self.reached_from(root);

        let mut suspects = vec![false; order.len().div_ceil(BLOCK)];
        let mut spans: Vec<(usize, usize)> = Vec::with_capacity(self.0.len());
        for (gate, rank) in self.0.iter().zip(&ranks) {
            for [a, b] in gate.guarded().map(|pair| pair.map(|input| spans[input.0])) {
                let (from, to) = (a.0.max(b.0), a.1.min(b.1));
                if from <= to {
                    suspects[from / BLOCK..=to / BLOCK].fill(true);
                }
            }
            let own = rank.map_or((usize::MAX, 0), |rank| (rank, rank));
            spans.push(
                gate.inputs()
                    .iter()
                    .map(|input| spans[input.0])
                    .fold(own, |a, b| (a.0.min(b.0), a.1.max(b.1))),
            );
        }

        let mut sets = vec![0u128; self.0.len()];
        let overlap_in = |block: usize| {
            self.0
                .iter()
                .enumerate()
                .filter(|&(index, _)| reached[index])
                .find_map(|(index, gate)| {
                    let own = ranks[index]
                        .filter(|rank| rank / BLOCK == block)
                        .map_or(0, |rank| 1 << (rank % BLOCK));
                    sets[index] = gate
                        .inputs()
                        .iter()
                        .fold(own, |set, input| set | sets[input.0]);
                    let shared = gate
                        .guarded()
                        .map(|[a, b]| sets[a.0] & sets[b.0])
                        .find(|&shared| shared != 0)?;
                    Some((
                        index,
                        order[block * BLOCK + shared.trailing_zeros() as usize],
                    ))
                })
        };
        let (index, var) = suspects
            .iter()
            .positions(|&suspect| suspect)
            .filter_map(overlap_in)
            .min()?;
        Some((GateId(index), var))
    }
}
