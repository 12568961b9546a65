//! Graphviz DOT: one rank per level, with dashed low edges.

use std::io::{self, Write};

use itertools::Itertools;

use super::text::one_line;
use crate::bdd::{Diagram, NodeId};
use crate::problem::Problem;

/// Writes a diagram of `problem` for Graphviz.
pub fn write_dot(out: impl Write, diagram: &Diagram, problem: &Problem) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "digraph bdd {{")?;
    for (level, ids) in &diagram
        .top_down()
        .into_iter()
        .chunk_by(|&id| diagram.depth(id))
    {
        let var = diagram.order()[level];
        let label = problem.name(var).map_or_else(|| format!("x{var}"), escaped);
        write!(out, "  {{ rank=same;")?;
        ids.into_iter()
            .try_for_each(|id| write!(out, " n{} [label=\"{label}\"];", id.index()))?;
        writeln!(out, " }}")?;
    }
    write!(out, "  {{ rank=same;")?;
    for value in [false, true]
        .into_iter()
        .filter(|&value| diagram.as_constant() != Some(!value))
    {
        write!(
            out,
            " n{} [shape=box, label=\"{}\"];",
            NodeId::sink(value).index(),
            u8::from(value)
        )?;
    }
    writeln!(out, " }}")?;
    for (id, node) in diagram.inner().rev() {
        writeln!(
            out,
            "  n{} -> n{} [style=dashed];",
            id.index(),
            node.low.index()
        )?;
        writeln!(out, "  n{} -> n{};", id.index(), node.high.index())?;
    }
    writeln!(out, "}}")?;
    out.flush()
}

/// Graphviz reads backslash escapes and HTML entities even in a quoted label.
fn escaped(name: &str) -> String {
    one_line(name)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
