//! Six if-then-else clauses per node, after Tseitin (1968). A node's variable is the value of the
//! function below it. Propagation on this is not domain consistent.

use super::sink::Sink;
use crate::bdd::{Diagram, NodeId};
use crate::certificate::truth;
use crate::cnf::Gate;

pub(super) fn encode(diagram: &Diagram, out: &mut Sink) {
    let mut values =
        Vec::from([NodeId::FALSE, NodeId::TRUE].map(|sink| out.fresh_node(diagram, sink)));
    out.clause([!values[0]]);
    out.clause([values[1]]);
    out.defines(values[0], || Gate::And([!truth()].into()));
    out.defines(values[1], || Gate::And([].into()));
    for (id, node) in diagram.inner() {
        let (x, high, low) = (
            diagram.var(id).positive(),
            values[node.high.index()],
            values[node.low.index()],
        );
        let value = out.fresh_node(diagram, id);
        out.implies([x, high], [value]);
        out.implies([x, !high], [!value]);
        out.implies([!x, low], [value]);
        out.implies([!x, !low], [!value]);
        out.implies([high, low], [value]);
        out.implies([!high, !low], [!value]);
        out.defines(value, || Gate::Ite([x, high, low]));
        values.push(value);
    }
    out.clause([values[diagram.root().index()]]);
}
