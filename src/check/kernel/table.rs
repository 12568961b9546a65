//! The kernel's own BDDs, with complement edges (Brace, Rudell and Bryant, 1990).
//!
//! An edge is twice a node's index, plus one if it negates. Node 0 is the constant true.
//! Each operation returns an edge with the function that it names, so equal edges have equal
//! functions, which is all that soundness needs. That equal functions have equal edges follows
//! from `branch`: children differ, the high edge does not negate, and no two nodes are alike.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Proof, Rejection};

pub(in crate::check) type Ref = u32;
pub(in crate::check) const TRUE: Ref = 0;
pub(in crate::check) const FALSE: Ref = 1;

const MAX_NODES: usize = 1 << 26;

pub(in crate::check) struct Table {
    /// Level, low edge and high edge. Children come first.
    nodes: Vec<[u32; 3]>,
    /// Open addressing, at most half full. A slot is 0, or a node's index with spare bits of its hash.
    unique: Vec<u32>,
    /// Three operands and the result. Zeros are a true entry.
    cache: Vec<[Ref; 4]>,
    pub(super) max_cache: usize,
    /// The edges that `tidy` keeps and renumbers.
    pub(super) held: Vec<Ref>,
    tidy_at: usize,
    pub(in crate::check) steps_left: u64,
}

/// Runs a recursive call on a stack that is large enough.
#[inline]
pub(in crate::check) fn deeper<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 8 << 20, call)
}

#[inline]
fn hash([a, b, c]: [u32; 3]) -> usize {
    let mix = |hash: u64, word| (hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(0, a), b), c) >> 32) as usize
}

impl Table {
    pub(super) fn new(steps_left: u64) -> Self {
        Self {
            nodes: vec![[u32::MAX, TRUE, TRUE]],
            unique: vec![0; 64],
            cache: vec![[TRUE; 4]; 16],
            max_cache: MAX_NODES,
            held: Vec::new(),
            tidy_at: 1 << 18,
            steps_left,
        }
    }

    pub(in crate::check) fn level(&self, f: Ref) -> u32 {
        self.nodes[f as usize / 2][0]
    }

    #[inline]
    pub(in crate::check) fn cofactors(&self, f: Ref, level: u32) -> [Ref; 2] {
        match self.nodes[f as usize / 2] {
            [own, low, high] if own == level => [low ^ (f & 1), high ^ (f & 1)],
            _ => [f, f],
        }
    }

    pub(in crate::check) fn variable(&mut self, level: u32) -> Proof<Ref> {
        self.branch(level, FALSE, TRUE)
    }

    pub(super) fn spend(&mut self, steps: u64) -> Proof {
        let is_spent = self.steps_left == 0 || self.nodes.len() == MAX_NODES;
        self.steps_left = self.steps_left.saturating_sub(steps);
        (!is_spent).then_some(()).ok_or(Rejection::OutOfBudget)
    }

    /// Both children lie below `level`.
    pub(super) fn branch(&mut self, level: u32, low: Ref, high: Ref) -> Proof<Ref> {
        self.spend(1).map(|()| self.node(level, low, high))
    }

    #[inline]
    fn node(&mut self, level: u32, low: Ref, high: Ref) -> Ref {
        if low == high {
            return low;
        }
        let node = [level, low ^ (high & 1), high & !1];
        let (slot, tag) = self.find(node);
        let mut index = self.unique[slot] ^ tag;
        if self.unique[slot] == 0 {
            index = self.nodes.len() as u32;
            self.unique[slot] = index | tag;
            self.nodes.push(node);
            if 2 * self.nodes.len() > self.unique.len() {
                self.unique = vec![0; 2 * self.unique.len()];
                self.cache = vec![[TRUE; 4]; self.max_cache.min(self.unique.len() / 2)];
                for index in 1..self.nodes.len() {
                    let (slot, tag) = self.find(self.nodes[index]);
                    self.unique[slot] = index as u32 | tag;
                }
            }
        }
        (2 * index) ^ (high & 1)
    }

    /// The slot that has the node or is to take it, and the node's spare bits.
    #[inline]
    fn find(&self, node: [u32; 3]) -> (usize, u32) {
        let (mut slot, mask) = (hash(node), self.unique.len() - 1);
        let tag = (slot & !(MAX_NODES - 1)) as u32;
        while let entry @ 1.. = self.unique[slot & mask]
            && self.nodes.get((entry ^ tag) as usize) != Some(&node)
        {
            slot += 1;
        }
        (slot & mask, tag)
    }

    pub(in crate::check) fn and(&mut self, f: Ref, g: Ref) -> Proof<Ref> {
        self.ite(f.min(g), f.max(g), FALSE)
    }

