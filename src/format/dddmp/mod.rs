//! DDDMP, the dump format of CUDD, `dd` and OxiDD.
//!
//! A variable has an index (its permanent number), a level (its place among all variables) and a
//! rank (its place among those of the support). Records use the rank.

mod header;
mod names;
mod records;
mod write;

pub use write::write_dddmp;

use super::{ReadOptions, dump};
use crate::error::{Error, Result};
use crate::problem::Problem;
use header::Header;

/// The unread part of a dump, and the number of the line read last.
struct Lines<'a> {
    rest: &'a [u8],
    number: usize,
}

impl<'a> Lines<'a> {
    /// The next line that is neither blank nor a comment.
    fn next(&mut self) -> Option<&'a [u8]> {
        while !self.rest.is_empty() {
            let (line, rest) = self
                .rest
                .split_at(memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |end| end + 1));
            self.rest = rest;
            self.number += 1;
            if !matches!(line.trim_ascii(), [] | [b'#', ..]) {
                return Some(line.trim_ascii());
            }
        }
        None
    }

    fn fault(&self, message: impl Into<String>) -> Error {
        Error::at_line(self.number.max(1), message)
    }
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Problem> {
    let mut lines = Lines {
        rest: bytes,
        number: 0,
    };
    let header = Header::read(&mut lines)?;
    let records = records::read(&mut lines, &header)?;
    if !lines
        .next()
        .is_some_and(|line| line.eq_ignore_ascii_case(b".end"))
    {
        let count = header.node_count;
        return Err(lines.fault(format!(
            "`.end` does not follow the {count} declared nodes; the file may be cut off"
        )));
    }
    if lines.next().is_some_and(|line| line != [0x1A]) {
        return Err(lines.fault("more follows `.end`; keep one dump to a file"));
    }
    let mut warnings = Vec::new();
    let root_names = names::of_roots(&header);
    let root = header.roots[dump::choose_root(header.roots.len(), &root_names, options)?];
    let root = records
        .edge(root)
        .map_err(|why| Error::at_line(header.line_of("rootids"), format!("root: {why}")))?;
    let names = names::of_variables(&header, &mut warnings);
    Ok(Problem {
        warnings,
        ..records
            .nodes
            .into_problem(root, header.var_count, names, options)?
    })
}
