//! SMV's comments, names and numbers. Signs and quoted names are those of plain formulas.

use crate::problem::expr::{self, Kind, Token};

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    source: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { source, at: 0 }
    }

    /// All the tokens, the end included.
    pub(super) fn tokens(mut self) -> impl Iterator<Item = Token<'a>> {
        let tokens = std::iter::repeat_with(move || self.token());
        itertools::Itertools::take_while_inclusive(tokens, |token| token.kind != Kind::End)
    }

    pub(super) fn token(&mut self) -> Token<'a> {
        let before = self.at;
        let rest = after_comments(&self.source[before..]);
        let at = self.source.len() - rest.len();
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
            Some('0'..='9') => (
                Kind::Number,
                rest.len() - rest.trim_start_matches(is_letter).len(),
            ),
            Some(c) if c.is_alphabetic() || c == '_' => (Kind::Word, word_len(rest)),
            // A comment that never closes takes the rest, so that its end is not sought again.
            _ if rest.starts_with("/--") => (Kind::Mark('/'), rest.len()),
            Some(c) if ["..", "::", "<<", ">>"].iter().any(|s| rest.starts_with(s)) => {
                (Kind::Mark(if c == '.' { DOTS } else { WORD_SIGN }), 2)
            }
            Some(c @ ('#' | '/')) if !rest.starts_with("/\\") => (Kind::Mark(c), 1),
            Some(_) => {
                let token = expr::Lexer::new(rest, 0).token();
                (token.kind, token.text.len())
            }
        };
        self.at = at + len;
        Token {
            kind,
            text: &rest[..len],
            at,
            starts_line: self.source[before..at].contains('\n'),
        }
    }
}

/// The mark of `..`.
pub(super) const DOTS: char = '‥';
/// The mark of `::`, `<<` and `>>`.
pub(super) const WORD_SIGN: char = '≪';

fn after_comments(mut rest: &str) -> &str {
    loop {
        // DOS editors end a file with control-Z.
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\x1A');
        if rest.starts_with("--") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else if let Some((_, after)) = rest.strip_prefix("/--").and_then(|r| r.split_once("--/"))
        {
            rest = after;
        } else {
            return rest;
        }
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || "_$#'′".contains(c)
}

/// A word holds dots between its letters, and any hyphen that does not open `->` or `--`.
fn word_len(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_letter);
        let dotted = rest.strip_prefix('.').filter(|r| r.starts_with(is_letter));
        match dotted.or(rest
            .strip_prefix('-')
            .filter(|r| !r.starts_with(['>', '-'])))
        {
            Some(after) => rest = after,
            None => return text.len() - rest.len(),
        }
    }
}

/// The tokens of `text` on one line, with a blank wherever anything stood between two.
pub(super) fn without_comments(text: &str) -> String {
    itertools::Itertools::tuple_windows(Lexer::new(text).tokens())
        .flat_map(|(token, next)| [token.text, if token.end() < next.at { " " } else { "" }])
        .collect()
}
