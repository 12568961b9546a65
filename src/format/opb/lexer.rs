//! The tokens of an OPB file.

use num_bigint::BigInt;

use crate::error::{Error, Result, quoted};
use crate::format::relation::Relation;
use crate::format::text::unquoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Decimal digits.
    Number,
    Name,
    /// A name and a colon, such as `min:`.
    Keyword,
    /// `@name`, before a constraint.
    Label,
    Plus,
    Minus,
    Times,
    Not,
    Relation(Relation),
    Unequal,
    Semicolon,
    /// `==>`, `<==` or `<==>`.
    Arrow,
    Other,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// Of a quoted name, what the quotes enclose.
    pub(super) text: &'a str,
    pub(super) is_quoted: bool,
    pub(super) line: usize,
}

impl Kind {
    pub(super) fn compares(self) -> bool {
        matches!(self, Self::Relation(_) | Self::Unequal)
    }
}

impl Token<'_> {
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let message = match self.kind {
            Kind::End => format!("expected {expected}, but the file ends here: it may be cut off"),
            Kind::Arrow => format!(
                "{} makes a reified constraint, which is not supported; write it with a large coefficient",
                quoted(self.text)
            ),
            _ if self
                .text
                .starts_with(|c: char| c.is_ascii_digit() || c == '.')
                && self.text.contains(['.', ',']) =>
            {
                format!(
                    "{} is not an integer: multiply the constraint until all its numbers are",
                    quoted(self.text)
                )
            }
            Kind::Other if self.text.starts_with('"') => {
                "a quoted name must not be empty, and must close on its line".to_owned()
            }
            _ => format!("expected {expected}, found {}", quoted(self.text)),
        };
        Error::at_line(self.line, message)
    }
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [(&str, Kind); 19] = [
    ("<==>", Kind::Arrow),
    ("<==", Kind::Arrow),
    ("==>", Kind::Arrow),
    (";", Kind::Semicolon),
    ("+", Kind::Plus),
    ("-", Kind::Minus),
    ("*", Kind::Times),
    ("~", Kind::Not),
    (">=", Kind::Relation(Relation::AtLeast)),
    ("<=", Kind::Relation(Relation::AtMost)),
    ("==", Kind::Relation(Relation::Equal)),
    ("=", Kind::Relation(Relation::Equal)),
    (">", Kind::Relation(Relation::Greater)),
    ("<", Kind::Relation(Relation::Less)),
    ("!=", Kind::Unequal),
    ("≠", Kind::Unequal),
    ("≥", Kind::Relation(Relation::AtLeast)),
    ("≤", Kind::Relation(Relation::AtMost)),
    ("−", Kind::Minus),
];

