//! Map files, which say what each added variable of an encoding stands for.

use std::io::{self, Write};

use crate::bdd::Role;
use crate::encode::Encoded;

/// Writes one line for each added variable.
pub fn write_map(out: impl Write, encoded: &Encoded) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "c longedge map 1")?;
    for (var, role) in encoded.roles() {
        match role {
            Role::Node {
                node,
                var: tested,
                low,
                high,
            } => writeln!(out, "{var} node {node} {tested} {low} {high}"),
            Role::Sink(sink) => writeln!(out, "{var} sink {sink}"),
            Role::Edge { from, lit, to } => writeln!(out, "{var} edge {from} {lit} {to}"),
            Role::Bundle { lit, to } => writeln!(out, "{var} bundle {lit} {to}"),
            Role::Jump { first, last } => writeln!(out, "{var} jump {first} {last}"),
            Role::Gate => writeln!(out, "{var} gate"),
        }?;
    }
    out.flush()
}
