//! Formulas over named variables. The language itself is in `expr`.

use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::expr::{Kind, Lexer, parse_formulas};

/// Whether the text opens as only a formula does: with a prefix operator, or with a name and an operator.
pub(super) fn recognises(head: &str) -> bool {
    let mut lexer = Lexer::new(head, 0);
    let first = lexer.token();
    let (mut token, mut next) = (first, lexer.token());
    while token.kind.is_name() && next.kind.is_name() && next.starts_line {
        (token, next) = (next, lexer.token());
    }
    let is_infix = matches!(
        next.meaning(),
        Kind::And | Kind::Or | Kind::Xor | Kind::Implies | Kind::Iff
    );
    let opens = match token.meaning() {
        Kind::Not | Kind::Exists | Kind::Forall | Kind::Mark('(') => true,
        _ if token.is_word("vars") => true,
        _ => token.kind.is_name() && (is_infix || matches!(next.kind, Kind::Mark('(' | ';' | '?'))),
    };
    // `c | x` may also be a comment in DIMACS, but then the lines after it are no formulas.
    opens && (!first.is_word("c") || is_sound_but_for_its_end(head))
}

fn is_sound_but_for_its_end(head: &str) -> bool {
    match parse_formulas(head) {
        Err(Error::Input(error)) => error.line >= Some(head.lines().count().max(3)),
        result => result.is_ok(),
    }
}

pub(super) fn read(text: &str) -> Result<Problem> {
    parse_formulas(text)
}
