//! Expressions to terms.

use std::sync::Arc;

use itertools::Itertools;

use super::{Flat, Scope};
use crate::error::Result;
use crate::stack::deeper;
use crate::system::smv::parse::{Expr, ExprId, Form};
use crate::system::term::{Op, Reading, Reads, Sort, Term, TermId};

pub(super) const ANYTHING: Reads = Reads {
    next: true,
    input: true,
    paths: true,
};

/// Makes a term fit an operator, or says at the given offset why it does not.
type Coercion = fn(&mut Flat, TermId, usize) -> Result<TermId>;

impl Flat {
    /// The term for an expression that may read only what `reads` allows.
    pub(super) fn value(&mut self, id: ExprId, scope: Scope, reads: Reads) -> Result<TermId> {
        let script = Arc::clone(&self.script);
        let expr = &script[id];
        self.spend(1, expr.at)?;
        let outer = std::mem::take(&mut self.mentions);
        let term = deeper(|| {
            let inner = match expr.form {
                Form::Name(_) | Form::Field(_) | Form::Index => {
                    return self.referent(id, scope, reads);
                }
                Form::Next => Reads::default(),
                _ => reads,
            };
            let mut operands = Vec::with_capacity(expr.operands.len());
            for &operand in &expr.operands {
                operands.push(self.value(operand, scope, inner)?);
            }
            self.apply(expr, operands)
        })?;
        let found = self.terms[term].reads;
        self.mentions.any |= matches!(self.terms[term].op, Op::Value(_) | Op::Ite);
        self.mentions.of_a_step |=
            found.input || found.next || expr.form == Form::Next && self.mentions.any;
        self.mentions |= outer;
        let message = if found.next && !reads.next {
            "`next` is allowed only in TRANS, INVARSPEC and `next(x) := ...`, and does not nest"
        } else if found.input && !reads.input {
            "an IVAR is allowed only in TRANS, FAIRNESS, INVARSPEC and `next(x) := ...`, outside `next(...)`"
        } else {
            return Ok(term);
        };
        Err(self.error(expr.at, message))
    }

    #[inline(never)]
    fn apply(&mut self, expr: &Expr, mut operands: Vec<TermId>) -> Result<TermId> {
        for (place, operand) in operands.iter_mut().enumerate() {
            let coerce = coercion(expr, place);
            *operand = coerce(self, *operand, self.script[expr.operands[place]].at)?;
        }
        let (at, terms) = (expr.at, &mut self.terms);
        let ends = || operands.first().copied().zip(operands.last().copied());
        let (a, b) = ends().unwrap_or((TermId::FALSE, TermId::FALSE));
        Ok(match expr.form {
            Form::Truth(value) => TermId::truth(value),
            Form::Number(value) => terms.number(value),
            Form::Name(_) | Form::Field(_) | Form::Index => {
                unreachable!("a reference is no operator")
            }
            Form::Next => self.in_next_state(a),
            Form::Not => terms.not(a),
            Form::And => terms.all(&operands),
            Form::Or => terms.any(&operands),
            Form::Xor => terms.parity(&operands, false),
            Form::Iff => terms.parity(&operands, operands.len().is_multiple_of(2)),
            Form::Implies => {
                let unless = terms.not(a);
                terms.any(&[unless, b])
            }
            Form::Case => self.case(&operands, at)?,
            Form::Equal => self.compared(a, b, at)?,
            Form::Unequal => {
                let equal = self.compared(a, b, at)?;
                self.terms.not(equal)
            }
            Form::Less => terms.less(a, b),
            Form::Greater => terms.less(b, a),
            Form::AtMost => self.at_most(a, b),
            Form::AtLeast => self.at_most(b, a),
            Form::Add | Form::Count => self.arithmetic(Op::Sum, &operands, at)?,
            Form::Subtract => self.arithmetic(Op::Subtract, &operands, at)?,
            Form::Multiply => self.arithmetic(Op::Multiply, &operands, at)?,
            Form::Divide => self.division(Op::Divide, a, b, at)?,
            Form::Modulo => self.division(Op::Modulo, a, b, at)?,
            Form::Negate => self.negative(a, at)?,
            Form::Abs => {
                let negative = self.negative(a, at)?;
                self.extreme(a, negative, true)
            }
            Form::Min | Form::Max => self.extreme(a, b, expr.form == Form::Max),
            Form::ToInt => a,
            Form::ToBool => {
                let zero = terms.number(0);
                let is_zero = self.equal(a, zero, at)?;
                self.terms.not(is_zero)
            }
            Form::Union if operands.len() == 1 => a,
            Form::Union => terms.add(Op::Union, Sort::Set, &operands),
            Form::Range => self.range(a, b, at)?,
            Form::In => self.included(a, b, at)?,
            Form::Array => terms.add(Op::Array(0), Sort::Aggregate, &operands),
            Form::Temporal(operator) => terms.add(Op::Temporal(operator), Sort::Boolean, &operands),
        })
    }

