//! The dumps of BuDDy (`bdd_save`) and JavaBDD: `N V`, V levels, then N times `id var low high`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ReadOptions;
use super::dump::{self, Nodes};
use crate::bdd::{Diagram, Level};
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::{Edge, Problem};

/// Whether the text opens like a dump rather than like clauses without a header.
/// A constant, `0 0 1`, is both, so it needs the extension to be `hinted`.
pub(super) fn recognises(head: &str, hinted: bool) -> bool {
    let numbers = || {
        head.split_ascii_whitespace()
            .map(|word| word.parse::<usize>().ok())
    };
    let Some((Some(nodes), Some(vars))) = numbers().next_tuple() else {
        return false;
    };
    if hinted || (nodes, vars) == (0, 0) {
        return hinted || numbers().count() == 3;
    }
    // The last word of the head may be cut short.
    let mut levels = numbers()
        .skip(2)
        .take(vars.min(numbers().count().saturating_sub(3)));
    let opens_with_sizes = head
        .trim_start()
        .lines()
        .next()
        .is_some_and(|line| line.split_whitespace().count() == 2);
    let fits = nodes > 0
        && vars > 0
        && levels
            .clone()
            .all(|level| level.is_some_and(|level| level < vars));
    fits && levels.all_unique()
        && if opens_with_sizes {
            numbers().all(|number| number.is_some())
        } else {
            is_sound(head)
        }
}

/// Whether the whole text is a dump with at least one node.
pub(super) fn is_sound(text: &str) -> bool {
    !text.trim_start().starts_with('0') && read_all(text).is_ok()
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Problem> {
    let mut dumps = read_all(text)?;
    let Dump {
        nodes,
        root,
        var_count,
    } = dumps.swap_remove(dump::choose_root(dumps.len(), &[], options)?);
    nodes.into_problem(root, var_count, BTreeMap::new(), options)
}

struct Dump {
    nodes: Nodes,
    root: Edge,
    var_count: usize,
}

fn read_all(text: &str) -> Result<Vec<Dump>> {
    let words = text
        .lines()
        .zip(1..)
        .flat_map(|(line, at)| line.split_ascii_whitespace().map(move |word| (word, at)));
    let mut numbers = Numbers {
        words: words.peekable(),
        line: 1,
    };
    let mut dumps = vec![numbers.dump()?];
    while numbers.words.peek().is_some() {
        dumps.push(numbers.dump()?);
    }
    // Only a line end shows that the last number, a child of the root, is whole.
    if !text.ends_with(char::is_whitespace)
        && dumps.last().is_some_and(|dump| dump.nodes.has_orphans())
    {
        return Err(Error::at_line(
            numbers.line,
            "the last node leaves others unreachable; the file may be cut off",
        ));
    }
    Ok(dumps)
}

struct Numbers<I: Iterator> {
    words: std::iter::Peekable<I>,
    line: usize,
}

impl<'a, I: Iterator<Item = (&'a str, usize)>> Numbers<I> {
    fn fault(&self, message: impl Into<String>) -> Error {
        Error::at_line(self.line, message)
    }

    fn next(&mut self, what: &str) -> Result<u64> {
        let next = self.words.next();
        let (word, line) = next.ok_or_else(|| {
            self.fault(format!(
                "the BuDDy dump ends before {what}; it may be cut off"
            ))
        })?;
        self.line = line;
        word.parse().map_err(|_| {
            self.fault(format!(
                "found {} where a BuDDy dump has {what}",
                quoted(word)
            ))
        })
    }

    fn dump(&mut self) -> Result<Dump> {
        let node_count = self.next("the number of nodes")?;
        let var_count = dump::var_count(self.next("the number of variables")?)
            .map_err(|message| self.fault(message))?;
        let mut nodes = Nodes::default();
        let mut edges = FxHashMap::from_iter([(0, Edge::FALSE), (1, Edge::TRUE)]);
        if node_count == 0 {
            let value = self.next("the constant")?;
            let root = edges.get(&value).filter(|_| var_count == 0);
            return Ok(Dump {
                nodes,
                root: *root.ok_or_else(|| self.fault("a constant is `0 0 0` or `0 0 1`"))?,
                var_count,
            });
        }
        let levels: Vec<u64> = (0..var_count)
            .map(|_| self.next("the level of a variable"))
            .try_collect()?;
        if !levels.iter().all_unique() || levels.iter().any(|&level| level >= var_count as u64) {
            return Err(self.fault(format!(
                "the levels should be the numbers below {var_count}, each once"
            )));
        }
        let mut root = Edge::FALSE;
        for _ in 0..node_count {
            let (id, index) = (
                self.next("a node")?,
                self.next("a node's variable")? as usize,
            );
            let level = levels
                .get(index)
                .ok_or_else(|| self.fault(format!("found variable {index} of {var_count}")))?;
            let mut child = || {
                let child = self.next("a node's child")?;
                edges
                    .get(&child)
                    .copied()
                    .ok_or_else(|| self.fault(format!("child {child} is no earlier node")))
            };
            let added = nodes.add(
                Var::from_index(index),
                Level::from_index(*level as usize),
                child()?,
                child()?,
            );
            root = added.map_err(|message| self.fault(message))?;
            if edges.insert(id, root).is_some() {
                return Err(self.fault(format!("the id {id} is taken")));
            }
        }
        Ok(Dump {
            nodes,
            root,
            var_count,
        })
    }
}

/// Writes a diagram of `problem` for BuDDy's `bdd_load`. The format has no names, and loses the
/// number of variables of a constant.
pub fn write_buddy(out: impl Write, diagram: &Diagram, problem: &Problem) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    if let Some(value) = diagram.as_constant() {
        writeln!(out, "0 0 {}", u8::from(value))?;
        return out.flush();
    }
    let levels = dump::levels_by_index(diagram, problem);
    writeln!(
        out,
        "{} {}\n{}",
        diagram.node_count(),
        levels.len(),
        levels.iter().format(" ")
    )?;
    for (id, node) in diagram.inner() {
        writeln!(
            out,
            "{} {} {} {}",
            id.index(),
            diagram.var(id).index(),
            node.low.index(),
            node.high.index()
        )?;
    }
    out.flush()
}
