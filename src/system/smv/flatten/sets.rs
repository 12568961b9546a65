//! Sets of values. A model can only ask whether one lies in another, which is a Boolean term.

use itertools::Itertools;

use super::Flat;
use crate::error::Result;
use crate::stack::deeper;
use crate::system::term::{Op, Sort, TermId};
use crate::system::variable::Domain;

impl Flat {
    /// `first..last`
    pub(super) fn range(&mut self, first: TermId, last: TermId, at: usize) -> Result<TermId> {
        match self.terms.as_number(first).zip(self.terms.as_number(last)) {
            Some((low, high)) if low < high => {
                Ok(self.terms.add(Op::Range, Sort::Set, &[first, last]))
            }
            Some((low, high)) if low == high => Ok(first),
            _ => Err(self.error(at, "a range needs two constant integers that ascend")),
        }
    }

    pub(super) fn set_of(&mut self, domain: &Domain) -> TermId {
        let (op, members) = match *domain {
            Domain::Boolean => (Op::Union, vec![TermId::FALSE, TermId::TRUE]),
            Domain::Range(first, last) => {
                let bounds = [first, last].map(|bound| self.terms.number(bound));
                (Op::Range, bounds.into())
            }
            Domain::Listed(ref values, sort) => {
                let member = |&value: &i64| match sort {
                    Sort::Mixed if value & 1 == 0 => self.terms.number(value >> 1),
                    Sort::Mixed => self.terms.add(Op::Number(value), Sort::Symbol, &[]),
                    _ => self.terms.add(Op::Number(value), sort, &[]),
                };
                (Op::Union, values.iter().map(member).collect())
            }
        };
        self.terms.add(op, Sort::Set, &members)
    }

    /// Whether every value of `part` is one of `whole`. A single value is a set of one.
    pub(super) fn included(&mut self, part: TermId, whole: TermId, at: usize) -> Result<TermId> {
        if let Some(&known) = self.inclusions.get(&[part, whole]) {
            return Ok(known);
        }
        self.spend(1, at)?;
        let term = deeper(|| self.inclusion(part, whole, at))?;
        self.inclusions.insert([part, whole], term);
        Ok(term)
    }

    fn inclusion(&mut self, part: TermId, whole: TermId, at: usize) -> Result<TermId> {
        let (inner, outer) = (self.terms[part].clone(), self.terms[whole].clone());
        let mut each = |pairs: &mut dyn Iterator<Item = (TermId, TermId)>| -> Result<Vec<_>> {
            let inclusions = pairs.map(|(part, whole)| self.included(part, whole, at));
            inclusions.collect()
        };
        let (parts, wholes) = (inner.operands.iter(), outer.operands.iter());
        Ok(match (inner.op, outer.op) {
            (Op::Fault(_), _) => part,
            (_, Op::Fault(_)) => whole,
            (_, Op::Union) if outer.operands.contains(&part) => TermId::TRUE,
            (_, Op::Ite) => {
                let sides = each(&mut wholes.skip(1).map(|&whole| (part, whole)))?;
                let operands = [outer.operands[0], sides[0], sides[1]];
                self.terms.ite(Sort::Boolean, operands)
            }
            (Op::Ite, _) => {
                let sides = each(&mut parts.skip(1).map(|&part| (part, whole)))?;
                let operands = [inner.operands[0], sides[0], sides[1]];
                self.terms.ite(Sort::Boolean, operands)
            }
            (Op::Union, _) => {
                let members = each(&mut parts.map(|&part| (part, whole)))?;
                self.terms.all(&members)
            }
            (Op::Range, Op::Range) => {
                let ends = each(&mut parts.map(|&part| (part, whole)))?;
                self.terms.all(&ends)
            }
            (Op::Range, _) => {
                let members = self.members(part, at)?.into_iter();
                let members: Vec<_> = members.map(|m| self.included(m, whole, at)).try_collect()?;
                self.terms.all(&members)
            }
            (_, Op::Union) => {
                let members = each(&mut wholes.map(|&whole| (part, whole)))?;
                self.terms.any(&members)
            }
            (_, Op::Range) if inner.sort == Sort::Symbol => TermId::FALSE,
            (_, Op::Range) if inner.sort == Sort::Mixed => {
                let members = self.members(whole, at)?;
                let listed = self.terms.add(Op::Union, Sort::Set, &members);
                self.included(part, listed, at)?
            }
            (_, Op::Range) => {
                let value = self.integer(part, at)?;
                let (first, last) = (outer.operands[0], outer.operands[1]);
                let bounds = [self.at_most(first, value), self.at_most(value, last)];
                self.terms.all(&bounds)
            }
            _ => self.equal(part, whole, at)?,
        })
    }

    fn members(&mut self, range: TermId, at: usize) -> Result<Vec<TermId>> {
        let bound = |place: usize| self.terms.as_number(self.terms[range].operands[place]);
        let (first, last) = bound(0).zip(bound(1)).expect("a range has constant bounds");
        self.spend(last.abs_diff(first).try_into().unwrap_or(usize::MAX), at)?;
        Ok((first..=last).map(|n| self.terms.number(n)).collect())
    }
}
