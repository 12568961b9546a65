//! The comments that carry meaning: names, what counters read, and our own remarks.
//!
//! A comment that only opens like one of these, such as `c weights are random`, stays a comment.
//! One that is clearly meant as such a line, and is malformed, is an error.

use num_rational::BigRational;
use num_traits::One;

use super::weight;
use crate::cnf::{Lit, Var};
use crate::error::{Cause, Error, Result, quoted};
use crate::format::text::{decode, is_integer, number, words};
use crate::problem::{Annotations, Remarks, Task, Weight};

#[derive(Default)]
pub(in crate::format) struct Comments {
    annotations: Annotations,
    remarks: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// The variables of `c p optshow`, which the shown ones determine.
    determined: Vec<Var>,
    /// The largest variable of a projection or weight, with its line.
    largest: Option<(Var, usize)>,
    /// How many variables a `c weights` line covers, and its line.
    listed: Option<(usize, usize)>,
}

fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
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

pub(super) fn literal(word: &[u8]) -> Option<Lit> {
    Lit::from_dimacs(number(word)?).filter(|lit| lit.var().index() < Var::MAX_INPUT)
}

impl Comments {
    pub(in crate::format) fn read(&mut self, comment: &[u8], line: usize) -> Result<(), String> {
        // Text copied from a page may have no-break spaces. Only a name keeps them.
        let plain;
        let mut comment = comment;
        if !comment.is_ascii() && !words(comment).nth(1).is_some_and(is_integer) {
            plain = decode(comment).replace(char::is_whitespace, " ");
            comment = plain.as_bytes();
        }
        let (b"c" | b"C", text) = split_word(comment) else {
            return Ok(());
        };
        let (keyword, rest) = split_word(text);
        let (second, values) = split_word(rest);
        if is(keyword, "ind") && is_integer(second) {
            self.read_projection(rest, line)?;
        } else if is(keyword, "p") && is(second, "show") {
            self.read_projection(values, line)?;
        } else if is(keyword, "p") && is(second, "optshow") {
            self.determined.extend(variables(values)?);
        } else if is(keyword, "p") && is(second, "weight") {
            self.read_weight(values, line)?;
        } else if is(keyword, "weights") {
            self.read_weight_list(rest, line)?;
        } else if is(keyword, "must") && (is(second, "multiply") || is(second, "mutiply")) {
            // Early versions of Arjun misspell it.
            self.read_factor(values, keyword == b"MUST")?;
        } else if is(keyword, "t") && values.is_empty() {
            self.read_task(second)?;
        } else if is(keyword, "max") && rest.ends_with(b" 0") && words(rest).all(is_integer) {
            let warning = "`c max` asks for Max#SAT, which is not supported; it is ignored";
            self.warnings.resize(1, format!("line {line}: {warning}"));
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

    fn read_task(&mut self, name: &[u8]) -> Result<(), String> {
        let (projected, weighted) = match &name.to_ascii_lowercase()[..] {
            b"mc" => (false, false),
            b"wmc" => (false, true),
            b"pmc" => (true, false),
            b"pwmc" | b"wpmc" => (true, true),
            other if other.starts_with(b"amc") => {
                return Err(format!(
                    "the task {} is algebraic model counting; only mc, wmc, pmc and pwmc are supported",
                    quoted(name)
                ));
            }
            _ => return Ok(()),
        };
        self.annotations.task = Some(Task {
            projected,
            weighted,
        });
        Ok(())
    }

    pub(super) fn read_projection(&mut self, list: &[u8], line: usize) -> Result<(), String> {
        let vars = variables(list)?;
        self.largest = self.largest.max(vars.iter().max().map(|&var| (var, line)));
        self.annotations
            .projection
            .get_or_insert_default()
            .extend(vars);
        Ok(())
    }

    /// Reads `LITERAL WEIGHT`, with or without a closing 0.
    pub(super) fn read_weight(&mut self, values: &[u8], line: usize) -> Result<(), String> {
        let malformed = || {
            format!(
                "found the weight line {}; it should have a literal, one real weight and 0",
                quoted(values)
            )
        };
        let (&[lit, spelling] | &[lit, spelling, b"0"]) =
            &words(values).take(4).collect::<Vec<_>>()[..]
        else {
            return Err(malformed());
        };
        self.weigh(literal(lit).ok_or_else(malformed)?, spelling, line)
    }

    /// Reads the line of miniC2D and PySDD: the weights of the literals 1, −1, 2, −2 and so on.
    fn read_weight_list(&mut self, list: &[u8], line: usize) -> Result<(), String> {
        let mut spellings: Vec<&[u8]> = words(list).collect();
        let is_number = |word: &&[u8]| weight::parse(&decode(word)).is_some();
        if !spellings
            .get(..2)
            .is_some_and(|pair| pair.iter().all(is_number))
        {
            return Ok(());
        }
        if spellings.len() % 2 == 1 && spellings.pop() != Some(b"0") {
            return Err(
                "`c weights` has an odd number of weights; each variable takes two".to_owned(),
            );
        }
        let pairs = spellings.chunks(2).take(Var::MAX_INPUT);
        self.listed = Some((pairs.len(), line));
        for (var, pair) in Var::first(pairs.len()).zip(pairs) {
            self.weigh(var.positive(), pair[0], line)?;
            self.weigh(var.negative(), pair[1], line)?;
        }
        Ok(())
    }

    fn weigh(&mut self, lit: Lit, spelling: &[u8], line: usize) -> Result<(), String> {
        let spelling = decode(spelling).into_owned();
        let Some(value) = weight::parse(&spelling) else {
            let advice = match spelling.ends_with(['i', 'j']) {
                true => "complex weights are not supported",
                false => "write a decimal such as 0.25 or 2.5e-1, or a fraction",
            };
            return Err(format!("found the weight {}; {advice}", quoted(&spelling)));
        };
        self.largest = self.largest.max(Some((lit.var(), line)));
        let weight = Weight {
            value: value.clone(),
            spelling,
            line,
        };
        if self.annotations.weights.entry(lit).or_insert(weight).value != value {
            return Err(format!(
                "literal {lit} has two different weights; remove one"
            ));
        }
        Ok(())
    }

    /// Reads `BY FACTOR`, with or without a closing 0. Only capitals make it certain to be no prose.
    fn read_factor(&mut self, values: &[u8], is_certain: bool) -> Result<(), String> {
        let factor = match words(values).take(4).collect::<Vec<_>>()[..] {
            [by, factor] | [by, factor, b"0"] if is(by, "by") => weight::factor(&decode(factor)),
            _ => None,
        };
        match factor {
            Some(factor) if *self.annotations.factor.get_or_insert(factor.clone()) != factor => {
                Err("a second count factor differs from the first; write their product".to_owned())
            }
            None if is_certain => Err(format!(
                "found {} after `MUST MULTIPLY`; it should be `BY` and a number such as 8, 2**10 or 3/4, \
                 of at most {} bits",
                quoted(values),
                weight::MAX_FACTOR_BITS
            )),
            _ => Ok(()),
        }
    }

    /// Applies the rules of the competition of 2020, whose header names the task.
    pub(super) fn follow_rules_of_2020(&mut self, task: Task) {
        let Annotations { weights, .. } = &mut self.annotations;
        // There a literal without a weight has 1, whatever its negation has.
        let lone = weights
            .iter()
            .filter(|(lit, _)| !weights.contains_key(&!**lit));
        let lone: Vec<_> = lone.map(|(&lit, weight)| (lit, weight.line)).collect();
        self.warnings.extend(lone.first().map(|&(lit, line)| {
            format!(
                "line {line}: literal {} has no weight, which under this header means 1",
                !lit
            )
        }));
        for (lit, line) in lone {
            let (value, spelling) = (BigRational::one(), "1".to_owned());
            weights.insert(
                !lit,
                Weight {
                    value,
                    spelling,
                    line,
                },
            );
        }
        self.annotations.task.get_or_insert(task);
    }

    /// For a header whose third number is 0. Without a projected task that is a stray terminator.
    pub(super) fn show_only_what_is_listed(&mut self) {
        if self.annotations.task.is_some_and(|task| task.projected) {
            self.annotations.projection.get_or_insert_default();
        }
    }

    /// How many variables the projection has so far.
    pub(super) fn shown_count(&mut self) -> usize {
        self.annotations.projection.as_mut().map_or(0, |shown| {
            shown.sort_unstable();
            shown.dedup();
            shown.len()
        })
    }

    /// How many variables it takes to cover the projection and the weights.
    pub(in crate::format) fn largest_var(&self) -> usize {
        self.largest.map_or(0, |(var, _)| var.index() + 1)
    }

    pub(in crate::format) fn finish(
        mut self,
        var_count: usize,
        is_relaxed: bool,
    ) -> Result<(Annotations, Remarks)> {
        if let Some((var, line)) = self.largest.filter(|(var, _)| var.index() >= var_count) {
            let message =
                format!("found variable {var} in a formula of {var_count}; correct the header");
            return Err(Error::at_line(line, message).because(Cause::Suspect));
        }
        if let Some((count, line)) = self
            .listed
            .filter(|&(count, _)| count < var_count && !is_relaxed)
        {
            let message = format!("`c weights` covers only {count} of {var_count} variables");
            return Err(Error::at_line(line, message).because(Cause::Suspect));
        }
        let Annotations {
            names,
            projection,
            weights,
            ..
        } = &mut self.annotations;
        names.split_off(&Var::from_index(var_count));
        if let Some(projection) = projection {
            // Showing a determined variable adds no assignment, and makes its weights count.
            let is_weighted = |var: &Var| {
                [true, false]
                    .iter()
                    .any(|&value| weights.contains_key(&var.lit(value)))
            };
            projection.extend(self.determined.into_iter().filter(is_weighted));
            projection.sort_unstable();
            projection.dedup();
        }
        Ok((self.annotations, Remarks::read(self.remarks)))
    }
}

/// A list of variables, with any zeros, up to a further comment.
fn variables(list: &[u8]) -> Result<Vec<Var>, String> {
    let variable = |word| {
        let lit = literal(word).filter(|lit| lit.is_positive());
        let fault = || {
            format!(
                "found {} in a projection, which lists variables",
                quoted(word)
            )
        };
        lit.map(Lit::var).ok_or_else(fault)
    };
    words(list)
        .take_while(|word| !matches!(word[0], b'c' | b'C'))
        .filter(|&word| word != b"0")
        .map(variable)
        .collect()
}