/// A cursor over the tokens. It sets comments aside.
pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    next: Token<'a>,
    /// Whether the tokens are those of `preserved:`, which are names and no sum.
    in_list: bool,
    /// Whether the latest token, but for `~`, is a number with a blank after it.
    after_coefficient: bool,
    /// Whether the next number is a bound.
    before_bound: bool,
    /// Each comment without its `*`, with its line.
    pub(super) comments: Vec<(usize, &'a str)>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let start = Token {
            kind: Kind::Semicolon,
            text: "",
            is_quoted: false,
            line: 1,
        };
        let mut lexer = Self {
            rest: text,
            line: 1,
            next: start,
            in_list: false,
            after_coefficient: false,
            before_bound: false,
            comments: Vec::new(),
        };
        lexer.advance();
        lexer
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.next
    }

    /// The tokens from the next one on, without taking them.
    pub(super) fn ahead(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let mut copy = Self {
            comments: Vec::new(),
            ..*self
        };
        std::iter::repeat_with(move || copy.advance())
    }

    /// The text from the start of the next token on.
    pub(super) fn rest(&self, whole: &'a str) -> &'a str {
        let len = self.next.text.len() + 2 * usize::from(self.next.is_quoted);
        &whole[whole.len() - self.rest.len() - len..]
    }

    /// Takes the next token if it is of this kind.
    pub(super) fn accept(&mut self, kind: Kind) -> Option<Token<'a>> {
        (self.next.kind == kind).then(|| self.advance())
    }

    pub(super) fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token<'a>> {
        self.accept(kind)
            .ok_or_else(|| self.next.unexpected(expected))
    }

    /// Takes any run of signs, and says whether they come to a minus.
    pub(super) fn signs(&mut self) -> Option<bool> {
        let sign = || self.accept(Kind::Plus).or_else(|| self.accept(Kind::Minus));
        std::iter::from_fn(sign)
            .map(|sign| sign.kind == Kind::Minus)
            .reduce(|a, b| a != b)
    }

    pub(super) fn number(&mut self) -> Option<BigInt> {
        let digits = self.accept(Kind::Number)?.text;
        digits
            .parse::<u64>()
            .map(BigInt::from)
            .or_else(|_| digits.parse())
            .ok()
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        self.skip_blanks_and_comments();
        let (kind, mut len) = classify(self.rest);
        let is_quoted = kind == Kind::Name && self.rest.starts_with('"');
        if kind == Kind::Name && !self.in_list && !is_quoted {
            len = self.minus_within(len).unwrap_or(len);
        }
        let (text, rest) = self.rest.split_at(len);
        self.rest = rest;
        match kind {
            Kind::Keyword => self.in_list = text.starts_with(['p', 'P']),
            Kind::Name => {}
            _ => self.in_list = false,
        }
        if kind != Kind::Not {
            self.after_coefficient =
                kind == Kind::Number && !self.before_bound && rest.starts_with(char::is_whitespace);
        }
        self.before_bound =
            kind.compares() || self.before_bound && matches!(kind, Kind::Plus | Kind::Minus);
        let line = if kind == Kind::End {
            self.next.line
        } else {
            self.line
        };
        let text = if is_quoted { unquoted(text) } else { text };
        let next = Token {
            kind,
            text,
            is_quoted,
            line,
        };
        std::mem::replace(&mut self.next, next)
    }

    /// Where a hyphen among the next `len` bytes is a minus. By VeriPB's rule it is part of the
    /// name, so this holds only of text that VeriPB does not read: `x1-x2` without a coefficient
    /// and a blank before it, and the `a-2` of `a-2 b`.
    fn minus_within(&self, len: usize) -> Option<usize> {
        let (name, after) = self.rest.split_at(len);
        let (first, last) = (name.find('-')?, name.rfind('-')?);
        if !self.after_coefficient && is_difference(name) {
            return Some(first);
        }
        let after = after.trim_start_matches([' ', '\t']);
        let ends_in_coefficient = name[last + 1..].bytes().all(|byte| byte.is_ascii_digit());
        let is_continued = after.starts_with(|c: char| c.is_alphabetic() || "_~*".contains(c));
        (ends_in_coefficient && is_continued).then_some(last)
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            let rest = self.rest.trim_start();
            self.line += self.rest[..self.rest.len() - rest.len()]
                .matches('\n')
                .count();
            self.rest = rest;
            // Elsewhere a `*` joins a coefficient to its variable.
            let may_comment = self.line > self.next.line || self.next.kind == Kind::Semicolon;
            let Some(comment) = rest.strip_prefix('*').filter(|_| may_comment) else {
                return;
            };
            let (comment, rest) = comment.split_at(comment.find('\n').unwrap_or(comment.len()));
            self.comments.push((self.line, comment));
            self.rest = rest;
        }
    }
}

/// Whether a name also reads as a difference of numbered variables, as `x1-2x3` does.
pub(super) fn is_difference(name: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_numbered = |piece: &str| {
        piece
            .strip_prefix(['x', 'X'])
            .is_some_and(|digits| !digits.is_empty() && digits.chars().all(is_digit))
    };
    let mut pieces = name
        .split('-')
        .map(|piece| piece.trim_start_matches(is_digit));
    pieces.next().is_some_and(is_numbered)
        && pieces
            .next()
            .is_some_and(|piece| is_numbered(piece) || name.ends_with('-'))
}

/// Whether the word is one name.
pub(super) fn is_name(word: &str) -> bool {
    classify(word) == (Kind::Name, word.len())
}

/// The kind and length of the token at the start of `text`.
fn classify(text: &str) -> (Kind, usize) {
    let run = |from: usize, belongs: fn(char) -> bool| {
        text[from..]
            .find(|c| !belongs(c))
            .map_or(text.len(), |len| from + len)
    };
    fn in_name(c: char) -> bool {
        c.is_alphanumeric() || "_[]{}().,^#$'-".contains(c)
    }
    let Some(first) = text.chars().next() else {
        return (Kind::End, 0);
    };
    if first.is_ascii_digit() {
        let (digits, word) = (
            run(0, |c| c.is_ascii_digit()),
            run(0, |c| in_name(c) && c != '-'),
        );
        // `2x1` is a term, while `2.5` and `2e3` are no integers.
        return if digits == word || text[digits..].starts_with(['x', 'X']) {
            (Kind::Number, digits)
        } else {
            (Kind::Other, word)
        };
    } else if first.is_alphabetic() || first == '_' {
        let len = run(0, in_name);
        let spaced = text[len..].trim_start_matches([' ', '\t']);
        return spaced.strip_prefix(':').map_or((Kind::Name, len), |rest| {
            (Kind::Keyword, text.len() - rest.len())
        });
    } else if first == '"' {
        let end = run(1, |c| c != '"' && c != '\n');
        return match end > 1 && text[end..].starts_with('"') {
            true => (Kind::Name, end + 1),
            false => (Kind::Other, end),
        };
    } else if first == '@' {
        return (Kind::Label, run(1, |c| !c.is_whitespace()));
    }
    match SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
        Some((symbol, kind)) => (*kind, symbol.len()),
        None => (Kind::Other, run(0, |c| !c.is_whitespace())),
    }
}
