//! The numbers of an OPB file's variables.
//!
//! Invariant: names that differ, if only in case, are different variables. `x7` is variable 7, and
//! so is `X7` where there is no `x7`. Any other name gets the next number after all such
//! variables, in the order of first use.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Kind, Lexer};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};

/// The names of a file, each once, with the line of its first use.
#[derive(Default)]
pub(super) struct Names<'a> {
    in_order: Vec<(&'a str, usize)>,
    seen: FxHashSet<&'a str>,
    has_unnumbered: bool,
}

pub(super) struct Variables<'a> {
    /// The highest N of any `xN`.
    numbered: usize,
    /// The other names, each with its place among them.
    others: FxHashMap<&'a str, usize>,
}

/// The N of `xN`, or `usize::MAX` if it is larger than that.
pub(super) fn number(name: &str) -> Option<usize> {
    let digits = name
        .strip_prefix(['x', 'X'])
        .filter(|digits| !digits.is_empty() && !digits.starts_with('0'))?;
    digits
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

impl<'a> Names<'a> {
    /// Collects the names among all the remaining tokens.
    pub(super) fn scan(lexer: &mut Lexer<'a>) -> Self {
        let mut this = Self::default();
        std::iter::repeat_with(|| lexer.advance())
            .take_while(|token| token.kind != Kind::End)
            .filter(|token| token.kind == Kind::Name)
            .for_each(|token| this.add(token.text, token.line));
        this
    }

    pub(super) fn add(&mut self, name: &'a str, line: usize) {
        if self.seen.insert(name) {
            self.in_order.push((name, line));
            self.has_unnumbered |= number(name).is_none();
        }
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        number(name).is_some() || self.seen.contains(name)
    }

    /// Whether the file has names other than `xN`.
    pub(super) fn are_free(&self) -> bool {
        self.has_unnumbered
    }

    /// Numbers the names. Among free names, `x50` is one too if the header leaves no room for it.
    pub(super) fn into_variables(self, declared: Option<usize>) -> Result<Variables<'a>> {
        let by_number = self.numbered_if(|name| {
            name.starts_with('x') || !self.seen.contains(name.to_ascii_lowercase().as_str())
        });
        let fits = |count: usize| declared.is_some_and(|declared| count <= declared);
        let has_room = by_number
            .as_ref()
            .is_ok_and(|variables| fits(variables.count()));
        if self.are_free() && !has_room && fits(self.in_order.len()) {
            return self.numbered_if(|_| false);
        }
        by_number
    }

    fn numbered_if(&self, keeps_number: impl Fn(&str) -> bool) -> Result<Variables<'a>> {
        let mut variables = Variables {
            numbered: 0,
            others: FxHashMap::default(),
        };
        for &(name, line) in &self.in_order {
            match number(name).filter(|_| keeps_number(name)) {
                Some(number) => variables.numbered = variables.numbered.max(number),
                None => drop(variables.others.insert(name, variables.others.len())),
            }
            if variables.count() > Var::MAX_INPUT {
                let (name, limit) = (quoted(name), Var::MAX_INPUT);
                let message = format!("{name} is past the limit of {limit} variables");
                return Err(Error::at_line(line, message));
            }
        }
        Ok(variables)
    }
}

impl Variables<'_> {
    pub(super) fn count(&self) -> usize {
        self.numbered.saturating_add(self.others.len())
    }

    /// The variable of a name that was collected, or of an `xN` whose number no other name has.
    pub(super) fn find(&self, name: &str) -> Option<Var> {
        let other = self.others.get(name).map(|place| self.numbered + place);
        let numbered = || {
            number(name).filter(|&number| {
                number <= self.numbered || (self.count() + 1..=Var::MAX_INPUT).contains(&number)
            })
        };
        other.or_else(|| Some(numbered()? - 1)).map(Var::from_index)
    }

    /// The variable of a name that was collected.
    pub(super) fn get(&self, name: &str) -> Var {
        self.find(name).expect("the first pass has seen each name")
    }

    pub(super) fn names(&self) -> BTreeMap<Var, String> {
        self.others
            .keys()
            .map(|&name| (self.get(name), name.to_owned()))
            .collect()
    }
}
