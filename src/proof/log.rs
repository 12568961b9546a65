//! Numbers the clauses of a proof and writes its lines.
//!
//! Invariant: the input's clauses have the ids 1 to m, in their order, and nothing is written
//! after the empty clause. Without a `Proof` to write to, only the numbering happens.

use std::io;

use super::{Format, Proof};
use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Error, Limit, Result};

const BUFFER: usize = 1 << 16;

/// The number by which hints refer to a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseId(u64);

impl ClauseId {
    pub(crate) fn of_input(index: usize) -> Self {
        Self(index as u64 + 1)
    }
}

pub(crate) struct Log<'a> {
    proof: Option<Proof<'a>>,
    buffer: Vec<u8>,
    /// The first failure to write, which `check` reports.
    failure: Option<io::Error>,
    /// LRAT deletions wait here, to share a line.
    deleted: Vec<ClauseId>,
    last: ClauseId,
    added: u64,
    next_var: usize,
    /// What the first variables are called in the proof, if not by their own numbers.
    names: Vec<Var>,
    complete: bool,
}

impl<'a> Log<'a> {
    pub(crate) fn new(input: &Cnf, proof: Option<Proof<'a>>) -> Self {
        Self {
            proof,
            buffer: Vec::new(),
            failure: None,
            deleted: Vec::new(),
            last: ClauseId(input.clause_count() as u64),
            added: 0,
            next_var: input.var_count(),
            names: Vec::new(),
            complete: false,
        }
    }

    pub(crate) fn format(&self) -> Option<Format> {
        self.proof.as_ref().map(|proof| proof.format)
    }

    pub(crate) fn is_active(&self) -> bool {
        self.proof.is_some()
    }

    /// The number of clauses written.
    pub(crate) fn added(&self) -> u64 {
        self.added
    }

    /// Leaves the next `count` variables unused.
    pub(crate) fn skip_vars(&mut self, count: usize) {
        self.next_var += count;
    }

    /// From now on, writes the variable with index i as `names[i]`, where there is one.
    pub(crate) fn rename(&mut self, names: Vec<Var>) {
        self.names = names;
    }

    pub(super) fn fresh_var(&mut self) -> Result<Var, Limit> {
        self.next_var += 1;
        (self.next_var <= Var::MAX_COUNT)
            .then(|| Var::from_index(self.next_var - 1))
            .ok_or(Limit::Size)
    }

    /// Adds a clause whose negation makes each hint unit in turn, and the last one false.
    pub(crate) fn add(&mut self, clause: &[Lit], hints: &[ClauseId]) -> ClauseId {
        self.add_line(clause, hints.iter().map(|id| id.0 as i64))
    }

    /// Adds a clause that is redundant by its first literal. `cases` has each clause that contains
    /// the negation of that literal, with the hints for their resolvent.
    pub(super) fn add_redundant(
        &mut self,
        clause: &[Lit],
        cases: &[(ClauseId, &[ClauseId])],
    ) -> ClauseId {
        let hints = cases.iter().flat_map(|(case, hints)| {
            std::iter::once(-(case.0 as i64)).chain(hints.iter().map(|id| id.0 as i64))
        });
        self.add_line(clause, hints)
    }

    /// A number for a clause that needs no justification, since no proof is being written.
    pub(crate) fn unproved(&mut self) -> ClauseId {
        assert!(!self.is_active(), "a proof must justify every clause");
        self.add(&[], &[])
    }

    pub(crate) fn delete(&mut self, id: ClauseId, clause: &[Lit]) {
        match self.format().filter(|_| !self.complete) {
            None => {}
            Some(Format::Lrat) => self.deleted.push(id),
            Some(Format::Drat) => {
                self.buffer.extend_from_slice(b"d ");
                self.put_clause(clause);
                self.put_line([].into_iter());
            }
            Some(Format::BinaryDrat) => self.put_binary(b'd', clause),
        }
    }

    /// Reports a failure to write, if there has been one.
    pub(crate) fn check(&mut self) -> Result<()> {
        match (&self.failure, &self.proof) {
            (Some(error), Some(proof)) => Err(Error::io(
                &proof.name,
                io::Error::new(error.kind(), error.to_string()),
            )),
            _ => Ok(()),
        }
    }

    /// Writes all that is pending.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.put_deletions();
        self.drain();
        if let (None, Some(proof)) = (&self.failure, &mut self.proof) {
            self.failure = proof.out.flush().err();
        }
        self.check()
    }

    fn add_line(&mut self, clause: &[Lit], hints: impl Iterator<Item = i64>) -> ClauseId {
        self.put_deletions();
        self.last.0 += 1;
        let Some(format) = self.format().filter(|_| !self.complete) else {
            return self.last;
        };
        match format {
            Format::Lrat => {
                self.put_number(self.last.0 as i64);
                self.put_clause(clause);
                self.put_number(0);
                self.put_line(hints);
            }
            Format::Drat => {
                self.put_clause(clause);
                self.put_line([].into_iter());
            }
            Format::BinaryDrat => self.put_binary(b'a', clause),
        }
        self.added += 1;
        self.complete = clause.is_empty();
        self.last
    }

    fn put_deletions(&mut self) {
        if !self.deleted.is_empty() {
            let mut deleted = std::mem::take(&mut self.deleted);
            self.put_number(self.last.0 as i64);
            self.buffer.extend_from_slice(b"d ");
            self.put_line(deleted.drain(..).map(|id| id.0 as i64));
            self.deleted = deleted;
        }
    }

    #[inline]
    fn put_number(&mut self, number: i64) {
        self.buffer
            .extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        self.buffer.push(b' ');
    }

    #[inline]
    fn named(&self, lit: Lit) -> Lit {
        self.names
            .get(lit.var().index())
            .map_or(lit, |name| name.lit(lit.is_positive()))
    }

    fn put_clause(&mut self, clause: &[Lit]) {
        clause
            .iter()
            .for_each(|&lit| self.put_number(self.named(lit).to_dimacs().into()));
    }

    /// Ends a line with these numbers and a zero.
    fn put_line(&mut self, numbers: impl Iterator<Item = i64>) {
        numbers.for_each(|number| self.put_number(number));
        self.buffer.extend_from_slice(b"0\n");
        self.drain_if_full();
    }

    fn put_binary(&mut self, kind: u8, clause: &[Lit]) {
        self.buffer.push(kind);
        for &lit in clause {
            let mut code = self.named(lit).code() + 2;
            while code >= 0x80 {
                self.buffer.push(code as u8 | 0x80);
                code >>= 7;
            }
            self.buffer.push(code as u8);
        }
        self.buffer.push(0);
        self.drain_if_full();
    }

    fn drain_if_full(&mut self) {
        if self.buffer.len() >= BUFFER {
            self.drain();
        }
    }

    fn drain(&mut self) {
        if let (None, Some(proof)) = (&self.failure, &mut self.proof) {
            self.failure = proof.out.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }
}
