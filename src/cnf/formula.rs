//! A formula in conjunctive normal form, held in two flat arrays.
//!
//! Invariant: every literal's variable is below `var_count`.

use super::{Lit, Var};

/// A conjunction of clauses over the variables `0..var_count`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cnf {
    var_count: usize,
    lits: Vec<Lit>,
    ends: Vec<usize>,
}

impl Cnf {
    /// The formula without clauses over `var_count` variables.
    pub fn new(var_count: usize) -> Self {
        Self {
            var_count,
            ..Self::default()
        }
    }

    pub(crate) fn from_clauses<'a>(clauses: impl IntoIterator<Item = &'a [Lit]>) -> Self {
        let mut cnf = Self::default();
        for clause in clauses {
            cnf.add_clause(clause.iter().copied());
        }
        cnf
    }

    /// Takes over a reader's arrays: clause `i` ends before `lits[ends[i]]`.
    pub(crate) fn from_parts(var_count: usize, lits: Vec<Lit>, ends: Vec<usize>) -> Self {
        debug_assert!(lits.iter().all(|lit| lit.var().index() < var_count));
        debug_assert_eq!(ends.last().copied().unwrap_or(0), lits.len());
        Self {
            var_count,
            lits,
            ends,
        }
    }

    /// The number of variables, unused ones included.
    pub fn var_count(&self) -> usize {
        self.var_count
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.ends.len()
    }

    /// The number of literals in all clauses together.
    pub fn literal_count(&self) -> usize {
        self.lits.len()
    }

    /// The clauses, in the order in which they were added.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = &[Lit]> + ExactSizeIterator + Clone {
        (0..self.ends.len()).map(|index| self.clause(index))
    }

    /// Adds a clause, and any variables that it is the first to use.
    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        for lit in clause {
            self.var_count = self.var_count.max(lit.var().index() + 1);
            self.lits.push(lit);
        }
        self.ends.push(self.lits.len());
    }

    /// Whether every clause holds under values indexed by variable. Missing values are false.
    pub fn holds_under(&self, values: &[bool]) -> bool {
        self.clauses()
            .all(|clause| clause.iter().any(|lit| lit.holds_under(values)))
    }

    #[inline]
    pub(crate) fn clause(&self, index: usize) -> &[Lit] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.lits[start..self.ends[index]]
    }

    /// Whether no clause has more than two literals.
    pub(crate) fn is_binary(&self) -> bool {
        self.clauses().all(|clause| clause.len() <= 2)
    }

    /// The literals of all clauses, one after the other.
    pub(crate) fn literals(&self) -> &[Lit] {
        &self.lits
    }

    /// The variable of each of `literals`.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + Clone {
        self.lits.iter().map(|lit| lit.var())
    }

    /// Adds a variable, and returns its positive literal.
    pub(crate) fn fresh(&mut self) -> Lit {
        self.var_count += 1;
        Var::from_index(self.var_count - 1).positive()
    }

    /// Adds the clause "all of `premises` ⇒ any of `conclusions`".
    pub(crate) fn implies(
        &mut self,
        premises: impl IntoIterator<Item = Lit>,
        conclusions: impl IntoIterator<Item = Lit>,
    ) {
        self.add_clause(premises.into_iter().map(|lit| !lit).chain(conclusions));
    }

    /// Goes back to the first `var_count` variables and `clause_count` clauses.
    pub(crate) fn truncate(&mut self, var_count: usize, clause_count: usize) {
        self.var_count = var_count;
        self.ends.truncate(clause_count);
        self.lits.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// The same clauses with other literals, over at least `var_count` variables.
    pub(crate) fn renamed(mut self, var_count: usize, rename: impl Fn(Lit) -> Lit) -> Self {
        self.lits.iter_mut().for_each(|lit| *lit = rename(*lit));
        self.var_count = self
            .vars()
            .map(|var| var.index() + 1)
            .fold(var_count, usize::max);
        self
    }

    /// Adds the variables and clauses of `other`.
    pub(crate) fn append(&mut self, other: &Self) {
        let offset = self.lits.len();
        self.var_count = self.var_count.max(other.var_count);
        self.lits.extend_from_slice(&other.lits);
        self.ends.extend(other.ends.iter().map(|end| end + offset));
    }
}

/// Sorts a clause and drops repeated literals. Returns false for a tautology.
pub(crate) fn normalize(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0].var() != pair[1].var())
}

#[cfg(test)]
impl Cnf {
    /// Clauses of DIMACS numbers.
    pub(crate) fn of(clauses: &[&[i32]]) -> Self {
        let mut cnf = Self::default();
        for clause in clauses {
            cnf.add_clause(clause.iter().copied().filter_map(Lit::from_dimacs));
        }
        cnf
    }

    /// Clauses of one to four literals, which may repeat a variable.
    pub(crate) fn random(vars: usize, clauses: usize, rng: &mut fastrand::Rng) -> Self {
        let mut cnf = Self::new(vars);
        for _ in 0..clauses {
            let len = rng.usize(1..=4).max(rng.usize(1..=4));
            cnf.add_clause((0..len).map(|_| Var::from_index(rng.usize(..vars)).lit(rng.bool())));
        }
        cnf
    }
}
