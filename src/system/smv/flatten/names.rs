//! What full names stand for. A definition gets its term when it is first asked for.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::expression::ANYTHING;
use super::references::Place;
use super::{Flat, Mentions, Scope};
use crate::error::{Error, Result, quoted};
use crate::system::smv::parse::ExprId;
use crate::system::term::{Op, Sort, TermId};

/// A message lists this many of the declared names.
const NAMES_SHOWN: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Entry {
    /// A variable, an array or an instance.
    Declared(TermId),
    Defined {
        body: ExprId,
        scope: Scope,
        is_parameter: bool,
        progress: Progress,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Progress {
    Waiting,
    Open,
    Done(TermId, Mentions),
}

impl Entry {
    pub(super) fn definition(body: ExprId, scope: Scope) -> Self {
        Self::waiting(body, scope, false)
    }

    pub(super) fn parameter(argument: ExprId, scope: Scope) -> Self {
        Self::waiting(argument, scope, true)
    }

    fn waiting(body: ExprId, scope: Scope, is_parameter: bool) -> Self {
        Self::Defined {
            body,
            scope,
            is_parameter,
            progress: Progress::Waiting,
        }
    }

    pub(super) fn is_definition(self) -> bool {
        matches!(self, Self::Defined { is_parameter, .. } if !is_parameter)
    }
}

/// The entries, in the order of their declaration.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    list: Vec<(Arc<str>, Entry)>,
    places: FxHashMap<Arc<str>, usize>,
}

impl Names {
    pub(super) fn get(&self, name: &str) -> Option<Entry> {
        self.places.get(name).map(|&place| self.list[place].1)
    }

    /// Gives a name its entry, unless it has one. Returns whether it did.
    pub(super) fn insert(&mut self, name: &str, entry: Entry) -> bool {
        let (name, place) = (Arc::<str>::from(name), self.list.len());
        let is_new = *self.places.entry(Arc::clone(&name)).or_insert(place) == place;
        self.list.extend(is_new.then_some((name, entry)));
        is_new
    }
}

impl Flat {
    pub(super) fn full_name(&self, scope: Scope, name: &str) -> String {
        match &*self.instances[scope.0] {
            "" => name.to_owned(),
            instance => format!("{instance}.{name}"),
        }
    }

    pub(super) fn declare(&mut self, name: &str, entry: Entry, at: usize) -> Result<()> {
        self.spend(8 + name.len() / 8, at)?;
        if self.names.insert(name, entry) {
            return Ok(());
        }
        Err(self.error(at, format!("{} is declared twice", quoted(name))))
    }

    pub(super) fn found(&mut self, place: Place, at: usize) -> Result<TermId> {
        match place {
            Place::Found(term) => Ok(term),
            Place::Named(name) => match self.names.places.get(&*name) {
                Some(&place) => self.entry_value(place),
                None => Err(self.undeclared(&name, at)),
            },
        }
    }

    fn entry_value(&mut self, place: usize) -> Result<TermId> {
        let (body, scope) = match self.names.list[place].1 {
            Entry::Declared(term) => return Ok(term),
            Entry::Defined {
                body,
                scope,
                progress,
                ..
            } => match progress {
                Progress::Done(term, mentions) => {
                    self.mentions |= mentions;
                    return Ok(term);
                }
                Progress::Open => {
                    return Err(self.circular(&self.names.list[place].0, self.model[body].at));
                }
                Progress::Waiting => (body, scope),
            },
        };
        self.set_progress(place, Progress::Open);
        let outer = std::mem::replace(&mut self.script, Arc::clone(&self.model));
        let earlier = std::mem::take(&mut self.mentions);
        let term = self.value(body, scope, ANYTHING)?;
        // Of an array or an instance, only the parts that are selected count.
        if self.terms[term].sort == Sort::Aggregate && self.terms[term].op != Op::Ite {
            self.mentions = Mentions::default();
        }
        self.script = outer;
        self.set_progress(place, Progress::Done(term, self.mentions));
        self.mentions |= earlier;
        Ok(term)
    }

    fn set_progress(&mut self, place: usize, reached: Progress) {
        if let Entry::Defined { progress, .. } = &mut self.names.list[place].1 {
            *progress = reached;
        }
    }

    /// Flattens the definitions that nothing uses, to find their faults.
    pub(super) fn check_definitions(&mut self) -> Result<()> {
        for place in 0..self.names.list.len() {
            if self.names.list[place].1.is_definition() {
                self.entry_value(place)?;
            }
        }
        Ok(())
    }

    pub(super) fn circular(&self, name: &str, at: usize) -> Error {
        let fault = "is defined or assigned in a circle, in terms of itself";
        let message = format!("{} {fault}", quoted(name));
        self.model.source.error(at, message)
    }

    #[cold]
    fn undeclared(&self, name: &str, at: usize) -> Error {
        let entries = self.names.list.iter().map(|(name, _)| &**name);
        let mut declared = entries.chain(self.symbols.iter().map(String::as_str));
        let similar = declared
            .clone()
            .find(|other| other.eq_ignore_ascii_case(name));
        let minuend = name
            .rsplit_once('-')
            .and_then(|(left, _)| self.names.get(left));
        let advice = if let Some(similar) = similar {
            format!("letter case matters, so write {}", quoted(similar))
        } else if minuend.is_some() {
            "a name may hold `-`, so put blanks around a minus sign".to_owned()
        } else if self.names.list.is_empty() {
            "the model declares no names".to_owned()
        } else {
            let some = declared.by_ref().take(NAMES_SHOWN).map(quoted).join(", ");
            let more = declared.next().map_or("", |_| " and more");
            format!("the model has {some}{more}")
        };
        self.error(at, format!("{} is not declared; {advice}", quoted(name)))
    }
}
