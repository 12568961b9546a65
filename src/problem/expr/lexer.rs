//! Tokens of formulas. The lexer never fails: the parser reports what it cannot use.

use std::borrow::Cow;

use crate::error::{Error, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    /// A name in double quotes, which is never a keyword.
    Quoted,
    Number,
    True,
    False,
    Not,
    And,
    Or,
    Xor,
    Xnor,
    Implies,
    Iff,
    Exists,
    Forall,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Becomes,
    /// Any other single character.
    Mark(char),
    End,
}

impl Kind {
    pub(crate) fn is_name(self) -> bool {
        matches!(self, Self::Word | Self::Quoted)
    }
}

/// Longer spellings come before their prefixes.
#[rustfmt::skip]
const SIGNS: &[(&str, Kind)] = &[
    ("<->", Kind::Iff), ("<=>", Kind::Iff), ("⇔", Kind::Iff), ("↔", Kind::Iff), ("⟺", Kind::Iff), ("≡", Kind::Iff),
    ("->", Kind::Implies), ("=>", Kind::Implies), ("⇒", Kind::Implies), ("→", Kind::Implies), ("⟹", Kind::Implies),
    ("&&", Kind::And), ("&", Kind::And), ("∧", Kind::And), ("/\\", Kind::And),
    ("||", Kind::Or), ("|", Kind::Or), ("∨", Kind::Or), ("\\/", Kind::Or),
    ("^", Kind::Xor), ("⊕", Kind::Xor), ("⊻", Kind::Xor),
    ("!=", Kind::Unequal), ("≠", Kind::Unequal), ("==", Kind::Equal), ("=", Kind::Equal),
    ("<=", Kind::AtMost), ("≤", Kind::AtMost), ("<", Kind::Less),
    (">=", Kind::AtLeast), ("≥", Kind::AtLeast), (">", Kind::Greater),
    ("!", Kind::Not), ("~", Kind::Not), ("¬", Kind::Not),
    ("∃", Kind::Exists), ("∀", Kind::Forall), ("⊤", Kind::True), ("⊥", Kind::False), (":=", Kind::Becomes),
];

#[rustfmt::skip]
const WORDS: &[(&str, Kind)] = &[
    ("true", Kind::True), ("false", Kind::False), ("not", Kind::Not), ("and", Kind::And), ("or", Kind::Or),
    ("xor", Kind::Xor), ("xnor", Kind::Xnor), ("implies", Kind::Implies), ("imply", Kind::Implies),
    ("iff", Kind::Iff), ("exists", Kind::Exists), ("forall", Kind::Forall),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    /// Its byte offset in the source.
    pub(crate) at: usize,
    /// Whether a line ended since the token before.
    pub(crate) starts_line: bool,
}

impl<'a> Token<'a> {
    pub(crate) fn end(self) -> usize {
        self.at + self.text.len()
    }

    /// Whether it is the given word, in either case.
    pub(crate) fn is_word(self, word: &str) -> bool {
        self.kind == Kind::Word && self.text.eq_ignore_ascii_case(word)
    }

    /// Its kind, with words such as `and` taken for the signs that they spell.
    pub(crate) fn meaning(self) -> Kind {
        WORDS
            .iter()
            .find(|(word, _)| self.is_word(word))
            .map_or(self.kind, |&(_, kind)| kind)
    }

    /// The name that it spells, without quotes, escapes and the blanks between indices.
    pub(crate) fn name(self) -> Cow<'a, str> {
        if self.kind != Kind::Quoted {
            return match self.text.contains(' ') {
                true => self.text.replace(' ', "").into(),
                false => self.text.into(),
            };
        }
        let mut chars = self.text[1..self.text.len() - 1].chars();
        std::iter::from_fn(|| {
            chars
                .next()
                .and_then(|c| if c == '\\' { chars.next() } else { Some(c) })
        })
        .collect()
    }

    /// How a message speaks of it.
    pub(crate) fn shown(self) -> String {
        if self.kind == Kind::End {
            "the end of the input".to_owned()
        } else {
            quoted(self.text)
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    /// A lexer that starts at the byte offset `at`.
    pub(crate) fn new(source: &'a str, at: usize) -> Self {
        Self { source, at }
    }

    pub(crate) fn source(&self) -> &'a str {
        self.source
    }

    pub(crate) fn token(&mut self) -> Token<'a> {
        let before = self.at;
        self.skip_blanks_and_comments();
        let (at, rest) = (self.at, &self.source[self.at..]);
        let (kind, len) = match rest.chars().next() {
            // The end stands right after the last token, which is where a message should point.
            None => {
                return Token {
                    kind: Kind::End,
                    text: "",
                    at: before,
                    starts_line: true,
                };
            }
            Some(c) if c.is_ascii_digit() => (
                Kind::Number,
                rest.bytes().take_while(u8::is_ascii_alphanumeric).count(),
            ),
            Some(c) if c.is_alphabetic() || c == '_' => (Kind::Word, Self::word_len(rest)),
            Some('"') => quoted_len(rest).map_or((Kind::Mark('"'), 1), |len| (Kind::Quoted, len)),
            Some(c @ ('(' | ')' | ',')) => (Kind::Mark(c), 1),
            Some(c) => match SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
                Some(&(sign, kind)) => (kind, sign.len()),
                None => (Kind::Mark(c), c.len_utf8()),
            },
        };
        self.at += len;
        Token {
            kind,
            text: &rest[..len],
            at,
            starts_line: self.source[before..at].contains('\n'),
        }
    }

    fn skip_blanks_and_comments(&mut self) {
        let mut rest = self.source[self.at..].trim_start();
        while rest.starts_with('#') || rest.starts_with("//") {
            rest = rest
                .split_once('\n')
                .map_or("", |(_, after)| after.trim_start());
        }
        self.at = self.source.len() - rest.len();
    }

    /// A name may hold indices such as `[3]` or `[0,1]`, and dots between its letters.
    fn word_len(text: &str) -> usize {
        let is_letter = |c: char| c.is_alphanumeric() || "_$'′".contains(c);
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches(is_letter);
            let joined = rest
                .strip_prefix('.')
                .filter(|rest| rest.starts_with(is_letter));
            let indexed = || {
                let mut index = rest.strip_prefix('[')?;
                loop {
                    index = index.strip_prefix(|c: char| c.is_ascii_digit())?;
                    index = index.trim_start_matches(|c: char| c.is_ascii_digit());
                    match index.strip_prefix(',') {
                        Some(next) => index = next.trim_start_matches(' '),
                        None => return index.strip_prefix(']'),
                    }
                }
            };
            match joined.or_else(indexed) {
                Some(after) => rest = after,
                None => return text.len() - rest.len(),
            }
        }
    }
}

/// The length of the quoted name that `text` starts with, if it closes on its line and is not empty.
fn quoted_len(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    loop {
        match chars.next()? {
            (at, '"') => return (at > 1).then_some(at + 1),
            (_, '\\') => drop(chars.next()?),
            _ => {}
        }
    }
}

/// An error that points at the byte offset `at` of `source`.
pub(crate) fn error_at(source: &str, at: usize, message: impl Into<String>) -> Error {
    let before = &source[..at];
    let line = before.rsplit('\n').next().unwrap_or_default();
    Error::at_column(
        before.matches('\n').count() + 1,
        line.chars().count() + 1,
        message,
    )
}
