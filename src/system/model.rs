//! A transition system as its file has it, and formulas about it. No BDD is involved yet.

use std::fmt;
use std::sync::Arc;

use super::explicit::Kripke;
use super::language::{Language, Property, Special};
use super::symbols::{Meaning, Symbols};
use crate::cnf::{Cnf, Var};
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::expr::{Kind, Parser, TermId, Tree, error_at};

/// Parsed expressions with their source, which errors point into.
#[derive(Debug, Default)]
pub(super) struct Script {
    pub(super) file: String,
    pub(super) text: String,
    pub(super) tree: Tree<Special>,
}

impl Script {
    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        error_at(&self.text, at, message).in_file(&self.file)
    }
}

/// What a rule constrains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    /// The initial states.
    Initial,
    /// Every state: a valuation that breaks the rule is no state.
    Always,
    /// Every transition.
    Step,
}

/// "`term` holds", or with a target, "that symbol takes one of `term`'s values".
#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) phase: Phase,
    pub(crate) target: Option<usize>,
    pub(crate) term: TermId,
    pub(crate) at: usize,
}

#[derive(Debug)]
pub(super) enum Body {
    Explicit(Kripke),
    Symbolic(Vec<Rule>),
}

/// A Kripke structure or an SMV model, as [`read_model`](crate::format::read_model) returns it.
#[derive(Clone, Debug)]
pub struct Model {
    bits: Arc<[String]>,
    pub(super) symbols: Arc<Symbols>,
    pub(super) script: Arc<Script>,
    pub(super) body: Arc<Body>,
    pub(super) properties: Vec<Formula>,
}

/// A CTL formula over the names of one [`Model`]. It prints as it was written.
#[derive(Clone)]
pub struct Formula {
    pub(super) script: Arc<Script>,
    pub(super) root: TermId,
    /// The symbols of its model, which also tell that model from any other.
    pub(super) symbols: Arc<Symbols>,
    text: String,
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.text).finish()
    }
}

impl Model {
    pub(super) fn new(bits: Vec<String>, symbols: Symbols, script: Script, body: Body) -> Self {
        Self {
            bits: bits.into(),
            symbols: symbols.into(),
            script: script.into(),
            body: body.into(),
            properties: Vec::new(),
        }
    }

    /// A structure with a name for each of its labels. Formulas may also name the bits of a state's code.
    pub(crate) fn explicit(kripke: Kripke, names: &[&str]) -> Self {
        let bits: Vec<String> = (0..kripke.bit_count())
            .map(|bit| format!("x{bit}"))
            .collect();
        let mut symbols = Symbols::default();
        for (label, name) in names.iter().enumerate() {
            symbols.declare(name, 0, Meaning::Label(label));
        }
        for (bit, name) in bits.iter().enumerate() {
            symbols.declare(name, 0, Meaning::Bit(bit));
        }
        Self::new(bits, symbols, Script::default(), Body::Explicit(kripke))
    }

    /// The names of the state variables: those of `VAR`, or `x0`, `x1` and so on for the bits of a
    /// state's number, most significant first.
    pub fn variables(&self) -> &[String] {
        &self.bits
    }

    /// The problem without constraints over the state variables, against which to read an order file.
    pub fn unconstrained(&self) -> Problem {
        let mut problem = Problem::from(Cnf::new(self.bits.len()));
        problem.annotations.names = Var::first(self.bits.len())
            .zip(self.bits.iter().cloned())
            .collect();
        problem
    }

    /// Whether this is a Kripke structure, whose states have numbers.
    pub fn is_explicit(&self) -> bool {
        matches!(*self.body, Body::Explicit(_))
    }

    /// The properties that an SMV model states, in order. `INVARSPEC p` means `AG p`.
    pub fn properties(&self) -> &[Formula] {
        &self.properties
    }

    /// Parses a CTL formula over this model's names.
    pub fn formula(&self, text: &str) -> Result<Formula> {
        const SOURCE: &str = "<formula>";
        let mut parser = Parser::new(text, Language::over(Symbols::clone(&self.symbols)));
        let property = parser
            .property(0, false)
            .map_err(|error| error.in_file(SOURCE))?;
        parser.eat(';');
        if parser.token.kind != Kind::End {
            return Err(parser
                .expected("an operator or the end of the formula")
                .in_file(SOURCE));
        }
        let script = Script {
            file: SOURCE.to_owned(),
            text: text.to_owned(),
            tree: parser.tree,
        };
        self.checked(script.into(), property, &parser.dialect.symbols)
    }

    /// `mentioned` holds the model's symbols, and any undeclared ones that the property uses.
    pub(super) fn checked(
        &self,
        script: Arc<Script>,
        property: Property,
        mentioned: &Symbols,
    ) -> Result<Formula> {
        script.require(script.type_of(property.root, mentioned)?, false, false)?;
        Ok(Formula {
            script,
            root: property.root,
            symbols: Arc::clone(&self.symbols),
            text: property.text,
        })
    }

    /// A state on one line: its number in a Kripke structure, and otherwise each variable with its value.
    pub fn describe(&self, state: &[bool]) -> String {
        if self.is_explicit() {
            return number_of(state).to_string();
        }
        let values = self
            .bits
            .iter()
            .zip(state)
            .map(|(name, &value)| format!("{name}={}", u8::from(value)));
        values.collect::<Vec<_>>().join(" ")
    }
}

pub(super) fn number_of(state: &[bool]) -> usize {
    state
        .iter()
        .fold(0, |number, &bit| number << 1 | usize::from(bit))
}
