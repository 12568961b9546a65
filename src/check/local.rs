//! The guarantees that concern the encoding alone: one extension, and domain consistency.
//!
//! They are judged unit by unit: the whole encoding, or each of its parts and then the other
//! clauses with added variables. A variable that one unit determines is determined in the whole.

use itertools::Itertools;

use super::report::Verdict;
use super::{Options, sample, small};
use crate::cnf::{Cnf, Lit, Var};
use crate::encode::Consistency;

/// Sampling may take this fraction of the steps that a proof may.
const SAMPLING_SHARE: u64 = 16;

/// Some clauses, over their own dense numbering in which the input variables come first.
pub(super) struct Unit {
    pub(super) cnf: Cnf,
    pub(super) inputs: usize,
    vars: Vec<Var>,
    pub(super) claims_consistency: bool,
}

/// A broken guarantee, in a unit's numbering.
pub(super) enum Fault {
    /// Under these input values, this added variable can have both values.
    TwoExtensions(Vec<Lit>, Var),
    /// Under these input values, propagation misses this literal or, with none, the conflict.
    Missed(Vec<Lit>, Option<Lit>),
}

impl Unit {
    fn new<'a>(
        clauses: impl Iterator<Item = &'a [Lit]> + Clone,
        extra: Option<Var>,
        inputs: usize,
        claims_consistency: bool,
    ) -> Self {
        let vars: Vec<Var> = clauses
            .clone()
            .flatten()
            .map(|lit| lit.var())
            .chain(extra)
            .sorted_unstable()
            .dedup()
            .collect();
        let dense = |lit: &Lit| {
            Var::from_index(vars.partition_point(|&var| var < lit.var())).lit(lit.is_positive())
        };
        let mut cnf = Cnf::new(vars.len());
        clauses.for_each(|clause| cnf.add_clause(clause.iter().map(dense)));
        Self {
            cnf,
            inputs: vars.partition_point(|var| var.index() < inputs),
            vars,
            claims_consistency,
        }
    }

    pub(super) fn failure(&self, fault: Fault) -> Verdict {
        let outer = |lit: &Lit| self.vars[lit.var().index()].lit(lit.is_positive());
        let (why, values) = match fault {
            Fault::TwoExtensions(values, var) => (
                format!("variable {} can have both values", outer(&var.positive())),
                values,
            ),
            Fault::Missed(values, Some(lit)) => (
                format!("propagation misses the literal {}", outer(&lit)),
                values,
            ),
            Fault::Missed(values, None) => (
                "propagation misses that no model is left".to_owned(),
                values,
            ),
        };
        Verdict::Failed(why, Some(values.iter().map(outer).sorted().collect()))
    }
}

/// The verdicts on one extension and on domain consistency.
pub(super) fn judge(
    clauses: &Cnf,
    inputs: usize,
    consistency: &Consistency,
    options: &Options,
) -> [Verdict; 2] {
    let mut used = vec![false; clauses.var_count()];
    clauses
        .literals()
        .iter()
        .for_each(|lit| used[lit.var().index()] = true);
    let unused_added = Var::first(clauses.var_count())
        .skip(inputs)
        .find(|var| !used[var.index()]);

    let (mut units, mut start) = (Vec::new(), 0usize);
    if let Consistency::PerPart(lengths) = consistency {
        for &length in lengths {
            let end = start.saturating_add(length).min(clauses.clause_count());
            units.push(Unit::new(
                (start..end).map(|index| clauses.clause(index)),
                None,
                inputs,
                true,
            ));
            start = end;
        }
    }
    let is_whole = !matches!(consistency, Consistency::PerPart(_));
    let rest = clauses
        .clauses()
        .skip(start)
        .filter(|clause| is_whole || clause.iter().any(|lit| lit.var().index() >= inputs));
    units.push(Unit::new(
        rest,
        unused_added,
        inputs,
        *consistency == Consistency::Whole,
    ));

    let mut rng = fastrand::Rng::with_seed(options.seed);
    let mut verdicts = [
        Verdict::Proved,
        if *consistency == Consistency::Nowhere {
            Verdict::NotClaimed
        } else {
            Verdict::Proved
        },
    ];
    let steps = options.max_steps / SAMPLING_SHARE / units.len() as u64;
    let samples = options.samples.div_ceil(units.len().min(20));
    for unit in units
        .iter()
        .filter(|unit| unit.claims_consistency || unit.inputs < unit.vars.len())
    {
        let found = match small::cost(unit) <= steps {
            true => small::judge(unit, options.max_steps),
            false => sample::judge(unit, samples, steps, options.max_steps, &mut rng),
        };
        for (verdict, found) in verdicts.iter_mut().zip(found) {
            *verdict = weaker(verdict.clone(), found);
        }
    }
    verdicts
}

fn weaker(a: Verdict, b: Verdict) -> Verdict {
    match (a, b) {
        (failed @ Verdict::Failed(..), _) | (_, failed @ Verdict::Failed(..)) => failed,
        (Verdict::Undecided, _) | (_, Verdict::Undecided) => Verdict::Undecided,
        (Verdict::Sampled(a), Verdict::Sampled(b)) => Verdict::Sampled(a + b),
        (other, Verdict::Proved | Verdict::NotClaimed) | (_, other) => other,
    }
}
