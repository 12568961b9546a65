//! Comparison of a dump with clauses, with no second BDD: if every model of the dump satisfies
//! the clauses and both have as many models, they have the same ones.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::pairing::{Pairing, Side};
use crate::bdd::{Diagram, NodeId};
use crate::cnf::{Lit, Var, normalize};
use crate::compile::{self, Options};
use crate::count;
use crate::error::{Limit, Result};

/// The fraction of the budget that counting the clauses gets.
const SHARE: usize = 16;

/// The side that is a dump, if the other one is clauses.
pub(super) fn dump_side(pairing: &Pairing) -> Option<Side> {
    let suits = |side: &Side| {
        pairing.problem(*side).own_order.is_some()
            && pairing.problem(side.other()).constraints.is_empty()
    };
    Side::BOTH.into_iter().find(suits)
}

/// Joint values under which the problems differ, if there are any. Where the clauses merely have
/// more models, this knows of none, and gives up.
pub(super) fn difference(
    pairing: &Pairing,
    dump: Side,
    options: &Options,
) -> Result<Option<Vec<bool>>> {
    let (other, vars) = (dump.other(), pairing.var_count());
    options.report(|| {
        format!(
            "testing the clauses of the {} input on the dump",
            other.word()
        )
    });
    let diagram =
        compile::diagram(pairing.problem(dump), options)?.renamed(|var| pairing.joint(dump, var));
    let joint = |clause: &[Lit]| {
        clause
            .iter()
            .map(|lit| pairing.joint(other, lit.var()).lit(lit.is_positive()))
            .collect_vec()
    };
    let levels: FxHashMap<Var, usize> = diagram.order().iter().copied().zip(0..).collect();
    let clauses = pairing.problem(other).cnf.clauses().map(joint);
    for block in &clauses
        .filter_map(|mut clause| normalize(&mut clause).then_some(clause))
        .chunks(u128::BITS as usize)
    {
        if let Some(values) = model_against(&diagram, &levels, &block.collect_vec(), vars) {
            return Ok(Some(values));
        }
    }
    let compile = Options {
        max_nodes: Some(options.node_budget() / SHARE),
        order: None,
        ..options.clone()
    };
    let models = count::count(
        pairing.problem(other),
        &count::Options {
            plain: true,
            compile,
            ..Default::default()
        },
    )?;
    let models = models.value().numer() << (vars - pairing.problem(other).var_count());
    if models == BigInt::from(diagram.count(vars)) {
        Ok(None)
    } else {
        Err(Limit::Steps.into())
    }
}

/// A model of the diagram that breaks one of the clauses, none of which is a tautology. Each clause
/// has one bit of every mask, so one pass serves them all.
fn model_against(
    diagram: &Diagram,
    levels: &FxHashMap<Var, usize>,
    clauses: &[Vec<Lit>],
    vars: usize,
) -> Option<Vec<bool>> {
    // By level and value, the clauses that it satisfies.
    let mut satisfied = vec![[0u128; 2]; levels.len()];
    for (index, lit) in clauses
        .iter()
        .enumerate()
        .flat_map(|(index, clause)| clause.iter().map(move |lit| (index, lit)))
    {
        if let Some(&level) = levels.get(&lit.var()) {
            satisfied[level][usize::from(lit.is_positive())] |= 1 << index;
        }
    }
    // For each node, the clauses that some path to the 1-sink takes no literal of.
    let mut open = vec![0, u128::MAX >> (u128::BITS as usize - clauses.len())];
    let through = |open: &[u128], id: NodeId, value| {
        open[diagram.node(id).child(value).index()]
            & !satisfied[diagram.depth(id)][usize::from(value)]
    };
    for (id, _) in diagram.inner() {
        open.push(through(&open, id, false) | through(&open, id, true));
    }
    open[diagram.root().index()].checked_ilog2().map(|index| {
        let mut values = vec![false; vars];
        clauses[index as usize]
            .iter()
            .for_each(|lit| values[lit.var().index()] = !lit.is_positive());
        let mut id = diagram.root();
        while !id.is_sink() {
            let value = through(&open, id, false) >> index & 1 == 0;
            values[diagram.var(id).index()] = value;
            id = diagram.node(id).child(value);
        }
        values
    })
}
