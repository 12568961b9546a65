//! The sum of the models' weights, for BDDs and for variable-partitioned graphs.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::weights::{Weights, product};
use crate::bdd::{Diagram, NodeId};
use crate::cnf::Var;
use crate::compile::Compiled;
use crate::problem::Constraint;
use crate::problem::ite::{Arithmetic, IteGraph};

/// The product over the components, the fixed variables and the free ones.
pub(super) fn of_compiled(compiled: &Compiled, weights: &Weights) -> BigInt {
    let mut weights = weights.clone();
    // A copy has its original's value, so the original can carry both weights.
    for &(copy, original) in &compiled.copies {
        let both = |value| {
            weights.of_literal(original.var().lit(value))
                * weights.of_literal(copy.lit(value == original.is_positive()))
        };
        let pair = [false, true].map(both);
        weights.scaled.insert(original.var(), pair);
    }
    let tested = compiled
        .components
        .iter()
        .flat_map(|component| component.order().iter().copied());
    let units = compiled.units.iter();
    let bound = tested
        .chain(units.clone().map(|unit| unit.var()))
        .chain(compiled.copies.iter().map(|copy| copy.0));
    let free = weights.of_all_but(bound.collect(), compiled.var_count);
    let components = compiled
        .components
        .iter()
        .map(|component| of_diagram(component, &weights));
    product(components.chain(units.map(|&unit| weights.of_literal(unit)))) * free
}

/// The sum over the variables that the diagram tests.
fn of_diagram(diagram: &Diagram, weights: &Weights) -> BigInt {
    let jumps = RangeProducts::new(
        diagram
            .order()
            .iter()
            .map(|&var| weights.of_either(var))
            .collect(),
    );
    let mut uses = vec![0u32; diagram.id_count()];
    diagram
        .inner()
        .flat_map(|(_, node)| [node.low, node.high])
        .for_each(|child| uses[child.index()] += 1);
    // Each node's sum over the levels from some level down. Parents come bottom up, so a sum only
    // ever grows upward, and it is dropped after its last use.
    let mut sums = vec![(BigInt::ZERO, diagram.order().len()); diagram.id_count()];
    sums[NodeId::TRUE.index()].0 = BigInt::one();
    for id in diagram.top_down().into_iter().rev() {
        let level = diagram.depth(id);
        let [low, high] = [false, true].map(|value| {
            let child = diagram.node(id).child(value).index();
            let (sum, from) = &mut sums[child];
            jumps.multiply(sum, level + 1, std::mem::replace(from, level + 1));
            uses[child] -= 1;
            let weight = weights.of_literal(diagram.var(id).lit(value));
            if uses[child] == 0 {
                std::mem::take(sum) * weight
            } else {
                &*sum * weight
            }
        });
        sums[id.index()] = (low + high, level);
    }
    sums.swap_remove(diagram.root().index()).0
}

/// A segment tree of products. A factor may be zero, so quotients of prefixes would not do.
struct RangeProducts(Vec<BigInt>);

impl RangeProducts {
    fn new(factors: Vec<BigInt>) -> Self {
        let len = factors.len();
        let mut tree = [vec![BigInt::ZERO; len], factors].concat();
        for node in (1..len).rev() {
            tree[node] = &tree[2 * node] * &tree[2 * node + 1];
        }
        Self(tree)
    }

    /// Multiplies `value` by the factors from `start` up to `end`.
    fn multiply(&self, value: &mut BigInt, start: usize, end: usize) {
        let (mut start, mut end) = (start + self.0.len() / 2, end + self.0.len() / 2);
        while start < end {
            if start % 2 == 1 {
                *value *= &self.0[start];
            }
            if end % 2 == 1 {
                *value *= &self.0[end - 1];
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
