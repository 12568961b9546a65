//! Tries every assignment of a few inputs: for the models, and to count what propagation misses.

use super::Excerpt;
use super::dive::{Explorer, Misses};
use crate::cnf::{Lit, Propagator, Var};

/// Their 3^n assignments take about a second.
const FEW_INPUTS: usize = 13;
/// A step on a BDD takes as long as this many of propagation.
const PROPAGATION_STEPS: u64 = 16;

/// The walk gives up once its steps are this far ahead of its progress.
const HEAD_START: f64 = 1.0 / 32.0;

struct Walk {
    inputs: usize,
    propagator: Propagator,
    steps: u64,
    /// The share of the assignments that is done.
    done: f64,
    values: Vec<Lit>,
    /// For conflicts and for literals: the shortest assignment with a miss so far.
    shortest: [Option<Vec<Lit>>; 2],
}

/// A model for each assignment of the inputs that has one, if they are few.
pub(super) fn all_models(excerpt: &Excerpt, steps: u64) -> Option<Vec<Vec<bool>>> {
    let Excerpt { cnf, inputs, .. } = excerpt;
    (*inputs <= FEW_INPUTS).then_some(())?;
    let mut explorer = Explorer::new(cnf, *inputs, PROPAGATION_STEPS.saturating_mul(steps));
    let mut models = Vec::new();
    for row in 0..1usize << inputs {
        (!explorer.is_spent()).then_some(())?;
        let values = Var::first(*inputs).map(|var| var.lit(row >> var.index() & 1 == 1));
        models.extend(explorer.model(&Vec::from_iter(values), []).ok()?);
    }
    Some(models)
}

/// The assignments without a model and without a conflict, and those with a model under which an
/// implied literal is not derived. It adds the shortest of each to `misses`.
pub(super) fn count(excerpt: &Excerpt, misses: &mut Misses, steps: u64) -> Option<[u64; 2]> {
    let Excerpt { cnf, inputs, .. } = excerpt;
    let (models, steps) = (
        all_models(excerpt, steps)?,
        PROPAGATION_STEPS.saturating_mul(steps),
    );
    let bits = |model: &Vec<bool>| {
        Var::first(*inputs)
            .map(|var| bit(var.lit(model[var.index()])))
            .sum()
    };
    let mut walk = Walk {
        inputs: *inputs,
        propagator: Propagator::new(cnf),
        steps,
        done: 0.0,
        values: Vec::new(),
        shortest: [None, None],
    };
    let counts = walk.visit(0, 1.0, &Vec::from_iter(models.iter().map(bits)))?;
    for values in walk.shortest.iter().flatten() {
        Explorer::new(cnf, *inputs, steps)
            .look(values, misses)
            .ok()?;
    }
    Some(counts)
}

fn bit(lit: Lit) -> u32 {
    1 << lit.code()
}

impl Walk {
    /// The counts over the inputs from `next` on, which stand for a `share` of all assignments.
    /// `models` are those left, as the bits of their literals.
    fn visit(&mut self, next: usize, share: f64, models: &[u32]) -> Option<[u64; 2]> {
        (self.propagator.steps() as f64 <= (self.done + HEAD_START) * self.steps as f64)
            .then_some(())?;
        if next == self.inputs {
            self.done += share;
            return Some(self.judge(models));
        }
        // To assign what is derived changes nothing, and its negation is a conflict.
        let var = Var::from_index(next);
        if self.propagator.value(var.positive()).is_some() {
            return Some(self.visit(next + 1, share, models)?.map(|count| 2 * count));
        }
        let mut counts = self.visit(next + 1, share / 3.0, models)?;
        for lit in [var.positive(), var.negative()] {
            let mark = self.propagator.trail().len();
            if self.propagator.assume(lit) {
                let left = models.iter().copied().filter(|model| model & bit(lit) != 0);
                self.values.push(lit);
                let more = self.visit(next + 1, share / 3.0, &Vec::from_iter(left))?;
                counts = [0, 1].map(|at| counts[at] + more[at]);
                self.values.pop();
                self.propagator.backtrack(mark);
            } else {
                self.done += share / 3.0;
            }
        }
        Some(counts)
    }

    fn judge(&mut self, models: &[u32]) -> [u64; 2] {
        let possible = models.iter().fold(0, |bits, model| bits | model);
        let lits = (0..2 * self.inputs).map(Lit::from_code);
        let mut open = lits.filter(|&lit| self.propagator.value(lit).is_none());
        let is_missed = [
            possible == 0,
            possible != 0 && open.any(|lit| possible & bit(lit) == 0),
        ];
        for (shortest, _) in self.shortest.iter_mut().zip(is_missed).filter(|it| it.1) {
            if shortest
                .as_ref()
                .is_none_or(|it| self.values.len() < it.len())
            {
                *shortest = Some(self.values.clone());
            }
        }
        is_missed.map(u64::from)
    }
}
