//! A linear arrangement by recursive multilevel bisection, as in MINCE (Aloul, Markov and
//! Sakallah, 2004). Each half knows which of its nets continue to the left and to the right.

use fastrand::Rng;

use super::hypergraph::Hypergraph;
use super::refine::{Cost, refine};
use super::tuning::*;
use crate::budget::Budget;

/// The vertices from left to right. After cancelling, the order is arbitrary.
pub(super) fn arrange(graph: &Hypergraph, mut rng: Rng, budget: &Budget) -> Vec<u32> {
    if graph.len() < 2 || graph.nets.is_empty() || budget.check().is_err() {
        return (0..graph.len() as u32).collect();
    }
    let total: u32 = graph.weights.iter().sum();
    let max_load = total - (u64::from(total) * MIN_SHARE / 100).max(1) as u32;
    let tries = if graph.len() > COARSE { TRIES } else { 1 };
    let attempts = (0..tries).map(|_| bisect(graph, max_load, &mut rng));
    let (mut sides, _) = attempts.min_by_key(|&(_, cost)| cost).unwrap_or_default();
    if sides.iter().all(|&side| side == sides[0]) {
        sides = (0..graph.len())
            .map(|vertex| vertex >= graph.len() / 2)
            .collect();
    }
    let [left, right] = [(false, rng.fork()), (true, rng)].map(|(side, rng)| {
        let sides = &sides;
        move || {
            let (vertices, half) = graph.half(sides, side);
            arrange(&half, rng, budget)
                .into_iter()
                .map(|vertex| vertices[vertex as usize])
                .collect::<Vec<_>>()
        }
    });
    let (left, right) = if graph.pin_count() > PARALLEL_PINS {
        rayon::join(left, right)
    } else {
        (left(), right())
    };
    [left, right].concat()
}

fn bisect(graph: &Hypergraph, max_load: u32, rng: &mut Rng) -> (Vec<bool>, Cost) {
    if graph.len() > COARSE {
        let (cluster_of, weights) = cluster(graph, rng);
        if weights.len() * 10 < graph.len() * 9 {
            let (coarse, _) = bisect(&graph.contract(&cluster_of, weights), max_load, rng);
            let mut sides: Vec<bool> = cluster_of
                .iter()
                .map(|&cluster| coarse[cluster as usize])
                .collect();
            let cost = refine(graph, &mut sides, max_load);
            return (sides, cost);
        }
    }
    let grown = (0..(graph.len() / 3).clamp(2, 6)).map(|attempt| {
        let mut sides = vec![attempt % 2 == 0; graph.len()];
        sides[rng.usize(..graph.len())] ^= true;
        let cost = refine(graph, &mut sides, max_load);
        (sides, cost)
    });
    grown.min_by_key(|&(_, cost)| cost).unwrap_or_default()
}

/// Joins each vertex to the neighbour that it shares most with. Returns the clusters and their weights.
fn cluster(graph: &Hypergraph, rng: &mut Rng) -> (Vec<u32>, Vec<u32>) {
    const NONE: u32 = u32::MAX;
    let max_weight = (graph.weights.iter().sum::<u32>() / 8).max(2);
    let mut vertices: Vec<u32> = (0..graph.len() as u32).collect();
    rng.shuffle(&mut vertices);
    let (mut cluster_of, mut weights) = (vec![NONE; graph.len()], Vec::<u32>::new());
    let (mut scores, mut touched) = (vec![0f32; graph.len()], Vec::new());
    for vertex in vertices {
        if cluster_of[vertex as usize] != NONE {
            continue;
        }
        for &net in graph.incident(vertex) {
            let pins = graph.pins(net);
            let start = if pins.len() > NEIGHBOURS {
                rng.usize(..=pins.len() - NEIGHBOURS)
            } else {
                0
            };
            for &pin in pins[start..]
                .iter()
                .take(NEIGHBOURS)
                .filter(|&&pin| pin != vertex)
            {
                touched.extend((scores[pin as usize] == 0.0).then_some(pin as usize));
                scores[pin as usize] +=
                    graph.nets[net as usize].weight as f32 / (pins.len() - 1) as f32;
            }
        }
        let own = graph.weights[vertex as usize];
        let rated = touched.drain(..).filter_map(|other| {
            let score = std::mem::take(&mut scores[other]);
            let weight = weights
                .get(cluster_of[other] as usize)
                .copied()
                .unwrap_or(graph.weights[other]);
            (own + weight <= max_weight).then_some((score / weight as f32, other))
        });
        let partner = rated
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(vertex as usize, |(_, other)| other);
        if cluster_of[partner] == NONE {
            cluster_of[partner] = weights.len() as u32;
            weights.push(graph.weights[partner]);
        }
        if partner != vertex as usize {
            cluster_of[vertex as usize] = cluster_of[partner];
            weights[cluster_of[partner] as usize] += own;
        }
    }
    (cluster_of, weights)
}
