//! Proves the projections that an input was made from.
//!
//! They are the compiler's results, so they count for nothing until the kernel has verified them.

use super::progress::{GAINED, LOST, Progress};
use super::view::{Frame, Seats, View};
use super::{Options, Verdict};
use crate::certificate::truth;
use crate::cnf::{Circuit, Lit, Var};
use crate::encode::Trace;
use crate::error::Result;
use crate::problem::{Consistency, Guarantees, Problem, Projection};

pub(super) fn verify(input: &Problem, options: &Options) -> Result<Verdict> {
    let mut verdict = Verdict::Proved;
    for projection in &input.projections {
        options
            .compile
            .report(|| "verifying a projection".to_owned());
        verdict = verdict.and(verify_one(projection, options)?);
    }
    Ok(verdict)
}

/// The result, written as gates, is judged as an encoding of the source on its shown variables.
fn verify_one(projection: &Projection, options: &Options) -> Result<Verdict> {
    let Projection {
        source,
        result,
        inferences,
    } = projection;
    let mut circuit = Circuit::new(source.var_count());
    let mut cnf = result.define(&mut circuit)?;
    let mut trace = Trace {
        inferences: inferences.clone(),
        ..Trace::default()
    };
    let constant = |lit: Lit| {
        circuit
            .value(lit)
            .map_or(lit, |value| truth().negated_if(!value))
    };
    let gate = |var: Var| Some((var.positive(), circuit.gate(var)?.map(constant)));
    trace
        .gates
        .extend(Var::first(circuit.var_count()).filter_map(gate));
    cnf.append(&circuit.into_cnf());

    let (encoded, frame) = (Problem::from(cnf), Frame::default());
    let seats = Seats::of(source, &encoded, &frame)?;
    let (view, _) = View::new(source, &encoded, &seats, &frame, true)?;
    if !view.hidden_in_use().is_empty() {
        return Ok(Verdict::Failed(
            "it depends on a hidden variable".to_owned(),
            None,
        ));
    }
    let mut options = options.clone();
    (options.project, options.compile.order) = (true, None);
    let asked = Guarantees {
        same_count: false,
        consistency: Consistency::Nowhere,
        ..Guarantees::default()
    };
    let (statement, mut listener) = (view.statement(&[], options.max_steps), |_| ());
    let mut progress = Progress::new(&view, &statement, &asked, &options, &mut listener);
    progress.attempt(trace, options.max_steps);
    progress.run(None);
    Ok(
        match progress.verdicts[GAINED]
            .clone()
            .and(progress.verdicts[LOST].clone())
        {
            Verdict::Failed(..) => Verdict::Failed("it differs from its source".to_owned(), None),
            other => other,
        },
    )
}
