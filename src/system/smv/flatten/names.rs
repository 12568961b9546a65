//! What names stand for.
//!
//! Everything is declared under its full name, such as `ring.cell[2].out`. A reference is spelt out
//! selector by selector, and is looked up on the way only where it passes through a parameter, a
//! definition or a computed index. So `a.b` and `x[1]` may be declared without any `a` or `x`.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::expression::ANYTHING;
use super::{Flat, Scope};
use crate::error::{Error, Result, quoted};
use crate::system::smv::deeper;
use crate::system::smv::parse::{ExprId, Form};
use crate::system::term::{Op, Reads, Sort, TermId};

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
    Done(TermId),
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

/// How far a reference has been followed.
pub(super) enum Place {
    /// To a full name, which need not be declared.
    Named(String),
    Found(TermId),
}

#[derive(Clone, Copy)]
enum Selector<'a> {
    Field(&'a str),
    Index(TermId),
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

    /// The full name that the left side of a declaration spells.
    pub(super) fn declared_name(&mut self, id: ExprId, scope: Scope) -> Result<String> {
        match self.place(id, scope, Reads::default())? {
            Place::Named(name) => Ok(name),
            // An old model may call a variable `self`.
            _ if matches!(self.script[id].form, Form::Name(_)) => Ok(self.full_name(scope, "self")),
            _ => Err(self.error(self.script[id].at, "this is no name that can be declared")),
        }
    }

    /// The value of a name, a field or an element.
    pub(super) fn referent(&mut self, id: ExprId, scope: Scope, reads: Reads) -> Result<TermId> {
        let script = Arc::clone(&self.script);
        let (place, at) = (self.place(id, scope, reads)?, script[id].at);
        let (Form::Name(name), Place::Named(full_name)) = (&script[id].form, &place) else {
            return self.found(place, at);
        };
        let truth = ["false", "true"].map(|word| name.eq_ignore_ascii_case(word));
        match (self.names.get(full_name), self.symbol(name)) {
            (None, Some(symbol)) => Ok(symbol),
            (None, None) if truth.contains(&true) => {
                let what = || format!("{} in this letter case", quoted(&**name));
                script.source.departure(at, what)?;
                Ok(TermId::truth(truth[1]))
            }
            (Some(_), Some(symbol)) => match self.found(place, at)? {
                term if term == symbol || self.terms[term].sort == Sort::Aggregate => Ok(term),
                _ => Err(self.error(
                    at,
                    format!("{} is both a constant and a declared name", quoted(&**name)),
                )),
            },
            _ => self.found(place, at),
        }
    }

    pub(super) fn symbol(&mut self, name: &str) -> Option<TermId> {
        let op = Op::Number(2 * *self.symbol_numbers.get(name)? as i64 + 1);
        Some(self.terms.add(op, Sort::Symbol, &[]))
    }

    pub(super) fn place(&mut self, id: ExprId, scope: Scope, reads: Reads) -> Result<Place> {
        let script = Arc::clone(&self.script);
        let expr = &script[id];
        let selector = match &expr.form {
            Form::Name(name) => {
                let full_name = self.full_name(scope, name);
                self.spend(full_name.len() / 64, expr.at)?;
                return Ok(
                    if &**name == "self" && self.names.get(&full_name).is_none() {
                        Place::Found(self.instance(scope))
                    } else {
                        Place::Named(full_name)
                    },
                );
            }
            Form::Field(name) => Selector::Field(name),
            Form::Index => {
                let index = self.value(expr.operands[1], scope, reads)?;
                Selector::Index(self.integer(index, script[expr.operands[1]].at)?)
            }
            _ => return self.value(id, scope, reads).map(Place::Found),
        };
        let owner = deeper(|| self.place(expr.operands[0], scope, reads))?;
        self.select(owner, selector, expr.at)
    }

    fn select(&mut self, owner: Place, selector: Selector, at: usize) -> Result<Place> {
        let longer = match (&owner, selector) {
            (Place::Named(name), Selector::Field(field)) => Some(format!("{name}.{field}")),
            (Place::Named(name), Selector::Index(index)) => {
                let index = self.terms.as_number(index);
                index.map(|index| format!("{name}[{index}]"))
            }
            _ => None,
        };
        self.spend(1 + longer.as_ref().map_or(0, String::len) / 64, at)?;
        let owner = match (&owner, &longer) {
            (Place::Named(name), Some(longer))
                if self.names.get(longer).is_some() || self.names.get(name).is_none() =>
            {
                None
            }
            _ => Some(self.found(owner, at)?),
        };
        let owner = owner.map(|owner| (owner, self.terms[owner].clone()));
        let inner = |flat: &mut Self, branch| {
            let place = deeper(|| flat.select(Place::Found(branch), selector, at))?;
            flat.found(place, at)
        };
        Ok(Place::Found(match (owner, selector) {
            (Some((id, term)), _) if term.sort == Sort::Undefined => id,
            (Some((_, term)), _) if term.op == Op::Ite && term.sort == Sort::Aggregate => {
                let (then, otherwise) = (term.operands[1], term.operands[2]);
                let (then, otherwise) = (inner(self, then)?, inner(self, otherwise)?);
                self.choice(term.operands[0], then, otherwise, at)?
            }
            (Some((_, term)), Selector::Field(field)) if let Op::Instance(scope) = term.op => {
                return Ok(Place::Named(self.full_name(Scope(scope), field)));
            }
            (Some((_, term)), Selector::Index(index)) if let Op::Array(first) = term.op => {
                self.element(first, &term.operands, index, at)?
            }
            _ => {
                let message = "only an array has elements, and only an instance has fields";
                return longer
                    .map(Place::Named)
                    .ok_or_else(|| self.error(at, message));
            }
        }))
    }

    fn element(&mut self, first: i64, all: &[TermId], index: TermId, at: usize) -> Result<TermId> {
        let last = first + all.len() as i64 - 1;
        if let Some(index) = self
            .terms
            .as_number(index)
            .filter(|i| (first..=last).contains(i))
        {
            return Ok(all[(index - first) as usize]);
        }
        let mut rest = self.fault(at, &format!("the index lies outside {first}..{last}"));
        for (place, &element) in all.iter().enumerate().rev() {
            let number = self.terms.number(first + place as i64);
            let test = self.equal(index, number, at)?;
            rest = self.choice(test, element, rest, at)?;
        }
        Ok(rest)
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
                Progress::Done(term) => return Ok(term),
                Progress::Open => {
                    return Err(self.circular(&self.names.list[place].0, self.model[body].at));
                }
                Progress::Waiting => (body, scope),
            },
        };
        self.set_progress(place, Progress::Open);
        let outer = std::mem::replace(&mut self.script, Arc::clone(&self.model));
        let term = self.value(body, scope, ANYTHING)?;
        self.script = outer;
        self.set_progress(place, Progress::Done(term));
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
