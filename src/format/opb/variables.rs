//! The numbers of an OPB file's variables.
//!
//! `x7` is variable 7. Any other name, as older files have them, gets the next number after
//! all such variables, in the order of first use.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};

pub(super) struct Variables<'a> {
    /// The highest N of any `xN`.
    numbered: usize,
    /// The other names, each with its place among them.
    others: FxHashMap<&'a str, usize>,
}

/// The N of `xN`, or `usize::MAX` if it is larger than that.
fn number(name: &str) -> Option<usize> {
    let digits = name
        .strip_prefix(['x', 'X'])
        .filter(|digits| !digits.is_empty() && !digits.starts_with('0'))?;
    digits
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

impl<'a> Variables<'a> {
    /// Collects the variables among all the remaining tokens.
    pub(super) fn scan(lexer: &mut Lexer<'a>) -> Result<Self> {
        let mut this = Self {
            numbered: 0,
            others: FxHashMap::default(),
        };
        let tokens =
            std::iter::repeat_with(|| lexer.advance()).take_while(|token| token.kind != Kind::End);
        for name in tokens.filter(|token| token.kind == Kind::Name) {
            if let Some(number) = number(name.text) {
                this.numbered = this.numbered.max(number);
            } else {
                let place = this.others.len();
                this.others.entry(name.text).or_insert(place);
            }
            if this.count() > Var::MAX_INPUT {
                let message = format!(
                    "{} is past the limit of {} variables",
                    quoted(name.text),
                    Var::MAX_INPUT
                );
                return Err(Error::at_line(name.line, message));
            }
        }
        Ok(this)
    }

    pub(super) fn count(&self) -> usize {
        self.numbered.saturating_add(self.others.len())
    }

    /// The variable of a name that `scan` has seen.
    pub(super) fn get(&self, name: &str) -> Var {
        Var::from_index(
            number(name).map_or_else(|| self.numbered + self.others[name], |number| number - 1),
        )
    }

    pub(super) fn names(&self) -> BTreeMap<Var, String> {
        self.others
            .keys()
            .map(|&name| (self.get(name), name.to_owned()))
            .collect()
    }
}
