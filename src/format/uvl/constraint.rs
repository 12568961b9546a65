//! Cross-tree constraints, by the shunting-yard method, so that no nesting can overflow the stack.
//!
//! They are kept in postfix form, since one in an attribute may name a feature that comes later.

use super::lexer::{Kind, Token};
use super::parser::{Parser, Reference};
use crate::error::{Error, Result, quoted};
use crate::problem::Statement;

/// Ordered from the loosest to the tightest. In UVL's grammar all group to the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Connective {
    Iff,
    Implies,
    /// `a => !b`, in the older grammar.
    Excludes,
    Or,
    And,
    Not,
}

impl Connective {
    /// The one that stands for all that bind as tightly.
    fn level(self) -> Self {
        if self == Self::Excludes {
            Self::Implies
        } else {
            self
        }
    }
}

pub(super) enum Step {
    Feature(Reference),
    Apply(Connective),
}

fn infix(token: Token) -> Option<Connective> {
    match (token.kind, token.text) {
        (Kind::Sign, "<=>") => Some(Connective::Iff),
        (Kind::Sign, "=>") => Some(Connective::Implies),
        (Kind::Word, word) if word.eq_ignore_ascii_case("requires") => Some(Connective::Implies),
        (Kind::Word, word) if word.eq_ignore_ascii_case("excludes") => Some(Connective::Excludes),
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
        let (mut steps, start, line) = (Vec::new(), self.lexer.rest(), self.lexer.peek()?.line);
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
                let text = start[..start.len() - self.lexer.rest().len()].trim();
                self.file
                    .constraints
                    .push((steps, Statement::new(line, text)));
                return Ok(());
            };
            self.lexer.next()?;
            if token.kind == Kind::Word {
                self.bend(token.line, "`requires` or `excludes`, of the older grammar")?;
            }
            let goes_first = |earlier: &mut Option<Connective>| {
                earlier.is_some_and(|earlier| earlier.level() >= connective.level())
            };
            while let Some(Some(earlier)) = pending.pop_if(goes_first) {
                if [earlier, connective].map(Connective::level) == [Connective::Implies; 2] {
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
