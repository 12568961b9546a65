//! SMV's keywords, also those outside the subset, so that they can be refused by name.

use crate::problem::expr::{Kind, Token};

const SECTIONS: &[&str] = &[
    "MODULE",
    "VAR",
    "DEFINE",
    "ASSIGN",
    "INIT",
    "INVAR",
    "TRANS",
    "SPEC",
    "CTLSPEC",
    "INVARSPEC",
];

#[rustfmt::skip]
const OTHER_SECTIONS: &[&str] = &[
    "IVAR", "FROZENVAR", "CONSTANTS", "MDEFINE", "FAIRNESS", "JUSTICE", "COMPASSION", "LTLSPEC", "PSLSPEC", "COMPUTE",
    "ISA", "PRED", "PREDICATES", "MIRROR",
];

#[rustfmt::skip]
const OTHER_OPERATORS: &[&str] = &[
    "mod", "toint", "bool", "word1", "abs", "min", "max", "self", "running", "init", "EBF", "ABF", "EBG", "ABG", "BU",
    "G", "F", "X", "W", "V", "R",
];

/// Whether a word opens a section of SMV, in the subset or not.
pub(crate) fn is_section(word: &str) -> bool {
    SECTIONS.contains(&word) || OTHER_SECTIONS.contains(&word)
}

/// Whether `word` is used as a prefix operator that the subset lacks, as in `G p`, and not as a name.
pub(super) fn is_other_operator(word: Token, next: Token) -> bool {
    OTHER_OPERATORS.contains(&word.text)
        && !next.starts_line
        && matches!(next.meaning(), Kind::Word | Kind::Number | Kind::Not)
        && !["U", "in", "union", "esac"].contains(&next.text)
        && !is_section(next.text)
}

/// What to say of a token that fits nowhere.
pub(super) fn advice(token: Token) -> Option<String> {
    let what = match token.kind {
        Kind::Word
            if OTHER_SECTIONS.contains(&token.text) || OTHER_OPERATORS.contains(&token.text) =>
        {
            token.shown()
        }
        Kind::Word if is_section(&token.text.to_ascii_uppercase()) && !is_section(token.text) => {
            return Some(format!(
                "SMV's keywords are upper case, so write {}",
                token.text.to_ascii_uppercase()
            ));
        }
        Kind::Word if token.is_word("u") => {
            return Some("write until as `E [a U b]` or `A [a U b]`".to_owned());
        }
        Kind::Becomes => {
            return Some(
                "assignments go under ASSIGN, and start with `init` or `next` in lower case"
                    .to_owned(),
            );
        }
        Kind::Number => "a number other than 0 and 1".to_owned(),
        Kind::Mark('+' | '-' | '*' | '/') => "arithmetic".to_owned(),
        Kind::Less | Kind::AtMost | Kind::Greater | Kind::AtLeast => {
            "an integer comparison".to_owned()
        }
        Kind::Mark('[') => "an array index".to_owned(),
        Kind::Mark('#') => "the preprocessor".to_owned(),
        _ => return None,
    };
    Some(format!("{what} is outside the supported subset of SMV"))
}
