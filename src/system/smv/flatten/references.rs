//! Names with their dots and indices.
//!
//! Everything is declared under its full name, such as `ring.cell[2].out`. A reference is spelt out
//! selector by selector, and is looked up on the way only where it passes through a parameter, a
//! definition or a computed index. So `a.b` and `x[1]` may be declared without any `a` or `x`.

use std::sync::Arc;

use super::{Flat, Scope};
use crate::error::{Result, quoted};
use crate::stack::deeper;
use crate::system::smv::parse::{ExprId, Form};
use crate::system::term::{Op, Reads, Sort, TermId};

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
        if let (Place::Named(name), [_, index]) = (&owner, &expr.operands[..])
            && let Some(padded) = self.padded(name, *index)
        {
            return Ok(Place::Named(padded));
        }
        self.select(owner, selector, expr.at)
    }

    /// A name such as `x[01]` that is no element of an array keeps its leading zeros.
    fn padded(&self, owner: &str, index: ExprId) -> Option<String> {
        let rest = &self.script.source.text[self.script[index].at..];
        let digits = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
        let is_padded = matches!(self.script[index].form, Form::Number(_))
            && matches!(digits.as_bytes(), [b'0', _, ..]);
        let name = is_padded.then(|| format!("{owner}[{digits}]"))?;
        (self.names.get(&name).is_some() || self.names.get(owner).is_none()).then_some(name)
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
            (Some((id, term)), Selector::Index(index)) if let Op::Array(first) = term.op => {
                let is_computed = self.terms.as_number(index).is_none();
                self.lookups.extend(is_computed.then_some([index, id]));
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
}
