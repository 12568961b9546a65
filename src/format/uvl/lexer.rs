//! The tokens of UVL. Comments are dropped, and so are line ends inside brackets.

use crate::error::{Error, Result, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name, a keyword or a number.
    Word,
    /// A name in double quotes. Its text is what they enclose.
    Quoted,
    Sign,
    /// One or more line ends. Its text is the indentation of the next line that has a token.
    Line,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

impl Token<'_> {
    pub(super) fn is(self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    pub(super) fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Quoted)
    }

    pub(super) fn ends_line(self) -> bool {
        matches!(self.kind, Kind::Line | Kind::End)
    }

    pub(super) fn error(self, message: impl Into<String>) -> Error {
        Error::at_line(self.line, message)
    }

    pub(super) fn unexpected(self, expected: &str) -> Error {
        self.error(match self.kind {
            Kind::End => format!("expected {expected}, but the file ends here: it may be cut off"),
            Kind::Line => format!("expected {expected}, but the line ends here"),
            _ => format!("expected {expected}, found {}", quoted(self.text)),
        })
    }
}

/// Longer signs come before their prefixes. Any other character is a sign too.
const SIGNS: [&str; 8] = ["<=>", "<->", "=>", "->", "==", "!=", "<=", ">="];

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: usize,
    /// The line of the latest token.
    last_line: usize,
    open_brackets: usize,
    is_fresh: bool,
}

fn is_blank(c: char) -> bool {
    c != '\n' && (c.is_whitespace() || c == '\u{FEFF}')
}

impl<'a> Lexer<'a> {
    /// The first token is a `Line`, unless there is none.
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
            last_line: 1,
            open_brackets: 0,
            is_fresh: true,
        }
    }

    /// The line of the next character.
    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// The text after the latest token.
    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn peek(&self) -> Result<Token<'a>> {
        { *self }.next()
    }

    pub(super) fn next(&mut self) -> Result<Token<'a>> {
        let indentation = self.skip_blanks_and_comments()?;
        let line = self.last_line;
        let Some(first) = self.rest.chars().next() else {
            return Ok(Token {
                kind: Kind::End,
                text: "",
                line,
            });
        };
        if let Some(text) = indentation.filter(|_| self.open_brackets == 0) {
            return Ok(Token {
                kind: Kind::Line,
                text,
                line,
            });
        }
        self.last_line = self.line;
        let (kind, text) = match first {
            '"' => (Kind::Quoted, self.quoted_name()?),
            _ if first.is_alphanumeric() || first == '_' => {
                (Kind::Word, self.take(word_len(self.rest)))
            }
            _ => {
                match first {
                    '(' | '[' | '{' => self.open_brackets += 1,
                    ')' | ']' | '}' => self.open_brackets = self.open_brackets.saturating_sub(1),
                    _ => {}
                }
                let sign = SIGNS.iter().find(|sign| self.rest.starts_with(**sign));
                (
                    Kind::Sign,
                    self.take(sign.map_or(first.len_utf8(), |sign| sign.len())),
                )
            }
        };
        Ok(Token {
            kind,
            text,
            line: self.line,
        })
    }

    /// Takes the next token if it is this sign.
    pub(super) fn accept(&mut self, sign: &str) -> Result<bool> {
        let found = self.peek()?.is(sign);
        if found {
            self.next()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, sign: &str, expected: &str) -> Result<()> {
        let token = self.next()?;
        if token.is(sign) {
            Ok(())
        } else {
            Err(token.unexpected(expected))
        }
    }

    /// Takes an attribute's value, with its quotes, if it is a string.
    ///
    /// Writers escape nothing, so it closes at the first quote on its line that ends a value. It
    /// spans lines only if it holds no quote: a lost quote must not swallow the features after it.
    pub(super) fn string(&mut self) -> Result<Option<&'a str>> {
        self.skip_blanks_and_comments()?;
        let Some(quote) = self.rest.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
            return Ok(None);
        };
        let mut start = 1;
        while let Some(at) = self.rest[start..].find(quote).map(|at| start + at) {
            let spans_lines = self.rest[start..at].contains('\n');
            if spans_lines && start > 1 {
                break;
            }
            let after = self.rest[at + 1..].trim_start();
            if [",", "}", "]", "//", "/*"]
                .iter()
                .any(|end| after.starts_with(end))
            {
                return Ok(Some(self.take(at + 1)));
            } else if spans_lines {
                break;
            }
            start = at + 1;
        }
        let message = "a string is not closed, or no `,` or `}` follows it";
        Err(Error::at_line(self.line, message))
    }

    fn quoted_name(&mut self) -> Result<&'a str> {
        match self.rest[1..].find(['"', '\n']) {
            Some(len) if len > 0 && self.rest[1 + len..].starts_with('"') => {
                Ok(&self.take(len + 2)[1..=len])
            }
            _ => Err(Error::at_line(
                self.line,
                "a quoted name must not be empty, and must close on its line",
            )),
        }
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        self.line += taken.matches('\n').count();
        taken
    }

    /// Returns the indentation of the last line that starts outside a comment, if one does.
    fn skip_blanks_and_comments(&mut self) -> Result<Option<&'a str>> {
        let (mut starts_line, mut indentation) = (std::mem::take(&mut self.is_fresh), None);
        loop {
            let blanks = self.take(self.rest.len() - self.rest.trim_start_matches(is_blank).len());
            if starts_line {
                indentation = Some(blanks);
            }
            starts_line = self.rest.starts_with('\n');
            let len = if starts_line {
                1
            } else if self.rest.starts_with("//") {
                self.rest.find('\n').unwrap_or(self.rest.len())
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || Error::at_line(self.line, "this comment is never closed");
                comment.find("*/").ok_or_else(unclosed)? + 4
            } else {
                return Ok(indentation);
            };
            self.take(len);
        }
    }
}

/// A hyphen counts between letters. The Boolean level has no subtraction to mistake it for.
fn word_len(text: &str) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || "_#§%?\\';".contains(c);
    let mut rest = text.trim_start_matches(is_letter);
    while let Some(more) = rest
        .strip_prefix('-')
        .filter(|more| more.starts_with(is_letter))
    {
        rest = more.trim_start_matches(is_letter);
    }
    text.len() - rest.len()
}
