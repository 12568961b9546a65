//! DIMACS CNF, as people have it.
//!
//! The reader streams: it holds one chunk of whole lines at a time.

mod cardinality;
pub(super) mod comments;
mod header;
mod scan;
mod strict;
mod weight;
mod write;

pub(super) use cardinality::relation_in;
pub(super) use header::refusal;
pub use write::write_dimacs;

use super::input::{MAX_HELD_BYTES, Stream};
use super::{ReadOptions, Strictness};
use crate::error::{Error, Result};
use crate::problem::Problem;
use scan::Scanner;

const CHUNK: usize = 1 << 18;
const MAX_BYTES: u64 = 1 << 34;

pub(super) fn read(mut stream: Stream, options: &ReadOptions) -> Result<Problem> {
    let mut referee = (options.strictness == Strictness::Strict).then(strict::Referee::default);
    if let (Some(_), Some(change)) = (&referee, stream.recoded) {
        return Err(strict::departure(1, change));
    }
    let mut scanner = Scanner::new(options);
    let recoded = stream.recoded.filter(|_| options.verbatim);
    let unreadable = recoded.map(|change| format!("solvers do not read a file with {change}"));
    let (mut wanted, mut total) = (CHUNK, 0);
    loop {
        let held = stream.peek(wanted)?;
        let is_last = held.len() < wanted;
        let lines = match memchr::memrchr(b'\n', held) {
            _ if is_last => held,
            Some(end) => &held[..=end],
            None if wanted < MAX_HELD_BYTES => {
                wanted *= 2;
                continue;
            }
            None => {
                return Err(Error::at_line(
                    scanner.line(),
                    "the line is longer than 1 GiB, the limit",
                ));
            }
        };
        if let Some(referee) = &mut referee {
            referee.inspect(lines)?;
        }
        scanner
            .scan(lines)
            .map_err(|error| scanner.refuse_maxsat().err().unwrap_or(error))?;
        if is_last {
            let mut problem = scanner.finish(lines.ends_with(b"\n") || lines.is_empty())?;
            problem.warnings.extend(unreadable);
            return Ok(problem);
        }
        let len = lines.len();
        total += len as u64;
        if total > MAX_BYTES {
            return Err(Error::at_line(
                scanner.line(),
                "the content is larger than 16 GiB, the limit for DIMACS",
            ));
        }
        stream.consume(len);
    }
}
