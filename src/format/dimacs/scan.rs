//! The tokens of DIMACS, and what the end of the file makes of them.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;

use super::cardinality::{self, Sums};
use super::comments::Comments;
use super::header::{Header, format_of_line, refusal};
use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Cause, Error, Result, quoted};
use crate::format::relation::Relation;
use crate::format::text::{decode, is_integer, number, words};
use crate::format::{ReadOptions, Strictness};
use crate::problem::{Constraint, Origins, Parity, Problem, Statement};

pub(super) struct Scanner {
    strictness: Strictness,
    verbatim: bool,
    line: usize,
    header: Option<Header>,
    header_line: usize,
    /// Whether a line has opened with `w`, as none does in MaxSAT.
    has_weight_lines: bool,
    lits: Vec<Lit>,
    ends: Vec<usize>,
    parities: Vec<Arc<dyn Constraint>>,
    largest_var: usize,
    sums: Sums,
    /// The lines on which clauses end, and those of the parities.
    origins: Origins,
    /// What the literals up to the next 0 are for, if not for a clause.
    opened: Option<Opening>,
    /// The number of constraints when the latest one that is no clause ended.
    latest_other: usize,
    /// Whether SATLIB's `%` or DOS's Ctrl-Z has been passed.
    closed: bool,
    comments: Comments,
    departures: Vec<String>,
}

enum Opening {
    Parity,
    AtLeast(BigInt),
}

/// The value and length of the up to seven digits that open `word`, and the byte after them.
#[inline]
fn leading_number(word: u64) -> Option<(u32, usize, u8)> {
    const BYTES: u64 = u64::from_ne_bytes([1; 8]);
    let values = word ^ (BYTES * u64::from(b'0'));
    let others = (values.wrapping_add(BYTES * 0x76) | values) & (BYTES * 0x80);
    let len = others.trailing_zeros() / 8;
    if !(1..8).contains(&len) {
        return None;
    }
    let digits = values << (64 - 8 * len);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some((
        (quads.wrapping_mul(10_000 << 32 | 1) >> 32) as u32,
        len as usize,
        (word >> (8 * len)) as u8,
    ))
}

