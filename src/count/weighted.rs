//! The sum of the models' weights, for each kind of function that one pass can count.

use num_bigint::BigInt;
use num_traits::Zero;

use super::integer::Integer;
use super::weights::{Weights, product};
use crate::bdd::{Diagram, NodeId};
use crate::cnf::Var;
use crate::dnnf::Dnnf;
use crate::problem::Constraint;
use crate::problem::ite::{Arithmetic, IteGraph};

/// The weights of false and of true.
pub(super) type Pair = [Integer; 2];

/// All assignments but the one that falsifies each literal.
pub(super) fn of_clause(signs: &[bool], weights: &[Pair]) -> Integer {
    let all = Integer::product(weights.iter().map(|[no, yes]| no + yes));
    let falsifying = signs.iter().zip(weights);
    let falsifying = falsifying.map(|(&sign, pair)| pair[usize::from(!sign)].clone());
    &all + &(&Integer::product(falsifying) * &Integer::Small(-1))
}

/// Variables past the end of `weights` have 1 and 1.
pub(super) fn of_circuit(circuit: &Dnnf, weights: &[Pair]) -> Integer {
    let pair = |var: Var| weights.get(var.index()).cloned();
    let pair = |var| pair(var).unwrap_or([Integer::ONE; 2]);
    circuit.weigh::<Integer>(pair, [Integer::ZERO, Integer::ONE])
}

/// The sum over the variables that the diagram tests, whose weights are given by level.
pub(super) fn of_diagram(diagram: &Diagram, weights: &[Pair]) -> Integer {
    if weights.iter().flatten().all(Integer::is_one) {
        return BigInt::from(diagram.count(0)).into();
    }
    let jumps = RangeProducts::new(weights.iter().map(|[no, yes]| no + yes).collect());
    let mut uses = vec![0u32; diagram.id_count()];
    diagram
        .inner()
        .flat_map(|(_, node)| [node.low, node.high])
        .for_each(|child| uses[child.index()] += 1);
    // Each node's sum over the levels from some level down. Parents come bottom up, so a sum only
    // ever grows upward, and it is dropped after its last use.
    let mut sums = vec![(Integer::ZERO, diagram.order().len()); diagram.id_count()];
    sums[NodeId::TRUE.index()].0 = Integer::ONE;
    for id in diagram.top_down().into_iter().rev() {
        let level = diagram.depth(id);
        let [low, high] = [false, true].map(|value| {
            let child = diagram.node(id).child(value).index();
            let (sum, from) = &mut sums[child];
            jumps.multiply(sum, level + 1, std::mem::replace(from, level + 1));
            let weighted = &*sum * &weights[level][usize::from(value)];
            uses[child] -= 1;
            if uses[child] == 0 {
                *sum = Integer::ZERO;
            }
            weighted
        });
        sums[id.index()] = (&low + &high, level);
    }
    sums.swap_remove(diagram.root().index()).0
}

/// A segment tree of products. A factor may be zero, so quotients of prefixes would not do.
struct RangeProducts(Vec<Integer>);

impl RangeProducts {
    fn new(factors: Vec<Integer>) -> Self {
        let len = factors.len();
        let mut tree = [vec![Integer::ZERO; len], factors].concat();
        for node in (1..len).rev() {
            tree[node] = &tree[2 * node] * &tree[2 * node + 1];
        }
        Self(tree)
    }

    /// Multiplies `value` by the factors from `start` up to `end`.
    fn multiply(&self, value: &mut Integer, start: usize, end: usize) {
        let (mut start, mut end) = (start + self.0.len() / 2, end + self.0.len() / 2);
        while start < end {
            if start % 2 == 1 {
                *value = &*value * &self.0[start];
            }
            if end % 2 == 1 {
                *value = &*value * &self.0[end - 1];
            }
            (start, end) = (start.div_ceil(2), end / 2);
        }
    }
}

/// The sum over `var_count` variables, unless the weights of one of the graph's variables cancel:
/// then they are not proportional to any probabilities.
pub(super) fn of_graph(graph: &IteGraph, weights: &Weights, var_count: usize) -> Option<BigInt> {
    let support = graph.support();
    let whole = product(support.iter().map(|&var| weights.of_either(var)));
    (!whole.is_zero()).then(|| {
        graph.probability(&Shares { weights, whole }) * weights.of_all_but(support, var_count)
    })
}

/// Probabilities as shares of the weight of all assignments, like Bryant's μ. Divisions are exact.
struct Shares<'a> {
    weights: &'a Weights,
    whole: BigInt,
}

impl Arithmetic for Shares<'_> {
    type Value = BigInt;

    fn constant(&self, value: bool) -> BigInt {
        if value {
            self.whole.clone()
        } else {
            BigInt::ZERO
        }
    }

    fn variable(&self, var: Var) -> BigInt {
        &self.whole / self.weights.of_either(var) * self.weights.of_literal(var.positive())
    }

    fn complement(&self, p: &BigInt) -> BigInt {
        &self.whole - p
    }

    fn product(&self, p: &BigInt, q: &BigInt) -> BigInt {
        p * q / &self.whole
    }

    fn sum(&self, p: BigInt, q: BigInt) -> BigInt {
        p + q
    }
}
