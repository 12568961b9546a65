//! Infix operators and brackets, by precedence climbing (Pratt, 1973).
//!
//! All recursion passes through `expression`, which bounds the depth and grows the stack.

use super::formula::{Formulas, Quantifier};
use super::lexer::{Kind, Lexer, Token, error_at};
use super::tree::{Op, TermId, Tree};
use crate::error::{Error, Result};
use crate::stack::deeper;

const MAX_NESTING: usize = 1 << 20;

/// An operator that stands between its operands.
pub(super) enum Infix {
    And,
    Or,
    Xor,
    Iff,
    Implies,
}

pub(super) struct Parser<'a> {
    pub(super) dialect: Formulas,
    pub(super) tree: Tree<Quantifier>,
    /// The next token to be used.
    pub(super) token: Token<'a>,
    lexer: Lexer<'a>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    /// A strength above that of every infix operator.
    pub(super) const TIGHTEST: u8 = u8::MAX;

    pub(super) fn new(source: &'a str, dialect: Formulas) -> Self {
        let mut lexer = Lexer::new(source, 0);
        Self {
            dialect,
            tree: Tree::default(),
            token: lexer.token(),
            lexer,
            nesting: 0,
        }
    }

    /// Uses up the current token.
    pub(super) fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.token())
    }

    /// Goes on reading at the byte offset `at`.
    pub(super) fn resume_at(&mut self, at: usize) {
        self.lexer = Lexer::new(self.lexer.source(), at);
        self.advance();
    }

    /// The token after the current one.
    pub(super) fn peek(&self) -> Token<'a> {
        { self.lexer }.token()
    }

    /// Uses up the current token if it is `mark`.
    pub(super) fn eat(&mut self, mark: char) -> bool {
        let found = self.token.kind == Kind::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, mark: char) -> Result<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    pub(super) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        error_at(self.lexer.source(), at, message)
    }

    /// The error for finding the current token in place of `wanted`.
    #[cold]
    pub(super) fn expected(&self, wanted: &str) -> Error {
        let advice = match self.token.kind {
            Kind::Mark('"') => {
                Some("a quoted name must not be empty, and must close on its line".to_owned())
            }
            _ => Formulas::advice(self.token),
        };
        let advice = advice
            .map(|advice| format!("; {advice}"))
            .unwrap_or_default();
        self.error(
            self.token.at,
            format!("expected {wanted}, found {}{advice}", self.token.shown()),
        )
    }

    /// Reads an expression as far as its operators bind more tightly than `strength`. With 0 that is all of it.
    pub(super) fn expression(&mut self, strength: u8) -> Result<TermId> {
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let term = deeper(|| {
            let first = self.operand()?;
            self.operators(first, strength)
        });
        self.nesting -= 1;
        term
    }

    #[cold]
    fn too_deep(&self) -> Error {
        self.error(
            self.token.at,
            format!("the formula nests more than {MAX_NESTING} levels deep; split it up"),
        )
    }

    #[inline(never)]
    fn operators(&mut self, mut left: TermId, above: u8) -> Result<TermId> {
        loop {
            left = match Formulas::infix(self) {
                Some((infix, strength)) if strength > above => {
                    let at = self.advance().at;
                    let groups_right = matches!(infix, Infix::Implies);
                    let right = self.expression(strength - u8::from(groups_right))?;
                    self.join(infix, at, left, right)
                }
                None if self.token.kind == Kind::Mark('?') && Formulas::CONDITIONAL > above => {
                    let at = self.advance().at;
                    let then = self.expression(0)?;
                    self.expect(':')?;
                    let otherwise = self.expression(Formulas::CONDITIONAL - 1)?;
                    self.tree.add(Op::Ite, at, &[left, then, otherwise])
                }
                _ => return Ok(left),
            };
        }
    }

    #[inline(never)]
    pub(super) fn join(&mut self, infix: Infix, at: usize, left: TermId, right: TermId) -> TermId {
        match infix {
            Infix::And => self.tree.add(Op::And, at, &[left, right]),
            Infix::Or => self.tree.add(Op::Or, at, &[left, right]),
            Infix::Xor => self.tree.add(Op::Xor, at, &[left, right]),
            Infix::Iff => {
                // As a sum, a chain of equivalences is a single parity constraint.
                let one = self.tree.add(Op::Constant(true), at, &[]);
                self.tree.add(Op::Xor, at, &[left, right, one])
            }
            Infix::Implies => {
                let unless = self.tree.add(Op::Not, at, &[left]);
                self.tree.add(Op::Or, at, &[unless, right])
            }
        }
    }

    fn operand(&mut self) -> Result<TermId> {
        if self.eat('(') {
            let inner = self.expression(0)?;
            return if self.eat(')') {
                Ok(inner)
            } else {
                Err(self.expected("an operator or `)`"))
            };
        }
        if let Some(term) = Formulas::operand(self)? {
            return Ok(term);
        }
        if let Some(term) = self.call()? {
            return Ok(term);
        }
        if self.token.meaning() == Kind::Not {
            let at = self.advance().at;
            let operand = self.expression(Self::TIGHTEST)?;
            return Ok(self.tree.add(Op::Not, at, &[operand]));
        }
        self.leaf()
    }

    #[inline(never)]
    fn leaf(&mut self) -> Result<TermId> {
        let op = match (self.token.meaning(), self.token.text) {
            (Kind::True, _) | (Kind::Number, "1") => Op::Constant(true),
            (Kind::False, _) | (Kind::Number, "0") => Op::Constant(false),
            (Kind::Word | Kind::Quoted, _) => Op::Symbol(Formulas::symbol(self, self.token)?),
            _ => return Err(self.expected("a name, a constant, `!` or `(`")),
        };
        let at = self.advance().at;
        Ok(self.tree.add(op, at, &[]))
    }

    /// Reads expressions, separated by commas, and then `close`.
    pub(super) fn list(&mut self, close: char) -> Result<Vec<TermId>> {
        let mut items = vec![self.expression(0)?];
        while self.eat(',') {
            items.push(self.expression(0)?);
        }
        if self.eat(close) {
            Ok(items)
        } else {
            Err(self.expected(&format!("an operator, `,` or `{close}`")))
        }
    }
}
