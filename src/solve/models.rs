//! Enumerates models depth first, with no blocking clauses, so memory does not grow with their number.
//!
//! From one model, the next is found by flipping the deepest decision that has not been flipped.
//! Propagation rules out most flips, and often the flipped model is a model still. Only otherwise
//! is the solver asked.

use std::sync::atomic::Ordering::Relaxed;

use super::backend::Backend;
use super::timer::Timer;
use super::{Answer, Options, checked, simplifying};
use crate::cnf::{Cnf, Lit, Propagator, Var};
use crate::error::{Limit, Result};
use crate::problem::Problem;
use crate::proof::Log;
use crate::simplify::{self, Witness};

/// All models of a problem, each checked, in no promised order. If it has a projection, there is
/// one for each assignment of the projection that can be extended.
///
/// The iterator ends after an error. [`Limit::Cancelled`] says that the time was up, and
/// [`Limit::Steps`] that an outside solver gave up.
pub fn models<'a>(problem: &'a Problem, options: &Options) -> Result<Models<'a>> {
    let timer = Timer::start(options);
    let shown = problem.projection().map_or_else(
        || Var::first(problem.var_count()).collect(),
        <[Var]>::to_vec,
    );
    let simplifying = simplifying(options, &timer);
    let input = simplify::input_clauses(problem, &simplifying, false)?;
    let mut log = Log::new(&input, None);
    let (formula, witness, report) = simplify::run(problem, input, &shown, &simplifying, &mut log)?;
    Ok(Models {
        backend: Backend::new(&formula.cnf, options, timer.flag(), false)?,
        propagator: Propagator::new(&formula.cnf),
        cnf: formula.cnf,
        state: if report.verdict == Some(false) {
            State::Ended
        } else {
            State::Fresh
        },
        model: Vec::new(),
        decisions: Vec::new(),
        problem,
        witness,
        shown,
        timer,
    })
}

/// The iterator of [`models`].
pub struct Models<'a> {
    problem: &'a Problem,
    cnf: Cnf,
    witness: Witness,
    shown: Vec<Var>,
    backend: Backend,
    propagator: Propagator,
    timer: Timer,
    state: State,
    /// The last model of `cnf`.
    model: Vec<bool>,
    decisions: Vec<Decision>,
}

#[derive(PartialEq)]
enum State {
    Fresh,
    Running,
    Ended,
}

#[derive(Clone, Copy)]
struct Decision {
    lit: Lit,
    /// Its variable's place in `shown`.
    place: usize,
    /// The length of the trail before it.
    mark: usize,
    flipped: bool,
}

impl Iterator for Models<'_> {
    type Item = Result<Vec<bool>>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => self.ask(),
            State::Running => self.backtrack(),
            State::Ended => return None,
        };
        let model = found.and_then(|found| {
            found
                .then(|| checked(self.problem, &self.witness, &self.model))
                .transpose()
        });
        if let Ok(Some(_)) = model {
            self.descend();
            self.state = State::Running;
        }
        model.transpose()
    }
}

impl Models<'_> {
    /// Decides the shown variables that are still open, as the model has them.
    fn descend(&mut self) {
        for place in self.decisions.last().map_or(0, |last| last.place + 1)..self.shown.len() {
            let lit = self.shown[place].lit(self.model[self.shown[place].index()]);
            if self.propagator.value(lit).is_none() {
                self.decisions.push(Decision {
                    lit,
                    place,
                    mark: self.propagator.trail().len(),
                    flipped: false,
                });
                self.propagator.assume(lit);
            }
        }
    }

    /// Moves on to the next model, if there is one.
    fn backtrack(&mut self) -> Result<bool> {
        while let Some(last) = self.decisions.pop() {
            if self.timer.flag().load(Relaxed) {
                return Err(Limit::Cancelled.into());
            }
            self.propagator.backtrack(last.mark);
            if last.flipped || !self.propagator.assume(!last.lit) {
                continue;
            }
            self.decisions.push(Decision {
                lit: !last.lit,
                flipped: true,
                ..last
            });
            // The model agrees with the trail up to the mark, and is made to agree with the rest.
            self.propagator.trail()[last.mark..]
                .iter()
                .for_each(|lit| self.model[lit.var().index()] = lit.is_positive());
            if self.cnf.holds_under(&self.model) || self.ask()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Has the solver look for a model that agrees with the decisions.
    fn ask(&mut self) -> Result<bool> {
        let assumptions: Vec<Lit> = self.decisions.iter().map(|decision| decision.lit).collect();
        match self.backend.solve(&assumptions)? {
            Answer::Satisfiable(mut model) => {
                model.resize(self.cnf.var_count(), false);
                if !self.cnf.holds_under(&model)
                    || !assumptions.iter().all(|lit| lit.holds_under(&model))
                {
                    return Err(super::false_model());
                }
                self.model = model;
                Ok(true)
            }
            Answer::Unsatisfiable => Ok(false),
            Answer::Unknown => Err(Limit::Steps.into()),
        }
    }
}
