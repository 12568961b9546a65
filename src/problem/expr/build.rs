//! The Boolean connectives of a syntax tree, on BDDs.

use itertools::Itertools;

use super::counter::counter;
use super::tree::Op;
use crate::bdd::{Bdd, Store};
use crate::error::Limit;

/// Applies a connective. Symbols and a dialect's own operators are the caller's business.
pub(crate) fn connect<X>(
    store: &mut Store,
    op: &Op<X>,
    mut operands: Vec<Bdd>,
) -> Result<Bdd, Limit> {
    let join = match *op {
        Op::Constant(value) => return Ok(store.constant(value)),
        Op::Not => return store.not(&operands[0]),
        Op::Ite => return store.ite(&operands[0], &operands[1], &operands[2]),
        Op::Count { min, max } => {
            sort_by_level(store, &mut operands);
            let constants = [store.constant(false), store.constant(true)];
            return counter(&operands, (min, max), constants, |f, g, h| {
                store.ite(f, g, h)
            });
        }
        Op::And => Store::and,
        Op::Or => Store::or,
        Op::Xor => Store::xor,
        Op::Symbol(_) | Op::Other(_) => unreachable!("not a connective"),
    };
    // Neighbours in the order are joined in a balanced tree; a running total could take quadratic time.
    sort_by_level(store, &mut operands);
    while operands.len() > 1 {
        let mut pairs = operands.into_iter().tuples();
        operands = pairs
            .by_ref()
            .map(|(f, g)| join(store, &f, &g))
            .try_collect()?;
        operands.extend(pairs.into_buffer());
    }
    Ok(operands.swap_remove(0))
}

fn sort_by_level(store: &Store, operands: &mut [Bdd]) {
    operands.sort_by_key(|operand| store.node(operand.id()).level);
}
