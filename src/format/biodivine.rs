//! The two forms of biodivine-lib-bdd: an array of `(var, low, high)`, sinks first, root last.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::ReadOptions;
use super::dump::{self, Nodes};
use crate::bdd::Level;
use crate::cnf::Var;
use crate::error::{Cause, Error, Result, quoted};
use crate::problem::{Edge, Problem};

const ENTRY_BYTES: usize = 10;

/// Whether the bytes open with the false sink, whose children are eight zero bytes.
pub(super) fn recognises_bytes(head: &[u8]) -> bool {
    head.get(2..ENTRY_BYTES) == Some(&[0; 8])
}

pub(super) fn read_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Problem> {
    let (entries, []) = bytes.as_chunks::<ENTRY_BYTES>() else {
        let len = bytes.len();
        return Err(Error::input(format!(
            "found {len} bytes, but biodivine entries take 10 each; the file may be cut off"
        )));
    };
    let mut array = Array::default();
    for &[v0, v1, l0, l1, l2, l3, h0, h1, h2, h3] in entries {
        let entry = [[v0, v1, 0, 0], [l0, l1, l2, l3], [h0, h1, h2, h3]]
            .map(|field| u32::from_le_bytes(field).into());
        array.push(entry).map_err(Error::input)?;
    }
    array.into_problem(options)
}

pub(super) fn read_string(text: &str, options: &ReadOptions) -> Result<Problem> {
    let mut array = Array::default();
    let mut line = 1;
    for piece in text.split('|') {
        line += piece.trim_end().matches('\n').count();
        let entry: String = piece.split_whitespace().collect();
        if !entry.is_empty() {
            let Some([Ok(var), Ok(low), Ok(high)]) =
                entry.split(',').map(str::parse).collect_array()
            else {
                let found = quoted(&entry);
                return Err(Error::at_line(
                    line,
                    format!("found {found} where `var,low,high` belongs; is the file cut off?"),
                ));
            };
            array
                .push([var, low, high])
                .map_err(|message| Error::at_line(line, message))?;
        }
        line += piece[piece.trim_end().len()..].matches('\n').count();
    }
    if !text.trim_end().ends_with('|') {
        let line = text.trim_end().lines().count().max(1);
        return Err(Error::at_line(
            line,
            "the dump does not end with `|`; it may be cut off",
        ));
    }
    array.into_problem(options)
}

#[derive(Default)]
struct Array {
    var_count: usize,
    edges: Vec<Edge>,
    nodes: Nodes,
}

impl Array {
    fn push(&mut self, entry: [u64; 3]) -> Result<(), String> {
        let at = self.edges.len();
        let edge = self
            .resolve(entry)
            .map_err(|message| format!("entry {at}: {message}"))?;
        self.edges.push(edge);
        Ok(())
    }

    fn resolve(&mut self, [var, low, high]: [u64; 3]) -> Result<Edge, String> {
        match (self.edges.len(), low, high) {
            (0, 0, 0) => {
                self.var_count = dump::var_count(var)?;
                Ok(Edge::FALSE)
            }
            (1, 1, 1) if var == self.var_count as u64 => Ok(Edge::TRUE),
            (0 | 1, ..) => Err("a dump opens with the sinks `V,0,0` and `V,1,1`".to_owned()),
            _ if var >= self.var_count as u64 => {
                Err(format!("found variable {var} of {}", self.var_count))
            }
            _ => {
                let child = |at: u64| {
                    self.edges
                        .get(at as usize)
                        .copied()
                        .ok_or(format!("child {at} is no earlier entry"))
                };
                self.nodes.add(
                    Var::from_index(var as usize),
                    Level::from_index(var as usize),
                    child(low)?,
                    child(high)?,
                )
            }
        }
    }

    fn into_problem(self, options: &ReadOptions) -> Result<Problem> {
        let root = *self
            .edges
            .last()
            .ok_or_else(|| Error::input("the dump is empty"))?;
        dump::choose_root(1, &[], options)?;
        // The format has no length, so nodes without a parent are the only sign of a lost root.
        let cut = self.nodes.has_orphans();
        let sign = "the last entry, the root, does not reach every node; the file may be cut off";
        if cut && options.strictness != super::Strictness::Relaxed {
            return Err(Error::input(sign).because(Cause::Suspect));
        }
        let mut problem =
            self.nodes
                .into_problem(root, self.var_count, BTreeMap::new(), options)?;
        problem.warnings.extend(cut.then(|| sign.to_owned()));
        Ok(problem)
    }
}
