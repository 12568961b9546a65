//! The functional spelling, such as `AND(a, b)` and `atmost(2, a, b, c)`, in either case.

use super::formula::{Formulas, Quantifier};
use super::lexer::{Kind, Token};
use super::parser::{Infix, Parser};
use super::tree::{Op, TermId};
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
enum Function {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Not,
    Implies,
    Iff,
    Ite,
    Xnor,
    /// All operands have one value, or not all do.
    AllEqual(bool),
    /// The count is compared with 1 by this sign.
    One(Kind),
    Majority,
    /// The bound comes first, and the count is compared with it by this sign.
    Bounded(Kind),
    /// A comparison follows the call.
    Count,
}

#[rustfmt::skip]
const FUNCTIONS: &[(&str, Function)] = &[
    ("and", Function::And), ("or", Function::Or), ("xor", Function::Xor), ("not", Function::Not),
    ("nand", Function::Nand), ("nor", Function::Nor), ("imply", Function::Implies), ("implies", Function::Implies),
    ("iff", Function::Iff), ("equiv", Function::Iff), ("xnor", Function::Xnor), ("ite", Function::Ite),
    ("atmost", Function::Bounded(Kind::AtMost)), ("at_most", Function::Bounded(Kind::AtMost)),
    ("atleast", Function::Bounded(Kind::AtLeast)), ("at_least", Function::Bounded(Kind::AtLeast)),
    ("exactly", Function::Bounded(Kind::Equal)), ("count", Function::Count),
    // As SymPy and PyEDA spell them.
    ("equivalent", Function::AllEqual(true)), ("equal", Function::AllEqual(true)),
    ("unequal", Function::AllEqual(false)), ("majority", Function::Majority),
    ("onehot", Function::One(Kind::Equal)), ("onehot0", Function::One(Kind::AtMost)),
    ("exclusive", Function::One(Kind::AtMost)), ("nhot", Function::Bounded(Kind::Equal)),
];

