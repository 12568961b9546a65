//! Formulas as people write them.
//!
//! The parser reads the Boolean connectives, infix and as calls, and quantifiers.

mod build;
mod calls;
mod conjunct;
mod conjunction;
mod counter;
mod counts;
mod distribute;
mod formula;
mod lexer;
mod order;
mod parser;
mod split;
mod tree;

pub(crate) use build::connect;
pub(crate) use conjunction::Conjunction;
pub(crate) use formula::parse_formulas;
pub(crate) use lexer::{Kind, Lexer, Token, error_at};
pub(crate) use tree::{Op, TermId};
