//! A strict LRAT checker (Cruz-Filipe et al., "Efficient Certified RAT Verification", 2017).
//!
//! It uses only the standard library, so that it shares nothing with the prover. Every hint must be
//! unit or false when its turn comes, and a RAT step must list every clause that it resolves with.

use std::collections::HashSet;
use std::io::BufRead;

pub type Clause = Vec<i32>;

/// The state after a proof's lines.
pub struct Checker {
    /// By id.
    clauses: Vec<Option<Box<[i32]>>>,
    /// By `slot`: how many live clauses have the literal, and whether it is assumed false.
    counts: Vec<usize>,
    is_false: Vec<bool>,
    trail: Vec<i32>,
    pub added: usize,
    pub refuted: bool,
}

fn slot(lit: i32) -> usize {
    2 * lit.unsigned_abs() as usize + usize::from(lit < 0)
}

/// Checks that `proof` refutes `formula`, and returns the number of clauses that it adds.
pub fn refutes(formula: &[Clause], proof: impl BufRead) -> Result<usize, String> {
    let checker = check(formula, proof)?;
    if checker.refuted {
        Ok(checker.added)
    } else {
        Err("no empty clause".to_owned())
    }
}

/// Checks each line of `proof`.
pub fn check(formula: &[Clause], proof: impl BufRead) -> Result<Checker, String> {
    let mut checker = Checker {
        clauses: vec![None],
        counts: vec![],
        is_false: vec![],
        trail: vec![],
        added: 0,
        refuted: false,
    };
    for (index, clause) in formula.iter().enumerate() {
        checker.insert(index + 1, clause);
    }
    for (index, line) in proof.lines().enumerate() {
        let line = line.map_err(|error| error.to_string())?;
        checker
            .step(&line)
            .map_err(|fault| format!("line {}: {fault}: {line:.300}", index + 1))?;
    }
    Ok(checker)
}

impl Checker {
    /// The clauses that have not been deleted.
    pub fn live(&self) -> impl Iterator<Item = &[i32]> {
        self.clauses.iter().flatten().map(|clause| &clause[..])
    }

    fn step(&mut self, line: &str) -> Result<(), &'static str> {
        let mut words = line.split_ascii_whitespace().peekable();
        let id: usize = words
            .next()
            .and_then(|word| word.parse().ok())
            .ok_or("no id")?;
        let deletes = words.next_if_eq(&"d").is_some();
        let numbers: Vec<i32> = words
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| "not a number")?;
        let mut lists = numbers.split(|&number| number == 0);
        match (
            deletes,
            lists.next(),
            lists.next(),
            lists.next(),
            lists.next(),
        ) {
            (true, Some(ids), Some([]), None, _) => ids.iter().try_for_each(|&id| self.delete(id)),
            (false, Some(clause), Some(hints), Some([]), None) if id >= self.clauses.len() => {
                self.make_room(clause);
                self.justify(clause, hints)?;
                self.undo(0);
                self.insert(id, clause);
                self.added += 1;
                self.refuted |= clause.is_empty();
                Ok(())
            }
            _ => Err("malformed, or its id is not new"),
        }
    }

    fn justify(&mut self, clause: &[i32], hints: &[i32]) -> Result<(), &'static str> {
        let (first, cases) = hints.split_at(
            hints
                .iter()
                .position(|&hint| hint < 0)
                .unwrap_or(hints.len()),
        );
        if self.falsify(clause.iter().copied()) || self.propagate(first)? {
            return Ok(());
        }
        let pivot = *clause.first().ok_or("no conflict")?;
        let (mark, mut seen) = (self.trail.len(), HashSet::new());
        for case in cases.chunk_by(|_, &next| next > 0) {
            let other = self.clause(-case[0])?.to_vec();
            if !other.contains(&-pivot) || !seen.insert(case[0]) {
                return Err("a case that does not resolve, or a repeated one");
            }
            if !self.falsify(other.into_iter().filter(|&lit| lit != -pivot))
                && !self.propagate(&case[1..])?
            {
                return Err("no conflict in a case");
            }
            self.undo(mark);
        }
        if seen.len() == self.counts[slot(-pivot)] {
            Ok(())
        } else {
            Err("no conflict, and cases are missing")
        }
    }

    /// Assumes the literals false. Returns whether that is a conflict already.
    fn falsify(&mut self, lits: impl Iterator<Item = i32>) -> bool {
        for lit in lits {
            if self.is_false[slot(-lit)] {
                return true;
            } else if !std::mem::replace(&mut self.is_false[slot(lit)], true) {
                self.trail.push(lit);
            }
        }
        false
    }

    /// Returns whether the hints end in a conflict.
    fn propagate(&mut self, hints: &[i32]) -> Result<bool, &'static str> {
        for (index, &hint) in hints.iter().enumerate() {
            let mut open = self
                .clause(hint)?
                .iter()
                .copied()
                .filter(|&lit| !self.is_false[slot(lit)]);
            match (open.next(), open.next()) {
                (None, _) if index + 1 == hints.len() => return Ok(true),
                (Some(unit), None) if !self.is_false[slot(-unit)] => {
                    self.falsify([-unit].into_iter())
                }
                _ => return Err("a hint that is not unit"),
            };
        }
        Ok(false)
    }

    fn undo(&mut self, mark: usize) {
        for lit in self.trail.drain(mark..) {
            self.is_false[slot(lit)] = false;
        }
    }

    fn clause(&self, id: i32) -> Result<&[i32], &'static str> {
        self.clauses
            .get(id as usize)
            .and_then(Option::as_deref)
            .ok_or("no such clause")
    }

    fn make_room(&mut self, clause: &[i32]) {
        let needed = clause
            .iter()
            .map(|&lit| (slot(lit) | 1) + 1)
            .fold(self.counts.len(), usize::max);
        self.counts.resize(needed, 0);
        self.is_false.resize(needed, false);
    }

    fn insert(&mut self, id: usize, clause: &[i32]) {
        self.make_room(clause);
        distinct(clause).for_each(|lit| self.counts[slot(lit)] += 1);
        self.clauses.resize(id, None);
        self.clauses.push(Some(clause.into()));
    }

    fn delete(&mut self, id: i32) -> Result<(), &'static str> {
        let clause = self
            .clauses
            .get_mut(id as usize)
            .and_then(Option::take)
            .ok_or("no such clause")?;
        distinct(&clause).for_each(|lit| self.counts[slot(lit)] -= 1);
        Ok(())
    }
}

fn distinct(clause: &[i32]) -> impl Iterator<Item = i32> {
    clause
        .iter()
        .enumerate()
        .filter(|&(at, lit)| !clause[..at].contains(lit))
        .map(|(_, &lit)| lit)
}

/// The clauses of a DIMACS text, up to SATLIB's `%`.
pub fn clauses_of(dimacs: &str) -> Vec<Clause> {
    let lines = dimacs
        .lines()
        .take_while(|line| !line.starts_with('%'))
        .filter(|line| !line.starts_with(['c', 'p']));
    let numbers: Vec<i32> = lines
        .flat_map(str::split_whitespace)
        .map(|word| word.parse().unwrap())
        .collect();
    numbers
        .split_inclusive(|&number| number == 0)
        .map(|clause| clause[..clause.len() - 1].to_vec())
        .collect()
}
