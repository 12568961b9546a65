//! The parity constraints of LinPB and ApproxMC-PB, which hide in comments: `* xor x1 x2 1`.

use super::lexer::is_name;
use super::variables::{Names, Variables};
use crate::error::{Error, Result};
use crate::format::text::{quoted_words, unquoted};
use crate::problem::Parity;

const FORM: &str = "`* xor VARIABLE... 0|1`";

/// "The sum of the literals is `odd`, modulo 2".
pub(super) struct XorLine<'a> {
    /// Each name, and whether it stands without `~`.
    lits: Vec<(&'a str, bool)>,
    odd: bool,
    pub(super) line: usize,
    pub(super) comment: &'a str,
}

/// The XOR lines among the comments, whose names join `names`. A comment that opens with `xor`
/// and goes on as prose gets a warning.
pub(super) fn lines<'a>(
    comments: &[(usize, &'a str)],
    names: &mut Names<'a>,
    warnings: &mut Vec<String>,
) -> Result<Vec<XorLine<'a>>> {
    let (mut found, mut prose) = (Vec::new(), None);
    for &(line, comment) in comments {
        let mut words = quoted_words(comment.trim_end().trim_end_matches(';'));
        if !words
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case("xor"))
        {
            continue;
        }
        let literal = |word: &'a str| {
            word.strip_prefix('~')
                .map_or((word, true), |name| (name, false))
        };
        let mut lits: Vec<_> = words.map(literal).collect();
        let sum = lits.pop_if(|last| matches!(last, ("0" | "1", true)));
        let are_names = lits.iter().all(|(word, _)| is_name(word));
        let are_quoted = lits.iter().all(|(word, _)| word.starts_with('"'));
        lits.iter_mut().for_each(|(word, _)| *word = unquoted(word));
        let known = lits
            .iter()
            .filter(|(name, _)| names.is_variable(name))
            .count();
        let may_be_new =
            are_names && !lits.is_empty() && (are_quoted || known > 0 && names.are_free());
        let is_data = |&(word, _): &(&str, bool)| {
            let word = word.trim_start_matches('-');
            names.is_variable(word) || word == "=" || word.parse::<u64>().is_ok()
        };
        match sum {
            Some((sum, _)) if may_be_new || known > 0 && known == lits.len() => {
                lits.iter().for_each(|(name, _)| names.add(name, line));
                found.push(XorLine {
                    lits,
                    odd: sum == "1",
                    line,
                    comment,
                });
            }
            _ if (known > 0 || lits.len() > 1) && lits.iter().all(is_data) => {
                return Err(Error::at_line(
                    line,
                    format!("an XOR line should be {FORM}"),
                ));
            }
            _ => prose = prose.or(Some(line)),
        }
    }
    warnings.extend(prose.map(|line| {
        format!("line {line}: this is read as a comment, since it is not {FORM} over the file's variables")
    }));
    Ok(found)
}

impl XorLine<'_> {
    pub(super) fn parity(&self, variables: &Variables) -> Parity {
        let lit = |&(name, positive): &(&str, bool)| variables.get(name).lit(positive);
        let mut lits: Vec<_> = self.lits.iter().map(lit).collect();
        lits[0] = lits[0].negated_if(!self.odd);
        Parity::of(&lits)
    }
}
