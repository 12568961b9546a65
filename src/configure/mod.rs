//! Choosing features one by one, with no dead end and an explanation for all that follows.
//!
//! ```
//! use longedge::configure::{Configurator, Outcome};
//! use longedge::format::{self, Input, ReadOptions};
//!
//! let text = "timer -> dimmer\ndimmer -> !battery";
//! let problem = format::read(Input::from_text("lamp", text), &ReadOptions::default())?;
//! let Outcome::Possible(mut lamp) = Configurator::new(&problem, &Default::default())? else {
//!     panic!("the model has no configuration");
//! };
//! let (timer, battery) = (lamp.feature("timer")?, lamp.feature("battery")?);
//! let Outcome::Possible(change) = lamp.select(timer)? else { panic!() };
//! assert_eq!(change.excluded, [battery]);
//! let why = lamp.why(battery)?.expect("it is excluded");
//! assert_eq!(why.choices, [timer.positive()]);
//! assert_eq!(why.constraints[1].text, "dimmer -> !battery");
//! # Ok::<(), longedge::Error>(())
//! ```
//!
//! Every variable of the problem is a feature. Its weights and projection play no part.

mod assume;
mod blame;
mod circuits;
mod citation;
mod domains;
mod features;
mod page;
mod pool;
mod rotate;
mod solved;
mod trace;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigUint;

use self::assume::Then;
use self::blame::Blamer;
use self::circuits::Circuits;
pub use self::citation::Citation;
use self::domains::Domains;
use self::features::Features;
pub use self::features::nearest;
pub use self::page::page;
use crate::budget::{Budget, if_affordable};
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Circuit, Cnf, Lit, Var};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::{compile, encode};

/// The steps that the solvers may take for one request, for each node of the budget.
const STEPS_PER_NODE: u64 = 32;
/// The fraction of those for finding the fewest constraints, without which there is still an answer.
const BLAMING_SHARE: u64 = 16;

/// Each witness takes a pass over the diagram of each constraint in its block. Past this size of an
/// encoding without the guarantee, a solver is quicker on the source's gates, if those are far smaller.
const MAX_SOLVED_LITERALS: usize = 1 << 19;

/// The result of something that the model may rule out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome<T> {
    /// It is done.
    Possible(T),
    /// Nothing has changed, for this reason.
    Impossible(Explanation),
}

/// Choices and parts of the model that settle something together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// In the order in which they were made. None can be left out.
    pub choices: Vec<Lit>,
    /// What is needed with them, in the source's order.
    pub constraints: Vec<Citation>,
    /// Whether none of the constraints can be left out either. It is false only past the budget.
    pub is_minimal: bool,
}

/// The features that a choice has settled, beside its own, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Those that are now in every configuration.
    pub forced: Vec<Var>,
    /// Those that are now in none.
    pub excluded: Vec<Var>,
}

/// Every feature, in one of five ascending lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// Chosen to be in.
    pub selected: Vec<Var>,
    /// Chosen to be out.
    pub deselected: Vec<Var>,
    /// Not chosen, and in every configuration that is left.
    pub forced: Vec<Var>,
    /// Not chosen, and in none.
    pub excluded: Vec<Var>,
    /// In some, and not in others.
    pub open: Vec<Var>,
}

struct Choice {
    lit: Lit,
    /// The length of the trail before it.
    mark: usize,
}

/// A model, and the choices so far. They always leave a configuration, and every answer is exact.
///
/// A request that fails, as with [`Error::Budget`], changes nothing.
pub struct Configurator {
    problem: Arc<Problem>,
    options: compile::Options,
    features: Features,
    domains: Domains,
    choices: Vec<Choice>,
    is_chosen: Vec<bool>,
    /// Over the whole encoding, for the requests that need no more than one model or core.
    solver: Cdcl,
    is_whole: bool,
    blamer: Blamer,
    circuits: Circuits,
}

/// Clauses with the problem's models, and how many at their start are domain consistent together.
fn clauses_to_work_on<'a>(
    problem: &Problem,
    encoded: &'a encode::Encoded,
) -> Result<(Cow<'a, Cnf>, usize)> {
    let cnf = encoded.cnf();
    if !encoded.is_whole() && cnf.literal_count() > MAX_SOLVED_LITERALS {
        let mut circuit = Circuit::new(problem.var_count());
        if let Some(mut plain) = if_affordable(problem.define(&mut circuit))? {
            plain.append(&circuit.into_cnf());
            if 4 * plain.literal_count() < cnf.literal_count() {
                return Ok((Cow::Owned(plain), 0));
            }
        }
    }
    let parts = encoded.problem().guarantees().parts(cnf.clause_count());
    Ok((
        Cow::Borrowed(cnf),
        parts.first().map_or(0, |first| first.end),
    ))
}

