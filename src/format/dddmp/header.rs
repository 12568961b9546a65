//! The header of a DDDMP file: keywords in any order, each with values that may wrap.

use std::collections::BTreeMap;
use std::str::FromStr;

use itertools::Itertools;

use super::Lines;
use crate::cnf::Var;
use crate::error::{Error, Result, quoted};
use crate::format::dump;
use crate::format::text::{decode, number, words};

const KEYWORDS: [&str; 19] = [
    "ver",
    "add",
    "bdd",
    "mode",
    "varinfo",
    "dd",
    "nnodes",
    "nvars",
    "nsuppvars",
    "ids",
    "permids",
    "auxids",
    "suppvarnames",
    "orderedvarnames",
    "varnames",
    "nroots",
    "rootids",
    "rootnames",
    "nodes",
];

#[derive(Default)]
pub(super) struct Header<'a> {
    /// Each keyword's line and values.
    entries: BTreeMap<&'static str, (usize, Vec<&'a [u8]>)>,
    pub(super) binary: bool,
    /// Whether text records may have a column that repeats header data.
    pub(super) extra_column: bool,
    pub(super) node_count: usize,
    pub(super) var_count: usize,
    /// The support variables with their levels, in the order of `.ids`.
    pub(super) support: Vec<(Var, usize)>,
    pub(super) roots: Vec<i64>,
}

impl<'a> Header<'a> {
    pub(super) fn read(lines: &mut Lines<'a>) -> Result<Self> {
        let mut header = Self::default();
        let mut open = None;
        while open != Some("nodes") {
            let line = lines.next().ok_or_else(|| {
                lines.fault("the header ends before `.nodes`; the file may be cut off")
            })?;
            let mut values = words(line).peekable();
            let first = values.peek().copied().unwrap_or_default();
            let keyword = first
                .strip_prefix(b".")
                .map(|word| decode(word).to_ascii_lowercase());
            if let Some(&keyword) = KEYWORDS
                .iter()
                .find(|&&known| Some(known) == keyword.as_deref())
            {
                if header
                    .entries
                    .insert(keyword, (lines.number, Vec::new()))
                    .is_some()
                {
                    return Err(lines.fault(format!("`.{keyword}` occurs twice")));
                }
                open = Some(keyword);
                values.next();
            } else if keyword.is_some() && !open.is_some_and(|open| open.ends_with("names")) {
                open = None;
            }
            let Some((_, list)) = open.and_then(|open| header.entries.get_mut(open)) else {
                return Err(lines.fault(format!(
                    "found {}, which is no keyword of DDDMP",
                    quoted(first)
                )));
            };
            list.extend(values);
        }
        header.interpret()?;
        Ok(header)
    }

    fn interpret(&mut self) -> Result<()> {
        let version = self.word("ver")?.to_ascii_uppercase();
        if !matches!(&version[..], b"DDDMP-1.0" | b"DDDMP-2.0" | b"DDDMP-3.0") {
            return Err(self.fault(
                "ver",
                format!(
                    "found version {}; DDDMP-1.0 to 3.0 are read",
                    quoted(version)
                ),
            ));
        }
        self.binary = match self.word("mode")? {
            b"A" | b"a" => false,
            b"B" | b"b" if self.is_add() => {
                return Err(self.fault("mode", "a binary ADD has lost its leaves; dump it as text"));
            }
            b"B" | b"b" => true,
            other => {
                return Err(self.fault(
                    "mode",
                    format!("found mode {}; it should be A or B", quoted(other)),
                ));
            }
        };
        self.extra_column = self.values("varinfo") != [b"4"];
        self.node_count = self.numbers("nnodes", 1)?[0];
        self.var_count = dump::var_count(self.numbers("nvars", 1)?[0])
            .map_err(|why| self.fault("nvars", why))?;
        let support_len = self.numbers("nsuppvars", 1)?[0];
        let [ids, levels] =
            ["ids", "permids"].map(|keyword| self.distinct_places(keyword, support_len));
        self.support = ids?.into_iter().map(Var::from_index).zip(levels?).collect();
        self.roots = self.numbers("rootids", self.numbers("nroots", 1)?[0])?;
        Ok(())
    }

    pub(super) fn is_add(&self) -> bool {
        self.entries.contains_key("add")
    }

    /// The values of a keyword, and none if it is absent.
    pub(super) fn values(&self, keyword: &str) -> &[&'a [u8]] {
        self.entries.get(keyword).map_or(&[], |(_, values)| values)
    }

    /// The line of a keyword, or that of `.nodes` if it is absent.
    pub(super) fn line_of(&self, keyword: &str) -> usize {
        self.entries
            .get(keyword)
            .or(self.entries.get("nodes"))
            .map_or(1, |&(line, _)| line)
    }

    fn fault(&self, keyword: &str, message: impl Into<String>) -> Error {
        Error::at_line(self.line_of(keyword), message)
    }

    fn exactly(&self, keyword: &str, len: usize) -> Result<&[&'a [u8]]> {
        match self.values(keyword) {
            values if values.len() == len => Ok(values),
            _ if !self.entries.contains_key(keyword) => {
                Err(self.fault(keyword, format!("the header lacks `.{keyword}`")))
            }
            values => Err(self.fault(
                keyword,
                format!(
                    "`.{keyword}` has {} values, and should have {len}",
                    values.len()
                ),
            )),
        }
    }

    fn word(&self, keyword: &str) -> Result<&'a [u8]> {
        Ok(self.exactly(keyword, 1)?[0])
    }

    fn numbers<T: FromStr>(&self, keyword: &str, len: usize) -> Result<Vec<T>> {
        let fault = |word| {
            self.fault(
                keyword,
                format!("found {} where `.{keyword}` has a number", quoted(word)),
            )
        };
        self.exactly(keyword, len)?
            .iter()
            .map(|word| number(word).ok_or_else(|| fault(word)))
            .collect()
    }

    fn distinct_places(&self, keyword: &str, len: usize) -> Result<Vec<usize>> {
        let places: Vec<usize> = self.numbers(keyword, len)?;
        if !places.iter().all_unique() || places.iter().any(|&place| place >= self.var_count) {
            return Err(self.fault(
                keyword,
                format!(
                    "`.{keyword}` should list distinct numbers below {}",
                    self.var_count
                ),
            ));
        }
        Ok(places)
    }
}
