//! Proves a formula unsatisfiable by the reasoning of `simplify`, without taking its word.
//!
//! Its LRAT proof is replayed line by line as it is written. Only unit propagation along the hints
//! is trusted, and the rule that a clause may be added if all its resolvents are tautologies.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::cnf::{Cnf, Lit};
use crate::proof::{Format, Log, Proof};
use crate::simplify::{self, Options};

/// Whether a refutation of at most `max_bytes` is found, and checks.
pub(super) fn is_refuted(cnf: &Cnf, max_bytes: u64) -> bool {
    let mut replay = Replay::new(cnf, max_bytes);
    let mut log = Log::new(
        cnf,
        Some(Proof::new(&mut replay, Format::Lrat, "the replay")),
    );
    let ended =
        simplify::reduce(cnf, &[], &Options::default(), None, &mut log).and_then(|_| log.finish());
    ended.is_ok() && replay.refuted
}

struct Replay {
    clauses: FxHashMap<i64, Box<[Lit]>>,
    /// By literal code: how many clauses have it, and whether it is assumed false.
    counts: Vec<u32>,
    is_false: Vec<bool>,
    trail: Vec<Lit>,
    /// The start of a line whose end has not been written yet.
    partial: Vec<u8>,
    bytes_left: u64,
    refuted: bool,
}

impl Write for Replay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes_left = self
            .bytes_left
            .checked_sub(bytes.len() as u64)
            .ok_or(io::ErrorKind::QuotaExceeded)?;
        let mut text = std::mem::take(&mut self.partial);
        text.extend_from_slice(bytes);
        self.partial = text.split_off(memchr::memrchr(b'\n', &text).map_or(0, |end| end + 1));
        let follows = str::from_utf8(&text)
            .ok()
            .and_then(|text| text.lines().try_for_each(|line| self.step(line)));
        follows
            .map(|()| bytes.len())
            .ok_or(io::ErrorKind::InvalidData.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Replay {
    fn new(cnf: &Cnf, bytes_left: u64) -> Self {
        let (clauses, counts, is_false, trail, partial) = Default::default();
        let mut replay = Self {
            clauses,
            counts,
            is_false,
            trail,
            partial,
            bytes_left,
            refuted: false,
        };
        for (id, clause) in (1..).zip(cnf.clauses()) {
            replay.make_room(clause);
            replay.insert(id, clause.into());
        }
        replay
    }

    /// None unless the line follows from those before it.
    fn step(&mut self, line: &str) -> Option<()> {
        let mut words = line.split_ascii_whitespace().peekable();
        let id = words.next()?.parse().ok()?;
        let deletes = words.next_if_eq(&"d").is_some();
        let numbers: Vec<i64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let mut lists = numbers.split(|&number| number == 0);
        if deletes {
            return lists.next()?.iter().try_for_each(|id| {
                self.clauses
                    .remove(id)
                    .map(|clause| clause.iter().for_each(|lit| self.counts[lit.code()] -= 1))
            });
        }
        let lit = |&number: &i64| Lit::from_dimacs(number.try_into().ok()?);
        let (clause, hints): (Box<[Lit]>, _) = (
            lists.next()?.iter().map(lit).collect::<Option<_>>()?,
            lists.next()?,
        );
        self.make_room(&clause);
        clause.iter().for_each(|&lit| self.falsify(lit));
        let follows = if hints.iter().all(|&hint| hint < 0) {
            self.is_blocked(&clause, hints)
        } else {
            self.conflicts(hints)
        };
        self.trail
            .drain(..)
            .for_each(|lit| self.is_false[lit.code()] = false);
        (follows && !self.clauses.contains_key(&id)).then(|| {
            self.refuted |= clause.is_empty();
            self.insert(id, clause);
        })
    }

    /// Whether each hint is unit in turn, until one is false.
    fn conflicts(&mut self, hints: &[i64]) -> bool {
        for hint in hints {
            let Some(clause) = self.clauses.get(hint) else {
                return false;
            };
            let mut open = clause.iter().filter(|lit| !self.is_false[lit.code()]);
            match (open.next().copied(), open.next()) {
                (None, _) => return true,
                (Some(unit), None) => self.falsify(!unit),
                _ => return false,
            }
        }
        false
    }

    /// Whether `cases` are all the clauses that resolve with this one on its first literal, and each
    /// clashes with it on another variable too.
    fn is_blocked(&self, clause: &[Lit], cases: &[i64]) -> bool {
        let Some(&pivot) = clause.first() else {
            return false;
        };
        let clashes = |other: &[Lit]| {
            other.contains(&!pivot)
                && other
                    .iter()
                    .any(|&lit| lit.var() != pivot.var() && self.is_false[(!lit).code()])
        };
        cases.len() == self.counts[(!pivot).code()] as usize
            && cases.is_sorted_by(|a, b| a > b)
            && cases.iter().all(|case| {
                self.clauses
                    .get(&case.saturating_neg())
                    .is_some_and(|other| clashes(other))
            })
    }

    fn falsify(&mut self, lit: Lit) {
        self.is_false[lit.code()] = true;
        self.trail.push(lit);
    }

    fn make_room(&mut self, clause: &[Lit]) {
        let len = clause
            .iter()
            .map(|lit| 2 * lit.var().index() + 2)
            .fold(self.counts.len(), usize::max);
        self.counts.resize(len, 0);
        self.is_false.resize(len, false);
    }

    fn insert(&mut self, id: i64, clause: Box<[Lit]>) {
        clause.iter().for_each(|lit| self.counts[lit.code()] += 1);
        self.clauses.insert(id, clause);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepts(proof: &str) -> bool {
        let mut cnf = Cnf::new(2);
        for clause in [[1, 2], [-1, 2], [1, -2]] {
            cnf.add_clause(clause.into_iter().filter_map(Lit::from_dimacs));
        }
        Replay::new(&cnf, u64::MAX)
            .write_all(proof.as_bytes())
            .is_ok()
    }

    #[test]
    fn only_steps_that_follow_are_accepted() {
        assert!(accepts("4 2 0 1 2 0\n4 d 1 2 0\n5 1 0 4 3 0\n"));
        assert!(accepts("4 -3 1 0 0\n5 3 -1 0 -4 0\n"));
        for proof in [
            "4 0 0\n",
            "4 0 1 2 0\n",
            "4 -2 0 0\n",
            "4 -1 0 2 3 0\n",
            "3 2 0 1 2 0\n",
            "3 d 1 0\n4 2 0 1 2 0\n",
            "4 -3 0 0\n5 3 0 -4 0\n",
            "4 -3 1 0 0\n5 -3 0 0\n6 3 -1 0 -4 0\n",
            "4 -3 1 0 0\n5 -3 0 0\n6 3 -1 0 -4 -4 0\n",
        ] {
            assert!(!accepts(proof), "{proof}");
        }
    }
}
