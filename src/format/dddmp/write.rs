//! Writing DDDMP 2.0 text with complement edges, which CUDD, `dd` and OxiDD all read.

use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::format::dump;
use crate::problem::Problem;

/// Writes a diagram of `problem` as DDDMP. The format cannot quote, so blanks in names become `_`.
///
/// Every variable gets a name, since flamapy counts no model without them.
pub fn write_dddmp(out: impl Write, diagram: &Diagram, problem: &Problem) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    let levels = dump::levels_by_index(diagram, problem);
    let support: Vec<usize> = diagram
        .order()
        .iter()
        .map(|var| var.index())
        .sorted_unstable()
        .collect();
    let (records, root) = records(diagram);
    writeln!(out, ".ver DDDMP-2.0\n.mode A\n.varinfo 0")?;
    writeln!(
        out,
        ".nnodes {}\n.nvars {}\n.nsuppvars {}",
        records.len() + 1,
        levels.len(),
        support.len()
    )?;
    if !levels.is_empty() {
        let word = words(problem);
        write_list(
            &mut out,
            ".suppvarnames",
            support.iter().copied().map(&word),
        )?;
        let by_level = (0..levels.len()).sorted_by_key(|&index| levels[index]);
        write_list(&mut out, ".orderedvarnames", by_level.map(&word))?;
    }
    write_list(&mut out, ".ids", &support)?;
    write_list(
        &mut out,
        ".permids",
        support.iter().map(|&index| levels[index]),
    )?;
    writeln!(out, ".nroots 1\n.rootids {root}\n.nodes\n1 T 1 0 0")?;
    for (&(rank, high, low), id) in records.iter().zip(2..) {
        writeln!(
            out,
            "{id} {} {rank} {high} {low}",
            diagram.order()[rank].index()
        )?;
    }
    writeln!(out, ".end")?;
    out.flush()
}

fn write_list(
    out: &mut impl Write,
    keyword: &str,
    values: impl IntoIterator<Item: std::fmt::Display>,
) -> io::Result<()> {
    write!(out, "{keyword}")?;
    values
        .into_iter()
        .try_for_each(|value| write!(out, " {value}"))?;
    writeln!(out)
}

/// The inner records `(rank, then, else)` from id 2 on, and the root. Only `else` is ever negated.
fn records(diagram: &Diagram) -> (Vec<(usize, i64, i64)>, i64) {
    let (mut records, mut ids) = (Vec::new(), FxHashMap::default());
    let mut references = vec![-1i64, 1];
    for (_, node) in diagram.inner() {
        let (high, low) = (references[node.high.index()], references[node.low.index()]);
        let record = (node.level.index(), high.abs(), low * high.signum());
        let id = ids.entry(record).or_insert_with(|| {
            records.push(record);
            records.len() as i64 + 1
        });
        references.push(*id * high.signum());
    }
    (records, references[diagram.root().index()])
}

/// A distinct word for each index. `DUMMY` is CUDD's mark for a variable without a name.
fn words(problem: &Problem) -> impl Fn(usize) -> String {
    let words = problem.annotations.names_as_words();
    let taken: FxHashSet<String> = words.values().cloned().collect();
    move |index| {
        words
            .get(&Var::from_index(index))
            .cloned()
            .unwrap_or_else(|| {
                let mut digits = index.to_string();
                while taken.contains(&format!("DUMMY{digits}")) {
                    digits.insert(0, '0');
                }
                format!("DUMMY{digits}")
            })
    }
}
