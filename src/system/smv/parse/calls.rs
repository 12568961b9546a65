//! Functions: NuSMV's own, and the connectives as plain formulas call them.

use super::{ExprId, Form, Parser, keywords};
use crate::error::{Error, Result};
use crate::problem::expr::Token;

#[derive(Clone)]
enum Function {
    /// With its number of operands, if that is fixed.
    Plain(Form, Option<usize>),
    Negated(Form),
    /// The first operand is a bound, with which the count of the others is compared.
    Bounded(Form),
}

use Function::{Bounded, Negated, Plain};

#[rustfmt::skip]
const OF_NUSMV: &[(&str, Function)] = &[
    ("next", Plain(Form::Next, Some(1))), ("toint", Plain(Form::ToInt, Some(1))), ("bool", Plain(Form::ToBool, Some(1))),
    ("count", Plain(Form::Count, None)), ("abs", Plain(Form::Abs, Some(1))),
    ("min", Plain(Form::Min, Some(2))), ("max", Plain(Form::Max, Some(2))),
];

#[rustfmt::skip]
const OF_FORMULAS: &[(&str, Function)] = &[
    ("and", Plain(Form::And, None)), ("or", Plain(Form::Or, None)), ("xor", Plain(Form::Xor, None)),
    ("not", Plain(Form::Not, Some(1))), ("nand", Negated(Form::And)), ("nor", Negated(Form::Or)),
    ("imply", Plain(Form::Implies, Some(2))), ("implies", Plain(Form::Implies, Some(2))),
    ("iff", Plain(Form::Iff, Some(2))), ("equiv", Plain(Form::Iff, Some(2))), ("xnor", Plain(Form::Iff, Some(2))),
    ("ite", Plain(Form::Case, Some(3))), ("exactly", Bounded(Form::Equal)),
    ("atmost", Bounded(Form::AtMost)), ("at_most", Bounded(Form::AtMost)),
    ("atleast", Bounded(Form::AtLeast)), ("at_least", Bounded(Form::AtLeast)),
];

impl Parser<'_> {
    /// Reads a word that `(` follows.
    #[inline(never)]
    pub(super) fn call(&mut self) -> Result<ExprId> {
        let name = self.token;
        let mut functions = OF_NUSMV.iter().chain(OF_FORMULAS);
        let Some((_, function)) = functions.find(|(word, _)| name.is_word(word)) else {
            return if self.ahead.starts_line {
                self.leaf()
            } else {
                Err(self.unknown_function(name))
            };
        };
        self.advance();
        self.advance();
        let operands = self.list(')', Self::expression)?;
        let result = self.apply(function.clone(), name, operands)?;
        self.selectors(result)
    }

    #[cold]
    fn unknown_function(&self, name: Token) -> Error {
        let advice = keywords::advice(name)
            .filter(|_| name.text != "init")
            .unwrap_or_else(|| "put an operator before `(`".to_owned());
        let message = format!("{} is not a function here; {advice}", name.shown());
        self.source.error(name.at, message)
    }

    #[inline(never)]
    fn apply(&mut self, function: Function, name: Token, operands: Vec<ExprId>) -> Result<ExprId> {
        let at = name.at;
        if !OF_NUSMV.iter().any(|(word, _)| *word == name.text) {
            let what = || format!("the function {}", name.shown());
            self.source.departure(at, what)?;
        }
        match function {
            Plain(_, Some(arity)) if arity != operands.len() => {
                let wanted = ["one operand", "two operands", "three operands"][arity - 1];
                let message = format!("{} takes {wanted}, found {}", name.shown(), operands.len());
                Err(self.source.error(at, message))
            }
            Plain(form, _) => Ok(self.add(form, at, operands)),
            Negated(form) => {
                let plain = self.add(form, at, operands);
                Ok(self.add(Form::Not, at, [plain]))
            }
            Bounded(form) => {
                let count = self.add(Form::Count, at, &operands[1..]);
                Ok(self.add(form, at, [count, operands[0]]))
            }
        }
    }
}
