//! One order for all variables of a plan's forest, found only if someone asks for it.
//!
//! Invariant: it agrees with the order of each diagram. That is possible since a block shares at
//! most one variable with those before it, and is placed around that one.

use std::fmt;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::cnf::{Cnf, Lit, Numbering, Var, blocks};
use crate::order::structural_order;
use crate::plan::{Body, Plan};

#[derive(Clone)]
pub(super) struct LazyOrder {
    /// The orders of the diagrams, and the clauses that are blocks by themselves.
    known: Cnf,
    /// The blocks that have no diagram, and so no order yet.
    unordered: Vec<Cnf>,
    order: OnceLock<Vec<Var>>,
}

impl fmt::Debug for LazyOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.order.fmt(f)
    }
}

impl LazyOrder {
    pub(super) fn of(plan: Plan) -> Self {
        let (mut known, mut unordered) = (plan.clauses, Vec::new());
        plan.units.iter().for_each(|&unit| known.add_clause([unit]));
        for &(var, representative) in &plan.equivalences {
            known.add_clause([representative, var.positive()]);
        }
        for block in plan.blocks {
            match block.body {
                Body::Diagram(diagram) => {
                    known.add_clause(diagram.order().iter().map(|var| var.positive()))
                }
                _ => unordered.push(block.source.clauses()),
            }
        }
        let order = plan.order.map(OnceLock::from).unwrap_or_default();
        Self {
            known,
            unordered,
            order,
        }
    }

    pub(super) fn get(&self) -> &[Var] {
        self.order.get_or_init(|| {
            let mut orders = self.known.clone();
            for clauses in &self.unordered {
                orders.add_clause(structural_order(clauses, 0).into_iter().map(Var::positive));
            }
            let numbering = Numbering::of(orders.vars());
            let merged = merge(&numbering.inner_cnf(orders));
            merged
                .into_iter()
                .map(|var| numbering[var.index()])
                .collect()
        })
    }
}

/// Each clause stands for an order of its variables.
fn merge(orders: &Cnf) -> Vec<Var> {
    // For each variable, the runs that go just before and just after it.
    let mut around: FxHashMap<Var, [Vec<Lit>; 2]> = FxHashMap::default();
    let mut roots = Vec::new();
    let sets = orders
        .clauses()
        .map(|order| order.iter().map(|lit| lit.var()));
    for order in blocks(orders.var_count(), sets).into_iter().flatten() {
        let order = orders.clause(order as usize);
        let shared = order.iter().position(|lit| around.contains_key(&lit.var()));
        match shared.and_then(|at| Some((at, around.get_mut(&order[at].var())?))) {
            Some((at, [before, after])) => {
                before.extend(&order[..at]);
                after.extend(&order[at + 1..]);
            }
            None => roots.extend(order),
        }
        order
            .iter()
            .for_each(|lit| _ = around.entry(lit.var()).or_default());
    }
    let mut open = Vec::from_iter(roots.iter().rev().map(|lit: &Lit| lit.var()));
    let mut merged = Vec::new();
    while let Some(var) = open.pop() {
        match around.remove(&var) {
            Some([before, after]) => {
                let run = before
                    .iter()
                    .map(|lit| lit.var())
                    .chain([var])
                    .chain(after.iter().map(|lit| lit.var()));
                open.extend(run.rev());
            }
            None => merged.push(var),
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_merged_order_agrees_with_each_block() {
        let orders = Cnf::of(&[&[4, 2, 5], &[3, 1, 2], &[6, 4], &[7], &[1, 8]]);
        assert_eq!(format!("{:?}", merge(&orders)), "[3, 1, 8, 6, 4, 2, 5, 7]");
    }
}
