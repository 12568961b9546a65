//! Recursive model rotation (Belov and Marques-Silva, 2011).
//!
//! An assignment that breaks only one statement shows that the statement is needed. Flipping one
//! variable often gives another such assignment, so a chain of any length takes one solver call.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::cnf::{Cnf, Lists, Lit, Var};

/// Each clause ends with the negated switch of its statement.
pub(super) struct Rotator<'a> {
    cnf: &'a Cnf,
    clauses_by_lit: Lists<u32>,
    /// The variables that keep their values.
    given: FxHashSet<Var>,
}

/// An assignment that breaks one statement.
struct Visit {
    broken: Vec<u32>,
    /// How many literals of the first broken clause have been tried.
    tried: usize,
    /// The flip that led here.
    flipped: Option<Lit>,
}

impl<'a> Rotator<'a> {
    pub(super) fn new(cnf: &'a Cnf, given: &[Lit]) -> Self {
        Self {
            cnf,
            clauses_by_lit: cnf.clauses_by_lit(),
            given: given.iter().map(|lit| lit.var()).collect(),
        }
    }

    /// The switch of a clause, and its other literals.
    fn split(&self, clause: u32) -> (Lit, &[Lit]) {
        let (&off, lits) = self
            .cnf
            .clause(clause as usize)
            .split_last()
            .expect("it has a switch");
        (!off, lits)
    }

    /// Adds to `needed` what `values` lead to, which break only the statement of `switch`.
    pub(super) fn rotate(&self, mut values: Vec<bool>, switch: Lit, needed: &mut FxHashSet<Lit>) {
        let is_broken = |clause: &u32, values: &[bool]| {
            !self
                .cnf
                .clause(*clause as usize)
                .iter()
                .any(|lit| lit.holds_under(values))
        };
        values[switch.var().index()] = true;
        let own = self.clauses_by_lit[(!switch).code()].iter().copied();
        let mut path = vec![Visit {
            broken: own.filter(|clause| is_broken(clause, &values)).collect(),
            tried: 0,
            flipped: None,
        }];
        while let Some(visit) = path.last_mut() {
            let next = visit
                .broken
                .first()
                .and_then(|&clause| self.split(clause).1.get(visit.tried));
            let Some(&lit) = next else {
                visit
                    .flipped
                    .iter()
                    .for_each(|lit| values[lit.var().index()] ^= true);
                path.pop();
                continue;
            };
            visit.tried += 1;
            if self.given.contains(&lit.var()) {
                continue;
            }
            values[lit.var().index()] ^= true;
            let at_risk = visit.broken[1..]
                .iter()
                .chain(&self.clauses_by_lit[(!lit).code()]);
            let mut broken = at_risk
                .copied()
                .filter(|clause| is_broken(clause, &values))
                .collect_vec();
            let only = broken
                .iter()
                .map(|&clause| self.split(clause).0)
                .all_equal_value();
            if !only.is_ok_and(|switch| needed.insert(switch)) {
                broken.clear();
            }
            path.push(Visit {
                broken,
                tried: 0,
                flipped: Some(lit),
            });
        }
    }
}
