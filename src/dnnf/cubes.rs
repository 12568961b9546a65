//! Sets of literals and free variables, shared as binary tries.
//!
//! Invariant: equal sets have equal ids, and a set's two halves have smaller ids than it has. A
//! variable gets its place in the tries when it is first met, so those met together stay together.

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, Var};

const UNPLACED: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Cube(u32);

impl Cube {
    /// The set of one variable with a value, or free.
    pub(super) fn single(var: Var, value: Option<bool>) -> Self {
        Self(3 * var.index() as u32 + value.map_or(2, u32::from))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Cubes {
    places: Vec<u32>,
    placed: u32,
    /// The halves of each set of several members.
    halves: Vec<[Cube; 2]>,
    ids: FxHashMap<[Cube; 2], Cube>,
    members: Vec<(u32, Cube)>,
}

impl Cubes {
    pub(super) fn new(var_count: usize) -> Self {
        Self {
            places: vec![UNPLACED; var_count],
            placed: 0,
            halves: Vec::new(),
            ids: FxHashMap::default(),
            members: Vec::new(),
        }
    }

    pub(super) fn var_count(&self) -> usize {
        self.places.len()
    }

    /// The length of a table indexed by cube.
    pub(super) fn len(&self) -> usize {
        3 * self.places.len() + self.halves.len()
    }

    /// The sets of several members with their halves, each before its halves.
    pub(super) fn top_down(&self) -> impl DoubleEndedIterator<Item = (Cube, [Cube; 2])> {
        let ids = (3 * self.places.len() as u32..self.len() as u32).map(Cube);
        ids.zip(self.halves.iter().copied()).rev()
    }

    pub(super) fn of(&mut self, lits: &[Lit], free: &[Var]) -> Option<Cube> {
        let set = lits.iter().map(|lit| (lit.var(), Some(lit.is_positive())));
        let mut members = std::mem::take(&mut self.members);
        members.clear();
        for (var, value) in set.chain(free.iter().map(|&var| (var, None))) {
            let place = &mut self.places[var.index()];
            if *place == UNPLACED {
                *place = self.placed;
                self.placed += 1;
            }
            members.push((*place, Cube::single(var, value)));
        }
        members.sort_unstable_by_key(|&(place, _)| place);
        let cube = (!members.is_empty()).then(|| self.trie(&members));
        self.members = members;
        cube
    }

    /// Splits at the highest bit in which places differ, so the depth is at most 32.
    fn trie(&mut self, members: &[(u32, Cube)]) -> Cube {
        let ((first, only), (last, _)) = (members[0], members[members.len() - 1]);
        let Some(bit) = (first ^ last).checked_ilog2() else {
            return only;
        };
        let middle = members.partition_point(|&(place, _)| place >> bit & 1 == 0);
        let halves = [self.trie(&members[..middle]), self.trie(&members[middle..])];
        let fresh = Cube(self.len() as u32);
        let cube = *self.ids.entry(halves).or_insert(fresh);
        self.halves.extend((cube == fresh).then_some(halves));
        cube
    }
}
