//! The lines that `.sdd` and `.vtree` files share: comments, a header with a count, and records.

use std::iter::Zip;
use std::ops::RangeFrom;
use std::str::{FromStr, Lines, SplitWhitespace};

use crate::cnf::{Lit, Var};
use crate::error::{Error, Result, quoted};

pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) kind: &'a str,
    fields: SplitWhitespace<'a>,
}

impl Record<'_> {
    pub(super) fn error(&self, message: String) -> Error {
        Error::at_line(self.line, message)
    }

    pub(super) fn unknown_kind(&self, kinds: &str) -> Error {
        self.error(format!(
            "expected a line that starts with {kinds}, found {}",
            quoted(self.kind)
        ))
    }

    pub(super) fn number<N: FromStr>(&mut self, what: &str) -> Result<N> {
        let field = self
            .fields
            .next()
            .ok_or_else(|| self.error(format!("the line ends where {what} should be")))?;
        field
            .parse()
            .map_err(|_| self.error(format!("expected {what}, found {}", quoted(field))))
    }

    pub(super) fn literal(&mut self) -> Result<Lit> {
        let number = self.number("a variable")?;
        let lit = Lit::from_dimacs(number).filter(|lit| lit.var().index() < Var::MAX_INPUT);
        lit.ok_or_else(|| {
            self.error(format!(
                "found variable {number}, but they run from 1 to {}",
                Var::MAX_INPUT
            ))
        })
    }

    pub(super) fn finish(mut self) -> Result<()> {
        let extra = self.fields.next();
        extra.map_or(Ok(()), |field| {
            Err(self.error(format!(
                "expected the end of the line, found {}",
                quoted(field)
            )))
        })
    }
}

/// The first record of `lines` that is no comment.
fn next_record<'a>(lines: &mut Zip<RangeFrom<usize>, Lines<'a>>) -> Option<Record<'a>> {
    lines.find_map(|(line, text)| {
        let mut fields = text.split_whitespace();
        let kind = fields.next().filter(|kind| !kind.starts_with(['c', 'C']))?;
        Some(Record { line, kind, fields })
    })
}

/// Whether the text starts with this header word and a count.
pub(super) fn has_header(text: &str, word: &str) -> bool {
    next_record(&mut (1..).zip(text.lines())).is_some_and(|mut header| {
        header.kind.eq_ignore_ascii_case(word) && header.number::<u128>("").is_ok()
    })
}

/// The records after the header. The root is the last one, so their number must be exact.
pub(super) struct Records<'a> {
    lines: Zip<RangeFrom<usize>, Lines<'a>>,
    header_line: usize,
    declared: u64,
    found: u64,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, word: &str) -> Result<Self> {
        let mut lines = (1..).zip(text.lines());
        let mut header = next_record(&mut lines)
            .ok_or_else(|| Error::input(format!("there is no `{word} COUNT` line")))?;
        if !header.kind.eq_ignore_ascii_case(word) {
            return Err(header.unknown_kind(&format!("`{word}`")));
        }
        let records = Self {
            lines,
            header_line: header.line,
            declared: header.number("a node count")?,
            found: 0,
        };
        header.finish().map(|()| records)
    }

    pub(super) fn next(&mut self) -> Result<Option<Record<'a>>> {
        let record = next_record(&mut self.lines);
        self.found += u64::from(record.is_some());
        let Self {
            declared, found, ..
        } = *self;
        match record {
            Some(record) if found > declared => {
                Err(record.error(format!("the header declares only {declared} nodes")))
            }
            None if found < declared => Err(Error::at_line(
                self.header_line,
                format!(
                    "the header declares {declared} nodes, but there are {found}: the file may be cut off"
                ),
            )),
            record => Ok(record),
        }
    }
}
