//! Telling the format: by a signature, then by the extension, then by the look of the content.

use std::path::Path;

use super::input::Stream;
use super::text::{decode, is_integer, words};
use super::{Format, biodivine, buddy, featureide, foreign, formula, ite, opb, sdd, table, uvl};
use crate::error::{Cause, Error, Result};

/// Opening comments longer than this are taken for those of DIMACS.
const MAX_HEAD: usize = 1 << 24;

pub(super) fn format_of(stream: &mut Stream, path: Option<&Path>) -> Result<Format> {
    let mut len = 1 << 16;
    while len < MAX_HEAD && needs_more(stream.peek(len)?, len) {
        len *= 4;
    }
    let head = stream.peek(len)?;
    if biodivine::recognises_bytes(head) {
        return Ok(Format::BiodivineBytes);
    }
    if featureide::recognises(head) {
        return Ok(Format::FeatureIde);
    }
    let first = first_statement(head).unwrap_or_default();
    if let Some(refusal) = foreign::refusal(head, first) {
        return Err(Error::input(refusal));
    }
    if words(first).next() == Some(b"MODULE") {
        return Err(Error::input("this is an SMV model").because(Cause::TransitionSystem));
    }
    if is_problem_line(first) {
        return Ok(Format::Dimacs);
    }
    let text = decode(head).replace('\r', "");
    if let Some(format) = by_signature(first, &text) {
        return Ok(format);
    }
    // A dump that is misnamed as DIMACS must not pass for clauses without a header.
    let by_name = by_extension(path)?;
    let misnamed = || head.len() < len && buddy::is_sound(&text);
    Ok(match by_name {
        Some(Format::Dimacs) if misnamed() => Format::Buddy,
        Some(format) => format,
        None if buddy::recognises(&text, extension(path).as_deref() == Some("bdd")) => {
            Format::Buddy
        }
        None if table::recognises(&text) => Format::Table,
        None if !is_clause_line(first) && formula::recognises(&text) => Format::Formula,
        None => Format::Dimacs,
    })
}

/// Whether a head that fills `len` holds nothing but comments so far.
fn needs_more(head: &[u8], len: usize) -> bool {
    let whole_lines = &head[..memchr::memrchr(b'\n', head).unwrap_or(0)];
    head.len() >= len
        && (first_statement(whole_lines).is_none() || foreign::root_element(head) == Some(b""))
}

/// The first line that no format takes for a comment.
fn first_statement(head: &[u8]) -> Option<&[u8]> {
    let lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    lines.into_iter().find(|line| {
        !matches!(
            line,
            [] | [b'c' | b'C' | b'#' | b'*', ..] | [b'-', b'-', ..]
        )
    })
}

fn is_problem_line(line: &[u8]) -> bool {
    let mut words = words(line);
    matches!(words.next(), Some(b"p" | b"P"))
        && words
            .next()
            .map(|kind| kind.strip_suffix(b"+").unwrap_or(kind))
            .is_some_and(|kind| kind.to_ascii_lowercase().ends_with(b"nf"))
}

fn is_clause_line(line: &[u8]) -> bool {
    let line = &line[..super::dimacs::relation_in(line).unwrap_or(line.len())];
    let literals = (line.strip_prefix(b"x").or(line.strip_prefix(b"k ")))
        .filter(|rest| words(rest).count() > 1)
        .unwrap_or(line);
    !line.is_empty() && words(literals).all(is_integer)
}

fn by_signature(first: &[u8], text: &str) -> Option<Format> {
    let opening = text.trim_start();
    Some(match first {
        [b'.', b'a'..=b'z' | b'A'..=b'Z', ..] => Format::Dddmp,
        _ if opening
            .strip_prefix('{')
            .is_some_and(|rest| rest.trim_start().starts_with(['"', '}'])) =>
        {
            Format::DdJson
        }
        _ if opening.starts_with('|') => Format::BiodivineString,
        _ if ite::recognises(text) => Format::Ite,
        _ if sdd::recognises(text) => Format::Sdd,
        _ if uvl::recognises(text) => Format::Uvl,
        _ if opb::recognises(text) => Format::Opb,
        _ => return None,
    })
}

/// The extension in lower case, under that of any compression.
fn extension(path: Option<&Path>) -> Option<String> {
    let name = path?.file_name()?.to_string_lossy().to_ascii_lowercase();
    let mut pieces = name.split_once('.')?.1.rsplit('.');
    pieces
        .find(|piece| !matches!(*piece, "gz" | "xz" | "bz2" | "zst" | "lzma"))
        .map(str::to_owned)
}

fn by_extension(path: Option<&Path>) -> Result<Option<Format>> {
    Ok(Some(match extension(path).as_deref() {
        Some("cnf" | "dimacs" | "cnf+" | "cnfp" | "knf") => Format::Dimacs,
        Some("dddmp" | "add") => Format::Dddmp,
        Some("buddy") => Format::Buddy,
        Some("json") => Format::DdJson,
        Some("formula" | "expr") => Format::Formula,
        Some("table") => Format::Table,
        Some("opb") => Format::Opb,
        Some("sdd") => Format::Sdd,
        Some("ite") => Format::Ite,
        Some("uvl") => Format::Uvl,
        Some("xml") => Format::FeatureIde,
        Some("wcnf") => return Err(Error::input(super::dimacs::refusal("wcnf"))),
        Some("kripke" | "smv") => {
            return Err(
                Error::input("this is a transition system").because(Cause::TransitionSystem)
            );
        }
        _ => return Ok(None),
    }))
}
