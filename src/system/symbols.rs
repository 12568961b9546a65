//! The names of a model. SMV lets a name be used before it is declared.

use rustc_hash::FxHashMap;

use super::types::Type;
use crate::problem::expr::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Undeclared,
    /// A state variable.
    Bit(usize),
    /// A `DEFINE`, by its term in the model's tree.
    Definition(TermId),
    /// A symbol of a Kripke structure.
    Label(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Symbol {
    pub(super) name: String,
    pub(super) meaning: Meaning,
    /// The byte offset of its declaration, or until then of its first use.
    pub(super) at: usize,
    pub(super) kind: Type,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Symbols {
    pub(super) list: Vec<Symbol>,
    numbers: FxHashMap<String, usize>,
}

impl Symbols {
    /// The number of a name, which is entered as undeclared if it is new.
    pub(super) fn mention(&mut self, name: &str, at: usize) -> usize {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.to_owned(), self.list.len());
        self.list.push(Symbol {
            name: name.to_owned(),
            meaning: Meaning::Undeclared,
            at,
            kind: Type::default(),
        });
        self.list.len() - 1
    }

    /// Gives a name its meaning, unless it has one. Returns whether it did.
    pub(super) fn declare(&mut self, name: &str, at: usize, meaning: Meaning) -> bool {
        let number = self.mention(name, at);
        let symbol = &mut self.list[number];
        let is_new = symbol.meaning == Meaning::Undeclared;
        if is_new {
            (symbol.meaning, symbol.at) = (meaning, at);
        }
        is_new
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.numbers
            .get(name)
            .is_some_and(|&number| self.list[number].meaning != Meaning::Undeclared)
    }

    pub(super) fn definition(&self, number: usize) -> Option<TermId> {
        if let Meaning::Definition(term) = self.list[number].meaning {
            Some(term)
        } else {
            None
        }
    }
}
