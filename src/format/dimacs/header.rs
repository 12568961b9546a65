//! The `p cnf` line, its forms for counters, and the formats that only look like CNF.

use crate::cnf::Var;
use crate::error::quoted;
use crate::format::text::{is_integer, number, words};
use crate::problem::Task;

const MAX_CLAUSES: usize = (1 << 31) - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) vars: usize,
    pub(super) clauses: usize,
    /// The number of variables in the projection.
    pub(super) shown: Option<usize>,
    /// What `p wcnf`, `p pcnf` or `p wpcnf` asks for, in the counting competition of 2020.
    pub(super) task: Option<Task>,
    /// Whether it is `p cnf+`, under which a line may end in a bound instead of 0.
    pub(super) has_bounds: bool,
}

impl Header {
    pub(super) fn parse(line: &[u8]) -> Result<Self, String> {
        let is_data = |word: &&[u8]| !matches!(word[0], b'c' | b'C');
        let mut words = words(line).skip(1);
        let kind = String::from_utf8_lossy(words.next().unwrap_or_default()).to_ascii_lowercase();
        let task = |projected, weighted| {
            Some(Task {
                projected,
                weighted,
            })
        };
        let task = match kind.as_str() {
            "cnf" | "cnf+" | "knf" => None,
            "wcnf" => task(false, true),
            "pcnf" => task(true, false),
            "wpcnf" | "pwcnf" => task(true, true),
            _ => return Err(refusal(&kind)),
        };
        match words.take_while(is_data).take(4).collect::<Vec<_>>()[..] {
            // In MaxSAT the weight of hard clauses follows, and the number of partitions.
            [_, _, _, ..] if kind == "wcnf" => Err(refusal("wcnf")),
            [_, _, _, _] if kind == "pwcnf" => Err(refusal("wcnf")),
            [vars, clauses, ref shown @ ..] if shown.len() <= 1 => Ok(Self {
                vars: count(vars, "variables", Var::MAX_INPUT)?,
                clauses: count(clauses, "clauses", MAX_CLAUSES)?,
                shown: shown
                    .first()
                    .map(|shown| count(shown, "shown variables", Var::MAX_INPUT))
                    .transpose()?,
                task,
                has_bounds: kind == "cnf+",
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
        "wcnf" | "wcnf+" | "wknf" => (
            "WCNF (MaxSAT)",
            "keep only its hard clauses, without their weights",
        ),
        "qdimacs" => (
            "QDIMACS (QBF)",
            "remove the `a` and `e` lines to read its matrix",
        ),
        "guarded" => (
            "KNF with guarded constraints (`g` lines)",
            "write it as OPB",
        ),
        "gcnf" => ("GCNF (group CNF)", "remove the group marks"),
        "inccnf" => (
            "incremental CNF (iCNF)",
            "remove the `a` lines and write a `p cnf` header",
        ),
        "bnn" => (
            "CNF with threshold constraints (`b` lines)",
            "write it as OPB",
        ),
        "cachet" => (
            "CNF with `w` lines, whose meaning differs among counters",
            "write weights as `c p weight LITERAL WEIGHT 0`",
        ),
        _ => {
            return format!(
                "the header names the format {}; only `p cnf`, `p cnf+` and `p knf` are read",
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
        b"g" => Some("guarded"),
        b"b" => Some("bnn"),
        b"w" => Some("cachet"),
        [b'{', ..] => Some("gcnf"),
        _ => None,
    }
}
