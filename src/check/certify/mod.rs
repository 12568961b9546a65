//! Makes certificates. Nothing here is trusted: a fault only makes the kernel reject the result.
//!
//! An encoder's trace gives the blocks and the way from the input to them. For any other CNF the
//! trace is empty, and the solver has to find the whole way.

mod cover;
mod derive;
mod guess;
mod matching;
mod outline;
mod refute;
mod schedule;
pub(super) mod solver;

pub(super) use derive::derive;
pub(super) use outline::outline;
pub(super) use schedule::schedule;

use super::Options;
use super::kernel::{Direction, Setting, Statement};
use crate::certificate::Certificate;
use crate::encode::{self, Encoded, Encoding, Trace};
use crate::error::Result;
use crate::problem::{Consistency, Guarantees, Problem};

/// Like [`encode`](encode::encode), with a certificate for [`check_certified`](super::check_certified).
///
/// Should a proof not fit the budget, the certificate leaves that claim to the check.
pub fn certify(input: &Problem, options: &encode::Options) -> Result<(Encoded, Certificate)> {
    let (encoded, trace) = encode::encode_traced(input, options, true)?;
    options
        .compile
        .report(|| "making the certificate".to_owned());
    let statement = Statement {
        input,
        encoding: encoded.cnf(),
        shown: input.projection().filter(|_| options.project),
        parts: &[],
        max_steps: Options::default().max_steps,
    };
    let (mut certificate, plan) = outline(input, trace);
    if let Ok(setting) = Setting::new(&statement, &certificate)
        && schedule(&setting, &mut certificate)
    {
        for direction in [Direction::Forward, Direction::Backward] {
            derive(&setting, direction, &plan, &mut certificate);
        }
    }
    if certificate.forward.is_none() && certificate.backward.is_none() {
        certificate.equivalences.clear();
    }
    Ok((encoded, certificate))
}

/// Encodes the input afresh. If that gives the same blocks up to numbering, returns their trace.
pub(super) fn retrace(
    statement: &Statement,
    claims: &Guarantees,
    options: &Options,
) -> Option<Trace> {
    let (input, clauses) = (statement.input, statement.encoding);
    let attempt = |(encoding, whole)| {
        let options = encode::Options {
            observer: None,
            encoding,
            whole,
            project: options.project,
            compile: options.compile.clone(),
        };
        let (fresh, trace) = encode::encode_traced(input, &options, true).ok()?;
        matching::transfer(trace, fresh.cnf(), clauses, input.var_count())
    };
    let mut guesses = Vec::new();
    match claims
        .origin
        .as_ref()
        .and_then(|(name, _)| name.parse().ok())
    {
        Some(encoding) => {
            guesses.push((encoding, options.whole));
            let may_be_whole = !matches!(claims.consistency, Consistency::PerPart(_));
            guesses.extend((may_be_whole && !options.whole).then_some((encoding, true)));
        }
        // Its comments may have been stripped.
        None if clauses.var_count() > input.var_count() => {
            guesses.extend([Encoding::Auto, Encoding::Compact].map(|each| (each, options.whole)));
        }
        None => {}
    }
    guesses.into_iter().find_map(attempt)
}
