//! Proofs that are written as `line NUMBER...` lines, as `docs/certificates.md` describes them.

use super::Hinted;
use crate::cnf::Lit;

pub(crate) trait Lines: Sized {
    fn to_lines(&self) -> Vec<Vec<i32>>;

    /// `None` means that they are malformed.
    fn from_lines(lines: &[Vec<i32>]) -> Option<Self>;
}

pub(super) fn numbers(lits: &[Lit]) -> impl Iterator<Item = i32> {
    lits.iter().map(|lit| lit.to_dimacs())
}

pub(super) fn literals(numbers: &[i32]) -> Option<Vec<Lit>> {
    numbers.iter().copied().map(Lit::from_dimacs).collect()
}

/// Indices as the text has them, counted from 1.
pub(super) fn places(indices: &[usize]) -> impl Iterator<Item = i32> {
    indices.iter().map(|&index| index as i32 + 1)
}

pub(super) fn indices(places: &[i32]) -> Option<Vec<usize>> {
    let index = |&place: &i32| usize::try_from(place).ok()?.checked_sub(1);
    places.iter().map(index).collect()
}

/// A line of exactly `N` counts.
pub(super) fn counts<const N: usize>(line: &[i32]) -> Option<[usize; N]> {
    let counts = line.iter().map(|&count| count.try_into().ok());
    counts.collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Lines for Vec<Hinted> {
    fn to_lines(&self) -> Vec<Vec<i32>> {
        let line = |it: &Hinted| {
            let clause = numbers(&it.clause).chain([0]);
            clause.chain(places(&it.hints)).collect()
        };
        self.iter().map(line).collect()
    }

    fn from_lines(lines: &[Vec<i32>]) -> Option<Self> {
        let hinted = |line: &Vec<i32>| {
            let zero = line.iter().position(|&number| number == 0)?;
            Some(Hinted {
                clause: literals(&line[..zero])?,
                hints: indices(&line[zero + 1..])?,
            })
        };
        lines.iter().map(hinted).collect()
    }
}
