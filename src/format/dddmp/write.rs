//! Writing DDDMP 2.0 text with complement edges, which CUDD, `dd` and OxiDD all read.

use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::format::dump;
use crate::problem::Problem;

/// Writes a diagram of `problem` as DDDMP. The format cannot quote, so blanks in names become `_`.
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
    if !problem.annotations.names.is_empty() {
        let names = distinct_words(problem, levels.len());
        write_list(
            &mut out,
            ".suppvarnames",
            support.iter().map(|&index| &names[index]),
        )?;
        let by_level = (0..levels.len()).sorted_by_key(|&index| levels[index]);
        write_list(
            &mut out,
            ".orderedvarnames",
            by_level.map(|index| &names[index]),
        )?;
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

/// A distinct word for each variable. `DUMMY` is CUDD's mark for one without a name.
fn distinct_words(problem: &Problem, var_count: usize) -> Vec<String> {
    let intact: FxHashSet<&str> = problem
        .annotations
        .names
        .values()
        .map(String::as_str)
        .collect();
    let mut taken = FxHashSet::default();
    let word_for = |var: Var| {
        let name = problem.name(var).filter(|name| !name.is_empty());
        let mut word = name.map_or_else(
            || format!("DUMMY{}", var.index()),
            |name| name.replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
        );
        while (name != Some(&word) && intact.contains(word.as_str())) || !taken.insert(word.clone())
        {
            word = format!("{word}_{var}");
        }
        word
    };
    Var::first(var_count).map(word_for).collect()
}