impl fmt::Debug for Configurator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (features, choices) = (self.is_chosen.len(), self.choices.len());
        write!(f, "Configurator({features} features, {choices} choices)")
    }
}

impl Configurator {
    /// Encodes the problem, and finds its core and dead features. If it has no configuration, the
    /// explanation has the constraints that clash.
    pub fn new(problem: &Problem, options: &compile::Options) -> Result<Outcome<Self>> {
        let encoding = encode::Options {
            compile: options.clone(),
            ..encode::Options::default()
        };
        let encoded = encode::encode(problem, &encoding)?;
        let (cnf, consistent) = clauses_to_work_on(problem, &encoded)?;
        let problem = Arc::new(problem.clone());
        let mut this = Self {
            options: options.clone(),
            features: Features::new(Arc::clone(&problem)),
            domains: Domains::new(&cnf, consistent, problem.var_count()),
            choices: Vec::new(),
            is_chosen: vec![false; problem.var_count()],
            solver: Cdcl::new(&cnf),
            is_whole: encoded.is_whole(),
            blamer: Blamer::new(&problem)?,
            circuits: Circuits::new(encoded.is_whole()),
            problem,
        };
        options.report(|| "finding the core and the dead features".to_owned());
        if !this.domains.settle(&mut this.budget(1))? {
            return Ok(Outcome::Impossible(
                this.with_constraints(Vec::new(), None)?,
            ));
        }
        for &lit in this.domains.trail() {
            this.solver.add_clause(&[lit]);
        }
        Ok(Outcome::Possible(this))
    }

    /// Replaces the flag that [cancels](compile::Options::cancel) later requests.
    pub fn set_cancel(&mut self, cancel: Option<Arc<std::sync::atomic::AtomicBool>>) {
        self.options.cancel = cancel;
    }

    fn budget(&self, share: u64) -> Budget {
        // Few nodes only mean that solvers answer more, so they do not take the solvers' steps away.
        let nodes = (self.options.node_budget()).max(compile::Options::default().node_budget());
        let steps = (nodes as u64).saturating_mul(STEPS_PER_NODE);
        self.options.budget().with_steps(steps / share)
    }

    /// Whether propagation alone gives the answers, as the [`page`] needs.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The feature with this name or number. The error has the nearest name.
    pub fn feature(&self, label: &str) -> Result<Var> {
        self.features.find(label)
    }

