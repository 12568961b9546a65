//! Many short lists in one array, as occurrence and adjacency lists need.

use std::ops::Index;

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

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.values[self.starts[key]..self.starts[key + 1]]
    }
}
