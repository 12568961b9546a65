//! Which variables to decide first: those near the centre of a tree decomposition, since the
//! clauses fall apart once they have values (Korhonen and Järvisalo, "Integrating Tree
//! Decompositions into Decision Heuristics of Propositional Model Counters", 2021).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::cnf::Cnf;

const MAX_STEPS: u64 = 50_000_000;
const MAX_TRIES: u64 = 256;
/// A decomposition of this cost can be followed to the end, however little propagation helps.
const AFFORDABLE: f64 = 4e9;
/// A longer clause is a vertex of its own rather than a clique.
const MAX_CLIQUE: usize = 16;
/// Puts every counted variable before every hidden one.
const COUNTED: u64 = 1 << 62;

/// The neighbours of each vertex.
type Graph = Vec<FxHashSet<usize>>;

/// A priority for each variable, on the scale of the activities.
pub(super) fn rank(cnf: &Cnf, counted: &[bool], steps: u64) -> Vec<u64> {
    let Elimination { order, width, cost } =
        best_elimination(&neighbours(cnf), steps.min(MAX_STEPS));
    // The narrower the decomposition, the more it is worth against the activities.
    let doublings = (cnf.var_count() / width.max(1)).min(16);
    let worth = if cost < AFFORDABLE { 256 } else { 4u64 } << doublings;
    let mut priorities = counted
        .iter()
        .map(|&counted| if counted { COUNTED } else { 0 })
        .collect_vec();
    for (place, &vertex) in order
        .iter()
        .enumerate()
        .filter(|&(_, &vertex)| vertex < counted.len())
    {
        priorities[vertex] += worth * place as u64 / width.max(1) as u64;
    }
    priorities
}

fn neighbours(cnf: &Cnf) -> Graph {
    let mut graph = vec![FxHashSet::default(); cnf.var_count()];
    for clause in cnf.clauses() {
        let vars = clause.iter().map(|lit| lit.var().index());
        if clause.len() <= MAX_CLIQUE {
            vars.clone()
                .for_each(|var| graph[var].extend(vars.clone().filter(|&other| other != var)));
        } else {
            let own = graph.len();
            vars.clone().for_each(|var| graph[var].extend([own]));
            graph.push(vars.collect());
        }
    }
    graph
}

/// The cheapest of as many elimination orders as fit the steps: first one by least degree, then
/// others by least fill, with ties broken at random.
fn best_elimination(graph: &Graph, mut steps: u64) -> Elimination {
    let mut best = eliminate(graph.clone(), None, &mut MAX_STEPS.clone());
    for seed in 0..MAX_TRIES {
        // An order that is cheap to follow is not worth much more effort.
        steps = steps.min(best.cost as u64);
        if steps == 0 {
            break;
        }
        let next = eliminate(graph.clone(), Some(Rng::with_seed(seed)), &mut steps);
        if steps > 0 && next.cost < best.cost {
            best = next;
        }
    }
    best
}

#[derive(Default)]
struct Elimination {
    order: Vec<usize>,
    width: usize,
    /// The assignments of all bags together.
    cost: f64,
}

/// Eliminates by least fill if there is a source of ties, and else by least degree. Once the steps
/// are spent it adds no more edges, so that the rest of the order is a mere guess.
fn eliminate(mut graph: Graph, mut ties: Option<Rng>, steps: &mut u64) -> Elimination {
    let mut score = |graph: &Graph, vertex: usize, now: usize, steps: &mut u64| {
        let near = &graph[vertex];
        // Ties in degree go to the vertex that has waited longest, which eats a chain from both ends.
        let Some(rng) = ties.as_mut().filter(|_| *steps > 0) else {
            return (near.len(), now);
        };
        *steps = steps.saturating_sub(16 + near.len().pow(2) as u64);
        let missing = |&other: &usize| {
            near.iter()
                .filter(|&&third| third < other && !graph[other].contains(&third))
                .count()
        };
        (
            if *steps > 0 {
                near.iter().map(missing).sum()
            } else {
                0
            },
            rng.u32(..) as usize,
        )
    };
    let mut queue: BinaryHeap<_> = (0..graph.len())
        .map(|vertex| Reverse((score(&graph, vertex, 0, steps), 0, vertex)))
        .collect();
    let mut changed = vec![0; graph.len()];
    let mut result = Elimination::default();
    while let Some(Reverse((_, since, vertex))) = queue.pop() {
        if since != changed[vertex] {
            continue;
        }
        let near = std::mem::take(&mut graph[vertex])
            .into_iter()
            .sorted_unstable()
            .collect_vec();
        result.order.push(vertex);
        result.width = result.width.max(near.len());
        result.cost += 2f64.powi(near.len().min(1000) as i32);
        *steps = steps.saturating_sub(near.len().pow(2) as u64);
        for &other in &near {
            graph[other].remove(&vertex);
            if *steps > 0 {
                graph[other].extend(near.iter().filter(|&&third| third != other));
            }
        }
        for other in near {
            changed[other] = result.order.len();
            queue.push(Reverse((
                score(&graph, other, changed[other], steps),
                changed[other],
                other,
            )));
        }
    }
    result
}
