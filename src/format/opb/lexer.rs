//! The tokens of an OPB file.

use num_bigint::BigInt;

use crate::error::{Error, Result, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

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
    Semicolon,
    Other,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

impl Token<'_> {
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let message = match self.kind {
            Kind::End => format!("expected {expected}, but the file ends here: it may be cut off"),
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
            _ => format!("expected {expected}, found {}", quoted(self.text)),
        };
        Error::at_line(self.line, message)
    }
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [(&str, Kind); 14] = [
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
    ("≥", Kind::Relation(Relation::AtLeast)),
    ("≤", Kind::Relation(Relation::AtMost)),
    ("−", Kind::Minus),
];

/// A cursor over the tokens. It sets comments aside.
pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    next: Token<'a>,
    /// Each comment without its `*`, with its line.
    pub(super) comments: Vec<(usize, &'a str)>,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let start = Token {
            kind: Kind::Semicolon,
            text: "",
            line: 1,
        };
        let mut lexer = Self {
            rest: text,
            line: 1,
            next: start,
            comments: Vec::new(),
        };
        lexer.advance();
        lexer
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.next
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
        let (kind, len) = classify(self.rest);
        let (text, rest) = self.rest.split_at(len);
        self.rest = rest;
        let line = if kind == Kind::End {
            self.next.line
        } else {
            self.line
        };
        std::mem::replace(&mut self.next, Token { kind, text, line })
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

/// The kind and length of the token at the start of `text`.
fn classify(text: &str) -> (Kind, usize) {
    let run = |from: usize, belongs: fn(char) -> bool| {
        text[from..]
            .find(|c| !belongs(c))
            .map_or(text.len(), |len| from + len)
    };
    let in_name: fn(char) -> bool = |c| c.is_alphanumeric() || "_[]{}().,^#$'".contains(c);
    let Some(first) = text.chars().next() else {
        return (Kind::End, 0);
    };
    if first.is_ascii_digit() {
        let (digits, word) = (run(0, |c| c.is_ascii_digit()), run(0, in_name));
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
    } else if first == '@' {
        return (Kind::Label, run(1, |c| !c.is_whitespace()));
    }
    match SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
        Some((symbol, kind)) => (*kind, symbol.len()),
        None => (Kind::Other, run(0, |c| !c.is_whitespace())),
    }
}