    /// The feature's name, or its number if it has no name of its own that fits on a line.
    pub fn label(&self, feature: Var) -> Cow<'_, str> {
        self.features.label(feature)
    }

    /// The value of a feature in all configurations that are left, or `None` if it is open.
    pub fn value(&self, feature: Var) -> Result<Option<bool>> {
        match feature.index() < self.is_chosen.len() {
            true => Ok(self.domains.value(feature.positive())),
            false => Err(Error::Usage(format!("there is no feature {feature}"))),
        }
    }

    fn chosen(&self) -> Vec<Lit> {
        self.choices.iter().map(|choice| choice.lit).collect()
    }

    /// Chooses to have a feature.
    pub fn select(&mut self, feature: Var) -> Result<Outcome<Change>> {
        self.choose(feature.positive())
    }

    /// Chooses not to have a feature.
    pub fn deselect(&mut self, feature: Var) -> Result<Outcome<Change>> {
        self.choose(feature.negative())
    }

    fn choose(&mut self, lit: Lit) -> Result<Outcome<Change>> {
        if self.value(lit.var())? == Some(!lit.is_positive()) {
            return self.explain(!lit).map(Outcome::Impossible);
        } else if self.is_chosen[lit.var().index()] {
            return Ok(Outcome::Possible(Change::default()));
        }
        let mark = self.domains.trail().len();
        self.domains.assume(lit);
        self.settle()
            .inspect_err(|_| self.domains.backtrack(mark))?;
        self.choices.push(Choice { lit, mark });
        self.is_chosen[lit.var().index()] = true;
        let settled = self.domains.trail()[mark..].iter();
        let (forced, excluded) = settled
            .filter(|lit| self.is_chosen.get(lit.var().index()) == Some(&false))
            .sorted_unstable()
            .partition_map(|lit| match lit.is_positive() {
                true => itertools::Either::Left(lit.var()),
                false => itertools::Either::Right(lit.var()),
            });
        Ok(Outcome::Possible(Change { forced, excluded }))
    }

    fn settle(&mut self) -> Result<()> {
        let is_possible = self.domains.settle(&mut self.budget(1))?;
        assert!(is_possible, "choices that have a model met a conflict");
        Ok(())
    }

    /// Takes back any earlier choice, and returns the features that are open again, ascending.
    pub fn retract(&mut self, feature: Var) -> Result<Vec<Var>> {
        self.value(feature)?;
        let place = self
            .choices
            .iter()
            .rposition(|choice| choice.lit.var() == feature);
        let place = place
            .ok_or_else(|| Error::Usage(format!("`{}` is not chosen", self.label(feature))))?;
        let later = self.choices[place..]
            .iter()
            .map(|choice| choice.lit)
            .collect_vec();
        let undone = self.domains.trail()[self.choices[place].mark..].to_vec();
        let mark = self.choices[place].mark;
        self.replay(place, mark, &later[1..]);
        if let Err(error) = self.settle() {
            self.replay(place, mark, &later);
            undone.iter().for_each(|&lit| self.domains.assume(lit));
            return Err(error);
        }
        self.is_chosen[feature.index()] = false;
        let is_freed = |var: &Var| matches!(self.value(*var), Ok(None));
        Ok(undone
            .iter()
            .map(|lit| lit.var())
            .filter(is_freed)
            .sorted_unstable()
            .collect())
    }

    /// Keeps the first `kept` choices, which end at `mark`, and makes these after them.
    fn replay(&mut self, kept: usize, mark: usize, lits: &[Lit]) {
        self.choices.truncate(kept);
        self.domains.backtrack(mark);
        for &lit in lits {
            let mark = self.domains.trail().len();
            self.choices.push(Choice { lit, mark });
            self.domains.assume(lit);
        }
    }

    /// Where each feature stands. Before any choice, the forced and excluded ones are the core and
    /// the dead features.
    pub fn state(&self) -> State {
        let mut state = State::default();
        for (var, &is_chosen) in Var::first(self.is_chosen.len()).zip(&self.is_chosen) {
            match (self.domains.value(var.positive()), is_chosen) {
                (Some(true), true) => state.selected.push(var),
                (Some(false), true) => state.deselected.push(var),
                (Some(true), false) => state.forced.push(var),
                (Some(false), false) => state.excluded.push(var),
                (None, _) => state.open.push(var),
            }
        }
        state
    }

    /// Why a feature has its [`value`](Self::value), or `None` if it is open.
    pub fn why(&mut self, feature: Var) -> Result<Option<Explanation>> {
        let value = self.value(feature)?;
        value
            .map(|value| self.explain(feature.lit(value)))
            .transpose()
    }

    fn explain(&mut self, implied: Lit) -> Result<Explanation> {
        let (mut choices, mut budget) = (self.chosen(), self.budget(1));
        let then = if self.is_whole {
            Then::Stop
        } else {
            Then::Search(&[])
        };
        assume::minimise(
            &mut self.solver,
            &[!implied],
            &mut choices,
            then,
            None,
            &mut budget,
        )?;
        self.with_constraints(choices, Some(!implied))
    }

    fn with_constraints(&mut self, choices: Vec<Lit>, denied: Option<Lit>) -> Result<Explanation> {
        let lits = choices.iter().copied().chain(denied).collect_vec();
        let (statements, is_minimal) = self.blamer.blame(&lits, &mut self.budget(BLAMING_SHARE))?;
        Ok(Explanation {
            choices,
            constraints: citation::cite(&self.problem, &self.features, &statements),
            is_minimal,
        })
    }

    /// The number of configurations that are left.
    pub fn count(&mut self) -> Result<BigUint> {
        let is_feature = |lit: &&Lit| lit.var().index() < self.is_chosen.len();
        let settled = self.domains.trail().iter().filter(is_feature);
        let holds = |lit| self.domains.value(lit) == Some(true);
        let chosen = self.chosen();
        (self.circuits).count(
            &self.problem,
            &chosen,
            settled.copied(),
            holds,
            &self.options,
        )
    }

    /// The features of one configuration that fits the choices, ascending. No other such
    /// configuration has only some of them. Where it can, it keeps the earlier features.
    pub fn complete(&mut self) -> Result<Vec<Var>> {
        // Each decision leaves a feature out, so each feature that is in follows from ones left out.
        let features = Var::first(self.is_chosen.len());
        let without = features.clone().rev().map(Var::negative).collect_vec();
        let (chosen, mut budget) = (self.chosen(), self.budget(1));
        let core = assume::core(
            &mut self.solver,
            &chosen,
            Then::Search(&without),
            &mut budget,
        )?;
        assert!(core.is_none(), "the choices have a model");
        let state = self.solver.state();
        Ok(features
            .filter(|var| state.value(var.positive()) == Some(true))
            .collect())
    }
}
