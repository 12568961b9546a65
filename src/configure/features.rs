//! What users call the variables.
//!
//! Invariant: a label leads back to its variable, so no two variables have the same.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::Problem;

/// Only so many characters of two names are compared.
const COMPARED: usize = 100;

pub(super) struct Features {
    problem: Arc<Problem>,
    /// The first variable of each name.
    by_name: FxHashMap<String, Var>,
}

impl Features {
    pub(super) fn new(problem: Arc<Problem>) -> Self {
        let names = problem.annotations.names.iter().rev();
        let by_name = names.map(|(&var, name)| (name.clone(), var)).collect();
        Self { problem, by_name }
    }

    /// Its name, or else its number, with as many `#` before it as it takes to be no name.
    pub(super) fn label(&self, var: Var) -> Cow<'_, str> {
        if let Some(name) = self.problem.name(var)
            && self.by_name[name] == var
            && name.trim() == name
            && !name.contains(char::is_control)
        {
            return name.into();
        }
        let mut number = var.to_string();
        while self.by_name.get(&number).is_some_and(|&other| other != var) {
            number.insert(0, '#');
        }
        number.into()
    }

    pub(super) fn find(&self, label: &str) -> Result<Var> {
        let unquoted = label
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let named = self
            .by_name
            .get(label)
            .or_else(|| self.by_name.get(unquoted?));
        let numbered = |digits: &str| {
            let index = digits.parse::<usize>().ok()?.checked_sub(1)?;
            (index < self.problem.var_count()).then(|| Var::from_index(index))
        };
        let is_spelt = |&var: &Var| self.problem.spelling(var).is_some_and(|word| word == label);
        let found = (named.copied())
            .or_else(|| numbered(label.trim_start_matches('#')))
            .or_else(|| numbered(label.strip_prefix('x')?).filter(is_spelt));
        found.ok_or_else(|| {
            let names = self.problem.annotations.names.values().map(String::as_str);
            let advice = match nearest(label, names) {
                Some(name) => format!(
                    "the nearest name is `{}`",
                    name.replace(char::is_control, " ")
                ),
                None => format!(
                    "the features are the numbers 1 to {}",
                    self.problem.var_count()
                ),
            };
            Error::Usage(format!("there is no feature {}; {advice}", quoted(label)))
        })
    }
}

/// The first of the names that take the fewest edits to become `word`, whatever their case.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| {
        text.chars()
            .take(COMPARED)
            .collect::<String>()
            .to_lowercase()
    };
    let word = plain(word);
    names
        .into_iter()
        .min_by_key(|name| strsim::osa_distance(&word, &plain(name)))
}
