//! Which sorts go together. As in SMV before NuSMV 2.5, 0 and 1 also serve as Booleans, and back.

use super::Flat;
use crate::error::{Error, Result};
use crate::system::term::{Op, Sort, TermId};

impl Flat {
    fn mismatch(&self, term: TermId, wanted: &str, at: usize) -> Error {
        let found = match self.terms[term].sort {
            Sort::Boolean => "a Boolean",
            Sort::Integer | Sort::Undefined => "an integer",
            Sort::Symbol | Sort::Mixed => "a symbolic value",
            Sort::Set => "a set of values",
            Sort::Aggregate => "a whole array or instance",
        };
        let advice = match self.terms[term].sort {
            Sort::Set => "; assign it, or test it with `in`",
            _ => "",
        };
        self.error(
            at,
            format!("{found} stands where {wanted} is needed{advice}"),
        )
    }

    fn old_style(&self, at: usize) -> Result<()> {
        let what = || "mixing Booleans and integers".to_owned();
        self.script.source.departure(at, what)
    }

    /// A term with one value. An instance that has the name of a constant stands for that constant.
    pub(super) fn single(&mut self, term: TermId, at: usize) -> Result<TermId> {
        if let Op::Instance(scope) = self.terms[term].op
            && let Some(name) = self.instances[scope].rsplit('.').next().map(str::to_owned)
            && let Some(symbol) = self.symbol(&name)
        {
            return Ok(symbol);
        }
        match self.terms[term].sort {
            Sort::Set | Sort::Aggregate => Err(self.mismatch(term, "one value", at)),
            _ => Ok(term),
        }
    }

    pub(super) fn boolean(&mut self, term: TermId, at: usize) -> Result<TermId> {
        match (self.terms[term].sort, self.terms.as_number(term)) {
            (Sort::Boolean | Sort::Undefined, _) => Ok(term),
            (Sort::Integer, None | Some(0 | 1)) => {
                self.old_style(at)?;
                let [zero, one] = [0, 1].map(|value| self.terms.number(value));
                let (is_zero, is_one) = (self.equal(term, zero, at)?, self.equal(term, one, at)?);
                let fits = self.terms.any(&[is_zero, is_one]);
                let fault = self.fault(at, "an integer other than 0 and 1 stands for a Boolean");
                Ok(self.terms.ite(Sort::Boolean, [fits, is_one, fault]))
            }
            _ => Err(self.mismatch(term, "a Boolean", at)),
        }
    }

    pub(super) fn integer(&mut self, term: TermId, at: usize) -> Result<TermId> {
        if self.terms[term].sort == Sort::Boolean {
            self.old_style(at)?;
        }
        self.cast(term, at)
    }

    /// `toint(term)`
    pub(super) fn cast(&mut self, term: TermId, at: usize) -> Result<TermId> {
        match (self.terms[term].sort, self.terms[term].op) {
            (Sort::Integer | Sort::Undefined, _) => Ok(term),
            (_, Op::Truth(value)) => Ok(self.terms.number(value.into())),
            (Sort::Boolean, _) => Ok(self.terms.add(Op::ToInt, Sort::Integer, &[term])),
            _ => Err(self.mismatch(term, "an integer", at)),
        }
    }

    /// Two single values in one sort.
    fn unified(&mut self, pair: [TermId; 2], at: usize) -> Result<(Sort, [TermId; 2])> {
        let [a, b] = [self.single(pair[0], at)?, self.single(pair[1], at)?];
        match (self.terms[a].sort, self.terms[b].sort) {
            (sort, Sort::Undefined) | (Sort::Undefined, sort) => Ok((sort, [a, b])),
            (first, second) if first == second => Ok((first, [a, b])),
            (Sort::Boolean, Sort::Integer) | (Sort::Integer, Sort::Boolean) => {
                Ok((Sort::Integer, [self.integer(a, at)?, self.integer(b, at)?]))
            }
            (Sort::Boolean, _) => Err(self.mismatch(b, "a Boolean", at)),
            (_, Sort::Boolean) => Err(self.mismatch(b, "a symbolic value", at)),
            _ => Ok((Sort::Mixed, [self.mixed(a, at)?, self.mixed(b, at)?])),
        }
    }

    fn mixed(&mut self, term: TermId, at: usize) -> Result<TermId> {
        if self.terms[term].sort != Sort::Integer {
            return Ok(term);
        }
        let doubled = self.arithmetic(Op::Sum, &[term, term], at)?;
        let doubled = self.terms[doubled].clone();
        Ok(self.terms.add(doubled.op, Sort::Mixed, &doubled.operands))
    }

    /// `test ? then : otherwise`
    pub(super) fn choice(
        &mut self,
        test: TermId,
        then: TermId,
        otherwise: TermId,
        at: usize,
    ) -> Result<TermId> {
        self.spend(1, at)?;
        let sorts = [then, otherwise].map(|term| self.terms[term].sort);
        let is_whole = |sort| matches!(sort, Sort::Aggregate | Sort::Undefined);
        let (sort, [then, otherwise]) = if sorts.contains(&Sort::Set) {
            (Sort::Set, [then, otherwise])
        } else if sorts.contains(&Sort::Aggregate) && sorts.into_iter().all(is_whole) {
            (Sort::Aggregate, [then, otherwise])
        } else {
            self.unified([then, otherwise], at)?
        };
        Ok(self.terms.ite(sort, [test, then, otherwise]))
    }

    /// `a = b` as the model wrote it, where two sides that can never be equal are a mistake.
    pub(super) fn compared(&mut self, a: TermId, b: TermId, at: usize) -> Result<TermId> {
        for (a, b) in [(a, b), (b, a)] {
            match (self.terms[a].sort, self.terms[b].sort) {
                (Sort::Symbol, Sort::Integer) => {
                    return Err(self.mismatch(b, "a symbolic value", at));
                }
                (Sort::Boolean, _) if self.terms.as_number(b).is_some() => {
                    self.boolean(b, at)?;
                }
                _ => {}
            }
        }
        self.equal(a, b, at)
    }

    /// A variable is compared by its code where that says the same, which needs no arithmetic.
    pub(super) fn equal(&mut self, a: TermId, b: TermId, at: usize) -> Result<TermId> {
        let (sort, [a, b]) = self.unified([a, b], at)?;
        let is_number = self.terms.as_number(a).is_some();
        let (a, b) = if is_number { (b, a) } else { (a, b) };
        let domain = |variable: usize| &self.variables[variable].domain;
        let operands = match (self.terms[a].op, self.terms[b].op) {
            _ if sort == Sort::Boolean => return Ok(self.terms.parity(&[a, b], true)),
            (Op::Number(a), Op::Number(b)) => return Ok(TermId::truth(a == b)),
            (Op::Value(a_reads), Op::Number(value)) => {
                let Some(code) = domain(a_reads.variable).code_of(value) else {
                    return Ok(TermId::FALSE);
                };
                [self.code_of(a), self.terms.number(code)]
            }
            (_, Op::Number(n)) if let Some(term) = self.terms.counted(a, n.into(), n.into()) => {
                return Ok(term);
            }
            (Op::Value(x), Op::Value(y)) if domain(x.variable) == domain(y.variable) => {
                [self.code_of(a), self.code_of(b)]
            }
            _ => [a, b],
        };
        Ok(self.terms.add(Op::Equal, Sort::Boolean, &operands))
    }
}