    /// Conjoins neighbours in the order pairwise, round by round.
    pub(in crate::check) fn all(&mut self, mut operands: Vec<Ref>) -> Proof<Ref> {
        self.spend(operands.len() as u64 / 4)?;
        operands.sort_by_key(|&f| self.level(f));
        if operands.contains(&FALSE) {
            return Ok(FALSE);
        }
        let join = |f: Proof<Ref>, g: Proof<Ref>| self.and(f?, g?);
        operands
            .into_iter()
            .map(Ok)
            .tree_reduce(join)
            .unwrap_or(Ok(TRUE))
    }

    pub(in crate::check) fn any(&mut self, operands: Vec<Ref>) -> Proof<Ref> {
        Ok(self.all(operands.into_iter().map(|f| f ^ 1).collect())? ^ 1)
    }

    pub(in crate::check) fn ite(&mut self, f: Ref, g: Ref, h: Ref) -> Proof<Ref> {
        // Within its branch, the condition is a constant.
        let g = if g / 2 == f / 2 { g ^ f } else { g };
        let h = if h / 2 == f / 2 { h ^ f ^ 1 } else { h };
        match (f, g, h) {
            (TRUE, ..) => return Ok(g),
            (FALSE, ..) => return Ok(h),
            (_, TRUE, FALSE) | (_, FALSE, TRUE) => return Ok(f ^ g),
            _ if g == h => return Ok(g),
            _ => {}
        }
        let slot = hash([f, g, h]) & (self.cache.len() - 1);
        if self.cache[slot][..3] == [f, g, h] {
            return Ok(self.cache[slot][3]);
        }
        let level = self.level(f).min(self.level(g)).min(self.level(h));
        let (fs, gs, hs) = (
            self.cofactors(f, level),
            self.cofactors(g, level),
            self.cofactors(h, level),
        );
        let result = deeper(|| {
            let (low, high) = (
                self.ite(fs[0], gs[0], hs[0])?,
                self.ite(fs[1], gs[1], hs[1])?,
            );
            self.branch(level, low, high)
        })?;
        self.cache[slot] = [f, g, h, result];
        Ok(result)
    }

    /// Quantifies the variables at `levels`, which ascend. `done` has earlier results for those.
    pub(in crate::check) fn exists(
        &mut self,
        f: Ref,
        levels: &[u32],
        done: &mut FxHashMap<Ref, Ref>,
    ) -> Proof<Ref> {
        let level = self.level(f);
        if levels.last().is_none_or(|&last| last < level) {
            return Ok(f);
        } else if let Some(&result) = done.get(&f) {
            return Ok(result);
        }
        let [low, high] = self.cofactors(f, level);
        let low = deeper(|| self.exists(low, levels, done))?;
        let high = deeper(|| self.exists(high, levels, done))?;
        let result = match levels.binary_search(&level) {
            Ok(_) => self.ite(low, TRUE, high)?,
            Err(_) => self.branch(level, low, high)?,
        };
        done.insert(f, result);
        Ok(result)
    }

    /// The levels of the nodes of `f`, with repeats.
    pub(in crate::check) fn levels(&self, f: Ref) -> Vec<u32> {
        let (mut seen, mut stack, mut levels) = (FxHashSet::default(), vec![f / 2], Vec::new());
        while let Some(index) = stack.pop() {
            if index > 0 && seen.insert(index) {
                let [level, low, high] = self.nodes[index as usize];
                levels.push(level);
                stack.extend([low / 2, high / 2]);
            }
        }
        levels
    }

    /// Now and then drops the nodes that no held edge reaches. All other edges become void.
    /// The held ones stay right even if the steps run out.
    pub(super) fn tidy(&mut self) -> Proof {
        if self.nodes.len() < self.tidy_at {
            return Ok(());
        }
        let old = Vec::from_iter(self.nodes.drain(1..));
        let mut reached = vec![false; old.len() + 1];
        self.held
            .iter()
            .for_each(|&f| reached[f as usize / 2] = true);
        for (index, &[_, low, high]) in old.iter().enumerate().rev() {
            if reached[index + 1] {
                (reached[low as usize / 2], reached[high as usize / 2]) = (true, true);
            }
        }
        self.unique.fill(0);
        self.cache.fill([TRUE; 4]);
        let mut moved = vec![TRUE; reached.len()];
        let renumber = |moved: &[Ref], f: Ref| moved[f as usize / 2] ^ (f & 1);
        for (index, [level, low, high]) in (1..).zip(old).filter(|(index, _)| reached[*index]) {
            moved[index] = self.node(level, renumber(&moved, low), renumber(&moved, high));
        }
        self.held.iter_mut().for_each(|f| *f = renumber(&moved, *f));
        self.tidy_at = self
            .tidy_at
            .max(4 * self.nodes.len())
            .min(MAX_NODES / 4 * 3);
        self.spend(self.nodes.len() as u64)
    }
}
