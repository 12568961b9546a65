//! Where sets and `next` may stand. After this check, evaluation meets no misplaced ones.

use super::language::Special;
use super::model::Script;
use super::symbols::{Meaning, Symbols};
use crate::error::{Result, quoted};
use crate::problem::expr::{Op, TermId};

/// What an expression involves, each with the byte offset at which to report it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Type {
    set: Option<usize>,
    next: Option<usize>,
}

impl Script {
    /// The type of a term, all of whose definitions have theirs already.
    pub(super) fn type_of(&self, root: TermId, symbols: &Symbols) -> Result<Type> {
        self.tree.fold(root, |term, operands: Vec<Type>| {
            if let Op::Symbol(number) = term.op {
                let symbol = &symbols.list[number];
                if symbol.meaning == Meaning::Undeclared {
                    return Err(self.error(term.at, undeclared(&symbol.name, symbols)));
                }
                return Ok(Type {
                    set: symbol.kind.set.and(Some(term.at)),
                    next: symbol.kind.next.and(Some(term.at)),
                });
            }
            for (position, &operand) in operands.iter().enumerate() {
                let takes_set = match term.op {
                    Op::Ite => position > 0,
                    Op::Other(Special::Case) => position % 2 == 1,
                    Op::Other(Special::Set | Special::In | Special::Next) => true,
                    _ => false,
                };
                self.require(operand, takes_set, term.op != Op::Other(Special::Next))?;
            }
            let set = operands.iter().find_map(|operand| operand.set);
            let next = operands.iter().find_map(|operand| operand.next);
            Ok(match term.op {
                Op::Other(Special::Set) if operands.len() > 1 => Type {
                    set: Some(term.at),
                    next,
                },
                Op::Other(Special::In) => Type { set: None, next },
                Op::Other(Special::Next) => Type {
                    set,
                    next: Some(term.at),
                },
                _ => Type { set, next },
            })
        })
    }

    pub(super) fn require(&self, found: Type, allows_set: bool, allows_next: bool) -> Result<()> {
        match found {
            Type { set: Some(at), .. } if !allows_set => Err(self.error(
                at,
                "a set of values stands where one value is needed; assign it, or test it with `in`",
            )),
            Type { next: Some(at), .. } if !allows_next => Err(self.error(
                at,
                "`next` is allowed only in TRANS and in `next(x) := ...`, and does not nest",
            )),
            _ => Ok(()),
        }
    }
}

pub(super) fn undeclared(name: &str, symbols: &Symbols) -> String {
    let declared = || {
        symbols
            .list
            .iter()
            .filter(|symbol| symbol.meaning != Meaning::Undeclared)
    };
    let advice = match declared().find(|symbol| symbol.name.eq_ignore_ascii_case(name)) {
        Some(similar) => format!("letter case matters, so write {}", quoted(&similar.name)),
        None if declared().next().is_none() => "the model declares no names".to_owned(),
        None => {
            let some: Vec<String> = declared()
                .take(8)
                .map(|symbol| quoted(&symbol.name))
                .collect();
            format!(
                "the model has {}{}",
                some.join(", "),
                if declared().count() > some.len() {
                    " and more"
                } else {
                    ""
                }
            )
        }
    };
    format!("{} is not declared; {advice}", quoted(name))
}
