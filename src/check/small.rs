//! One extension and domain consistency under every assignment, for units with few inputs.

use super::local::{Fault, Unit};
use super::report::Verdict;
use super::sample::Explorer;
use crate::cnf::{Lit, Propagator, Var};

const MAX_INPUTS: usize = 13;

/// About the steps that `judge` takes.
pub(super) fn cost(unit: &Unit) -> u64 {
    if unit.inputs > MAX_INPUTS {
        return u64::MAX;
    }
    3u64.pow(unit.inputs as u32)
        .saturating_mul(16 + unit.cnf.literal_count() as u64 / 8)
}

/// A partial assignment is a number in base 3: digit i is variable i's value, or 2 if it is open.
fn weight(var: Var) -> usize {
    3usize.pow(var.index() as u32)
}

pub(super) fn judge(unit: &Unit, max_steps: u64) -> [Verdict; 2] {
    let mut explorer = Explorer::new(unit, max_steps);
    let mut extension = Verdict::Proved;
    let mut has_model = vec![false; 3usize.pow(unit.inputs as u32)];
    for code in 0..has_model.len() {
        let digit = |var: Var| code / weight(var) % 3;
        if let Some(open) = Var::first(unit.inputs).find(|&var| digit(var) == 2) {
            has_model[code] = has_model[code - weight(open)] || has_model[code - 2 * weight(open)];
            continue;
        }
        let values: Vec<Lit> = Var::first(unit.inputs)
            .map(|var| var.lit(digit(var) == 1))
            .collect();
        let Ok(model) = explorer.model(&values, []) else {
            return [Verdict::Undecided, Verdict::Undecided];
        };
        has_model[code] = model.is_some();
        if let (Some(model), Verdict::Proved) = (model, &extension) {
            extension = explorer
                .second_extension(&model)
                .map_or(Verdict::Undecided, |fault| {
                    fault.map_or(Verdict::Proved, |fault| unit.failure(fault))
                });
        }
    }
    if !unit.claims_consistency {
        return [extension, Verdict::NotClaimed];
    }
    let mut walk = Walk {
        inputs: unit.inputs,
        propagator: Propagator::new(&unit.cnf),
        has_model,
        values: Vec::new(),
    };
    let fault = if walk.propagator.is_refuted() {
        Ok(())
    } else {
        walk.visit(walk.has_model.len() - 1, 0)
    };
    [
        extension,
        fault.map_or_else(|fault| unit.failure(fault), |()| Verdict::Proved),
    ]
}

struct Walk {
    inputs: usize,
    propagator: Propagator,
    has_model: Vec<bool>,
    values: Vec<Lit>,
}

impl Walk {
    /// Judges the assignment `code`, and all that add variables from `next` on and have no conflict.
    fn visit(&mut self, code: usize, next: usize) -> Result<(), Fault> {
        let with = |lit: Lit| code - weight(lit.var()) * (2 - usize::from(lit.is_positive()));
        let lits = |from: usize, inputs: usize| {
            Var::first(inputs)
                .skip(from)
                .flat_map(|var| [var.negative(), var.positive()])
        };
        if !self.has_model[code] {
            return Err(Fault::Missed(self.values.clone(), None));
        }
        if let Some(lit) = lits(0, self.inputs)
            .find(|&lit| self.propagator.value(lit).is_none() && !self.has_model[with(lit)])
        {
            return Err(Fault::Missed(self.values.clone(), Some(!lit)));
        }
        for lit in lits(next, self.inputs) {
            let mark = self.propagator.trail().len();
            // A literal that is set already changes nothing, and its negation is a conflict.
            if self.propagator.value(lit).is_none() && self.propagator.assume(lit) {
                self.values.push(lit);
                self.visit(with(lit), lit.var().index() + 1)?;
                self.values.pop();
                self.propagator.backtrack(mark);
            }
        }
        Ok(())
    }
}
