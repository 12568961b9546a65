//! A store's live nodes, laid out so that two neighbouring levels can be swapped in place.
//!
//! Invariant: every cell in a row is referenced, and the rows form a reduced ordered diagram in
//! their present order. A swap keeps the function of every cell that outlives it.

use super::node::{Level, Node, NodeId};

/// A row is known by the level that it had at the start.
pub(super) type Row = Level;

#[derive(Clone, Copy)]
struct Cell {
    row: Row,
    low: u32,
    high: u32,
    references: u32,
}

pub(super) struct Rows {
    cells: Vec<Cell>,
    free: Vec<u32>,
    members: Vec<Vec<u32>>,
    /// The rows, top down.
    order: Vec<Row>,
    /// The cells visited so far.
    work: u64,
    /// During a swap: the upper cells that depend on the lower row, and a hash table of the rest.
    tangled: Vec<u32>,
    table: Vec<u32>,
}

impl Rows {
    /// `nodes` are all reachable from `roots`.
    pub(super) fn new(nodes: &[Node], roots: &[NodeId], levels: usize) -> Self {
        let cell = |node: &Node| Cell {
            row: node.level,
            low: node.low.0,
            high: node.high.0,
            references: 0,
        };
        let mut cells: Vec<Cell> = nodes.iter().map(cell).collect();
        let mut members = vec![Vec::new(); levels];
        for (node, id) in nodes.iter().zip(0..).skip(2) {
            members[node.level.index()].push(id);
        }
        for id in nodes
            .iter()
            .flat_map(|node| [node.low, node.high])
            .chain(roots.iter().copied())
        {
            cells[id.index()].references += 1;
        }
        let order = (0..levels).map(Level::from_index).collect();
        Self {
            cells,
            free: Vec::new(),
            members,
            order,
            work: 0,
            tangled: Vec::new(),
            table: Vec::new(),
        }
    }

    /// The number of inner nodes.
    pub(super) fn size(&self) -> usize {
        self.cells.len() - self.free.len() - 2
    }

    pub(super) fn order(&self) -> &[Row] {
        &self.order
    }

    pub(super) fn width(&self, place: usize) -> usize {
        self.members[self.order[place].index()].len()
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Swaps the rows at `place` and `place + 1`.
    pub(super) fn swap(&mut self, place: usize) {
        let (upper, lower) = (self.order[place], self.order[place + 1]);
        self.order.swap(place, place + 1);
        self.work += 1;
        if self.members[lower.index()].is_empty() {
            return;
        }
        let mut row = std::mem::take(&mut self.members[upper.index()]);
        self.work += row.len() as u64;
        self.tangled.clear();
        row.retain(|&id| {
            let Cell { low, high, .. } = self.cells[id as usize];
            let is_tangled =
                (self.cells[low as usize].row == lower) | (self.cells[high as usize].row == lower);
            self.tangled.extend(is_tangled.then_some(id));
            !is_tangled
        });
        if !self.tangled.is_empty() {
            self.untangle(upper, lower, &mut row);
        }
        self.members[upper.index()] = row;
    }

    /// Turns each tangled cell into one of the row `lower`, with children in the row `upper`.
    fn untangle(&mut self, upper: Row, lower: Row, row: &mut Vec<u32>) {
        self.table.clear();
        self.table.resize(
            (2 * (row.len() + 2 * self.tangled.len())).next_power_of_two(),
            0,
        );
        for &id in row.iter() {
            let mut slot = self.home(self.cells[id as usize].low, self.cells[id as usize].high);
            while self.table[slot] != 0 {
                slot = (slot + 1) & (self.table.len() - 1);
            }
            self.table[slot] = id;
        }
        for at in 0..self.tangled.len() {
            let id = self.tangled[at] as usize;
            let [(f00, f01), (f10, f11)] = [self.cells[id].low, self.cells[id].high].map(|child| {
                let cell = &mut self.cells[child as usize];
                cell.references -= 1;
                if cell.row == lower {
                    (cell.low, cell.high)
                } else {
                    (child, child)
                }
            });
            let (low, high) = (
                self.refer(upper, f00, f10, row),
                self.refer(upper, f01, f11, row),
            );
            self.cells[id] = Cell {
                row: lower,
                low,
                high,
                ..self.cells[id]
            };
        }
        // The children of a cell that dies here have new parents already, so no death spreads.
        let survivors = &mut self.members[lower.index()];
        self.work += (survivors.len() + 3 * self.tangled.len()) as u64;
        survivors.retain(|&id| {
            let Cell {
                low,
                high,
                references,
                ..
            } = self.cells[id as usize];
            if references == 0 {
                self.cells[low as usize].references -= 1;
                self.cells[high as usize].references -= 1;
                self.free.push(id);
            }
            references > 0
        });
        survivors.extend_from_slice(&self.tangled);
    }

    #[inline]
    fn home(&self, low: u32, high: u32) -> usize {
        ((u64::from(low) << 32 | u64::from(high)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> (64 - self.table.len().ilog2())) as usize
    }

    /// Finds or makes the cell with these children, and counts a new reference to it.
    #[inline]
    fn refer(&mut self, upper: Row, low: u32, high: u32, row: &mut Vec<u32>) -> u32 {
        if low == high {
            self.cells[low as usize].references += 1;
            return low;
        }
        let mut slot = self.home(low, high);
        while self.table[slot] != 0 {
            let cell = &mut self.cells[self.table[slot] as usize];
            if (cell.low, cell.high) == (low, high) {
                cell.references += 1;
                return self.table[slot];
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
        self.cells[low as usize].references += 1;
        self.cells[high as usize].references += 1;
        let cell = Cell {
            row: upper,
            low,
            high,
            references: 1,
        };
        let id = self.free.pop().unwrap_or_else(|| {
            self.cells.push(cell);
            self.cells.len() as u32 - 1
        });
        self.cells[id as usize] = cell;
        self.table[slot] = id;
        row.push(id);
        id
    }

    /// Writes the nodes back, children first, and returns the new id of each cell.
    pub(super) fn export(&self, nodes: &mut Vec<Node>) -> Vec<NodeId> {
        let mut ids = vec![NodeId::FALSE; self.cells.len()];
        ids[1] = NodeId::TRUE;
        nodes.truncate(2);
        for (place, row) in self.order.iter().enumerate().rev() {
            for &id in &self.members[row.index()] {
                let Cell { low, high, .. } = self.cells[id as usize];
                ids[id as usize] = NodeId::from_index(nodes.len());
                nodes.push(Node {
                    level: Level::from_index(place),
                    low: ids[low as usize],
                    high: ids[high as usize],
                });
            }
        }
        ids
    }
}
