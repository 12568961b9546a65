//! The projection of a problem that is compiled already.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::bdd::{Diagram, Store};
use crate::cnf::{Cnf, Lit, Var};
use crate::compile::Compiled;
use crate::error::Limit;

/// The projection onto `shown`, which is ascending, as diagrams and as clauses added to `cnf`.
pub(super) fn project(
    compiled: &Compiled,
    shown: &[Var],
    cnf: &mut Cnf,
) -> Result<Vec<Diagram>, Limit> {
    let is_shown = |var: Var| shown.binary_search(&var).is_ok();
    compiled
        .units
        .iter()
        .filter(|unit| is_shown(unit.var()))
        .for_each(|&unit| cnf.add_clause([unit]));

    // The first shown variable that equals a hidden one takes its place.
    let mut substitutes: BTreeMap<Var, Lit> = BTreeMap::new();
    for &(var, mut representative) in compiled
        .equivalences
        .iter()
        .filter(|&&(var, _)| is_shown(var))
    {
        if !is_shown(representative.var()) {
            let substitute = *substitutes
                .entry(representative.var())
                .or_insert(var.lit(representative.is_positive()));
            representative = substitute.negated_if(!representative.is_positive());
        }
        if representative.var() != var {
            cnf.implies([var.positive()], [representative]);
            cnf.implies([representative], [var.positive()]);
        }
    }
    let successor = |var: Var| substitutes.get(&var).copied().unwrap_or(var.positive());
    let project = |diagram: &Diagram| {
        let order = diagram.order().iter().map(|&var| successor(var).var());
        let mut store = Store::within(order, compiled.budget.clone());
        store.set_max_nodes(store.max_nodes().saturating_add(diagram.node_count()));
        let whole = store.run(&[], |store| store.copy_in(diagram, false, successor))?;
        let hidden = store
            .order()
            .iter()
            .copied()
            .filter(|&var| !is_shown(var))
            .collect_vec();
        let projection = store.exists(&whole, &hidden)?;
        Ok(store.diagram(&projection))
    };
    compiled.components.iter().map(project).collect()
}
