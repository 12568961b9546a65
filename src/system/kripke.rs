//! Explicit Kripke structures: words separated by white space, and `#` comments.
//!
//! In order: the number of symbols and their names; the number of states; the number of edges and
//! the edges as pairs; then for each symbol the states where it holds, ended by -1.

use std::iter::Peekable;

use rustc_hash::FxHashSet;

use super::explicit::Kripke;
use super::model::Model;
use crate::error::{Error, Result, quoted};
use crate::format::Input;

const MAX_STATES: usize = 1 << 26;

/// Reads an explicit Kripke structure.
pub fn read_kripke(input: Input) -> Result<Model> {
    let name = input.name().to_owned();
    parse(&input.into_text()?).map_err(|error| error.in_file(&name))
}

/// Whether the text opens with a number, as no SMV model does.
pub(super) fn recognises(text: &str) -> bool {
    words(text)
        .next()
        .is_some_and(|(_, word)| word.starts_with(|c: char| c.is_ascii_digit()))
}

pub(super) fn parse(text: &str) -> Result<Model> {
    let mut reader = Reader {
        words: words(text).peekable(),
        line: 1,
        room: text.len(),
    };
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    for _ in 0..reader.count("the number of symbols", reader.room)? {
        let name = reader.word("the name of a symbol")?;
        if name.parse::<i64>().is_ok() {
            return Err(reader.error(format!(
                "expected the name of a symbol, found {}; check their number",
                quoted(name)
            )));
        } else if !seen.insert(name) {
            return Err(reader.error(format!("the symbol {} is named twice", quoted(name))));
        }
        names.push(name);
    }
    let state_count = reader.count("the number of states", MAX_STATES)?;
    if state_count == 0 {
        return Err(
            reader.error("the number of states is 0; a structure needs at least one".to_owned())
        );
    }
    let mut edges = Vec::new();
    for _ in 0..reader.count("the number of edges", reader.room)? {
        edges.push([
            reader.state("an edge's source", state_count)?,
            reader.state("an edge's target", state_count)?,
        ]);
    }
    let mut labels = Vec::new();
    for name in &names {
        let wanted = format!("-1 or a state where {} holds", quoted(name));
        let mut states = Vec::new();
        while reader.words.next_if(|&(_, word)| word == "-1").is_none() {
            states.push(reader.state(&wanted, state_count)?);
        }
        labels.push(states);
    }
    if let Some((line, word)) = reader.words.next() {
        let message = format!(
            "found {} after the end of the structure; check the numbers of symbols and edges",
            quoted(word)
        );
        return Err(Error::at_line(line, message));
    }
    Ok(Model::explicit(
        Kripke {
            state_count,
            edges,
            labels,
        },
        &names,
    ))
}

/// The words outside comments, each with its line.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).flat_map(|(line, content)| {
        content
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'))
            .map(move |word| (line, word))
    })
}

struct Reader<I: Iterator> {
    words: Peekable<I>,
    line: usize,
    /// No list in the file can have more entries than this.
    room: usize,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Reader<I> {
    fn error(&self, message: String) -> Error {
        Error::at_line(self.line, message)
    }

    fn word(&mut self, wanted: &str) -> Result<&'a str> {
        let Some((line, word)) = self.words.next() else {
            return Err(self.error(format!(
                "expected {wanted}, found the end of the file; it may be cut off"
            )));
        };
        self.line = line;
        Ok(word)
    }

    /// A number of any size with its spelling. One too large to hold is above every limit.
    fn number(&mut self, wanted: &str) -> Result<(usize, &'a str)> {
        let word = self.word(wanted)?;
        if !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error(format!("expected {wanted}, found {}", quoted(word))));
        }
        Ok((word.parse().unwrap_or(usize::MAX), word))
    }

    fn count(&mut self, wanted: &str, max: usize) -> Result<usize> {
        match self.number(wanted)? {
            (count, _) if count <= max => Ok(count),
            (_, word) if max == MAX_STATES => {
                Err(self.error(format!("{wanted} is {}; the limit is {max}", quoted(word))))
            }
            (_, word) => Err(self.error(format!(
                "{wanted} is {}, more than the file holds; it may be cut off",
                quoted(word)
            ))),
        }
    }

    fn state(&mut self, wanted: &str, state_count: usize) -> Result<u32> {
        match self.number(wanted)? {
            (state, _) if state < state_count => Ok(state as u32),
            (_, word) => Err(self.error(format!(
                "there is no state {}; states count from 0 to {}",
                quoted(word),
                state_count - 1
            ))),
        }
    }
}
