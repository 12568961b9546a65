//! Order files: variables by number or by name, root first.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Input;
use super::text::one_line;
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;

const SIGNATURE: &str = "# longedge order";
const VERSION: &str = "1";

/// Writes an order of `problem`'s variables: a number to a line, with its name as a comment.
pub fn write_order(out: impl Write, order: &[Var], problem: &Problem) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    writeln!(out, "{SIGNATURE} {VERSION}")?;
    for &var in order {
        match problem.name(var) {
            Some(name) => writeln!(out, "{var} # {}", one_line(name))?,
            None => writeln!(out, "{var}")?,
        }
    }
    out.flush()
}

/// Reads what [`write_order`] wrote, or any list of `problem`'s variables by name or number,
/// separated by white space or commas. A name with blanks takes a line of its own.
pub fn read_order(input: Input, problem: &Problem) -> Result<Vec<Var>> {
    let name = input.name().to_owned();
    parse(&input.into_text()?, problem).map_err(|error| error.in_file(&name))
}

fn parse(text: &str, problem: &Problem) -> Result<Vec<Var>> {
    let opening = text
        .trim_start()
        .lines()
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    // Our own files hold numbers, even where names look like numbers too.
    let by_name: FxHashMap<&str, Var> = match opening.strip_prefix(SIGNATURE).map(str::trim) {
        Some(VERSION) => FxHashMap::default(),
        Some(other) => {
            return Err(Error::at_line(
                1,
                format!("order version {} needs a newer longedge", quoted(other)),
            ));
        }
        None => problem
            .annotations
            .names
            .iter()
            .rev()
            .map(|(&var, name)| (name.as_str(), var))
            .collect(),
    };
    let by_number = |word: &str| {
        word.parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&index| index < problem.var_count())
    };
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    for (line, at) in text.lines().map(str::trim).zip(1..) {
        // The commas of a name such as `x[0,1]` separate nothing.
        let mut in_brackets = false;
        let separates = |c: char| {
            in_brackets = c == '[' || in_brackets && c != ']' && !c.is_whitespace();
            c == ',' && !in_brackets || c.is_whitespace()
        };
        let words: Vec<&str> = if by_name.contains_key(line) {
            vec![line]
        } else {
            line.split(separates).collect()
        };
        for word in words.into_iter().filter(|word| !word.is_empty()) {
            let var = match by_name
                .get(word)
                .copied()
                .or_else(|| by_number(word).map(Var::from_index))
            {
                Some(var) => var,
                None if word.starts_with('#') => break,
                None if word == "0"
                    && !order.is_empty()
                    && text.trim_end().ends_with(line)
                    && line.ends_with('0') =>
                {
                    continue;
                }
                None => {
                    let (word, count) = (quoted(word), problem.var_count());
                    return Err(Error::at_line(
                        at,
                        format!("{word} is no variable's name, nor a number from 1 to {count}"),
                    ));
                }
            };
            if !seen.insert(var) {
                return Err(Error::at_line(
                    at,
                    format!("{} occurs twice in the order", quoted(word)),
                ));
            }
            order.push(var);
        }
    }
    if text.trim().is_empty() {
        return Err(Error::at_line(
            1,
            "the order is empty; the step before probably failed",
        ));
    }
    Ok(order)
}
