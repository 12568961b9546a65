//! The language of plain formulas: named variables, quantifiers, and lists of formulas.
//!
//! Free variables are numbered as they first appear. Each binding of a name gets a symbol of its
//! own from `FIRST_BOUND` up, which is no variable of the problem.

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer, Token};
use super::parser::{Infix, Parser};
use super::split::split;
use super::tree::{Op, TermId};
use crate::cnf::Var;
use crate::error::{Error, Result};
use crate::problem::{Lines, Problem, Statement};

pub(super) const FIRST_BOUND: usize = Var::MAX_INPUT;

#[derive(Clone, Debug)]
pub(crate) struct Quantifier {
    pub(super) universal: bool,
    pub(super) vars: Box<[Var]>,
}

#[derive(Default)]
pub(super) struct Formulas {
    free: FxHashMap<String, usize>,
    /// The bindings in scope for each name, innermost last.
    bound: FxHashMap<String, Vec<usize>>,
    bindings: usize,
}

/// The conjunction of the formulas in `text`, which `;` or the ends of lines separate.
pub(crate) fn parse_formulas(text: &str) -> Result<Problem> {
    let mut parsed = parse(text);
    if let Some(line) = line_with_hash_as_xor(text) {
        let doubt = format!("line {line}: `#` starts a comment; for exclusive or, write `^`");
        match &mut parsed {
            Ok(problem) => problem.warnings.push(doubt),
            Err(Error::Input(error)) => error.message += &format!(" ({doubt})"),
            Err(_) => {}
        }
    }
    parsed
}

/// The first line on which `#` stands between an operand and what reads as a formula. Python's
/// `dd` writes exclusive or so.
fn line_with_hash_as_xor(text: &str) -> Option<usize> {
    fn tokens(line: &str) -> impl Iterator<Item = Token<'_>> {
        let mut lexer = Lexer::new(line, 0);
        std::iter::repeat_with(move || lexer.token()).take_while(|token| token.kind != Kind::End)
    }
    let is_leaf = |kind| {
        matches!(
            kind,
            Kind::Word | Kind::Quoted | Kind::Number | Kind::True | Kind::False
        )
    };
    let ends_operand = |token: &Token| is_leaf(token.meaning()) || token.kind == Kind::Mark(')');
    let is_doubtful = |line: &str| {
        let last = tokens(line).last().filter(ends_operand)?;
        let comment = line[last.end()..].trim_start().strip_prefix('#')?;
        let words: Vec<Token> = tokens(comment).collect();
        let is_prose = words
            .windows(2)
            .any(|pair| ends_operand(&pair[0]) && is_leaf(pair[1].meaning()));
        (!is_prose && words.iter().any(ends_operand)).then_some(())
    };
    let mut lines = text.lines();
    Some(1 + lines.position(|line| line.contains('#') && is_doubtful(line).is_some())?)
}

fn parse(text: &str) -> Result<Problem> {
    let mut parser = Parser::new(text, Formulas::default());
    let (mut roots, mut lines) = (Vec::new(), Lines::of(text));
    loop {
        while parser.eat(';') {}
        if parser.token.kind == Kind::End {
            break;
        }
        if parser.token.is_word("vars")
            && parser.peek().meaning().is_name()
            && !parser.peek().starts_line
        {
            parser.declaration()?;
        } else {
            let start = parser.token.at;
            let root = parser.formula(!roots.is_empty())?;
            let mut lexer = Lexer::new(&text[..parser.token.at], start);
            let tokens = std::iter::repeat_with(|| lexer.token());
            let last = tokens.take_while(|token| token.kind != Kind::End).last();
            let stated = &text[start..last.map_or(start, |token| token.end())];
            roots.push((root, Statement::new(lines.at(start), stated).into()));
        }
        if !parser.token.starts_line && parser.token.kind != Kind::Mark(';') {
            return Err(parser.expected("an operator, `;` or a new line"));
        }
    }
    if roots.is_empty() && parser.dialect.free.is_empty() {
        return Err(Error::input(
            "found no formula; write one such as `(a & b) | !c`",
        ));
    }
    let mut problem = split(parser.tree, roots, parser.dialect.free.len());
    problem.annotations.names = parser
        .dialect
        .free
        .into_iter()
        .map(|(name, index)| (Var::from_index(index), name))
        .collect();
    Ok(problem)
}

