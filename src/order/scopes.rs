//! Which variables each factor has, and which factors each variable is in.
//!
//! The first factors are the clauses. Eliminating a variable uses up its factors, and adds one.
//! Invariant: no factor that is left has an eliminated variable.

use crate::cnf::{Cnf, Lists, Var};

/// The index of a clause, or after those of an added factor.
pub(crate) type Factor = usize;

pub(crate) struct Scopes<'a> {
    pub(crate) cnf: &'a Cnf,
    clauses_of: &'a Lists<u32>,
    /// For the added factors. A scope is freed once its factor is used up.
    scopes: Vec<Vec<Var>>,
    added_of: Vec<Vec<u32>>,
    used: Vec<bool>,
    /// A variable has been counted if its entry equals `mark`.
    marks: Vec<u64>,
    mark: u64,
    /// The work since it was last taken.
    pub(super) steps: u64,
}

impl<'a> Scopes<'a> {
    pub(crate) fn new(cnf: &'a Cnf, clauses_of: &'a Lists<u32>) -> Self {
        Self {
            cnf,
            clauses_of,
            scopes: Vec::new(),
            added_of: vec![Vec::new(); cnf.var_count()],
            used: vec![false; cnf.clause_count()],
            marks: vec![0; cnf.var_count()],
            mark: 0,
            steps: 0,
        }
    }

    /// A factor's index among the added ones, unless it is a clause.
    pub(crate) fn added(&self, factor: Factor) -> Option<usize> {
        factor.checked_sub(self.cnf.clause_count())
    }

    pub(crate) fn is_used(&self, factor: Factor) -> bool {
        self.used[factor]
    }

    /// The clauses that have `var`, used up or not.
    pub(super) fn clause_count(&self, var: Var) -> usize {
        self.clauses_of[var.index()].len()
    }

    /// The factors that have `var` and are not used up, oldest first.
    pub(crate) fn factors(&self, var: Var) -> impl Iterator<Item = Factor> {
        let all = self.clauses_of[var.index()]
            .iter()
            .chain(&self.added_of[var.index()]);
        all.map(|&factor| factor as Factor)
            .filter(|&factor| !self.used[factor])
    }

    /// The other variables of the factors of `var`, unless there are more than `max`.
    pub(crate) fn neighbours(&mut self, var: Var, max: usize) -> Option<Vec<Var>> {
        let mut marks = std::mem::take(&mut self.marks);
        self.mark += 1;
        marks[var.index()] = self.mark;
        let (mut found, mut steps) = (Vec::new(), self.clauses_of[var.index()].len());
        let mut visit = |other: Var| {
            steps += 1;
            if std::mem::replace(&mut marks[other.index()], self.mark) != self.mark {
                found.push(other);
            }
            found.len() <= max
        };
        let fits = self.factors(var).all(|factor| match self.added(factor) {
            None => self.cnf.clause(factor).iter().all(|lit| visit(lit.var())),
            Some(added) => self.scopes[added].iter().all(|&other| visit(other)),
        });
        self.marks = marks;
        self.steps += steps as u64;
        fits.then_some(found)
    }

    /// Replaces the factors of `var` by one over `scope`.
    pub(crate) fn eliminate(&mut self, var: Var, scope: Vec<Var>) {
        self.use_up(var);
        self.add(scope);
    }

    pub(crate) fn use_up(&mut self, var: Var) {
        let added = std::mem::take(&mut self.added_of[var.index()]);
        added.iter().for_each(|&factor| {
            self.scopes[factor as usize - self.cnf.clause_count()] = Vec::new()
        });
        self.clauses_of[var.index()]
            .iter()
            .chain(&added)
            .for_each(|&factor| self.used[factor as usize] = true);
    }

    pub(crate) fn add(&mut self, scope: Vec<Var>) {
        for other in &scope {
            let factors = &mut self.added_of[other.index()];
            if factors.len() == factors.capacity() {
                factors.retain(|&factor| !self.used[factor as usize]);
                factors.reserve(factors.len());
            }
            factors.push(self.used.len() as u32);
        }
        self.steps += scope.len() as u64;
        self.used.push(false);
        self.scopes.push(scope);
    }
}
