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

    // The first shown copy of a hidden variable takes its place.
    let mut heirs: BTreeMap<Var, Lit> = BTreeMap::new();
    for &(copy, mut original) in compiled
        .equivalences
        .iter()
        .filter(|&&(copy, _)| is_shown(copy))
    {
        if !is_shown(original.var()) {
            let heir = *heirs
                .entry(original.var())
                .or_insert(copy.lit(original.is_positive()));
            original = heir.negated_if(!original.is_positive());
        }
        if original.var() != copy {
            cnf.implies([copy.positive()], [original]);
            cnf.implies([original], [copy.positive()]);
        }
    }
    let successor = |var: Var| heirs.get(&var).copied().unwrap_or(var.positive());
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
