//! A transition system as its file has it, and formulas about it. No BDD is involved yet.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::explicit::Kripke;
use super::smv::flatten::{Behaviour, Flat, Property, Rule};
use super::smv::parse::Role;
use super::variable::Domain;
use crate::cnf::{Cnf, Var};
use crate::error::Result;
use crate::problem::Problem;

#[derive(Debug)]
pub(super) enum Body {
    Explicit(Kripke),
    Symbolic(Vec<Rule>),
}

/// A Kripke structure or an SMV model, as [`read_model`](crate::format::read_model) returns it.
#[derive(Clone, Debug)]
pub struct Model {
    bits: Arc<[String]>,
    pub(super) flat: Arc<Flat>,
    pub(super) body: Arc<Body>,
    properties: Arc<[Formula]>,
    warnings: Vec<String>,
}

/// A CTL formula over the names of one [`Model`]. It prints as it was written.
#[derive(Clone)]
pub struct Formula {
    pub(super) property: Property,
    /// The terms of its model, and its own.
    pub(super) flat: Arc<Flat>,
    /// What tells its model from any other.
    pub(super) owner: Arc<Flat>,
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.property.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.property.text).finish()
    }
}

impl Model {
    fn new(flat: Flat, body: Body, properties: Vec<Property>, warnings: Vec<String>) -> Self {
        let flat = Arc::new(flat);
        let formula = |property| Formula {
            property,
            flat: Arc::clone(&flat),
            owner: Arc::clone(&flat),
        };
        Self {
            bits: bit_names(&flat).into(),
            properties: properties.into_iter().map(formula).collect(),
            flat,
            body: body.into(),
            warnings,
        }
    }

    pub(super) fn symbolic(flat: Flat, behaviour: Behaviour, warnings: Vec<String>) -> Self {
        let body = Body::Symbolic(behaviour.rules);
        Self::new(flat, body, behaviour.properties, warnings)
    }

    /// A structure with a name for each of its labels. Formulas may also name the bits of a state's code.
    pub(super) fn explicit(kripke: Kripke, names: &[&str]) -> Self {
        let flat = Flat::explicit(names, kripke.bit_count());
        Self::new(flat, Body::Explicit(kripke), Vec::new(), Vec::new())
    }

    /// The names of the bits of a state.
    ///
    /// In SMV a Boolean is one bit with its own name. Any other `x` has the bits `x.2`, `x.1`, `x.0`
    /// or as many as it needs, which give the place of its value in its type, counted from 0. In a
    /// Kripke structure they are `x0`, `x1` and so on for a state's number, most significant first.
    pub fn variables(&self) -> &[String] {
        &self.bits
    }

    /// The number of bits, those of the inputs included.
    pub(super) fn width(&self) -> usize {
        let ends = self.flat.variables.iter().map(|variable| variable.bits.end);
        ends.max().unwrap_or(0)
    }

    /// The problem without constraints over the state's bits.
    pub fn unconstrained(&self) -> Problem {
        let mut problem = Problem::from(Cnf::new(self.bits.len()));
        problem.annotations.names = Var::first(self.bits.len())
            .zip(self.bits.iter().cloned())
            .collect();
        problem
    }

    /// Like [`Self::unconstrained`], with further variables that each stand for all the bits of a variable
    /// or an input of the model. An order that is read against it may name those too.
    pub fn orderable(&self) -> Problem {
        let variables = &self.flat.variables;
        let mut problem = self.unconstrained();
        if variables
            .iter()
            .any(|v| v.domain != Domain::Boolean || v.role == Role::Input)
        {
            problem.cnf = Cnf::new(self.bits.len() + variables.len());
            let wholes = (self.bits.len()..).map(Var::from_index);
            let names = variables.iter().map(|variable| variable.name.clone());
            problem.annotations.names.extend(wholes.zip(names));
        }
        problem
    }

    /// The bits that a variable of [`Self::orderable`] stands for.
    pub(super) fn bits_of(&self, var: Var) -> Range<usize> {
        match var.index().checked_sub(self.bits.len()) {
            None => var.index()..var.index() + 1,
            Some(whole) => self
                .flat
                .variables
                .get(whole)
                .map_or(0..0, |v| v.bits.clone()),
        }
    }

    /// Whether this is a Kripke structure, whose states have numbers.
    pub fn is_explicit(&self) -> bool {
        matches!(*self.body, Body::Explicit(_))
    }

    /// The CTL properties and invariants of an SMV model, in order, once for each instance of their module.
    pub fn properties(&self) -> &[Formula] {
        &self.properties
    }

    /// What the reader passed over, but a user should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Parses a CTL formula over this model's names.
    pub fn formula(&self, text: &str) -> Result<Formula> {
        let (flat, property) = self.flat.with_formula(text)?;
        Ok(Formula {
            property,
            flat: flat.into(),
            owner: Arc::clone(&self.flat),
        })
    }

    /// A state on one line: its number in a Kripke structure, and otherwise each variable with its value.
    pub fn describe(&self, state: &[bool]) -> String {
        if self.is_explicit() {
            return number_of(state).to_string();
        }
        self.values(false, |bit| state.get(bit) == Some(&true))
    }

    /// The inputs, or else the other variables, with the values that their bits stand for.
    pub(super) fn values(&self, of_inputs: bool, bit: impl Fn(usize) -> bool) -> String {
        let variables = self.flat.variables.iter();
        variables
            .filter(|variable| (variable.role == Role::Input) == of_inputs)
            .map(|v| format!("{}={}", v.name, v.shown(&bit, &self.flat.symbols)))
            .join(" ")
    }
}

/// Distinct names for the bits of a state. A Boolean that is itself called `x.0` keeps that name.
fn bit_names(flat: &Flat) -> Vec<String> {
    let variables = || flat.variables.iter().filter(|v| v.role != Role::Input);
    let booleans = variables().filter(|variable| variable.domain == Domain::Boolean);
    let taken: FxHashSet<&str> = booleans.map(|variable| &*variable.name).collect();
    let mut names = Vec::new();
    for variable in variables() {
        for mut name in variable.bit_names() {
            while variable.domain != Domain::Boolean && taken.contains(&*name) {
                name.push('\'');
            }
            names.push(name);
        }
    }
    names
}

pub(super) fn number_of(state: &[bool]) -> usize {
    state
        .iter()
        .fold(0, |number, &bit| number << 1 | usize::from(bit))
}
