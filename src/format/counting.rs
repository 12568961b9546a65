//! What counters read, in the comments of formats other than DIMACS.

use itertools::Itertools;

use super::dimacs::comments::Comments;
use super::text::{quoted_words, unquoted};
use super::{Format, ReadOptions, Strictness};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;

/// Adds to `problem` the projection, weights, count factor and task as DIMACS has them, and
/// `w LITERAL WEIGHT` as PBCount has it. Each comment comes with its line, and without the mark
/// that opens it. A variable goes by its number, or by a name that `named` knows.
pub(super) fn annotate<'a>(
    problem: &mut Problem,
    comments: impl Iterator<Item = (usize, &'a str)>,
    named: impl Fn(&str) -> Option<Var>,
    format: Format,
    options: &ReadOptions,
) -> Result<()> {
    let numbered = |word: &str| {
        let name = word.strip_prefix(['-', '~', '!']);
        named(unquoted(name.unwrap_or(word)))
            .map_or(word.to_owned(), |var| var.lit(name.is_none()).to_string())
    };
    let is_literal = |word: &str| numbered(word).parse::<i64>().is_ok();
    let list = |words: &[&str]| words.iter().map(|word| numbered(word)).join(" ");
    let (mut reader, var_count) = (Comments::default(), problem.var_count());
    for (line, comment) in comments {
        let words = quoted_words(comment).collect_vec();
        let Some((keyword, rest)) = words.split_first() else {
            continue;
        };
        // A list that closes with 0 is no prose, so a misspelt name must not end it.
        let listed = match rest {
            [vars @ .., "0"] if keyword.eq_ignore_ascii_case("ind") => vars,
            [kind, vars @ .., "0"]
                if keyword.eq_ignore_ascii_case("p") && kind.eq_ignore_ascii_case("show") =>
            {
                vars
            }
            _ => &[],
        };
        if let Some(word) = listed.iter().find(|word| !is_literal(word)) {
            let message = format!(
                "found {} in a projection, which lists variables",
                quoted(word)
            );
            return Err(Error::at_line(line, message));
        }
        let as_dimacs = match (keyword.to_ascii_lowercase().as_str(), rest) {
            ("ind", vars) => format!("c ind {}", list(vars)),
            ("p", [kind, lit, weight @ ..]) if kind.eq_ignore_ascii_case("weight") => {
                format!("c p weight {} {}", numbered(lit), weight.join(" "))
            }
            ("p", [kind, vars @ ..]) => format!("c p {kind} {}", list(vars)),
            ("w", [lit, weight] | [lit, weight, "0"]) if is_literal(lit) => {
                format!("c p weight {} {weight}", numbered(lit))
            }
            ("must" | "t", _) => format!("c {}", comment.trim()),
            // Only PySDD reads this line. In a knapsack's comments it means something else.
            ("weights", _) if format == Format::Sdd => format!("c {}", comment.trim()),
            _ => continue,
        };
        reader
            .read(as_dimacs.as_bytes(), line)
            .map_err(|message| Error::at_line(line, message))?;
        let largest = reader.largest_var();
        if largest > var_count {
            let message = format!("found variable {largest}, but there are only {var_count}");
            return Err(Error::at_line(line, message));
        }
    }
    let (mut annotations, _) =
        reader.finish(var_count, options.strictness == Strictness::Relaxed)?;
    annotations.names = std::mem::take(&mut problem.annotations.names);
    problem.annotations = annotations;
    Ok(())
}
