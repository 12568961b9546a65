//! Projections and weights in the comments of formats other than DIMACS.

use super::dimacs::comments::Comments;
use crate::error::{Error, Result};
use crate::problem::Annotations;

/// Reads `p show`, `ind` and `p weight` as DIMACS has them, and `w LITERAL WEIGHT` as PBCount
/// has it. Each comment comes with its line, and without the mark that opens it.
pub(super) fn annotations<'a>(
    comments: impl Iterator<Item = (usize, &'a str)>,
    var_count: usize,
) -> Result<Annotations> {
    let mut reader = Comments::default();
    for (line, comment) in comments {
        let comment = comment.to_ascii_lowercase();
        let as_dimacs = match comment.split_whitespace().take(5).collect::<Vec<_>>()[..] {
            ["ind", ..] | ["p", "show" | "weight", ..] => format!("c {comment}"),
            ["w", lit, weight] | ["w", lit, weight, "0"] if lit.parse::<i64>().is_ok() => {
                format!("c p weight {lit} {weight}")
            }
            _ => continue,
        };
        reader
            .read(as_dimacs.as_bytes(), line)
            .map_err(|message| Error::at_line(line, message))?;
        if reader.largest_var() > var_count {
            return Err(Error::at_line(
                line,
                format!(
                    "found variable {}, but there are only {var_count}",
                    reader.largest_var()
                ),
            ));
        }
    }
    Ok(reader.finish(var_count)?.0)
}