impl Parser<'_> {
    /// Reads a call, if one starts here.
    #[inline(never)]
    pub(super) fn call(&mut self) -> Result<Option<TermId>> {
        let name = self.token;
        let Some(function) = self.function()? else {
            return Ok(None);
        };
        let bound = if let Function::Bounded(_) = function {
            self.leading_bound()?
        } else {
            0
        };
        let operands = self.list(')')?;
        self.apply(function, name, bound, &operands).map(Some)
    }

    /// Reads a function's name and its opening bracket.
    #[inline(never)]
    fn function(&mut self) -> Result<Option<Function>> {
        let name = self.token;
        let Some(open) = (name.kind == Kind::Word)
            .then(|| self.peek())
            .filter(|next| next.kind == Kind::Mark('('))
        else {
            return Ok(None);
        };
        match FUNCTIONS.iter().find(|(word, _)| name.is_word(word)) {
            Some(&(_, function)) => {
                self.resume_at(open.end());
                Ok(Some(function))
            }
            None if open.starts_line => Ok(None),
            None => Err(self.unknown_function(name)),
        }
    }

    fn unknown_function(&self, name: Token) -> Error {
        let advice = Formulas::advice(name).unwrap_or_else(|| {
            "use AND, OR, NOT, XOR, IMPLY, IFF, ITE, ATMOST, ATLEAST, EXACTLY or COUNT, or put an operator before `(`"
                .to_owned()
        });
        self.error(
            name.at,
            format!("{} is not a function here; {advice}", name.shown()),
        )
    }

    #[inline(never)]
    fn leading_bound(&mut self) -> Result<usize> {
        let bound = self.number()?;
        self.expect(',').map(|()| bound)
    }

    fn number(&mut self) -> Result<usize> {
        if self.token.kind != Kind::Number
            || !self.token.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            return Err(self.expected("a whole number as the bound"));
        }
        // A bound too large to hold means the same as any other above the number of operands.
        Ok(self.advance().text.parse().unwrap_or(usize::MAX))
    }

    #[inline(never)]
    fn apply(
        &mut self,
        function: Function,
        name: Token,
        bound: usize,
        operands: &[TermId],
    ) -> Result<TermId> {
        let at = name.at;
        Ok(match (function, operands) {
            (Function::And, _) => self.tree.add(Op::And, at, operands),
            (Function::Or, _) => self.tree.add(Op::Or, at, operands),
            (Function::Xor, _) => self.tree.add(Op::Xor, at, operands),
            (Function::Nand, _) => self.negated(Op::And, at, operands),
            (Function::Nor, _) => self.negated(Op::Or, at, operands),
            (Function::Not, [_]) => self.tree.add(Op::Not, at, operands),
            (Function::Implies, &[left, right]) => self.join(Infix::Implies, at, left, right),
            (Function::Iff | Function::Xnor | Function::AllEqual(true), &[left, right]) => {
                self.join(Infix::Iff, at, left, right)
            }
            (Function::Xnor, _) => self.negated(Op::Xor, at, operands),
            (Function::AllEqual(equal), _) => {
                let (min, max) = (1, operands.len() - 1);
                match (equal, max) {
                    (true, 0) => self.compare(Kind::AtMost, 1, at, operands),
                    (false, 0) => self.compare(Kind::Greater, 1, at, operands),
                    (true, _) => self.negated(Op::Count { min, max }, at, operands),
                    (false, _) => self.tree.add(Op::Count { min, max }, at, operands),
                }
            }
            (Function::One(sign), _) => self.compare(sign, 1, at, operands),
            (Function::Majority, _) => {
                self.compare(Kind::Greater, operands.len() / 2, at, operands)
            }
            (Function::Ite, [_, _, _]) => self.tree.add(Op::Ite, at, operands),
            (Function::Bounded(sign), _) => self.compare(sign, bound, at, operands),
            (Function::Count, _) => {
                let sign = self.token.kind;
                if !matches!(
                    sign,
                    Kind::Equal
                        | Kind::Unequal
                        | Kind::Less
                        | Kind::AtMost
                        | Kind::Greater
                        | Kind::AtLeast
                ) {
                    return Err(self.expected("a comparison such as `<= 2` after the count"));
                }
                self.advance();
                let bound = self.number()?;
                self.compare(sign, bound, at, operands)
            }
            (Function::Not, _) => return Err(self.wrong_arity(name, "one operand", operands)),
            (Function::Implies | Function::Iff, _) => {
                return Err(self.wrong_arity(name, "two operands", operands));
            }
            (Function::Ite, _) => return Err(self.wrong_arity(name, "three operands", operands)),
        })
    }

    pub(crate) fn wrong_arity(&self, name: Token, wanted: &str, operands: &[TermId]) -> Error {
        self.error(
            name.at,
            format!("{} takes {wanted}, found {}", name.shown(), operands.len()),
        )
    }

    /// "The number of operands that hold compares with `bound` as `sign` says".
    fn compare(&mut self, sign: Kind, bound: usize, at: usize, operands: &[TermId]) -> TermId {
        let all = operands.len();
        let bound = bound.min(all + 1);
        let (min, max) = match sign {
            Kind::AtMost => (0, bound),
            Kind::AtLeast => (bound, all),
            Kind::Greater => (bound + 1, all),
            Kind::Less => bound.checked_sub(1).map_or((all + 1, all), |max| (0, max)),
            Kind::Unequal => {
                return self.negated(
                    Op::Count {
                        min: bound,
                        max: bound,
                    },
                    at,
                    operands,
                );
            }
            _ => (bound, bound),
        };
        self.tree.add(Op::Count { min, max }, at, operands)
    }

    fn negated(&mut self, op: Op<Quantifier>, at: usize, operands: &[TermId]) -> TermId {
        let plain = self.tree.add(op, at, operands);
        self.tree.add(Op::Not, at, &[plain])
    }
}
