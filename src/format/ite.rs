//! Our text form of if-then-else graphs.
//!
//! ```text
//! longedge-ite 1
//! vars a b c          # or a count: `vars 3` declares x1, x2 and x3
//! both = ite a b false
//! f = ite both !c c
//! root f
//! ```

use rustc_hash::FxHashMap;

use super::{ReadOptions, Strictness, counting};
use crate::cnf::Var;
use crate::error::{Cause, Error, Result, quoted};
use crate::problem::Problem;
use crate::problem::ite::{Gate, GateId, Gates};

const MAGIC: &str = "longedge-ite";
const VERSION: &str = "1";

/// The words of each line that has any, with the line's number.
fn statements(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let words = |line| {
        str::split(line, '#')
            .next()
            .unwrap_or_default()
            .split_whitespace()
            .collect::<Vec<_>>()
    };
    (1..)
        .zip(text.lines().map(words))
        .filter(|(_, words)| !words.is_empty())
}

fn is(word: &str, keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword)
}

pub(super) fn recognises(head: &str) -> bool {
    statements(head)
        .next()
        .is_some_and(|(_, words)| is(words[0], MAGIC))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Problem> {
    let mut statements = statements(text);
    let (line, header) = statements.next().unwrap_or((1, Vec::new()));
    match header[..] {
        [magic, VERSION] if is(magic, MAGIC) => {}
        [magic, version] if is(magic, MAGIC) => {
            let message = format!(
                "this longedge reads ITE graphs of version {VERSION}, not {}",
                quoted(version)
            );
            return Err(Error::at_line(line, message));
        }
        _ => {
            return Err(Error::at_line(
                line,
                format!("an ITE graph starts with `{MAGIC} {VERSION}`"),
            ));
        }
    }
    let mut reader = Reader::default();
    let mut root = None;
    for (line, words) in statements {
        let outcome = match words[..] {
            _ if root.is_some() => Err("`root` must be the last line".to_owned()),
            [name, "=", ite, i, t, e] if is(ite, "ite") => reader.define(line, name, [i, t, e]),
            [vars, ref names @ ..] if is(vars, "vars") && !names.contains(&"=") => {
                reader.declare(names)
            }
            [keyword, name] if is(keyword, "root") => {
                reader.operand(name).map(|gate| root = Some(gate))
            }
            _ => Err(format!(
                "expected `vars ...`, `NAME = ite I T E` or `root NAME`, found {}",
                quoted(words.join(" "))
            )),
        };
        outcome.map_err(|message| Error::at_line(line, message))?;
    }
    let root =
        root.ok_or_else(|| Error::input("there is no `root` line: the file may be cut off"))?;
    let mut problem = reader.finish(root, options)?;
    let comments = (1..)
        .zip(text.lines())
        .filter_map(|(line, text)| Some((line, text.trim_start().strip_prefix('#')?)));
    let names = problem.annotations.names.iter();
    let vars: FxHashMap<String, Var> = names.map(|(&var, name)| (name.clone(), var)).collect();
    let named = |name: &str| vars.get(name).copied();
    counting::annotate(&mut problem, comments, named, super::Format::Ite, options)?;
    Ok(problem)
}

#[derive(Default)]
struct Reader<'a> {
    gates: Gates,
    /// How many variables `vars COUNT` declared. They get their gates when they are used.
    numbered: usize,
    named: Vec<&'a str>,
    known: FxHashMap<&'a str, GateId>,
    /// The name and line of each node.
    definitions: Vec<(GateId, &'a str, usize)>,
}

impl<'a> Reader<'a> {
    fn declare(&mut self, names: &[&'a str]) -> Result<(), String> {
        let count = matches!(names, [count] if count.bytes().all(|byte| byte.is_ascii_digit()));
        if self.numbered > 0 || count && !self.known.is_empty() {
            return Err("`vars COUNT` must come first, and be the only `vars` line".to_owned());
        } else if count {
            let count = names[0]
                .parse()
                .ok()
                .filter(|&count| count <= Var::MAX_INPUT);
            self.numbered = count
                .ok_or_else(|| format!("at most {} variables are supported", Var::MAX_INPUT))?;
            return Ok(());
        }
        names.iter().try_for_each(|name| {
            let gate = self
                .gates
                .add(Gate::Literal(Var::from_index(self.named.len()).positive()));
            self.named.push(name);
            self.bind(name, gate)
        })
    }

    fn define(&mut self, line: usize, name: &'a str, [i, t, e]: [&str; 3]) -> Result<(), String> {
        let inputs = [self.operand(i)?, self.operand(t)?, self.operand(e)?];
        let gate = self.gates.add(Gate::Ite(inputs));
        self.definitions.push((gate, name, line));
        self.bind(name, gate)
    }

    fn bind(&mut self, name: &'a str, gate: GateId) -> Result<(), String> {
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            Err(format!(
                "{} is no name: a name starts with a letter or `_`",
                quoted(name)
            ))
        } else if self.built_in(name).is_some() || self.known.insert(name, gate).is_some() {
            Err(format!("{} is defined already", quoted(name)))
        } else {
            Ok(())
        }
    }

    /// A constant, or a variable that `vars COUNT` declared.
    fn built_in(&self, name: &str) -> Option<Gate> {
        if is(name, "true") || is(name, "false") {
            return Some(Gate::Constant(is(name, "true")));
        }
        let digits = name
            .strip_prefix(['x', 'X'])
            .filter(|digits| !digits.starts_with(['0', '+']))?;
        let number: usize = digits
            .parse()
            .ok()
            .filter(|&number| number <= self.numbered)?;
        Some(Gate::Literal(Var::from_index(number - 1).positive()))
    }

    fn operand(&mut self, word: &str) -> Result<GateId, String> {
        let name = word.strip_prefix('!').unwrap_or(word);
        let gate = self
            .known
            .get(name)
            .copied()
            .or_else(|| self.built_in(name).map(|gate| self.gates.add(gate)));
        let gate = gate.ok_or_else(|| {
            format!(
                "{} is neither a declared variable nor a node above",
                quoted(name)
            )
        })?;
        if name == word {
            return Ok(gate);
        }
        let [no, yes] = [false, true].map(|value| self.gates.add(Gate::Constant(value)));
        Ok(self.gates.add(Gate::Ite([gate, no, yes])))
    }

    fn finish(self, root: GateId, options: &ReadOptions) -> Result<Problem> {
        let order = self.gates.natural_order();
        let mut warnings = Vec::new();
        if let Some((gate, var)) = self.gates.first_overlap(root, &order) {
            let (_, node, line) = self
                .definitions
                .iter()
                .find(|node| node.0 == gate)
                .expect("negation has no branches");
            let var = self
                .named
                .get(var.index())
                .map_or_else(|| quoted(format!("x{var}")), quoted);
            let node = quoted(node);
            let fault = format!(
                "the graph is not variable-partitioned: node {node} has {var} in its condition and in a branch"
            );
            if options.strictness == Strictness::Strict {
                return Err(Error::at_line(*line, fault).because(Cause::NotStrict));
            }
            warnings.push(format!(
                "line {line}: {fault}; counting and comparing it take BDDs"
            ));
        }
        let graph = self.gates.into_graph(root, order, warnings.is_empty());
        let mut problem = Problem::of_constraint(self.numbered + self.named.len(), graph);
        problem.annotations.names = Var::first(self.named.len())
            .zip(self.named.into_iter().map(String::from))
            .collect();
        problem.warnings = warnings;
        problem.origins_mut().spells_numbers = self.numbered > 0;
        Ok(problem)
    }
}
