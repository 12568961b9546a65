//! Infix operators, by precedence climbing (Pratt, 1973).
//!
//! All recursion passes through `above`, which bounds the depth and grows the stack.

use super::lexer::DOTS;
use super::{ExprId, Form, Parser};
use crate::error::{Error, Result};
use crate::problem::expr::Kind;
use crate::stack::deeper;

const MAX_NESTING: usize = 1 << 20;

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Nothing,
    Implication,
    Equivalence,
    Conditional,
    Disjunction,
    Conjunction,
    Temporal,
    Comparison,
    Membership,
    Union,
    Range,
    Sum,
    Product,
    Prefix,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<ExprId> {
        self.above(Binding::Nothing)
    }

    /// Reads an expression as far as its operators bind more tightly than `floor`.
    pub(super) fn above(&mut self, floor: Binding) -> Result<ExprId> {
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let expression = deeper(|| {
            let first = self.operand()?;
            self.operators(first, floor)
        });
        self.nesting -= 1;
        expression
    }

    #[cold]
    fn too_deep(&self) -> Error {
        self.source.error(
            self.token.at,
            format!("the expression nests more than {MAX_NESTING} levels deep; split it up"),
        )
    }

    /// The current token as an infix operator, with NuSMV's spelling of it.
    fn infix(&self) -> Option<(Form, Binding, &'static str)> {
        let token = self.token;
        let opens_context = self.is_at_context();
        Some(match token.meaning() {
            Kind::Implies => (Form::Implies, Binding::Implication, "->"),
            Kind::Iff => (Form::Iff, Binding::Equivalence, "<->"),
            Kind::Mark('?') => (Form::Case, Binding::Conditional, "?"),
            Kind::Or => (Form::Or, Binding::Disjunction, "|"),
            Kind::Xor => (Form::Xor, Binding::Disjunction, "xor"),
            Kind::Xnor => (Form::Iff, Binding::Disjunction, "xnor"),
            Kind::And => (Form::And, Binding::Conjunction, "&"),
            Kind::Equal => (Form::Equal, Binding::Comparison, "="),
            Kind::Unequal => (Form::Unequal, Binding::Comparison, "!="),
            Kind::Less => (Form::Less, Binding::Comparison, "<"),
            Kind::AtMost => (Form::AtMost, Binding::Comparison, "<="),
            Kind::Greater => (Form::Greater, Binding::Comparison, ">"),
            Kind::AtLeast => (Form::AtLeast, Binding::Comparison, ">="),
            Kind::Mark(DOTS) => (Form::Range, Binding::Range, ".."),
            Kind::Mark('+') => (Form::Add, Binding::Sum, "+"),
            Kind::Mark('-') => (Form::Subtract, Binding::Sum, "-"),
            Kind::Mark('*') => (Form::Multiply, Binding::Product, "*"),
            Kind::Mark('/') if token.text == "/" => (Form::Divide, Binding::Product, "/"),
            _ if token.is_word("mod") => (Form::Modulo, Binding::Product, "mod"),
            _ if token.is_word("in") && !opens_context => (Form::In, Binding::Membership, "in"),
            _ if token.is_word("union") => (Form::Union, Binding::Union, "union"),
            _ => return None,
        })
    }

    /// Whether `IN instance` starts here.
    pub(super) fn is_at_context(&self) -> bool {
        self.allows_context && self.token.text == "IN" && self.ahead.kind == Kind::Word
    }

    #[inline(never)]
    fn operators(&mut self, mut left: ExprId, floor: Binding) -> Result<ExprId> {
        // NuSMV gives `!count(a, b) = 1` no type. Here the comparison goes with the count.
        let is_count = self.expressions[left.0].form == Form::Count;
        let mut is_owed = is_count && floor == Binding::Prefix;
        while let Some((form, binding, spelling)) = self.infix() {
            if binding <= floor {
                if !is_owed || binding != Binding::Comparison {
                    break;
                }
                let what = || "a comparison of `count` without brackets".to_owned();
                self.source.departure(self.token.at, what)?;
            }
            is_owed = false;
            let at = self.advance_over(spelling)?;
            left = match form {
                Form::Case => {
                    let then = self.expression()?;
                    self.expect(':')?;
                    let otherwise = self.above(Binding::Equivalence)?;
                    self.add(form, at, [left, then, otherwise])
                }
                Form::Implies => {
                    let right = self.expression()?;
                    self.add(form, at, [left, right])
                }
                _ => {
                    let right = self.above(binding)?;
                    self.join(form, at, left, right)
                }
            };
        }
        Ok(left)
    }

    /// A chain of one associative operator becomes a single expression.
    fn join(&mut self, form: Form, at: usize, left: ExprId, right: ExprId) -> ExprId {
        let chain = &mut self.expressions[left.0];
        let is_associative = matches!(
            form,
            Form::And | Form::Or | Form::Xor | Form::Iff | Form::Add | Form::Union
        );
        if is_associative && chain.form == form {
            chain.operands.push(right);
            return left;
        }
        self.add(form, at, [left, right])
    }
}