impl Parser<'_> {
    fn formula(&mut self, follows_another: bool) -> Result<TermId> {
        let first = self.token;
        let root = self.expression(0)?;
        let is_lone_call =
            self.tree.term(root).at == first.at && self.tree.operands(root).len() == 1;
        if follows_another
            && is_lone_call
            && matches!(first.meaning(), Kind::Or | Kind::Xor)
            && first.starts_line
        {
            let advice = "put a blank before `(` to go on, or drop the call to begin anew";
            return Err(self.error(
                first.at,
                format!(
                    "{} may or may not continue the line above; {advice}",
                    first.shown()
                ),
            ));
        }
        Ok(root)
    }

    /// Reads `vars a, b, c`, which numbers variables without using them.
    fn declaration(&mut self) -> Result<()> {
        self.advance();
        loop {
            if !self.token.meaning().is_name() {
                return Err(self.expected("a name"));
            }
            let name = self.advance();
            Formulas::symbol(self, name)?;
            if !self.eat(',') && (self.token.starts_line || !self.token.kind.is_name()) {
                return Ok(());
            }
        }
    }

    /// Reads `exists x, y. f`, `exists x y: f` or `exists(x, y, f)`.
    fn quantified(&mut self, universal: bool) -> Result<TermId> {
        let at = self.advance().at;
        let is_call = self.eat('(');
        let names = if is_call {
            self.leading_arguments()?
        } else {
            self.binder()?
        };
        let mut vars = Vec::new();
        for name in &names {
            let symbol = FIRST_BOUND + self.dialect.bindings;
            self.dialect.bindings += 1;
            self.dialect
                .bound
                .entry(name.clone())
                .or_default()
                .push(symbol);
            vars.push(Var::from_index(symbol));
        }
        let body = self.expression(0)?;
        if is_call {
            self.expect(')')?;
        }
        for name in &names {
            self.dialect.bound.get_mut(name).and_then(Vec::pop);
        }
        Ok(self.tree.add(
            Op::Other(Quantifier {
                universal,
                vars: vars.into(),
            }),
            at,
            &[body],
        ))
    }

    fn leading_arguments(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        while self.token.meaning().is_name() && self.peek().kind == Kind::Mark(',') {
            names.push(self.advance().name().into_owned());
            self.advance();
        }
        if names.is_empty() {
            Err(self.expected("a variable to bind, then `,`"))
        } else {
            Ok(names)
        }
    }

    fn binder(&mut self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        loop {
            if !self.token.meaning().is_name() {
                return Err(self.expected(if names.is_empty() {
                    "a variable to bind"
                } else {
                    "a variable, `.` or `:`"
                }));
            }
            let token = self.advance();
            let goes_on = matches!(self.token.kind, Kind::Mark(',' | '.' | ':'));
            // In `∃x.x ∧ y` the dot that ends the list was read as part of a name.
            if let Some((name, _)) = token
                .text
                .split_once('.')
                .filter(|_| token.kind == Kind::Word && !goes_on)
            {
                self.resume_at(token.at + name.len());
                names.push(name.to_owned());
            } else {
                names.push(token.name().into_owned());
            }
            if self.eat('.') || self.eat(':') {
                return Ok(names);
            }
            self.eat(',');
        }
    }
}

impl Formulas {
    /// How tightly `c ? t : e` binds.
    pub(super) const CONDITIONAL: u8 = 1;

    /// The current token as an infix operator, with how tightly it binds, from 1 up.
    pub(super) fn infix(parser: &Parser) -> Option<(Infix, u8)> {
        let token = parser.token;
        // A call such as `OR(a, b)` at the start of a line is a new formula.
        if token.starts_line && token.kind == Kind::Word {
            let next = parser.peek();
            if next.kind == Kind::Mark('(') && next.at == token.end() {
                return None;
            }
        }
        match token.meaning() {
            Kind::Iff => Some((Infix::Iff, 2)),
            Kind::Implies => Some((Infix::Implies, 3)),
            Kind::Or => Some((Infix::Or, 4)),
            Kind::Xor => Some((Infix::Xor, 5)),
            Kind::Xnor => Some((Infix::Iff, 5)),
            Kind::And => Some((Infix::And, 6)),
            _ => None,
        }
    }

    pub(super) fn operand(parser: &mut Parser) -> Result<Option<TermId>> {
        match parser.token.meaning() {
            kind @ (Kind::Exists | Kind::Forall) => {
                parser.quantified(kind == Kind::Forall).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn symbol(parser: &mut Parser, token: Token) -> Result<usize> {
        let (name, Self { free, bound, .. }) = (token.name(), &mut parser.dialect);
        if let Some(&symbol) = bound
            .get(&*name)
            .and_then(|scopes| scopes.last())
            .or_else(|| free.get(&*name))
        {
            return Ok(symbol);
        }
        let symbol = free.len();
        if symbol == Var::MAX_INPUT {
            return Err(parser.error(
                token.at,
                format!("there are more than {symbol} variables, which is the limit"),
            ));
        }
        free.insert(name.into_owned(), symbol);
        Ok(symbol)
    }

    pub(super) fn advice(token: Token) -> Option<String> {
        let advice = match token.kind {
            Kind::Equal => "write `<->` for equivalence",
            Kind::Unequal => "write `^` for difference",
            Kind::Mark('+') => "write `|` for or, or `count(a, b, c) <= 2` for a sum",
            Kind::Mark('*' | '·') => "write `&` for and",
            Kind::Mark('-') => "write `!` for not, and put a name with a hyphen in double quotes",
            Kind::Greater | Kind::Less => "write `->` for implication",
            Kind::Mark(')') => "check that the brackets match",
            Kind::Number => "put a name that starts with a digit in double quotes",
            _ => return None,
        };
        Some(advice.to_owned())
    }
}
