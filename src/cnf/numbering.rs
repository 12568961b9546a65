//! Dense numbers for the variables in use, so that tables need no room for the others.
//!
//! Invariant: inner numbers ascend with the outer ones, so sorted clauses stay sorted. Time and
//! room depend only on the occurrences, never on how large a number is.

use std::ops::Deref;

use itertools::Itertools;

use super::{Cnf, Lit, Var, normalize};

/// As a slice, the outer variable of each inner one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    outer: Vec<Var>,
    /// By outer variable, where that takes little room. Otherwise `outer` is searched.
    inner: Vec<Option<Var>>,
}

impl Numbering {
    pub(crate) fn of(occurrences: impl Iterator<Item = Var> + Clone) -> Self {
        let measure = |(count, end), var: Var| (count + 1, usize::max(end, var.index() + 1));
        let (count, end) = occurrences.clone().fold((0, 0), measure);
        if end > 4 * count {
            let outer = occurrences.sorted_unstable().dedup().collect();
            return Self {
                outer,
                inner: Vec::new(),
            };
        }
        let mut inner = vec![None; end];
        occurrences.for_each(|var| inner[var.index()] = Some(var));
        let outer = inner.iter().flatten().copied().collect_vec();
        for (index, var) in outer.iter().enumerate() {
            inner[var.index()] = Some(Var::from_index(index));
        }
        Self { outer, inner }
    }

    /// Numbers the variables of some clauses and `others`. Returns the clauses in inner numbers,
    /// sorted, and without repeated literals or tautologies.
    pub(crate) fn compact<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        others: impl Iterator<Item = Var> + Clone,
    ) -> (Self, Cnf) {
        let (mut cnf, mut sorted) = (Cnf::default(), Vec::new());
        for clause in clauses {
            clause.clone_into(&mut sorted);
            if normalize(&mut sorted) {
                cnf.add_clause(sorted.iter().copied());
            }
        }
        let numbering = Self::of(cnf.vars().chain(others));
        let cnf = numbering.inner_cnf(cnf);
        (numbering, cnf)
    }

    /// The numbering straight to the outer variables of `next`, whose inner ones are these outer.
    pub(crate) fn then(&self, next: &Self) -> Self {
        self.renamed(|var| next[var.index()])
    }

    /// The same inner variables for other outer ones. `rename` must keep their order.
    pub(crate) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Self {
        let outer = self.iter().copied().map(rename).collect();
        Self {
            outer,
            inner: Vec::new(),
        }
    }

    pub(crate) fn inner_var(&self, var: Var) -> Option<Var> {
        let search = || self.binary_search(&var).ok().map(Var::from_index);
        self.inner.get(var.index()).copied().unwrap_or_else(search)
    }

    pub(crate) fn inner(&self, lit: Lit) -> Option<Lit> {
        Some(self.inner_var(lit.var())?.lit(lit.is_positive()))
    }

    pub(crate) fn outer(&self, lit: Lit) -> Lit {
        self[lit.var().index()].lit(lit.is_positive())
    }

    /// All of the variables must be numbered.
    pub(crate) fn inner_cnf(&self, cnf: Cnf) -> Cnf {
        cnf.renamed(self.len(), |lit| self.inner(lit).expect("it is numbered"))
    }

    pub(crate) fn outer_cnf(&self, cnf: Cnf, var_count: usize) -> Cnf {
        cnf.renamed(var_count, |lit| self.outer(lit))
    }
}

impl Deref for Numbering {
    type Target = [Var];

    fn deref(&self) -> &[Var] {
        &self.outer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_and_search_number_alike_and_skip_tautologies() {
        for last in [6, 60_000_000] {
            let cnf = Cnf::of(&[&[-last, 2, 2], &[3, -3], &[2]]);
            let (numbering, dense) =
                Numbering::compact(cnf.clauses(), [Var::from_index(3)].into_iter());
            assert_eq!(numbering.inner.is_empty(), last > 6);
            assert_eq!(dense, Cnf::of(&[&[1, -3], &[1]]));
            assert_eq!(numbering.outer_cnf(dense, 0), Cnf::of(&[&[2, -last], &[2]]));
            let inner = |number| {
                numbering
                    .inner(Lit::from_dimacs(number)?)
                    .map(Lit::to_dimacs)
            };
            assert_eq!(
                [1, 3, -4, last + 1].map(inner),
                [None, None, Some(-2), None]
            );

            let last_only = Numbering::of([Var::from_index(2)].into_iter()).then(&numbering);
            assert_eq!(last_only[..], [Var::from_index(last as usize - 1)]);
        }
    }
}
