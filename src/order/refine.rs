//! Improving a bisection by moving one vertex at a time (Fiduccia and Mattheyses, 1982).
//!
//! Invariant, kept by `flip`: loads, counts, gains and cut are those of `sides`.

use std::collections::BinaryHeap;

use super::hypergraph::Hypergraph;
use super::tuning::*;

/// By how much the heavier side is too heavy, and then the weight of the cut nets.
pub(super) type Cost = (u32, i64);

struct Bisection<'a> {
    graph: &'a Hypergraph,
    sides: &'a mut [bool],
    max_load: u32,
    loads: [u32; 2],
    /// Each net's pins on either side, anchors included.
    counts: Vec<[u32; 2]>,
    /// By how much the cut would shrink if a vertex changed sides.
    gains: Vec<i64>,
    cut: i64,
}

/// Improves `sides`, of which neither should weigh more than `max_load`.
pub(super) fn refine(graph: &Hypergraph, sides: &mut [bool], max_load: u32) -> Cost {
    let mut bisection = Bisection::new(graph, sides, max_load);
    for _ in 0..MAX_PASSES {
        let before = bisection.cost();
        bisection.pass();
        if bisection.cost() == before {
            break;
        }
    }
    bisection.cost()
}

impl<'a> Bisection<'a> {
    fn new(graph: &'a Hypergraph, sides: &'a mut [bool], max_load: u32) -> Self {
        let (mut loads, mut gains, mut cut) = ([0; 2], vec![0; graph.len()], 0);
        sides
            .iter()
            .zip(&graph.weights)
            .for_each(|(&side, weight)| loads[usize::from(side)] += weight);
        let mut counts = Vec::with_capacity(graph.nets.len());
        for (net, index) in graph.nets.iter().zip(0..) {
            let (mut count, weight) = (net.anchors.map(u32::from), i64::from(net.weight));
            graph
                .pins(index)
                .iter()
                .for_each(|&pin| count[usize::from(sides[pin as usize])] += 1);
            for &pin in graph.pins(index) {
                let side = usize::from(sides[pin as usize]);
                gains[pin as usize] +=
                    weight * (i64::from(count[side] == 1) - i64::from(count[1 - side] == 0));
            }
            cut += weight * i64::from(count[0] > 0 && count[1] > 0);
            counts.push(count);
        }
        Self {
            graph,
            sides,
            max_load,
            loads,
            counts,
            gains,
            cut,
        }
    }

    fn cost(&self) -> Cost {
        (
            self.loads[0]
                .max(self.loads[1])
                .saturating_sub(self.max_load),
            self.cut,
        )
    }

    /// Moves a vertex, and tells `changed` of each other vertex whose gain changes.
    fn flip(&mut self, vertex: u32, mut changed: impl FnMut(u32, bool, i64)) {
        let at = vertex as usize;
        let (from, to) = (usize::from(self.sides[at]), usize::from(!self.sides[at]));
        for &net in self.graph.incident(vertex) {
            let (count, weight) = (
                &mut self.counts[net as usize],
                i64::from(self.graph.nets[net as usize].weight),
            );
            let for_staying = i64::from(count[to] == 0) + i64::from(count[from] == 2);
            let for_joined = -i64::from(count[to] == 1) - i64::from(count[from] == 1);
            count[from] -= 1;
            count[to] += 1;
            if for_staying == 0 && for_joined == 0 {
                continue;
            }
            for &pin in self.graph.pins(net).iter().filter(|&&pin| pin != vertex) {
                let side = self.sides[pin as usize];
                let change = if usize::from(side) == from {
                    for_staying
                } else {
                    for_joined
                };
                if change != 0 {
                    self.gains[pin as usize] += weight * change;
                    changed(pin, side, self.gains[pin as usize]);
                }
            }
        }
        self.cut -= self.gains[at];
        self.gains[at] = -self.gains[at];
        self.sides[at] ^= true;
        self.loads[from] -= self.graph.weights[at];
        self.loads[to] += self.graph.weights[at];
    }

    /// Moves each vertex at most once, the best first, and goes back to the best state on the way.
    fn pass(&mut self) {
        // Among equal gains the one touched last goes first, which keeps the moves together.
        let mut queues = [false, true].map(|side| {
            let vertices = (0..self.graph.len()).filter(|&vertex| self.sides[vertex] == side);
            vertices
                .map(|vertex| (self.gains[vertex], 0, vertex as u32))
                .collect::<BinaryHeap<_>>()
        });
        let (mut locked, mut moves, mut best) =
            (vec![false; self.graph.len()], Vec::new(), (self.cost(), 0));
        while moves.len() - best.1 < PATIENCE.min(self.graph.len() / 2 + 2) {
            for queue in &mut queues {
                while queue.peek().is_some_and(|&(gain, _, at)| {
                    locked[at as usize] || self.gains[at as usize] != gain
                }) {
                    queue.pop();
                }
            }
            // A side may take a vertex while it is not too heavy yet.
            let open = (0..2)
                .filter(|&from| self.loads[1 - from] <= self.max_load && self.loads[from] > 0);
            let forced = (0..2).find(|&from| self.loads[from] > self.max_load);
            let candidates = open.filter(|&from| forced.is_none_or(|forced| forced == from));
            let Some(&(_, _, vertex)) = candidates.filter_map(|from| queues[from].peek()).max()
            else {
                break;
            };
            locked[vertex as usize] = true;
            moves.push(vertex);
            let time = moves.len() as u32;
            self.flip(vertex, |pin, side, gain| {
                queues[usize::from(side)].push((gain, time, pin))
            });
            if self.cost() < best.0 {
                best = (self.cost(), moves.len());
            }
        }
        moves
            .drain(best.1..)
            .rev()
            .for_each(|vertex| self.flip(vertex, |_, _, _| {}));
    }
}