impl Scanner {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            strictness: options.strictness,
            verbatim: options.verbatim,
            header_line: 1,
            has_weight_lines: false,
            line: 1,
            header: None,
            lits: Vec::new(),
            ends: Vec::new(),
            parities: Vec::new(),
            largest_var: 0,
            sums: Sums::default(),
            origins: Origins::default(),
            opened: None,
            latest_other: 0,
            closed: false,
            comments: Comments::default(),
            departures: Vec::new(),
        }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Reads whole lines.
    pub(super) fn scan(&mut self, mut text: &[u8]) -> Result<()> {
        while !text.is_empty() {
            if !self.closed && self.opened.is_none() {
                text = self.plain_numbers(text);
            }
            text = self.token(text)?;
        }
        Ok(())
    }

    /// The fast path: short numbers that are followed by one separator each.
    fn plain_numbers<'a>(&mut self, mut text: &'a [u8]) -> &'a [u8] {
        let (mut line, mut largest) = (self.line, 0);
        while let Some(&[first, ref after @ ..]) = text.first_chunk::<9>() {
            let negative = first == b'-';
            let signless = u64::from_le_bytes(*after);
            let word = if negative {
                signless
            } else {
                signless << 8 | u64::from(first)
            };
            let Some((value, len, next @ (b' ' | b'\n' | b'\r'))) = leading_number(word) else {
                break;
            };
            if value != 0 {
                largest = largest.max(value);
                self.lits.push(Lit::from_code(
                    2 * (value as usize - 1) + usize::from(negative),
                ));
            } else if negative {
                break;
            } else {
                self.origins.place_clause(self.ends.len(), line);
                self.ends.push(self.lits.len());
            }
            line += usize::from(next == b'\n');
            text = &text[usize::from(negative) + len + 1..];
        }
        self.line = line;
        self.largest_var = self.largest_var.max(largest as usize);
        text
    }

    /// Reads one separator, token or line of any kind, and returns the rest.
    fn token<'a>(&mut self, text: &'a [u8]) -> Result<&'a [u8]> {
        let line = || text.split_at(memchr::memchr(b'\n', text).unwrap_or(text.len()));
        match text {
            [] => {}
            [b'\n', ..] => self.line += 1,
            [b' ' | b'\t' | b'\r' | 0x0B | 0x0C, ..] => {}
            // Joining files leaves byte order marks in the middle.
            [0xEF, 0xBB, 0xBF, rest @ ..] => return Ok(rest),
            [b'c' | b'C', ..] => {
                let (comment, rest) = line();
                self.comments
                    .read(comment, self.line)
                    .map_err(|message| self.fault(message))?;
                return Ok(rest);
            }
            [b'%' | 0x1A, rest @ ..]
                if words(&line().0[1..]).all(|word| matches!(word, b"0" | [0x1A, ..])) =>
            {
                if self.verbatim {
                    return Err(self.fault(
                        "solvers do not take `%` or Ctrl-Z for the end; remove it and what follows",
                    ));
                }
                self.closed = true;
                return Ok(rest);
            }
            [b'0' | 0, ..] if self.closed => {}
            _ if self.closed => {
                let message = "more follows the `%` that ends the formula";
                if self.strictness != Strictness::Relaxed {
                    return Err(self
                        .fault(format!("{message}, and would be left out"))
                        .because(Cause::Suspect));
                }
                self.departures.resize(1, message.to_owned());
                return Ok(line().1);
            }
            [b'p' | b'P', b' ' | b'\t', ..] => {
                let (header, rest) = line();
                self.read_header(header)?;
                return Ok(rest);
            }
            [b'w' | b'W', b' ' | b'\t', ..]
                if !self.in_clause()
                    && let Some(at) = cardinality::relation_in(line().0) =>
            {
                let terms = cardinality::weighted_terms(&text[1..at])
                    .map_err(|message| self.fault(message))?;
                return self.read_comparison(terms, &text[at..]);
            }
            [b'<' | b'>' | b'=', ..] if self.opened.is_none() => {
                let start = self.clause_start();
                let terms = cardinality::unit_terms(self.lits.drain(start..));
                return self.read_comparison(terms, text);
            }
            [b'k' | b'K', b' ' | b'\t', ..] if !self.in_clause() => {
                self.refuse_sum_if_verbatim()?;
                let line = line().0;
                let (bound, rest) =
                    cardinality::bound(&line[1..]).map_err(|message| self.fault(message))?;
                self.opened = Some(Opening::AtLeast(bound));
                return Ok(&text[line.len() - rest.len()..]);
            }
            [b'w' | b'W', b' ' | b'\t', ..]
                if self.may_have_weight_lines() && !self.in_clause() =>
            {
                let (weight, rest) = line();
                self.has_weight_lines = true;
                let read = self
                    .comments
                    .read_weight(weight[1..].trim_ascii(), self.line);
                return read.map(|()| rest).map_err(|message| self.fault(message));
            }
            [b'v' | b'V', b'p' | b'P', b' ' | b'\t', ..] if !self.in_clause() => {
                let (list, rest) = line();
                let read = self.comments.read_projection(&list[2..], self.line);
                return read.map(|()| rest).map_err(|message| self.fault(message));
            }
            [b'x' | b'X', b' ' | b'\t' | b'-' | b'0'..=b'9', ..] => {
                if self.in_clause() {
                    return Err(
                        self.fault("an XOR line starts inside a clause; end that clause with 0")
                    );
                }
                self.opened = Some(Opening::Parity);
            }
            _ => return self.read_literal(text),
        }
        Ok(text.get(1..).unwrap_or_default())
    }

    fn refuse_sum_if_verbatim(&self) -> Result<()> {
        match self.verbatim {
            true => Err(self.fault("this is a cardinality line, which CNF solvers do not read")),
            false => Ok(()),
        }
    }

    /// Reads the relation and the bound that follow `terms`, and returns the rest.
    fn read_comparison<'a>(
        &mut self,
        terms: Vec<(BigInt, Lit)>,
        text: &'a [u8],
    ) -> Result<&'a [u8]> {
        self.refuse_sum_if_verbatim()?;
        let line = &text[..memchr::memchr(b'\n', text).unwrap_or(text.len())];
        let (relation, bound, rest) =
            cardinality::comparison(line).map_err(|message| self.fault(message))?;
        let vars = terms.iter().map(|(_, lit)| lit.var().index() + 1);
        self.largest_var = vars.fold(self.largest_var, usize::max);
        let (listed, end) = (cardinality::spelt(&terms), line.len() - rest.len());
        let statement = Statement::new(self.line, &format!("{listed} {}", decode(&line[..end])));
        self.sums.add(relation.between(terms, bound), statement);
        self.latest_other = self.constraint_count();
        Ok(&text[end..])
    }

    fn may_have_weight_lines(&self) -> bool {
        self.header
            .and_then(|header| header.task)
            .is_some_and(|task| task.weighted)
    }

    /// The oldest MaxSAT files have the counters' `p wcnf` header, but no `w` line.
    pub(super) fn refuse_maxsat(&self) -> Result<()> {
        if self.may_have_weight_lines() && !self.has_weight_lines {
            return Err(Error::at_line(self.header_line, refusal("wcnf")));
        }
        Ok(())
    }

    fn read_header(&mut self, line: &[u8]) -> Result<()> {
        self.header_line = self.line;
        let header = Header::parse(line).map_err(|message| self.fault(message))?;
        if *self.header.get_or_insert(header) != header {
            return Err(
                self.fault("a second header differs from the first; are two files joined here?")
            );
        }
        Ok(())
    }

    fn read_literal<'a>(&mut self, text: &'a [u8]) -> Result<&'a [u8]> {
        let word = words(text).next().unwrap_or(text);
        let relation = word.iter().position(|byte| b"<=>".contains(byte));
        let word = &word[..relation
            .filter(|&at| is_integer(&word[..at]))
            .unwrap_or(word.len())];
        // A comment may follow a clause's 0 without a blank.
        let word = if matches!(word, [b'0', b'c' | b'C' | 0x1A, ..]) {
            &word[..1]
        } else {
            word
        };
        match number::<i32>(word)
            .filter(|number| number.unsigned_abs() as usize <= Var::MAX_INPUT)
            .map(Lit::from_dimacs)
        {
            Some(Some(lit)) => {
                self.largest_var = self.largest_var.max(lit.var().index() + 1);
                self.lits.push(lit);
            }
            Some(None) if word[0] != b'-' => self.end_clause(),
            None if is_integer(word) => {
                return Err(self.fault(format!(
                    "found the literal {}; the limit is {}",
                    quoted(word),
                    Var::MAX_INPUT
                )));
            }
            _ => return Err(self.why_not_a_literal(word)),
        }
        Ok(&text[word.len()..])
    }

    fn why_not_a_literal(&self, word: &[u8]) -> Error {
        let found = quoted(word);
        match format_of_line(word) {
            Some(kind) if !self.in_clause() => self.fault(refusal(kind)),
            _ if self.header.is_none() && self.lits.is_empty() => self
                .fault(format!("found {found}, which starts no known format"))
                .because(Cause::UnknownFormat),
            _ => self.fault(format!(
                "found {found} where a literal or 0 belongs; a comment starts with `c`"
            )),
        }
    }

    fn clause_start(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    fn in_clause(&self) -> bool {
        self.opened.is_some() || self.lits.len() > self.clause_start()
    }

    fn constraint_count(&self) -> usize {
        self.ends.len() + self.parities.len() + self.sums.lines
    }

    fn end_clause(&mut self) {
        let Some(opening) = self.opened.take() else {
            self.origins.place_clause(self.ends.len(), self.line);
            return self.ends.push(self.lits.len());
        };
        let lits = self.lits.split_off(self.clause_start());
        let listed = lits.iter().map(|lit| lit.to_dimacs()).chain([0]).join(" ");
        match opening {
            Opening::Parity => {
                let statement = Statement::new(self.line, &format!("x{listed}"));
                self.origins
                    .cite_constraints(self.parities.len(), statement);
                self.parities.push(Arc::new(Parity::of(&lits)));
            }
            Opening::AtLeast(bound) => {
                let terms = cardinality::unit_terms(lits.into_iter());
                let statement = Statement::new(self.line, &format!("k {bound} {listed}"));
                self.sums
                    .add(Relation::AtLeast.between(terms, bound), statement);
            }
        }
        self.latest_other = self.constraint_count();
    }

    fn fault(&self, message: impl Into<String>) -> Error {
        Error::at_line(self.line, message)
    }

    /// Notes a sign that the file may be cut off, which only `Relaxed` lets pass.
    fn suspect(&mut self, sign: String) -> Result<()> {
        if self.strictness != Strictness::Relaxed {
            return Err(self
                .fault(format!("{sign}; the file may be cut off"))
                .because(Cause::Suspect));
        }
        self.departures.push(sign);
        Ok(())
    }

    fn reconcile(&mut self, header: Header) -> Result<()> {
        let Header { vars, clauses, .. } = header;
        let last_is_lone_zero = self.latest_other != self.constraint_count()
            && matches!(self.ends[..], [0] | [.., _, _] if self.ends.iter().nth_back(1).unwrap_or(&0) == &self.lits.len());
        if self.in_clause() && header.has_bounds {
            self.suspect("the last line has neither a 0 nor a bound".to_owned())?;
            self.end_clause();
        } else if self.in_clause() {
            self.end_clause();
            self.departures
                .push("the last clause lacks its 0".to_owned());
        } else if last_is_lone_zero && !self.verbatim && self.constraint_count() == clauses + 1 {
            self.ends.pop();
            self.departures.push(
                "a lone 0 follows the declared clauses, and is taken as the end of the file"
                    .to_owned(),
            );
        }
        let found = self.constraint_count();
        if self.verbatim
            && (found > clauses + usize::from(last_is_lone_zero) || self.largest_var > vars)
        {
            let needed = format!("p cnf {} {found}", vars.max(self.largest_var));
            let fault =
                "the header declares too few clauses or variables, which solvers do not accept";
            return Err(Error::at_line(
                self.header_line,
                format!("{fault}; write `{needed}`"),
            ));
        } else if found < clauses {
            self.suspect(format!(
                "found fewer clauses than declared, {found} of {clauses}"
            ))?;
        } else if found > clauses {
            self.departures.push(format!(
                "found {found} clauses where the header declares {clauses}"
            ));
        }
        let shown = self.comments.shown_count();
        match header.shown {
            Some(declared) if shown < declared => self.suspect(format!(
                "found fewer shown variables than the header's third number declares, {shown} of {declared}"
            ))?,
            Some(declared) if shown > declared => self.departures.push(format!(
                "found {shown} shown variables where the header declares {declared}"
            )),
            _ => {}
        }
        if let Some(task) = header.task {
            self.comments.follow_rules_of_2020(task);
        }
        if header.shown == Some(0) {
            self.comments.show_only_what_is_listed();
        }
        if self.largest_var > vars {
            self.departures.push(format!(
                "found variable {} where the header declares {vars}",
                self.largest_var
            ));
        }
        Ok(())
    }

    pub(super) fn finish(mut self, ends_with_newline: bool) -> Result<Problem> {
        self.line = (self.line - usize::from(ends_with_newline)).max(1);
        self.refuse_maxsat()?;
        if self.verbatim && self.in_clause() {
            return Err(self.fault("the last clause lacks its 0, which solvers do not accept"));
        }
        match self.header {
            Some(header) => self.reconcile(header)?,
            None if self.in_clause() => {
                self.suspect("there is no header, and the last clause lacks its 0".to_owned())?;
                self.end_clause();
            }
            None if self.constraint_count() == 0 => {
                return Err(self.fault(
                    "the input is empty: no header and no clause. The step before probably failed",
                ));
            }
            None => {}
        }
        let departures = self.departures.join("; ");
        if self.strictness == Strictness::Strict && !departures.is_empty() {
            return Err(super::strict::departure(self.line, &departures));
        }
        let var_count = match self.header {
            Some(header) if self.strictness != Strictness::Relaxed => header.vars,
            header => header
                .map_or(0, |header| header.vars)
                .max(self.comments.largest_var()),
        };
        let cnf = Cnf::from_parts(var_count.max(self.largest_var), self.lits, self.ends);
        let mut warnings = std::mem::take(&mut self.comments.warnings);
        warnings.extend((!departures.is_empty()).then_some(departures));
        let is_relaxed = self.strictness == Strictness::Relaxed;
        let (annotations, remarks) = self.comments.finish(cnf.var_count(), is_relaxed)?;
        let mut problem = Problem {
            cnf,
            constraints: self.parities,
            annotations,
            remarks,
            warnings,
            origins: Some(Arc::new(self.origins)),
            ..Problem::default()
        };
        for (inequality, statement) in self.sums.inequalities {
            problem.cite(statement);
            problem.require_sum(inequality);
        }
        Ok(problem)
    }
}
