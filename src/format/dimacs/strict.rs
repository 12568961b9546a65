//! The layout that `--strict` demands: comments, one header, then one clause to a line.

use itertools::Itertools;

use crate::error::{Cause, Error, Result};
use crate::format::text::{is_integer, number, words};

pub(super) fn departure(line: usize, what: &str) -> Error {
    Error::at_line(line, format!("not strict DIMACS: {what}")).because(Cause::NotStrict)
}

/// Judges only the layout. What is no DIMACS at all is left to the scanner's messages.
#[derive(Default)]
pub(super) struct Referee {
    lines: usize,
    seen_header: bool,
    seen_clause: bool,
}

impl Referee {
    pub(super) fn inspect(&mut self, text: &[u8]) -> Result<()> {
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            self.lines += 1;
            if let Some(what) = self.departure_in(line) {
                return Err(departure(self.lines, what));
            }
        }
        Ok(())
    }

    fn departure_in(&mut self, line: &[u8]) -> Option<&'static str> {
        match line.trim_ascii_start() {
            _ if !line.ends_with(b"\n") => Some("no final newline"),
            _ if line.ends_with(b"\r\n") => Some("a CRLF line end"),
            [b'c', ..] if self.seen_clause => Some("a comment after the first clause"),
            [b'c', ..] => str::from_utf8(line)
                .is_err()
                .then_some("a comment that is not UTF-8"),
            _ if line.contains(&b'\t') => Some("a tab"),
            [] => None,
            [b'C' | b'P', ..] => Some("a capital letter"),
            [b'p', ..] if std::mem::replace(&mut self.seen_header, true) => Some("a second header"),
            [b'p', ..]
                if words(line).count() > 4
                    || !words(line).any(|word| word.eq_ignore_ascii_case(b"cnf")) =>
            {
                Some("a header other than `p cnf VARIABLES CLAUSES`")
            }
            [b'v' | b'V' | b'w' | b'W', ..] => Some("a `vp` or `w` line"),
            [b'p', ..] => line
                .iter()
                .any(u8::is_ascii_uppercase)
                .then_some("a capital letter"),
            [b'%' | 0x1A, ..] => Some("an end mark"),
            [b'x' | b'X', ..] => Some("an XOR line"),
            [b'k' | b'K', ..] => Some("a cardinality line"),
            _ if super::relation_in(line).is_some() => Some("a cardinality line"),
            [b'-' | b'+' | b'0'..=b'9', ..] if !self.seen_header => {
                Some("a clause before any header")
            }
            [b'-' | b'+' | b'0'..=b'9', ..] => {
                self.seen_clause = true;
                departure_in_clause(line)
            }
            _ => None,
        }
    }
}

fn departure_in_clause(line: &[u8]) -> Option<&'static str> {
    if let Some(word) = words(line).find(|word| !is_integer(word)) {
        return matches!(word, [b'c' | b'C', ..] | [b'0', b'c' | b'C', ..])
            .then_some("a comment after literals");
    }
    let mut lits: Vec<i64> = words(line).map(number).collect::<Option<_>>()?;
    if line.contains(&b'+') {
        Some("a plus sign")
    } else if lits.pop() != Some(0) {
        Some("a clause that does not end with its line")
    } else if lits.contains(&0) {
        Some("several clauses on a line")
    } else if !lits.iter().all_unique() {
        Some("a repeated literal")
    } else {
        (!lits.iter().map(|lit| lit.unsigned_abs()).all_unique()).then_some("a tautology")
    }
}