    fn case(&mut self, operands: &[TermId], at: usize) -> Result<TermId> {
        let (branches, default) = operands.as_chunks();
        let mut rest = match (branches, default) {
            (_, &[last]) | (&[.., [TermId::TRUE, last]], _) => last,
            _ => self.fault(at, "the conditions of this `case` are not exhaustive"),
        };
        for &[test, then] in branches.iter().rev() {
            rest = self.choice(test, then, rest, at)?;
        }
        Ok(rest)
    }

    pub(super) fn at_most(&mut self, left: TermId, right: TermId) -> TermId {
        let greater = self.terms.less(right, left);
        self.terms.not(greater)
    }

    fn extreme(&mut self, a: TermId, b: TermId, is_max: bool) -> TermId {
        let less = self.terms.less(a, b);
        let operands = if is_max { [less, b, a] } else { [less, a, b] };
        self.terms.ite(Sort::Integer, operands)
    }

    fn negative(&mut self, term: TermId, at: usize) -> Result<TermId> {
        let zero = self.terms.number(0);
        self.arithmetic(Op::Subtract, &[zero, term], at)
    }

    fn division(&mut self, op: Op, dividend: TermId, divisor: TermId, at: usize) -> Result<TermId> {
        let zero = self.terms.number(0);
        let is_zero = self.equal(divisor, zero, at)?;
        let fault = self.fault(at, "the divisor is zero");
        if is_zero == TermId::TRUE {
            return Ok(fault);
        }
        let result = self.arithmetic(op, &[dividend, divisor], at)?;
        Ok(self.terms.ite(Sort::Integer, [is_zero, fault, result]))
    }

    pub(super) fn arithmetic(&mut self, op: Op, operands: &[TermId], at: usize) -> Result<TermId> {
        let numbers = operands.iter().map(|&id| self.terms.as_number(id));
        let Some(numbers) = numbers.collect::<Option<Vec<_>>>() else {
            return Ok(self.terms.add(op, Sort::Integer, operands));
        };
        let result = match (op, &numbers[..]) {
            (Op::Subtract, &[a, b]) => a.checked_sub(b),
            (Op::Multiply, &[a, b]) => a.checked_mul(b),
            (Op::Divide, &[a, b]) => a.checked_div(b),
            (Op::Modulo, &[a, b]) => a.checked_rem(b),
            _ => numbers.into_iter().try_fold(0, i64::checked_add),
        };
        let result = result.ok_or_else(|| self.error(at, "the result does not fit 64 bits"))?;
        Ok(self.terms.number(result))
    }

    /// The term with each variable read in the next state.
    pub(super) fn in_next_state(&mut self, id: TermId) -> TermId {
        if let Some(&known) = self.advanced.get(&id) {
            return known;
        }
        let term = self.terms[id].clone();
        let result = match term.op {
            Op::Value(Reading { variable, .. }) => self.value_of(variable, true),
            Op::Code(Reading { variable, .. }) => {
                let value = self.value_of(variable, true);
                self.code_of(value)
            }
            op => {
                let advanced = |&operand: &TermId| deeper(|| self.in_next_state(operand));
                let operands = term.operands.iter().map(advanced).collect_vec();
                self.terms.add(op, term.sort, &operands)
            }
        };
        self.advanced.insert(id, result);
        result
    }

    /// The code of a term that is a variable's value.
    pub(super) fn code_of(&mut self, value: TermId) -> TermId {
        let term = self.terms[value].clone();
        let Op::Value(reading) = term.op else {
            unreachable!("only a variable has a code")
        };
        self.terms.insert(Term {
            op: Op::Code(reading),
            sort: Sort::Integer,
            ..term
        })
    }
}

/// What the operand at `place` must be.
fn coercion(expr: &Expr, place: usize) -> Coercion {
    match expr.form {
        Form::Case if place.is_multiple_of(2) && place + 1 < expr.operands.len() => Flat::boolean,
        Form::Not | Form::And | Form::Or | Form::Xor | Form::Iff | Form::Implies => Flat::boolean,
        Form::Temporal(_) => Flat::boolean,
        Form::Count => |flat, term, at| {
            let truth = flat.boolean(term, at)?;
            flat.cast(truth, at)
        },
        Form::ToInt | Form::ToBool => Flat::cast,
        Form::Equal | Form::Unequal => Flat::single,
        Form::Case | Form::Next | Form::Union | Form::In | Form::Array => |_, term, _| Ok(term),
        _ => Flat::integer,
    }
}
