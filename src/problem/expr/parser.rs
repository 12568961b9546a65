//! Infix operators and brackets, by precedence climbing (Pratt, 1973).
//!
//! All recursion passes through `expression`, which bounds the depth and grows the stack.

use super::lexer::{Kind, Lexer, Lexicon, Token, error_at};
use super::tree::{Op, TermId, Tree};
use crate::error::{Error, Result};

const MAX_NESTING: usize = 1 << 20;

/// An operator that stands between its operands.
pub(crate) enum Infix<X> {
    And,
    Or,
    Xor,
    Iff,
    Implies,
    Other(X),
}

/// What a language adds to the Boolean connectives.
pub(crate) trait Dialect: Sized {
    /// Its own operators.
    type Op;

    const LEXICON: Lexicon;

    /// How tightly `c ? t : e` binds.
    const CONDITIONAL: u8;

    /// The current token as an infix operator, with how tightly it binds, from 1 up.
    fn infix(parser: &Parser<Self>) -> Option<(Infix<Self::Op>, u8)>;

    /// Reads an operand of its own, if one starts here. This is tried before the common ones.
    fn operand(parser: &mut Parser<Self>) -> Result<Option<TermId>>;

    /// The number of the symbol that a name stands for.
    fn symbol(parser: &mut Parser<Self>, name: Token) -> Result<usize>;

    /// What to say of a token that fits nowhere, if there is more to say than that.
    fn advice(token: Token) -> Option<String>;
}

pub(crate) struct Parser<'a, D: Dialect> {
    pub(crate) dialect: D,
    pub(crate) tree: Tree<D::Op>,
    /// The next token to be used.
    pub(crate) token: Token<'a>,
    lexer: Lexer<'a>,
    used_up_to: usize,
    nesting: usize,
}

impl<'a, D: Dialect> Parser<'a, D> {
    /// A strength above that of every infix operator.
    pub(crate) const TIGHTEST: u8 = u8::MAX;

    pub(crate) fn new(source: &'a str, dialect: D) -> Self {
        let mut lexer = Lexer::new(source, 0, D::LEXICON);
        Self {
            dialect,
            tree: Tree::default(),
            token: lexer.token(),
            lexer,
            used_up_to: 0,
            nesting: 0,
        }
    }

    /// Uses up the current token.
    pub(crate) fn advance(&mut self) -> Token<'a> {
        self.used_up_to = self.token.end();
        std::mem::replace(&mut self.token, self.lexer.token())
    }

    /// Goes on reading at the byte offset `at`.
    pub(crate) fn resume_at(&mut self, at: usize) {
        self.lexer = Lexer::new(self.lexer.source(), at, D::LEXICON);
        self.advance();
    }

    /// The token after the current one.
    pub(crate) fn peek(&self) -> Token<'a> {
        { self.lexer }.token()
    }

    /// The source from the byte offset `at` to the end of the last token used.
    pub(crate) fn text_since(&self, at: usize) -> &'a str {
        &self.lexer.source()[at..self.used_up_to]
    }

    /// Uses up the current token if it is `mark`.
    pub(crate) fn eat(&mut self, mark: char) -> bool {
        let found = self.token.kind == Kind::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    pub(crate) fn expect(&mut self, mark: char) -> Result<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{mark}`")))
        }
    }

    pub(crate) fn error(&self, at: usize, message: impl Into<String>) -> Error {
        error_at(self.lexer.source(), at, message)
    }

    /// The error for finding the current token in place of `wanted`.
    #[cold]
    pub(crate) fn expected(&self, wanted: &str) -> Error {
        let advice = match self.token.kind {
            Kind::Mark('"') => {
                Some("a quoted name must not be empty, and must close on its line".to_owned())
            }
            _ => D::advice(self.token),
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
    pub(crate) fn expression(&mut self, strength: u8) -> Result<TermId> {
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let term = stacker::maybe_grow(128 << 10, 4 << 20, || {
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
            left = match D::infix(self) {
                Some((infix, strength)) if strength > above => {
                    let at = self.advance().at;
                    let groups_right = matches!(infix, Infix::Implies);
                    let right = self.expression(strength - u8::from(groups_right))?;
                    self.join(infix, at, left, right)
                }
                None if self.token.kind == Kind::Mark('?') && D::CONDITIONAL > above => {
                    let at = self.advance().at;
                    let then = self.expression(0)?;
                    self.expect(':')?;
                    let otherwise = self.expression(D::CONDITIONAL - 1)?;
                    self.tree.add(Op::Ite, at, &[left, then, otherwise])
                }
                _ => return Ok(left),
            };
        }
    }

    #[inline(never)]
    pub(super) fn join(
        &mut self,
        infix: Infix<D::Op>,
        at: usize,
        left: TermId,
        right: TermId,
    ) -> TermId {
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
            Infix::Other(op) => self.tree.add(Op::Other(op), at, &[left, right]),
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
        if let Some(term) = D::operand(self)? {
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
            (Kind::Word | Kind::Quoted, _) => Op::Symbol(D::symbol(self, self.token)?),
            _ => return Err(self.expected("a name, a constant, `!` or `(`")),
        };
        let at = self.advance().at;
        Ok(self.tree.add(op, at, &[]))
    }

    /// Reads expressions, separated by commas, and then `close`.
    pub(crate) fn list(&mut self, close: char) -> Result<Vec<TermId>> {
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
