//! Text to modules and expressions.
//!
//! The grammar is NuSMV's, with the spellings of plain formulas beside it. Those add keywords such
//! as `ex` and `not` that NuSMV leaves free, so a name wins over a keyword unless `(` follows it.

mod calls;
mod expression;
mod keywords;
mod lexer;
mod operand;
mod sections;
mod syntax;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::error::{Error, Result, quoted};
use crate::problem::expr::{Kind, Token};
use lexer::Lexer;
pub(crate) use syntax::*;

/// Parses the modules of a file.
pub(super) fn program(source: Source) -> Result<(Script, Program)> {
    // No operator stands before one of these signs, and every declared name does at least once.
    let ends_name = |kind| {
        matches!(
            kind,
            Kind::Becomes | Kind::Mark(':' | ',' | ')' | '}' | ';')
        )
    };
    let names: FxHashSet<&str> = Lexer::new(&source.text)
        .tokens()
        .tuple_windows()
        .filter(|(word, next)| word.kind == Kind::Word && ends_name(next.kind))
        .map(|(word, _)| word.text)
        .filter(|word| !keywords::is_reserved(word))
        .collect();
    let is_name = |word: &str| names.contains(word);
    let mut parser = Parser::new(&source, &is_name);
    let program = parser.program()?;
    let expressions = parser.expressions;
    Ok((
        Script {
            source,
            expressions,
        },
        program,
    ))
}

/// Parses a CTL formula that stands alone.
pub(super) fn formula(
    source: Source,
    is_name: &dyn Fn(&str) -> bool,
) -> Result<(Script, Property)> {
    let mut parser = Parser::new(&source, is_name);
    let property = parser.property(0, false)?;
    parser.eat(';');
    if parser.token.kind != Kind::End {
        return Err(parser.expected("an operator or the end of the formula"));
    }
    let expressions = parser.expressions;
    Ok((
        Script {
            source,
            expressions,
        },
        property,
    ))
}

struct Parser<'a> {
    source: &'a Source,
    is_name: &'a dyn Fn(&str) -> bool,
    expressions: Vec<Expr>,
    /// The next token to be used.
    token: Token<'a>,
    /// The token after it.
    ahead: Token<'a>,
    lexer: Lexer<'a>,
    used_up_to: usize,
    nesting: usize,
    allows_temporal: bool,
    /// Whether `IN` names an instance, as it does after a property.
    allows_context: bool,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, is_name: &'a dyn Fn(&str) -> bool) -> Self {
        let mut lexer = Lexer::new(&source.text);
        Self {
            source,
            is_name,
            expressions: Vec::new(),
            token: lexer.token(),
            ahead: lexer.token(),
            lexer,
            used_up_to: 0,
            nesting: 0,
            allows_temporal: false,
            allows_context: false,
        }
    }

    /// Uses up the current token.
    fn advance(&mut self) -> Token<'a> {
        self.used_up_to = self.token.end();
        let next = std::mem::replace(&mut self.ahead, self.lexer.token());
        std::mem::replace(&mut self.token, next)
    }

    /// Uses up the current token, which NuSMV knows only as `spelling`, and returns its offset.
    fn advance_over(&mut self, spelling: &str) -> Result<usize> {
        let token = self.advance();
        if token.text != spelling {
            let what = || format!("{} for {}", token.shown(), quoted(spelling));
            self.source.departure(token.at, what)?;
        }
        Ok(token.at)
    }

    /// Uses up the current token if it is `mark`.
    fn eat(&mut self, mark: char) -> bool {
        let found = self.token.kind == Kind::Mark(mark);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, mark: char) -> Result<()> {
        match mark {
            _ if self.eat(mark) => Ok(()),
            lexer::DOTS => Err(self.expected("`..`")),
            _ => Err(self.expected(&format!("`{mark}`"))),
        }
    }

    /// The error for finding the current token in place of `wanted`.
    #[cold]
    fn expected(&self, wanted: &str) -> Error {
        let advice = keywords::advice(self.token).map_or(String::new(), |text| format!("; {text}"));
        self.source.error(
            self.token.at,
            format!("expected {wanted}, found {}{advice}", self.token.shown()),
        )
    }

    fn add(&mut self, form: Form, at: usize, operands: impl Into<Vec<ExprId>>) -> ExprId {
        let operands = operands.into();
        self.expressions.push(Expr { form, at, operands });
        ExprId(self.expressions.len() - 1)
    }

    /// Reads items that commas separate, and then `close`.
    fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(',') {
            items.push(item(self)?);
        }
        if self.eat(close) {
            Ok(items)
        } else {
            Err(self.expected(&format!("`,` or `{close}`")))
        }
    }
}
