//! One extension and domain consistency, for clauses that no certificate accounts for.
//!
//! An exact search comes first. It ends in a counterexample, or in a proof for the kernel.
//! Only if it runs out of steps are assignments sampled.

mod extension;
mod failed;
mod sample;
mod uncovered;

use itertools::Itertools;

use super::kernel::{Rup, Statement, exhaustive};
use super::report::by_name;
use super::{Options, Verdict};
use crate::cnf::{Cnf, Components, Lit, Numbering, Var};
use sample::Explorer;

/// The exact searches, and then the samples, may each take this fraction of the steps of a proof.
const SHARE: u64 = 16;
/// The search for a failed literal can finish on large clauses, so it gets this many shares.
const FAILED_SHARES: u64 = 4;
const MAX_EXHAUSTED_INPUTS: usize = 13;

/// Some clauses, over their own dense numbering in which the input variables come first.
struct Excerpt {
    cnf: Cnf,
    inputs: usize,
    vars: Numbering,
}

/// A broken guarantee.
enum Fault {
    /// Under these input values, this added variable can have both values.
    TwoExtensions(Vec<Lit>, Var),
    /// Under these input values, propagation misses this literal or, with none, the conflict.
    Missed(Vec<Lit>, Option<Lit>),
}

/// What a search finds, if it finds no fault.
type Finding = Result<Verdict, Fault>;

impl Fault {
    fn verdict(self, statement: &Statement, outer: impl Fn(Lit) -> Lit) -> Verdict {
        let (why, values) = match self {
            Self::TwoExtensions(values, var) => (
                format!("variable {} can have both values", outer(var.positive())),
                values,
            ),
            Self::Missed(values, Some(lit)) => {
                let name = by_name(&statement.input.annotations.names, outer(lit));
                let name = name.map(|name| format!(" ({name})")).unwrap_or_default();
                (
                    format!("propagation misses the literal {}{name}", outer(lit)),
                    values,
                )
            }
            Self::Missed(values, None) => (
                "propagation misses that no model is left".to_owned(),
                values,
            ),
        };
        Verdict::Failed(why, Some(values.into_iter().map(outer).sorted().collect()))
    }
}

impl Excerpt {
    fn new<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        others: &[Var],
        statement: &Statement,
    ) -> Self {
        let (vars, cnf) = Numbering::compact(clauses, others.iter().copied());
        let inputs = vars.partition_point(|var| var.index() < statement.input.var_count());
        Self { cnf, inputs, vars }
    }

    /// What is left after propagation, unless that is a conflict.
    fn without_units(self) -> Option<Self> {
        let (mut known, mut cnf) = (Rup::of(&self.cnf), Cnf::new(self.cnf.var_count()));
        (!known.implies(&[])).then_some(())?;
        for clause in self.cnf.clauses() {
            if !clause.iter().any(|&lit| known.holds(lit)) {
                cnf.add_clause(clause.iter().copied().filter(|&lit| !known.holds(!lit)));
            }
        }
        Some(Self { cnf, ..self })
    }

    /// The clauses that share no variable with the others, set by set.
    fn into_components(self) -> Vec<Self> {
        let supports = self
            .cnf
            .clauses()
            .map(|clause| clause.iter().map(|lit| lit.var()));
        let components = Components::new(self.vars.len(), supports);
        let key = |clause: &&[Lit]| clause.first().map(|lit| components.of(lit.var()));
        let clauses = self.cnf.clauses().sorted_by_key(key).collect_vec();
        let component = |clauses: &[&[Lit]]| {
            let (vars, cnf) = Numbering::compact(clauses.iter().copied(), std::iter::empty());
            let inputs = vars.partition_point(|var| var.index() < self.inputs);
            Self {
                cnf,
                inputs,
                vars: vars.then(&self.vars),
            }
        };
        clauses
            .chunk_by(|a, b| key(a) == key(b))
            .map(component)
            .collect()
    }

    fn verdict(&self, finding: Finding, statement: &Statement) -> Verdict {
        finding.unwrap_or_else(|fault| fault.verdict(statement, |lit| self.vars.outer(lit)))
    }

    /// Tries every assignment, if that takes at most about `steps`.
    fn exhaust(&self, steps: u64, max_steps: u64) -> Option<Finding> {
        let assignments =
            3u64.pow(Some(self.inputs).filter(|&n| n <= MAX_EXHAUSTED_INPUTS)? as u32);
        (assignments.saturating_mul(16 + self.cnf.literal_count() as u64 / 8) <= steps)
            .then_some(())?;
        let mut explorer = Explorer::new(self, max_steps);
        let model = |row: usize| {
            let values = Var::first(self.inputs).map(|var| var.lit(row >> var.index() & 1 == 1));
            explorer.model(&values.collect_vec(), []).ok()
        };
        let models: Vec<_> = (0..1 << self.inputs).map(model).collect::<Option<_>>()?;
        Some(
            match exhaustive::verify(&self.cnf, self.inputs, models.into_iter().flatten()) {
                Ok(()) => Ok(Verdict::Proved),
                Err((values, lit)) => Err(Fault::Missed(values, lit.map(|lit| !lit))),
            },
        )
    }
}

pub(super) fn one_extension(statement: &Statement, options: &Options) -> Verdict {
    let steps = options.max_steps / SHARE;
    if let Some(finding) = extension::search(statement, steps) {
        return finding.unwrap_or_else(|fault| fault.verdict(statement, |lit| lit));
    }
    let added = Var::first(statement.encoding.var_count()).skip(statement.input.var_count());
    let whole = Excerpt::new(
        statement.encoding.clauses(),
        &added.collect_vec(),
        statement,
    );
    whole.verdict(
        sample::one_extension(&whole, options.samples, steps / 4, options),
        statement,
    )
}

/// Judges each part that is undecided.
pub(super) fn consistency(statement: &Statement, options: &Options, verdicts: &mut [Verdict]) {
    let parts = statement
        .parts
        .iter()
        .zip(verdicts)
        .filter(|(_, verdict)| **verdict == Verdict::Undecided);
    let parts = parts.collect_vec();
    let (steps, part_count) = (options.max_steps / SHARE / parts.len() as u64, parts.len());
    for (part, verdict) in parts {
        let clauses = part.clone().map(|at| statement.encoding.clause(at));
        let Some(whole) = Excerpt::new(clauses, &[], statement).without_units() else {
            // Then there is a conflict under every assignment.
            *verdict = Verdict::Proved;
            continue;
        };
        let (size, components) = (
            whole.cnf.literal_count() as u64 + 1,
            whole.into_components(),
        );
        let samples = options
            .samples
            .div_ceil((part_count * components.len()).clamp(1, 20));
        let judge = |component: &Excerpt| {
            let share = (u128::from(steps) * (component.cnf.literal_count() as u128 + 1)
                / u128::from(size)) as u64;
            let finding = (component.exhaust(share, options.max_steps))
                .or_else(|| failed::search(component, FAILED_SHARES * share, options.max_steps))
                .or_else(|| uncovered::search(component, share, options.max_steps))
                .unwrap_or_else(|| sample::consistency(component, samples, share, options));
            component.verdict(finding, statement)
        };
        *verdict = Verdict::Proved;
        for component in &components {
            if !matches!(verdict, Verdict::Failed(..)) {
                *verdict = verdict.clone().and(judge(component));
            }
        }
    }
}
