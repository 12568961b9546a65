//! Places a diagram's nodes, one row per level, after Sugiyama, Tagawa and Toda (1981).
//!
//! A long edge gets a slot in each row that it jumps, so it passes through no node. Long edges of
//! one kind that lead to one node share those slots. Rows are ordered by barycentres to avoid
//! crossings, and slots then move towards their neighbours as far as the order allows.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bdd::{Diagram, NodeId};

const ORDERING_SWEEPS: usize = 12;
const PLACING_SWEEPS: usize = 60;
const GAP: f64 = 14.0;

/// What takes up room in a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Occupant {
    Node(NodeId),
    /// The high or the low edges that jump this row on their way to a node.
    Lane {
        to: NodeId,
        high: bool,
    },
}

struct Slot {
    occupant: Occupant,
    width: f64,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

pub(super) struct Layout {
    slots: Vec<Slot>,
    /// The slots of each row, left to right.
    rows: Vec<Vec<usize>>,
    index: FxHashMap<(usize, Occupant), usize>,
}

impl Layout {
    /// `width` gives the width of the nodes in each row.
    pub(super) fn of(diagram: &Diagram, width: impl Fn(usize) -> f64) -> Self {
        let mut layout = Self {
            slots: Vec::new(),
            rows: vec![Vec::new(); diagram.order().len() + 1],
            index: <_>::default(),
        };
        layout.slot(0, Occupant::Node(diagram.root()), width(0));
        for row in 0..diagram.order().len() {
            for from in layout.rows[row].clone() {
                let edges = match layout.slots[from].occupant {
                    Occupant::Node(id) => [false, true]
                        .map(|high| (diagram.node(id).child(high), high))
                        .to_vec(),
                    Occupant::Lane { to, high } => vec![(to, high)],
                };
                for (to, high) in edges {
                    let to = if diagram.depth(to) == row + 1 {
                        layout.slot(row + 1, Occupant::Node(to), width(row + 1))
                    } else {
                        layout.slot(row + 1, Occupant::Lane { to, high }, 0.0)
                    };
                    layout.slots[from].below.push(to);
                    layout.slots[to].above.push(from);
                }
            }
        }
        layout.order();
        layout.place();
        layout
    }

    /// The centre of an occupant, measured from the left edge of the layout.
    pub(super) fn x(&self, row: usize, occupant: Occupant) -> f64 {
        self.slots[self.index[&(row, occupant)]].x
    }

    pub(super) fn width(&self) -> f64 {
        self.slots
            .iter()
            .map(|slot| slot.x + slot.width / 2.0)
            .fold(0.0, f64::max)
    }

    fn slot(&mut self, row: usize, occupant: Occupant, width: f64) -> usize {
        *self.index.entry((row, occupant)).or_insert_with(|| {
            let x = self.rows[row].len() as f64;
            self.rows[row].push(self.slots.len());
            self.slots.push(Slot {
                occupant,
                width,
                x,
                above: Vec::new(),
                below: Vec::new(),
            });
            self.slots.len() - 1
        })
    }

    /// Keeps the order with the fewest crossings. Meanwhile `x` is a slot's rank in its row.
    fn order(&mut self) {
        let mut best = (self.crossings(), self.rows.clone());
        for sweep in 0..ORDERING_SWEEPS {
            let downward = sweep % 2 == 0;
            for row in self.sweep(downward) {
                let centre = |&index: &usize| {
                    let slot = &self.slots[index];
                    let neighbours = if downward { &slot.above } else { &slot.below };
                    let sum: f64 = neighbours.iter().map(|&other| self.slots[other].x).sum();
                    if neighbours.is_empty() {
                        slot.x
                    } else {
                        sum / neighbours.len() as f64
                    }
                };
                self.rows[row].sort_by(|a, b| centre(a).total_cmp(&centre(b)));
                for (rank, &index) in self.rows[row].iter().enumerate() {
                    self.slots[index].x = rank as f64;
                }
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn sweep(&self, downward: bool) -> impl Iterator<Item = usize> + use<> {
        let count = self.rows.len();
        (0..count).map(move |row| if downward { row } else { count - 1 - row })
    }

    fn crossings(&self) -> usize {
        let below = |row: &Vec<usize>| {
            let slots = row.iter().map(|&index| &self.slots[index]);
            let edges =
                slots.flat_map(|slot| slot.below.iter().map(|&to| (slot.x, self.slots[to].x)));
            edges
                .array_combinations()
                .filter(|[a, b]| (a.0 - b.0) * (a.1 - b.1) < 0.0)
                .count()
        };
        self.rows.iter().map(below).sum()
    }

    fn place(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.x = 0.0);
        for row in (0..PLACING_SWEEPS)
            .flat_map(|sweep| self.sweep(sweep % 2 == 0))
            .collect_vec()
        {
            self.place_row(row);
        }
        let left = self
            .slots
            .iter()
            .map(|slot| slot.x - slot.width / 2.0)
            .fold(f64::INFINITY, f64::min);
        self.slots
            .iter_mut()
            .for_each(|slot| slot.x = (slot.x - left).round());
    }

    /// The least-squares placement that keeps order and gaps: slots that would overlap move as a block.
    fn place_row(&mut self, row: usize) {
        struct Block {
            len: usize,
            weight: f64,
            pull: f64,
        }
        let mut blocks: Vec<Block> = Vec::new();
        let (mut packed, mut right) = (Vec::new(), 0.0);
        for slot in self.rows[row].iter().map(|&index| &self.slots[index]) {
            let offset = right + slot.width / 2.0;
            packed.push(offset);
            right += slot.width + GAP;
            let mut block = Block {
                len: 1,
                weight: 1e-6,
                pull: 0.0,
            };
            for other in slot
                .above
                .iter()
                .chain(&slot.below)
                .map(|&other| &self.slots[other])
            {
                // A lane pulls harder on its own continuation, which keeps long edges straight.
                let weight = if other.occupant == slot.occupant {
                    4.0
                } else {
                    1.0
                };
                block.weight += weight;
                block.pull += weight * (other.x - offset);
            }
            while let Some(left) =
                blocks.pop_if(|left| left.pull / left.weight > block.pull / block.weight)
            {
                block = Block {
                    len: left.len + block.len,
                    weight: left.weight + block.weight,
                    pull: left.pull + block.pull,
                };
            }
            blocks.push(block);
        }
        let shifts = blocks
            .iter()
            .flat_map(|block| std::iter::repeat_n(block.pull / block.weight, block.len));
        for ((&index, offset), shift) in self.rows[row].iter().zip(packed).zip(shifts) {
            self.slots[index].x = offset + shift;
        }
    }
}
