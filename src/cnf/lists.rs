//! Many short lists in one array, as occurrence and adjacency lists need.
//!
//! Invariant: each list ends where the next starts. Nothing changes after `new`.

use std::ops::Index;

use super::{Cnf, Lit};

/// For each key below a bound, the values that were given with it, in their order.
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy> Lists<T> {
    pub(crate) fn new(key_count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; key_count + 2];
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values = pairs
            .clone()
            .next()
            .map_or_else(Vec::new, |(_, any)| vec![any; starts[key_count + 1]]);
        // Filling moves each list's start to its end, which is the next list's start.
        pairs.for_each(|(key, value)| {
            values[starts[key + 1]] = value;
            starts[key + 1] += 1;
        });
        Self { starts, values }
    }
}

impl<T> Lists<T> {
    /// The lists of neighbouring keys as one.
    #[inline]
    pub(crate) fn joined(&self, keys: std::ops::Range<usize>) -> &[T] {
        &self.values[self.starts[keys.start]..self.starts[keys.end]]
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.values[self.starts[key]..self.starts[key + 1]]
    }
}

impl Cnf {
    /// The clauses of each variable, by its index.
    pub(crate) fn clauses_by_var(&self) -> Lists<u32> {
        self.clauses_by(self.var_count(), |lit| lit.var().index())
    }

    /// The clauses of each literal, by its code.
    pub(crate) fn clauses_by_lit(&self) -> Lists<u32> {
        self.clauses_by(2 * self.var_count(), Lit::code)
    }

    fn clauses_by(&self, key_count: usize, key: impl Fn(Lit) -> usize + Copy) -> Lists<u32> {
        let numbered = self.clauses().zip(0..);
        let pairs = numbered.flat_map(|(lits, at)| lits.iter().map(move |&lit| (key(lit), at)));
        Lists::new(key_count, pairs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn occurrences_keep_the_order_of_the_clauses() {
        let cnf = Cnf::of(&[&[3, -1], &[], &[1, 3]]);
        let (by_var, by_lit) = (cnf.clauses_by_var(), cnf.clauses_by_lit());
        assert_eq!(
            [&by_var[0], &by_var[1], &by_var[2]],
            [&[0, 2][..], &[], &[0, 2]]
        );
        assert_eq!([&by_lit[0], &by_lit[1], &by_lit[5]], [&[2][..], &[0], &[]]);
        assert!(Cnf::new(1).clauses_by_var()[0].is_empty());
    }
}
