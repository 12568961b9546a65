//! Modules to one flat model: variables under their full names, and rules as typed terms.
//!
//! A parameter or a `DEFINE` is flattened when it is first used, in the instance that wrote it.
//! Sets, arrays, instances and `next` are all resolved here, so a rule is a Boolean term over the
//! current and next values of single variables.

mod expression;
mod instances;
mod names;
mod references;
mod rules;
mod sets;
mod sorts;
mod variables;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parse::{self, Module, Phase, Script, Source};
use crate::error::{Error, Result};
use crate::system::term::{Op, Sort, TermId, Terms};
use crate::system::variable::Variable;
use names::{Entry, Names};

/// A few lines of nested modules can stand for a model of any size. This bounds the terms, their
/// operands and the names that flattening goes through.
const MAX_WORK: usize = 1 << 25;

/// An instance of a module, by its number.
#[derive(Clone, Copy, Debug)]
struct Scope(usize);

impl Scope {
    const MAIN: Self = Self(0);
}

/// Why a term may have no value.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    script: Arc<Script>,
    at: usize,
    message: Arc<str>,
}

impl Fault {
    /// `detail` continues the message.
    pub(crate) fn error(&self, detail: &str) -> Error {
        let message = format!("{}{detail}", self.message);
        self.script.source.error(self.at, message)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flat {
    pub(in crate::system) variables: Vec<Variable>,
    pub(in crate::system) terms: Terms,
    /// The symbolic constants.
    pub(in crate::system) symbols: Vec<String>,
    pub(in crate::system) faults: Vec<Fault>,
    /// Each computed index, with the array that it selects from.
    pub(in crate::system) lookups: Vec<[TermId; 2]>,
    symbol_numbers: FxHashMap<String, usize>,
    names: Names,
    /// The full name of each instance. That of `main` is empty.
    instances: Vec<String>,
    /// The model's text, in which every definition stands.
    model: Arc<Script>,
    /// The text of the expression that is being flattened.
    script: Arc<Script>,
    /// The terms that were moved to the next state.
    advanced: FxHashMap<TermId, TermId>,
    /// The terms made for "every value of the first is one of the second".
    inclusions: FxHashMap<[TermId; 2], TermId>,
    /// What the expression that is being flattened has named so far.
    mentions: Mentions,
    work: usize,
}

/// The kinds of variable that an expression names, also in parts that a constant makes irrelevant.
#[derive(Clone, Copy, Debug, Default)]
struct Mentions {
    any: bool,
    /// An input, or a variable inside `next`.
    of_a_step: bool,
}

impl std::ops::BitOrAssign for Mentions {
    fn bitor_assign(&mut self, other: Self) {
        self.any |= other.any;
        self.of_a_step |= other.of_a_step;
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(in crate::system) phase: Phase,
    pub(in crate::system) term: TermId,
}

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub(in crate::system) claim: TermId,
    /// Whether `claim` must hold in every reachable state, or on every step from one.
    pub(in crate::system) is_invariant: bool,
    /// Whether it is about steps. As in NuSMV, the text decides that, and not the folded term.
    pub(in crate::system) is_about_steps: bool,
    pub(in crate::system) text: String,
}

#[derive(Debug, Default)]
pub(crate) struct Behaviour {
    pub(crate) rules: Vec<Rule>,
    pub(crate) properties: Vec<Property>,
}

pub(super) fn flatten(script: Script, modules: &[Module]) -> Result<(Flat, Behaviour)> {
    let script = Arc::new(script);
    let mut flat = Flat {
        model: Arc::clone(&script),
        script,
        ..Flat::default()
    };
    let items = flat.instantiate(modules)?;
    flat.declare_all(&items)?;
    let behaviour = flat.behaviour(&items)?;
    Ok((flat, behaviour))
}

impl Flat {
    /// The names of a Kripke structure: its labels, and the bits of a state's number.
    pub(crate) fn explicit(labels: &[&str], bit_count: usize) -> Self {
        let mut flat = Self {
            instances: vec![String::new()],
            ..Self::default()
        };
        for (label, name) in labels.iter().enumerate() {
            let term = flat.terms.add(Op::Label(label), Sort::Boolean, &[]);
            flat.names.insert(name, Entry::Declared(term));
        }
        for bit in 0..bit_count {
            let name = format!("x{bit}");
            let term = flat.add_bit(&name);
            flat.names.insert(&name, Entry::Declared(term));
        }
        flat
    }

    /// This model with the terms of one more formula.
    pub(crate) fn with_formula(&self, text: &str) -> Result<(Self, Property)> {
        let source = Source {
            file: "<formula>".to_owned(),
            text: text.to_owned(),
            ..Source::default()
        };
        let is_name =
            |word: &str| self.names.get(word).is_some() || self.symbol_numbers.contains_key(word);
        let (script, property) = parse::formula(source, &is_name)?;
        let mut flat = Self {
            script: script.into(),
            ..self.clone()
        };
        let property = flat.property(&property, Scope::MAIN)?;
        Ok((flat, property))
    }

    fn error(&self, at: usize, message: impl Into<String>) -> Error {
        self.script.source.error(at, message)
    }

    fn spend(&mut self, work: usize, at: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work.saturating_add(self.terms.work()) > MAX_WORK {
            let message = format!("the flattened model has more than {MAX_WORK} parts, the limit");
            return Err(self.error(at, message));
        }
        Ok(())
    }

    /// A term without a value. It is an error only where a rule or a property depends on it.
    fn fault(&mut self, at: usize, message: &str) -> TermId {
        let is_same = |last: &Fault| {
            (last.at, &*last.message) == (at, message) && Arc::ptr_eq(&last.script, &self.script)
        };
        if !self.faults.last().is_some_and(is_same) {
            self.faults.push(Fault {
                script: Arc::clone(&self.script),
                at,
                message: message.into(),
            });
        }
        let op = Op::Fault(self.faults.len() - 1);
        self.terms.add(op, Sort::Undefined, &[])
    }
}
