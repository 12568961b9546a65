//! Formulas as people write them.
//!
//! One parser reads the Boolean connectives, infix and as calls. A [`Dialect`] adds to them:
//! quantifiers for plain formulas here, temporal operators for transition systems elsewhere.

mod build;
mod calls;
mod conjunct;
mod conjunction;
mod counter;
mod distribute;
mod formula;
mod lexer;
mod order;
mod parser;
mod split;
mod tree;

pub(crate) use conjunction::Conjunction;
pub(crate) use formula::parse_formulas;
pub(crate) use lexer::{Kind, Lexer, Lexicon, Token, error_at};
pub(crate) use tree::{Op, Term, TermId, Tree};
