//! Files that users bring and that are not read. Each refusal names the format.

use super::text::{is_integer, words};

/// What to tell the user of a file that opens with `head`, whose first statement is `first`.
pub(super) fn refusal(head: &[u8], first: &[u8]) -> Option<&'static str> {
    container(head)
        .or_else(|| markup(head))
        .or_else(|| circuit(first))
        .or_else(|| is_smt_lib(head).then_some(SMT_LIB))
}

const SMT_LIB: &str =
    "this is SMT-LIB; have a solver bit-blast it to DIMACS, or write it as a formula";

fn container(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'P', b'K', 3, 4, ..] => "this is a zip archive; unpack it first",
        [b'7', b'z', 0xBC, 0xAF, ..] => "this is a 7z archive; unpack it first",
        [0x80, 2..=5, ..] => {
            "this is a Python pickle, which is never read; dump it from dd as JSON or DDDMP"
        }
        _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => {
            "this is a tar archive; unpack it first"
        }
        _ if head.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer; fetch the file with `git lfs pull`"
        }
        _ => return None,
    })
}

/// The name of the outermost element, if the text opens with markup. It is empty if the head ends first.
pub(super) fn root_element(head: &[u8]) -> Option<&[u8]> {
    let mut rest = head.trim_ascii_start();
    if !matches!(rest, [b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..]) {
        return None;
    }
    while let Some(at) = memchr::memchr(b'<', rest) {
        rest = &rest[at + 1..];
        if rest.starts_with(b"!--") {
            rest = memchr::memmem::find(rest, b"-->").map_or(&[], |end| &rest[end..]);
        } else if rest.first().is_some_and(u8::is_ascii_alphabetic) {
            let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"/>".contains(byte);
            return rest.split(ends_name).next();
        }
    }
    Some(b"")
}

pub(super) fn markup(head: &[u8]) -> Option<&'static str> {
    Some(match &root_element(head)?.to_ascii_lowercase()[..] {
        b"html" | b"head" | b"body" => "this is a web page; download the raw file",
        b"feature_model" => "this is SPLOT's SXFM; convert it to UVL, as FeatureIDE can",
        b"configuration" => "this is a configuration from FeatureIDE; give its model.xml instead",
        _ => "this is XML, but not FeatureIDE's; if it is a feature model, export it as UVL",
    })
}

fn circuit(first: &[u8]) -> Option<&'static str> {
    let mut words = words(first);
    let keyword = words.next()?;
    let numbers: Vec<&[u8]> = words.collect();
    let are_numbers = numbers.iter().all(|word| is_integer(word));
    Some(match (keyword, &numbers[..]) {
        (b"aag" | b"aig", [_, _, _, _, _, ..]) if are_numbers => {
            "this is an AIGER circuit; convert it to DIMACS, as `aigtocnf` does"
        }
        (b"nnf", [_, _, _]) if are_numbers => {
            "this is an NNF circuit as c2d writes it; give the formula that it was compiled from"
        }
        (b"o" | b"a" | b"t" | b"f", [_, b"0"]) if are_numbers => {
            "this is an NNF circuit as d4 writes it; give the formula that it was compiled from"
        }
        (b".model" | b".inputs" | b".outputs" | b".names" | b".search", _) => {
            "this is a BLIF circuit; convert it to DIMACS, as ABC's `write_cnf` does"
        }
        (b".i" | b".o" | b".p" | b".mv" | b".ilb" | b".ob" | b".type" | b".name", _) => {
            "this is a PLA, as Espresso reads it; convert it to DIMACS, as ABC's `write_cnf` does"
        }
        _ => return None,
    })
}

fn is_smt_lib(head: &[u8]) -> bool {
    let lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut words = lines.filter(|line| !line.starts_with(b";")).flat_map(words);
    let Some(command) = words.next().and_then(|word| word.strip_prefix(b"(")) else {
        return false;
    };
    let command = Some(command).filter(|word| !word.is_empty());
    match command.or_else(|| words.next()).unwrap_or_default() {
        // A formula may have a variable of this name, but an operator follows that.
        b"assert" => words.next().is_some_and(|word| {
            word[0] == b'(' || word.ends_with(b")") && word[0].is_ascii_alphabetic()
        }),
        command => [&b"set-"[..], b"declare-", b"define-", b"check-sat"]
            .iter()
            .any(|start| command.starts_with(start)),
    }
}
