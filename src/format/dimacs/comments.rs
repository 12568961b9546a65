//! The comments that carry meaning: names, projections, weights and our own remarks.

use super::weight;
use crate::cnf::{Lit, Var};
use crate::error::{Error, Result, quoted};
use crate::format::text::{decode, is_integer, number, words};
use crate::problem::Annotations;

#[derive(Default)]
pub(in crate::format) struct Comments {
    annotations: Annotations,
    remarks: Vec<String>,
    /// The largest variable of a projection or weight, with its line.
    largest: Option<(Var, usize)>,
}

/// The first word of `text`, and what follows it without the blanks around.
fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = text.split_at(
        text.iter()
            .position(u8::is_ascii_whitespace)
            .unwrap_or(text.len()),
    );
    (word, rest.trim_ascii())
}

fn literal(word: &[u8]) -> Option<Lit> {
    Lit::from_dimacs(number(word)?).filter(|lit| lit.var().index() < Var::MAX_INPUT)
}

impl Comments {
    pub(in crate::format) fn read(&mut self, comment: &[u8], line: usize) -> Result<(), String> {
        let (b"c" | b"C", text) = split_word(comment) else {
            return Ok(());
        };
        let (keyword, rest) = split_word(text);
        let (second, values) = split_word(rest);
        let is = |word: &[u8], keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is(keyword, "ind") && is_integer(second) {
            self.read_projection(rest, line)?;
        } else if is(keyword, "p") && is(second, "show") {
            self.read_projection(values, line)?;
        } else if is(keyword, "p") && is(second, "weight") {
            self.read_weight(values, line)?;
        } else if is(keyword, "t")
            && values.is_empty()
            && ["mc", "pmc", "wmc", "pwmc"]
                .iter()
                .any(|task| is(second, task))
        {
            self.annotations.task = Some(decode(second).to_ascii_lowercase());
        } else if keyword == b"longedge" {
            self.remarks.push(decode(rest).into_owned());
        } else {
            self.read_name(keyword, rest);
        }
        Ok(())
    }

    fn read_name(&mut self, number: &[u8], name: &[u8]) {
        // Kconfig translators mark their auxiliary variables with `$`.
        let Some(lit) = literal(number.strip_suffix(b"$").unwrap_or(number)) else {
            return;
        };
        let is_disabled_clause = name.ends_with(b" 0") && words(name).all(is_integer);
        if lit.is_positive() && !name.is_empty() && !is_disabled_clause {
            self.annotations
                .names
                .entry(lit.var())
                .or_insert_with(|| decode(name).into_owned());
        }
    }

    fn read_projection(&mut self, list: &[u8], line: usize) -> Result<(), String> {
        let projection = self.annotations.projection.get_or_insert_default();
        for word in words(list)
            .take_while(|word| !matches!(word[0], b'c' | b'C'))
            .filter(|&word| word != b"0")
        {
            let lit = literal(word).filter(|lit| lit.is_positive());
            let var = lit
                .ok_or_else(|| {
                    format!(
                        "found {} in a projection, which lists variables",
                        quoted(word)
                    )
                })?
                .var();
            projection.push(var);
            self.largest = self.largest.max(Some((var, line)));
        }
        Ok(())
    }

    fn read_weight(&mut self, values: &[u8], line: usize) -> Result<(), String> {
        let malformed = || {
            format!(
                "found the weight line {}; it should be `c p weight LITERAL WEIGHT 0`",
                quoted(values)
            )
        };
        let (&[lit, spelling] | &[lit, spelling, b"0"]) =
            &words(values).take(4).collect::<Vec<_>>()[..]
        else {
            return Err(malformed());
        };
        let lit = literal(lit).ok_or_else(malformed)?;
        let spelling = decode(spelling).into_owned();
        let value = weight::parse(&spelling).ok_or_else(|| {
            format!(
                "found the weight {}; write a decimal such as 0.25 or 2.5e-1, or a fraction",
                quoted(&spelling)
            )
        })?;
        self.largest = self.largest.max(Some((lit.var(), line)));
        if self
            .annotations
            .weights
            .entry(lit)
            .or_insert((value.clone(), spelling))
            .0
            != value
        {
            return Err(format!(
                "literal {lit} has two different weights; remove one"
            ));
        }
        Ok(())
    }

    /// How many variables it takes to cover the projection and the weights.
    pub(in crate::format) fn largest_var(&self) -> usize {
        self.largest.map_or(0, |(var, _)| var.index() + 1)
    }

    pub(in crate::format) fn finish(
        mut self,
        var_count: usize,
    ) -> Result<(Annotations, Vec<String>)> {
        if let Some((var, line)) = self.largest.filter(|(var, _)| var.index() >= var_count) {
            let message = format!(
                "found variable {var} in a formula of {var_count}; correct the header or pass --relaxed"
            );
            return Err(Error::at_line(line, message));
        }
        self.annotations
            .names
            .split_off(&Var::from_index(var_count));
        if let Some(projection) = &mut self.annotations.projection {
            projection.sort_unstable();
            projection.dedup();
        }
        Ok((self.annotations, self.remarks))
    }
}
