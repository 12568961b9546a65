//! SMV's keywords, also those that are refused by name.

use super::lexer::WORD_SIGN;
use crate::problem::expr::{Kind, Token};

#[rustfmt::skip]
const SECTIONS: &[&str] = &[
    "MODULE", "VAR", "IVAR", "FROZENVAR", "DEFINE", "MDEFINE", "CONSTANTS", "ISA", "ASSIGN", "INIT", "INVAR", "TRANS",
    "FAIRNESS", "JUSTICE", "COMPASSION", "SPEC", "CTLSPEC", "INVARSPEC", "LTLSPEC", "PSLSPEC", "COMPUTE",
    "PRED", "PREDICATES", "MIRROR",
];

const LTL_OPERATORS: &[&str] = &["G", "F", "X", "W", "V", "R", "Y", "Z", "H", "O", "S", "T"];

#[rustfmt::skip]
const WORD_FUNCTIONS: &[&str] = &[
    "word1", "signed", "unsigned", "extend", "resize", "sizeof", "swconst", "uwconst", "READ", "WRITE",
];

pub(super) const WORDS_REFUSED: &str = "words are not supported; use an integer range";

/// Whether a word opens a section.
pub(super) fn is_section(word: &str) -> bool {
    SECTIONS.contains(&word)
}

/// Whether an SMV model cannot declare a word as a name.
pub(super) fn is_reserved(word: &str) -> bool {
    is_section(word) || matches!(word, "TRUE" | "FALSE" | "case" | "esac")
}

pub(super) fn is_ltl_operator(word: &str) -> bool {
    LTL_OPERATORS.contains(&word)
}

/// What to say of a token that fits nowhere.
pub(super) fn advice(token: Token) -> Option<String> {
    let upper = token.text.to_ascii_uppercase();
    let advice = match token.kind {
        Kind::Word if is_ltl_operator(token.text) => {
            "LTL is not supported, and a temporal operator of CTL starts with A or E"
        }
        Kind::Word if WORD_FUNCTIONS.contains(&token.text) => WORDS_REFUSED,
        Kind::Word if is_section(&upper) && !is_section(token.text) => {
            return Some(format!("SMV's keywords are upper case, so write {upper}"));
        }
        Kind::Word if token.is_word("u") => "write until as `E [a U b]` or `A [a U b]`",
        Kind::Becomes => {
            "assignments go under ASSIGN, and start with `init` or `next` in lower case"
        }
        Kind::Mark(WORD_SIGN) => WORDS_REFUSED,
        Kind::Mark('.') => "real numbers are not supported",
        Kind::Mark('#') => "the preprocessor is not supported; run `cpp -P` on the file first",
        Kind::Mark('"') => "a quoted name must not be empty, and must close on its line",
        Kind::Mark('/') if token.text.len() > 1 => "this comment has no `--/`",
        Kind::End => "the text may be cut off",
        _ => return None,
    };
    Some(advice.to_owned())
}
