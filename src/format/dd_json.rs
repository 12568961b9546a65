//! The JSON of Python's `dd`. It has no indices, so a variable's level serves as one.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::FxHashMap;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::ReadOptions;
use super::dump::{self, Nodes};
use crate::bdd::Level;
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::problem::{Edge, Problem};

/// A signed node id. 1 is true, and -1 false.
#[derive(Clone, Copy)]
struct Reference(i128);

impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let id = match Value::deserialize(json)? {
            Value::String(text) if text == "T" => Some(1),
            Value::String(text) if text == "F" => Some(-1),
            Value::Number(number) => number.as_i128(),
            _ => None,
        };
        id.filter(|&id| id != 0)
            .map(Self)
            .ok_or_else(|| de::Error::custom("a reference is \"T\", \"F\" or a signed id"))
    }
}

/// The roots in the order of the file, with their names if they have any.
struct Roots(Vec<String>, Vec<Reference>);

impl<'de> Visitor<'de> for Roots {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or an object of roots")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(root) = list.next_element()? {
            self.1.push(root);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some((name, root)) = object.next_entry()? {
            self.0.push(name);
            self.1.push(root);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Roots {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(Self(Vec::new(), Vec::new()))
    }
}

#[derive(Default)]
struct Members {
    levels: Option<BTreeMap<String, usize>>,
    roots: Option<Roots>,
    nodes: Vec<(u64, (usize, Reference, Reference))>,
}

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object as dd writes it")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(key) = object.next_key::<String>()? {
            match (key.as_str(), key.parse()) {
                ("level_of_var", _) if self.levels.is_none() => {
                    self.levels = Some(object.next_value()?)
                }
                ("roots", _) if self.roots.is_none() => self.roots = Some(object.next_value()?),
                (_, Ok(id)) => self.nodes.push((id, object.next_value()?)),
                _ => {
                    return Err(de::Error::custom(format!(
                        "found the key {}, which dd does not write here",
                        quoted(&key)
                    )));
                }
            }
        }
        Ok(self)
    }
}

fn parse(text: &str) -> Result<Members> {
    let mut json = serde_json::Deserializer::from_str(text);
    json.deserialize_map(Members::default())
        .and_then(|members| json.end().map(|()| members))
        .map_err(|error| {
            let message = error.to_string();
            let cause = message
                .rsplit_once(" at line ")
                .map_or(&*message, |(cause, _)| cause);
            let message = match error.is_eof() {
                true => "the JSON ends early; the file may be cut off".to_owned(),
                false => format!("not JSON as dd writes it: {cause:.200}")
                    .replace("usize", "a level, a whole number from 0"),
            };
            Error::at_column(error.line().max(1), error.column().max(1), message)
        })
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Problem> {
    let at_key = |key: &str, message: String| {
        let before = &text[..text.find(&format!("\"{key}\"")).unwrap_or(0)];
        Error::at_line(before.matches('\n').count() + 1, message)
    };
    let Members {
        levels: Some(levels),
        roots: Some(Roots(root_names, roots)),
        nodes: mut records,
    } = parse(text)?
    else {
        return Err(Error::at_line(
            1,
            "a dump of dd has the keys \"level_of_var\" and \"roots\"",
        ));
    };
    let var_count = dump::var_count(levels.len() as u64).map_err(Error::input)?;
    let in_range = levels.into_iter().filter(|&(_, level)| level < var_count);
    let names: BTreeMap<Var, String> = in_range
        .map(|(name, level)| (Var::from_index(level), name))
        .collect();
    if names.len() < var_count {
        return Err(at_key(
            "level_of_var",
            format!("the levels should be the numbers below {var_count}, each once"),
        ));
    }

    let mut nodes = Nodes::default();
    let mut edges = FxHashMap::from_iter([(1, Edge::TRUE)]);
    let resolve = |edges: &FxHashMap<u128, Edge>, Reference(id)| {
        Some(edges.get(&id.unsigned_abs())?.negated_if(id < 0))
    };
    records.sort_by_key(|&(_, (level, ..))| Reverse(level));
    for &(id, (level, low, high)) in &records {
        let fault = |message: &str| at_key(&id.to_string(), format!("node {id}: {message}"));
        let (Some(low), Some(high)) = (resolve(&edges, low), resolve(&edges, high)) else {
            return Err(fault(
                "a child is missing, or does not lie below it in the order",
            ));
        };
        if level >= var_count {
            return Err(fault("no variable has its level"));
        }
        let edge = nodes
            .add(Var::from_index(level), Level::from_index(level), low, high)
            .map_err(|why| fault(&why))?;
        if edges.insert(id.into(), edge).is_some() {
            return Err(fault("its id is taken"));
        }
    }
    let root = roots[dump::choose_root(roots.len(), &root_names, options)?];
    // The CUDD back end gives a constant root an id without an entry.
    let constant = records
        .is_empty()
        .then_some(Edge::TRUE.negated_if(root.0 < 0));
    let edge = resolve(&edges, root)
        .or(constant)
        .ok_or_else(|| at_key("roots", format!("root {} is no node", root.0)))?;
    nodes.into_problem(edge, var_count, names, options)
}
