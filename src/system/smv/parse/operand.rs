//! What infix operators join: constants, names, brackets, `case`, and prefix operators.

use super::expression::Binding;
use super::keywords::{self, is_section};
use super::lexer::DOTS;
use super::{ExprId, Form, Parser};
use crate::error::Result;
use crate::problem::expr::{Kind, Token};
use crate::system::ctl::{Modality, Paths, Temporal};

const MAX_BOUND: u32 = 1 << 20;

/// The temporal operator that a word spells, and whether bounds follow it.
fn temporal(word: Token) -> Option<(Temporal, bool)> {
    if word.kind != Kind::Word || word.text.len() > 3 {
        return None;
    }
    let upper = word.text.to_ascii_uppercase();
    let paths = match upper.as_bytes()[0] {
        b'E' => Paths::Some,
        b'A' => Paths::All,
        _ => return None,
    };
    let modality = match &upper[1..] {
        "X" => Modality::Next,
        "F" | "BF" => Modality::Finally,
        "G" | "BG" => Modality::Globally,
        "" | "U" => Modality::Until,
        _ => return None,
    };
    let operator = Temporal {
        paths,
        modality,
        bounds: None,
    };
    Some((operator, upper.len() == 3))
}

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Result<ExprId> {
        match self.token.kind {
            Kind::Mark('(') => {
                self.advance();
                let inner = self.expression()?;
                if !self.eat(')') {
                    return Err(self.expected("an operator or `)`"));
                }
                self.selectors(inner)
            }
            Kind::Mark('{') => self.bracketed(Form::Union, '}'),
            Kind::Mark('[') => self.bracketed(Form::Array, ']'),
            Kind::Not => self.prefixed(Form::Not, "!"),
            Kind::Mark('-') => self.prefixed(Form::Negate, "-"),
            Kind::Mark('+') => self.prefixed(Form::Add, "+"),
            Kind::Word if self.token.is_word("case") && self.is_keyword() => self.case(),
            Kind::Word => self.word(),
            _ => self.leaf(),
        }
    }

    #[inline(never)]
    fn bracketed(&mut self, form: Form, close: char) -> Result<ExprId> {
        let at = self.advance().at;
        let members = self.list(close, Self::expression)?;
        Ok(self.add(form, at, members))
    }

    #[inline(never)]
    fn prefixed(&mut self, form: Form, spelling: &str) -> Result<ExprId> {
        let at = self.advance_over(spelling)?;
        // `-count(a) < 0` is arithmetic, so only `!` leaves a comparison to its count.
        let floor = if form == Form::Not {
            Binding::Prefix
        } else {
            Binding::Product
        };
        let operand = self.above(floor)?;
        Ok(self.add(form, at, [operand]))
    }

    /// Whether the current word is free to be a keyword.
    fn is_keyword(&self) -> bool {
        self.ahead.kind == Kind::Mark('(') || !(self.is_name)(self.token.text)
    }

    /// Whether an operand follows the current word.
    fn has_operand(&self) -> bool {
        match self.ahead.kind {
            Kind::Word => !is_section(self.ahead.text) || (self.is_name)(self.ahead.text),
            Kind::Quoted | Kind::Number | Kind::Not | Kind::True | Kind::False => true,
            kind => matches!(kind, Kind::Mark('(' | '{' | '-')),
        }
    }

    #[inline(never)]
    fn word(&mut self) -> Result<ExprId> {
        let (word, next) = (self.token, self.ahead.kind);
        let is_prefix = self.is_keyword() && self.has_operand();
        match temporal(word) {
            Some((operator, _)) if operator.modality == Modality::Until => {
                if matches!(next, Kind::Mark('(' | '[')) {
                    return self.until(operator);
                }
            }
            Some((operator, is_bounded)) if is_prefix => {
                return self.unary_temporal(operator, is_bounded);
            }
            _ => {}
        }
        if next == Kind::Mark('(') {
            self.call()
        } else if is_prefix && word.meaning() == Kind::Not {
            self.prefixed(Form::Not, "!")
        } else if is_prefix && keywords::is_ltl_operator(word.text) {
            Err(self.expected("an expression"))
        } else {
            self.leaf()
        }
    }

    #[inline(never)]
    pub(super) fn leaf(&mut self) -> Result<ExprId> {
        let token = self.token;
        let (form, spelling) = match (token.kind, token.text) {
            (Kind::True, _) | (_, "TRUE") if self.is_keyword() => (Form::Truth(true), "TRUE"),
            (Kind::False, _) | (_, "FALSE") if self.is_keyword() => (Form::Truth(false), "FALSE"),
            (Kind::Number, text) => (Form::Number(self.number()?), text),
            _ => return self.reference("an expression"),
        };
        let at = self.advance_over(spelling)?;
        Ok(self.add(form, at, []))
    }

    /// The value of the current token.
    fn number(&self) -> Result<i64> {
        let Token { kind, text, at, .. } = self.token;
        if kind == Kind::Number && text.bytes().all(|byte| byte.is_ascii_digit()) {
            let message = || format!("{} does not fit 64 bits", self.token.shown());
            text.parse().map_err(|_| self.source.error(at, message()))
        } else if text.starts_with('0') && text.contains('_') {
            Err(self.source.error(at, keywords::WORDS_REFUSED))
        } else {
            Err(self.expected("a whole number"))
        }
    }

    /// A name with its dots and indices, such as `cell[2].out`.
    pub(super) fn reference(&mut self, wanted: &str) -> Result<ExprId> {
        let token = self.token;
        if !token.kind.is_name() || keywords::is_reserved(token.text) && self.is_keyword() {
            return Err(self.expected(wanted));
        }
        let name = self.dotted(None)?;
        self.selectors(name)
    }

    /// Uses up a word, whose dots select fields.
    fn dotted(&mut self, mut owner: Option<ExprId>) -> Result<ExprId> {
        let token = self.advance();
        let is_quoted = token.kind == Kind::Quoted;
        if is_quoted {
            let what = || "a quoted name".to_owned();
            self.source.departure(token.at, what)?;
        }
        for part in token.name().split(|c| c == '.' && !is_quoted) {
            owner = Some(match owner {
                Some(owner) => self.add(Form::Field(part.into()), token.at, [owner]),
                None => self.add(Form::Name(part.into()), token.at, []),
            });
        }
        Ok(owner.expect("a split has at least one part"))
    }

    #[inline(never)]
    pub(super) fn selectors(&mut self, mut owner: ExprId) -> Result<ExprId> {
        loop {
            if self.eat('[') {
                let index = self.expression()?;
                owner = self.indexed(owner, index)?;
            } else if self.token.kind == Kind::Mark('.')
                && matches!(self.ahead.kind, Kind::Word | Kind::Number)
            {
                self.advance();
                owner = self.dotted(Some(owner))?;
            } else {
                return Ok(owner);
            }
        }
    }

    /// Reads the `]` after an index.
    fn indexed(&mut self, owner: ExprId, index: ExprId) -> Result<ExprId> {
        if self.token.kind == Kind::Mark(':') {
            return Err(self.source.error(self.token.at, keywords::WORDS_REFUSED));
        }
        self.expect(']')?;
        Ok(self.add(Form::Index, self.expressions[owner.0].at, [owner, index]))
    }

    #[inline(never)]
    fn case(&mut self) -> Result<ExprId> {
        let at = self.advance_over("case")?;
        let mut operands = Vec::new();
        while operands.is_empty() || !self.token.is_word("esac") {
            operands.push(self.expression()?);
            self.expect(':')?;
            operands.push(self.expression()?);
            if self.token.is_word("esac") {
                let what = || "`esac` without a `;` before it".to_owned();
                self.source.departure(self.token.at, what)?;
            } else {
                self.expect(';')?;
            }
        }
        self.advance_over("esac")?;
        Ok(self.add(Form::Case, at, operands))
    }

    #[inline(never)]
    fn unary_temporal(&mut self, mut operator: Temporal, is_bounded: bool) -> Result<ExprId> {
        let word = self.token;
        self.require_temporal(word)?;
        self.advance_over(&word.text.to_ascii_uppercase())?;
        operator.bounds = is_bounded.then(|| self.bounds()).transpose()?;
        let operand = self.above(Binding::Temporal)?;
        Ok(self.add(Form::Temporal(operator), word.at, [operand]))
    }

    /// `E [a U b]`, `A [a BU 1..3 b]` or `EU(a, b)`. Without the `U` it indexes an array called `e` or `a`.
    #[inline(never)]
    fn until(&mut self, mut operator: Temporal) -> Result<ExprId> {
        let (word, open) = (self.advance(), self.advance());
        let close = if open.text == "[" { ']' } else { ')' };
        let hold = self.expression()?;
        if close == ']' && self.token.kind == Kind::Mark(']') {
            let name = self.add(Form::Name(word.text.into()), word.at, []);
            let element = self.indexed(name, hold)?;
            return self.selectors(element);
        }
        self.require_temporal(word)?;
        if self.token.text == "BU" {
            self.advance();
            operator.bounds = Some(self.bounds()?);
        } else if self.token.is_word("u") || self.token.kind == Kind::Mark(',') {
            self.advance_over("U")?;
        } else {
            return Err(self.expected("`U` or `,`"));
        }
        if !matches!((word.text, close), ("A" | "E", ']')) {
            let what = || "this spelling of until".to_owned();
            self.source.departure(word.at, what)?;
        }
        let goal = self.expression()?;
        self.expect(close)?;
        Ok(self.add(Form::Temporal(operator), word.at, [hold, goal]))
    }

    fn require_temporal(&self, word: Token) -> Result<()> {
        if self.allows_temporal {
            return Ok(());
        }
        let message = format!("the temporal operator {} belongs in a SPEC", word.shown());
        Err(self.source.error(word.at, message))
    }

    fn bounds(&mut self) -> Result<[u32; 2]> {
        let (first, at) = (self.number()?, self.advance().at);
        self.expect(DOTS)?;
        let last = self.number()?;
        self.advance();
        if first > last || last > MAX_BOUND.into() {
            let message = format!("bounds on steps must ascend, and be at most {MAX_BOUND}");
            return Err(self.source.error(at, message));
        }
        Ok([first as u32, last as u32])
    }
}
