//! The `p cnf` line, and the formats that only look like CNF.

use crate::cnf::Var;
use crate::error::quoted;
use crate::format::text::{is_integer, number, words};

const MAX_CLAUSES: usize = (1 << 31) - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) vars: usize,
    pub(super) clauses: usize,
}

impl Header {
    pub(super) fn parse(line: &[u8]) -> Result<Self, String> {
        let is_data = |word: &&[u8]| !matches!(word[0], b'c' | b'C');
        let mut words = words(line).skip(1);
        let kind = String::from_utf8_lossy(words.next().unwrap_or_default()).to_ascii_lowercase();
        if kind != "cnf" {
            return Err(refusal(&kind));
        }
        match words.take_while(is_data).take(3).collect::<Vec<_>>()[..] {
            [vars, clauses] => Ok(Self {
                vars: count(vars, "variables", Var::MAX_INPUT)?,
                clauses: count(clauses, "clauses", MAX_CLAUSES)?,
            }),
            _ => Err(format!(
                "found the header {}; it should be `p cnf VARIABLES CLAUSES`",
                quoted(line.trim_ascii())
            )),
        }
    }
}

fn count(word: &[u8], things: &str, limit: usize) -> Result<usize, String> {
    match number(word) {
        Some(count) if count <= limit => Ok(count),
        _ if is_integer(word) && word[0] != b'-' => Err(format!(
            "the header declares {} {things}, and the limit is {limit}",
            quoted(word)
        )),
        _ => Err(format!(
            "the header has {} where the number of {things} belongs",
            quoted(word)
        )),
    }
}

/// The message for a file whose header would be `p KIND`.
pub(in crate::format) fn refusal(kind: &str) -> String {
    let (format, advice) = match kind {
        "wcnf" => (
            "WCNF (MaxSAT)",
            "keep only its hard clauses, without their weights",
        ),
        "qdimacs" => (
            "QDIMACS (QBF)",
            "remove the `a` and `e` lines to read its matrix",
        ),
        "knf" => ("KNF (cardinality constraints)", "write it as OPB"),
        "gcnf" => ("GCNF (group CNF)", "remove the group marks"),
        "inccnf" => (
            "incremental CNF (iCNF)",
            "remove the `a` lines and write a `p cnf` header",
        ),
        "pcnf" => (
            "the projected CNF of 2020",
            "write `p cnf`, and `c p show` for `vp`",
        ),
        "cachet" => (
            "CNF with `w` lines",
            "write weights as `c p weight LITERAL WEIGHT 0`",
        ),
        _ => {
            return format!(
                "the header names the format {}; only `p cnf` is read",
                quoted(kind)
            );
        }
    };
    format!("this is {format}, not plain CNF; {advice}")
}

/// The format that a line starting with `word` belongs to, for `refusal`.
pub(super) fn format_of_line(word: &[u8]) -> Option<&'static str> {
    match word {
        b"h" => Some("wcnf"),
        b"a" | b"e" | b"d" => Some("qdimacs"),
        b"k" => Some("knf"),
        b"vp" => Some("pcnf"),
        b"w" => Some("cachet"),
        [b'{', ..] => Some("gcnf"),
        _ => None,
    }
}
