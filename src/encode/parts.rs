//! The output for a problem that did not compile whole: the parts first, then all that is left.

use itertools::Itertools;

use super::sink::Sink;
use super::{Encoding, write_units_and_copies};
use crate::cnf::Circuit;
use crate::compile::{Compiled, Part, Remainder};
use crate::error::{Limit, Result};
use crate::problem::{Inference, Problem};

/// The output for clauses has at most this many times their literals.
const MAX_GROWTH: usize = 5;

/// Returns the number of clauses of each part that it has encoded.
pub(super) fn write(
    source: &Problem,
    compiled: &Compiled,
    remainder: &Remainder,
    encoding: Encoding,
    out: &mut Sink,
) -> Result<Vec<usize>> {
    let own_literals = |part: &Part| {
        part.clauses
            .as_ref()
            .map_or(0, |clauses| clauses.literal_count())
    };
    let unavoidable =
        compiled.units.len() + 4 * compiled.copies.len() + remainder.clauses.literal_count();
    let as_clauses = unavoidable + remainder.parts.iter().map(own_literals).sum::<usize>();
    let mut room = (MAX_GROWTH * source.cnf.literal_count()).saturating_sub(as_clauses);

    let (mut lengths, mut passed) = (Vec::new(), vec![&remainder.clauses]);
    for part in &remainder.parts {
        let (mark, allowed) = (out.mark(), room + own_literals(part));
        let written = match part.clauses {
            Some(_) if part.diagram.node_count() > allowed => Err(Limit::Size),
            _ => encoding.write(&part.diagram, out),
        };
        let literals = out.mark().literals - mark.literals;
        match &part.clauses {
            Some(clauses) if written.is_err() || literals > allowed => {
                out.go_back(mark);
                passed.push(clauses);
                continue;
            }
            Some(_) => room = allowed - literals,
            None => written?,
        }
        out.infer(|| Inference::compiled(&part.source, &part.diagram));
        lengths.push(out.mark().clauses - mark.clauses);
    }
    write_units_and_copies(compiled, out);
    passed
        .into_iter()
        .for_each(|clauses| out.cnf.append(clauses));

    let mut circuit = Circuit::new(out.cnf.var_count());
    let outputs: Vec<_> = remainder
        .constraints
        .iter()
        .map(|constraint| constraint.define(&mut circuit))
        .try_collect()?;
    out.circuit(circuit);
    outputs.into_iter().for_each(|output| out.clause([output]));
    Ok(lengths)
}

/// Says which constraints are written without a BDD.
pub(super) fn remarks(remainder: &Remainder) -> impl Iterator<Item = String> {
    let kinds = remainder
        .constraints
        .iter()
        .map(|constraint| constraint.gates())
        .sorted()
        .dedup_with_count();
    kinds.map(|(count, kind)| {
        format!("constraints past the budget, written as {kind} with the same count: {count}")
    })
}
