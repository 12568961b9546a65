//! Comparison by canonical form: in one order, equal functions have equal BDDs.

use super::pairing::{Pairing, Side};
use crate::bdd::{Diagram, Store};
use crate::compile::{self, Options, Order};
use crate::error::{Error, Result};

/// Joint values under which the problems differ, if there are any.
pub(super) fn difference(pairing: &Pairing, options: &Options) -> Result<Option<Vec<bool>>> {
    if options.order.is_some() {
        return in_order_of(Side::First, pairing, options);
    }
    // A dump comes with an order that is known to suit its function.
    let is_dump = |side| pairing.problem(side).own_order.is_some();
    let leader = if is_dump(Side::Second) && !is_dump(Side::First) {
        Side::Second
    } else {
        Side::First
    };
    match in_order_of(leader, pairing, options) {
        Err(Error::Budget(_)) => in_order_of(leader.other(), pairing, options),
        outcome => outcome,
    }
}

/// Compiles the leader as it likes, and the other problem in the leader's order.
fn in_order_of(leader: Side, pairing: &Pairing, options: &Options) -> Result<Option<Vec<bool>>> {
    let follower = leader.other();
    options.report(|| format!("building the BDD of the {} input", leader.word()));
    let led = compile::diagram(pairing.problem(leader), options)?
        .renamed(|var| pairing.joint(leader, var));

    options.report(|| {
        format!(
            "building the BDD of the {} input in the same order",
            follower.word()
        )
    });
    let order = Some(Order::Given(
        pairing.own(follower, led.order().iter().copied()),
    ));
    let followed = compile::diagram(
        pairing.problem(follower),
        &Options {
            order,
            ..options.clone()
        },
    )?;
    let followed = followed.renamed(|var| pairing.joint(follower, var));
    (led != followed)
        .then(|| separate([&led, &followed], pairing.var_count()))
        .transpose()
}

/// Values under which two different diagrams disagree. The second tests the first one's variables
/// in the same order, and any others after them.
fn separate(diagrams: [&Diagram; 2], var_count: usize) -> Result<Vec<bool>> {
    let mut store = Store::new();
    let (first, second) = (store.import(diagrams[0])?, store.import(diagrams[1])?);
    let (mut f, mut g) = (first.id(), second.id());
    let mut values = vec![false; var_count];
    // Different functions differ in their low or in their high cofactors.
    while !(f.is_sink() && g.is_sink()) {
        let level = store.node(f).level.min(store.node(g).level);
        let ((f0, f1), (g0, g1)) = (store.cofactors(f, level), store.cofactors(g, level));
        values[store.var_at(level).index()] = f0 == g0;
        (f, g) = if f0 == g0 { (f1, g1) } else { (f0, g0) };
    }
    Ok(values)
}
