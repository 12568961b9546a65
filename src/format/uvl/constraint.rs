//! Cross-tree constraints, by the shunting-yard method, so that no nesting can overflow the stack.
//!
//! They are kept in postfix form, since one in an attribute may name a feature that comes later.

use super::lexer::{Kind, Token};
use super::parser::{Parser, Reference};
use crate::error::{Error, Result, quoted};

/// Ordered from the loosest to the tightest. In UVL's grammar all group to the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Connective {
    Iff,
    Implies,
    Or,
    And,
    Not,
}

pub(super) enum Step {
    Feature(Reference),
    Apply(Connective),
}

fn infix(token: Token) -> Option<Connective> {
    match (token.kind, token.text) {
        (Kind::Sign, "<=>") => Some(Connective::Iff),
        (Kind::Sign, "=>") => Some(Connective::Implies),
        (Kind::Sign, "|") => Some(Connective::Or),
        (Kind::Sign, "&") => Some(Connective::And),
        _ => None,
    }
}

fn beyond_boolean(token: Token, what: &str) -> Error {
    let found = quoted(token.text);
    token.error(format!(
        "{found} is {what}; only the Boolean level of UVL is supported"
    ))
}

fn refuse_arithmetic(token: Token) -> Result<()> {
    match (token.kind, token.text) {
        (Kind::Sign, "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/") => {
            Err(beyond_boolean(token, "arithmetic"))
        }
        (Kind::Sign, "'") => Err(beyond_boolean(token, "the start of a string constraint")),
        (Kind::Sign, "->" | "<->") => Err(token.unexpected("`=>` or `<=>`")),
        _ => Ok(()),
    }
}

impl Parser<'_> {
    /// Reads one constraint, up to the first token that cannot continue it.
    pub(super) fn constraint(&mut self) -> Result<()> {
        let mut steps = Vec::new();
        // `None` is an open bracket.
        let (mut pending, mut open): (Vec<Option<Connective>>, usize) = (Vec::new(), 0);
        loop {
            loop {
                if self.lexer.accept("(")? {
                    pending.push(None);
                    open += 1;
                } else if self.lexer.accept("!")? {
                    pending.push(Some(Connective::Not));
                } else {
                    break;
                }
            }
            steps.push(Step::Feature(self.operand()?));
            while open > 0 && self.lexer.accept(")")? {
                steps.extend(std::iter::from_fn(|| pending.pop()?).map(Step::Apply));
                open -= 1;
            }
            let token = self.lexer.peek()?;
            let Some(connective) = infix(token) else {
                refuse_arithmetic(token)?;
                if open > 0 {
                    return Err(token.unexpected("an operator or `)`"));
                }
                steps.extend(pending.into_iter().rev().flatten().map(Step::Apply));
                self.file.constraints.push(steps);
                return Ok(());
            };
            self.lexer.next()?;
            while let Some(Some(earlier)) = pending.pop_if(|earlier| *earlier >= Some(connective)) {
                if [earlier, connective] == [Connective::Implies; 2] {
                    self.warn(token.line, "`a => b => c` means `(a => b) => c` in UVL");
                }
                steps.push(Step::Apply(earlier));
            }
            pending.push(Some(connective));
        }
    }

    fn operand(&mut self) -> Result<Reference> {
        let first = self.lexer.peek()?;
        refuse_arithmetic(first)?;
        let mut ahead = self.lexer;
        ahead.next()?;
        if first.kind == Kind::Word
            && ["sum", "avg", "len", "floor", "ceil"].contains(&first.text)
            && ahead.peek()?.is("(")
        {
            return Err(beyond_boolean(first, "an aggregate function of arithmetic"));
        }
        self.reference("a feature, `!` or `(`")
    }
}
