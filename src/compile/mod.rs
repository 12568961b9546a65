//! From constraints to BDDs.

mod compiled;
mod options;
mod project;

pub use compiled::Compiled;
pub(crate) use compiled::{Part, Remainder};
pub use options::{Options, Order, Progress};
pub use project::project;

use itertools::Itertools;

use crate::bdd::{Diagram, Store};
use crate::error::Result;
use crate::problem::Problem;

/// One BDD per independent component, or [`Error::Budget`](crate::Error::Budget).
pub fn whole(problem: &Problem, options: &Options) -> Result<Compiled> {
    let supports = problem.constraints.iter().flat_map(|constraint| constraint.support());
    let used = problem.cnf.literals().iter().map(|lit| lit.var()).chain(supports).sorted_unstable().dedup();
    let mut store = Store::with_order(options.fixed_order(problem).into_iter().flatten().chain(used));
    let max_nodes = options.max_nodes.unwrap_or(1 << 24);
    store.set_max_nodes(max_nodes);
    let mut pieces: Vec<_> = problem.cnf.clauses().map(|clause| store.clause(clause)).try_collect()?;
    for constraint in &problem.constraints {
        pieces.push(constraint.build(&mut store)?);
    }
    pieces.sort_by_key(|piece| store.node(piece.id()).level);
    let all = pieces.into_iter().try_rfold(store.constant(true), |below, piece| store.and(&piece, &below))?;
    if all.is_false() {
        return Ok(Compiled::unsatisfiable(problem.var_count()));
    }
    let components = (!all.is_true()).then(|| store.diagram(&all)).into_iter().collect();
    let order = store.order().to_vec();
    Ok(Compiled { var_count: problem.var_count(), components, order, max_nodes, ..Compiled::default() })
}

/// The one ROBDD of the problem, or [`Error::Budget`](crate::Error::Budget).
pub fn diagram(problem: &Problem, options: &Options) -> Result<Diagram> {
    Ok(whole(problem, options)?.to_diagram()?)
}

/// The components that fit, and what is left of the others.
pub(crate) fn by_parts(problem: &Problem, options: &Options) -> Result<(Compiled, Remainder)> {
    Ok((whole(problem, options)?, Remainder::default()))
}
