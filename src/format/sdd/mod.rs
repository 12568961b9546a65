//! The SDD package's `.sdd` files (Darwiche, "SDD: A New Canonical Representation of
//! Propositional Knowledge Bases", 2011).
//!
//! Counting trusts two properties, so both are checked here: primes and subs lie on their own
//! sides of the vtree, and exactly one prime of each node holds.

mod records;
mod vtree;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use self::records::{Record, Records, has_header};
use self::vtree::Vtree;
use super::{Input, ReadOptions, counting};
use crate::error::{Cause, Error, Result};
use crate::problem::Problem;
use crate::problem::ite::{Gate, GateId, Gates};

/// Whether the head is certainly an SDD or a vtree.
pub(super) fn recognises(head: &str) -> bool {
    has_header(head, "sdd") || has_header(head, "vtree")
}

pub(super) fn read(text: &str, path: Option<&Path>, options: &ReadOptions) -> Result<Problem> {
    if has_header(text, "vtree") {
        return Err(Error::input(
            "this is a vtree, which holds no function: give its .sdd file instead",
        ));
    }
    let mut records = Records::new(text, "sdd")?;
    let vtree_path = options.vtree.clone().or_else(|| vtree_beside(path?));
    let vtree_path = vtree_path.ok_or_else(|| {
        Error::input("an SDD needs its vtree, which lists the variables, and none lies beside it")
            .because(Cause::NoVtree)
    })?;
    let input = Input::open(&vtree_path)?;
    let name = input.name().to_owned();
    let vtree = Vtree::read(&input.into_text()?).map_err(|error| error.in_file(&name))?;
    let mut reader = Reader {
        vtree: &vtree,
        gates: Gates::default(),
        nodes: FxHashMap::default(),
    };
    let mut root = None;
    while let Some(record) = records.next()? {
        root = Some(reader.node(record)?);
    }
    let root = root.ok_or_else(|| Error::input("the SDD has no node"))?;
    if let Some(gate) = reader.gates.first_unsound_cases() {
        let (id, node) = reader
            .nodes
            .iter()
            .find(|(_, node)| node.gate == gate)
            .expect("each gate is a node");
        let message =
            format!("the primes of node {id} overlap or leave a case out, so this is not an SDD");
        return Err(Error::at_line(node.line, message));
    }
    let var_count = vtree
        .leaves
        .iter()
        .map(|var| var.index() + 1)
        .max()
        .unwrap_or(0);
    let mut problem = Problem::of_constraint(
        var_count,
        reader.gates.into_graph(root, vtree.leaves.clone(), true),
    );
    problem.origins_mut().companions.push(vtree_path);
    let comments = (1..)
        .zip(text.lines())
        .filter_map(|(line, text)| Some((line, text.trim_start().strip_prefix(['c', 'C'])?)));
    counting::annotate(
        &mut problem,
        comments,
        |_| None,
        super::Format::Sdd,
        options,
    )?;
    if vtree.leaves.len() < var_count {
        let leaves = vtree.leaves.len();
        problem.warnings.push(format!(
            "the vtree has {leaves} of the variables 1 to {var_count}; the others are free"
        ));
    }
    Ok(problem)
}

/// For `f.sdd` this is `f.vtree`, and for `f.sdd.gz` it is `f.vtree.gz` or `f.vtree`.
fn vtree_beside(sdd: &Path) -> Option<PathBuf> {
    let inner = sdd.with_extension("");
    let mut candidates = vec![sdd.with_extension("vtree")];
    if inner
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("sdd"))
    {
        let plain = inner.with_extension("vtree");
        candidates.extend([plain.with_added_extension(sdd.extension()?), plain]);
    }
    candidates.into_iter().find(|candidate| candidate.is_file())
}

#[derive(Clone, Copy)]
struct Node {
    gate: GateId,
    /// Its place in the vtree. Constants have none.
    position: Option<usize>,
    line: usize,
}

struct Reader<'a> {
    vtree: &'a Vtree,
    gates: Gates,
    nodes: FxHashMap<u64, Node>,
}

impl Reader<'_> {
    fn node(&mut self, mut record: Record) -> Result<GateId> {
        let id = record.number("a node id")?;
        let (gate, position) = match record.kind {
            "F" | "f" => (Gate::Constant(false), None),
            "T" | "t" => (Gate::Constant(true), None),
            "L" | "l" => {
                let (position, lit) = (record.number("a vtree node")?, record.literal()?);
                if self.vtree.leaf(position) != Some(lit.var()) {
                    return Err(mismatch(
                        &record,
                        format!("vtree node {position} is not the leaf of {}", lit.var()),
                    ));
                }
                (Gate::Literal(lit), Some(position))
            }
            "D" | "d" => {
                let position = record.number("a vtree node")?;
                (self.decomposition(&mut record, position)?, Some(position))
            }
            _ => return Err(record.unknown_kind("`F`, `T`, `L` or `D`")),
        };
        let gate = self.gates.add(gate);
        if let Some(earlier) = self.nodes.insert(
            id,
            Node {
                gate,
                position,
                line: record.line,
            },
        ) {
            return Err(record.error(format!(
                "node {id} is defined already, in line {}",
                earlier.line
            )));
        }
        record.finish().map(|()| gate)
    }

    fn decomposition(&self, record: &mut Record, position: usize) -> Result<Gate> {
        let Some([left, right]) = self.vtree.sides(position) else {
            return Err(mismatch(
                record,
                format!("the vtree has no inner node {position}"),
            ));
        };
        let pairs: u64 = record.number("the number of pairs")?;
        let mut element = |what: &str, side: &std::ops::Range<usize>| {
            let id = record.number(what)?;
            match self.nodes.get(&id) {
                Some(node)
                    if node
                        .position
                        .is_none_or(|position| side.contains(&position)) =>
                {
                    Ok(node.gate)
                }
                Some(_) => Err(mismatch(
                    record,
                    format!("node {id} cannot be {what} at vtree node {position}"),
                )),
                None => Err(record.error(format!("node {id} is not defined above"))),
            }
        };
        (0..pairs)
            .map(|_| Ok([element("a prime", &left)?, element("a sub", &right)?]))
            .collect::<Result<_>>()
            .map(Gate::Cases)
    }
}

fn mismatch(record: &Record, what: String) -> Error {
    record
        .error(format!(
            "{what}: give the vtree that was saved with this SDD"
        ))
        .because(Cause::NoVtree)
}
