//! Cardinality lines: `1 2 3 <= 1` and `w 2*1 3*-2 >= 4` as in MiniCard and PySAT, and KNF's
//! `k 2 1 2 3 0`. A literal that is repeated counts each time.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::One;

use super::comments::literal;
use crate::cnf::Lit;
use crate::error::quoted;
use crate::format::relation::Relation;
use crate::format::text::{is_integer, number, words};
use crate::problem::Statement;
use crate::problem::linear::Inequality;

/// So that no line takes long to read.
const MAX_DIGITS: usize = 10_000;

/// The bounded sums of a file.
#[derive(Default)]
pub(super) struct Sums {
    pub(super) inequalities: Vec<(Inequality, Statement)>,
    /// How many lines they came from. Two bounds on one sum become one inequality.
    pub(super) lines: usize,
}

impl Sums {
    pub(super) fn add(&mut self, next: Inequality, statement: Statement) {
        self.lines += 1;
        if let Some((last, stated)) = self.inequalities.last_mut()
            && last.absorb(&next)
        {
            stated.continue_with(&statement);
        } else {
            self.inequalities.push((next, statement));
        }
    }
}

/// The terms as a line has them.
pub(super) fn spelt(terms: &[(BigInt, Lit)]) -> String {
    if terms.iter().all(|(weight, _)| weight.is_one()) {
        return terms.iter().map(|(_, lit)| lit).join(" ");
    }
    let mut weighted = terms.iter().map(|(weight, lit)| format!("{weight}*{lit}"));
    format!("w {}", weighted.join(" "))
}

pub(super) fn unit_terms(lits: impl Iterator<Item = Lit>) -> Vec<(BigInt, Lit)> {
    lits.map(|lit| (BigInt::from(1), lit)).collect()
}

fn integer(word: &[u8]) -> Option<BigInt> {
    (is_integer(word) && word.len() <= MAX_DIGITS).then(|| number(word))?
}

/// Reads the bound that opens `line`, and returns what follows it.
pub(super) fn bound(line: &[u8]) -> Result<(BigInt, &[u8]), String> {
    let line = line.trim_ascii_start();
    let word = words(line)
        .next()
        .ok_or("a cardinality line lacks its bound; the file may be cut off")?;
    let found = || format!("found {} where an integer bound belongs", quoted(word));
    Ok((integer(word).ok_or_else(found)?, &line[word.len()..]))
}

/// Reads `<= 2` or the like, and returns what follows it. Some writers close the line with 0, which
/// must not pass for an empty clause.
pub(super) fn comparison(line: &[u8]) -> Result<(Relation, BigInt, &[u8]), String> {
    let len = line.iter().take_while(|byte| b"<=>".contains(byte)).count();
    let relation = match &line[..len] {
        b"<" => Relation::Less,
        b"<=" => Relation::AtMost,
        b"=" | b"==" => Relation::Equal,
        b">=" => Relation::AtLeast,
        b">" => Relation::Greater,
        other => {
            return Err(format!(
                "found {} where `<=` or `>=` belongs",
                quoted(other)
            ));
        }
    };
    let (bound, rest) = bound(&line[len..])?;
    let rest = match words(rest).next() {
        Some(b"0") => &rest.trim_ascii_start()[1..],
        _ => rest,
    };
    Ok((relation, bound, rest))
}

/// Reads terms such as `3*-2`.
pub(super) fn weighted_terms(text: &[u8]) -> Result<Vec<(BigInt, Lit)>, String> {
    let term = |word: &[u8]| {
        let (weight, lit) = word.split_at(memchr::memchr(b'*', word)?);
        Some((integer(weight)?, literal(&lit[1..])?))
    };
    let fault = |word| format!("found {} where `WEIGHT*LITERAL` belongs", quoted(word));
    words(text)
        .map(|word| term(word).ok_or_else(|| fault(word)))
        .collect()
}

/// Where the relation of a cardinality line starts, unless a comment starts sooner.
pub(in crate::format) fn relation_in(line: &[u8]) -> Option<usize> {
    let at = line.iter().position(|byte| b"<=>cC".contains(byte))?;
    (!line[at].is_ascii_alphabetic()).then_some(at)
}
