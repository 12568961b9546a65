//! The node records of a DDDMP file, as text or binary. Ids count from 1, children first.

use itertools::Itertools;

use super::Lines;
use super::header::Header;
use crate::bdd::Level;
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::format::dump::Nodes;
use crate::format::text::{number, words};
use crate::problem::Edge;

pub(super) struct Records {
    /// Their levels are the ranks.
    pub(super) nodes: Nodes,
    by_rank: Vec<Var>,
    edges: Vec<Edge>,
    is_add: bool,
}

pub(super) fn read(lines: &mut Lines, header: &Header) -> Result<Records> {
    let by_rank = header
        .support
        .iter()
        .sorted_by_key(|(_, level)| level)
        .map(|&(var, _)| var)
        .collect();
    let mut records = Records {
        nodes: Nodes::default(),
        by_rank,
        edges: Vec::new(),
        is_add: header.is_add(),
    };
    let count = header.node_count;
    for id in 1..=count {
        let edge = if header.binary {
            records.binary(&mut Bytes(&mut lines.rest), id as i64)
        } else {
            let line = lines.next().filter(|line| line[0] != b'.');
            line.ok_or_else(|| CUT_OFF.to_owned())
                .and_then(|line| records.text(line, id, header.extra_column))
        };
        records.edges.push(
            edge.map_err(|why| {
                Error::at_line(lines.number, format!("node {id} of {count}: {why}"))
            })?,
        );
    }
    Ok(records)
}

const CUT_OFF: &str = "the records end here; the file may be cut off";

impl Records {
    /// The edge that a signed id stands for.
    pub(super) fn edge(&self, id: i64) -> Result<Edge, String> {
        let edge = (id.unsigned_abs() as usize)
            .checked_sub(1)
            .and_then(|at| self.edges.get(at));
        match edge {
            Some(_) if id < 0 && self.is_add => Err("an ADD has no negated edges".to_owned()),
            Some(edge) => Ok(edge.negated_if(id < 0)),
            None => Err(format!("{id} is no earlier node")),
        }
    }

    fn inner(&mut self, rank: i64, high: Edge, low: Edge) -> Result<Edge, String> {
        let var = usize::try_from(rank)
            .ok()
            .and_then(|rank| self.by_rank.get(rank));
        let var = var.ok_or_else(|| {
            format!(
                "found variable {rank} in a support of {}",
                self.by_rank.len()
            )
        })?;
        self.nodes
            .add(*var, Level::from_index(rank as usize), low, high)
    }

    fn text(&mut self, line: &[u8], id: usize, extra_column: bool) -> Result<Edge, String> {
        let fields: Vec<&[u8]> = words(line).collect();
        let malformed = || {
            format!(
                "found {} where `{id} VARIABLE THEN ELSE` belongs; is the file cut off?",
                quoted(line)
            )
        };
        let [own_id, ref extra @ .., rank, high, low] = fields[..] else {
            return Err(malformed());
        };
        if !extra.is_empty() && !extra_column {
            return Err("inner nodes have three children; a ternary diagram is no BDD".to_owned());
        }
        // A name with blanks makes the extra column wider, so fields count from the right.
        let (Some(high), Some(low), true) = (number(high), number(low), number(own_id) == Some(id))
        else {
            return Err(malformed());
        };
        if (high, low) == (0, 0) {
            return terminal(rank);
        }
        self.inner(
            number(rank).ok_or_else(malformed)?,
            self.edge(high)?,
            self.edge(low)?,
        )
    }

    fn binary(&mut self, bytes: &mut Bytes, id: i64) -> Result<Edge, String> {
        let code = bytes.next()?;
        let [var_code, then_code, else_code] = [code >> 5, code >> 3 & 3, code & 3];
        match var_code {
            0 => return Ok(Edge::TRUE),
            4.. => {
                return Err(format!(
                    "found the code byte {code:#x}; was the file changed as text?"
                ));
            }
            _ => {}
        }
        let var_number = bytes.number_for(var_code)?;
        let mut child = |code| {
            let child = resolve(code, bytes.number_for(code)?, id);
            if child > 0 {
                self.edge(child)
            } else {
                Err(format!("{child} is no earlier node"))
            }
        };
        let (high, low) = (
            child(then_code)?,
            child(else_code)?.negated_if(code & 4 != 0),
        );
        let below = self
            .nodes
            .level(high)
            .min(self.nodes.level(low))
            .index()
            .min(self.by_rank.len());
        self.inner(resolve(var_code, var_number, below as i64), high, low)
    }
}

fn terminal(value: &[u8]) -> Result<Edge, String> {
    match (value, number::<f64>(value)) {
        (b"T" | b"t", _) | (_, Some(1.0)) => Ok(Edge::TRUE),
        (b"F" | b"f", _) | (_, Some(0.0)) => Ok(Edge::FALSE),
        (b"E" | b"B" | b"e" | b"b", _) => {
            Err("this is a zero-suppressed diagram (ZDD); dump it as a BDD".to_owned())
        }
        (b"U" | b"u", _) => {
            Err("a ternary diagram, whose nodes have three children, is no BDD".to_owned())
        }
        _ => Err(format!(
            "the diagram has a leaf with value {}; only 0 and 1 make a BDD",
            quoted(value)
        )),
    }
}

/// What a two-bit code means: the terminal, an absolute number, or a distance below `base`.
fn resolve(code: u8, number: i64, base: i64) -> i64 {
    match code {
        0 => 1,
        1 => number,
        2 => base - number,
        _ => base - 1,
    }
}

/// The data bytes of binary records.
struct Bytes<'a, 'b>(&'a mut &'b [u8]);

impl Bytes<'_, '_> {
    fn next(&mut self) -> Result<u8, String> {
        let (byte, rest) = match **self.0 {
            [] | [0] => return Err(CUT_OFF.to_owned()),
            [0, escape @ 0..=3, ref rest @ ..] => {
                ([0x00, 0x0A, 0x0D, 0x1A][usize::from(escape)], rest)
            }
            [0 | 0x0A | 0x0D, ..] => {
                return Err(
                    "found a byte that is never written; was the file changed as text?".to_owned(),
                );
            }
            [byte, ref rest @ ..] => (byte, rest),
        };
        *self.0 = rest;
        Ok(byte)
    }

    /// The number that follows a code of 1 or 2: groups of seven bits above a "more" bit.
    fn number_for(&mut self, code: u8) -> Result<i64, String> {
        let (mut number, mut more) = (0, matches!(code, 1 | 2));
        while more {
            let byte = self.next()?;
            (number, more) = (number << 7 | i64::from(byte >> 1), byte & 1 == 1);
            if number > i64::from(u32::MAX) {
                return Err("found a number of more than 32 bits".to_owned());
            }
        }
        Ok(number)
    }
}
