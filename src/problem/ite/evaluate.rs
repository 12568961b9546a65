//! One pass over a variable-partitioned graph, in any arithmetic.
//!
//! Let each variable hold with some probability, independently. Then
//! P(ITE(i, t, e)) = P(i)·P(t) + (1 − P(i))·P(e), and P(cases) = Σ P(condition)·P(branch).
//! These are identities of polynomials, so they hold in every ring.

use std::convert::Infallible;
use std::ops::Index;

use super::{Gate, GateId, Gates, IteGraph};
use crate::cnf::Var;

/// A way to compute with probabilities.
pub(crate) trait Arithmetic {
    type Value;

    fn constant(&self, value: bool) -> Self::Value;

    /// The probability that `var` holds.
    fn variable(&self, var: Var) -> Self::Value;

    /// 1 − p
    fn complement(&self, p: &Self::Value) -> Self::Value;

    /// p · q, for events over disjoint variables.
    fn product(&self, p: &Self::Value, q: &Self::Value) -> Self::Value;

    /// p + q, for events that exclude each other.
    fn sum(&self, p: Self::Value, q: Self::Value) -> Self::Value;
}

/// The values of the gates that are still needed.
pub(super) struct Values<T>(Vec<Option<T>>);

impl<T> Index<GateId> for Values<T> {
    type Output = T;

    fn index(&self, id: GateId) -> &T {
        self.0[id.0]
            .as_ref()
            .expect("a value lives until its last use")
    }
}

impl Gates {
    /// Computes a value per gate and returns the last. Values may be large, so each is dropped
    /// after its last use.
    pub(super) fn fold<T, E>(
        &self,
        mut compute: impl FnMut(&Gate, &Values<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut last_use = Vec::new();
        if std::mem::needs_drop::<T>() {
            last_use.resize(self.0.len(), 0);
            for (index, gate) in self.0.iter().enumerate() {
                gate.inputs()
                    .iter()
                    .for_each(|input| last_use[input.0] = index);
            }
        }
        let mut values = Values(Vec::with_capacity(self.0.len()));
        for (index, gate) in self.0.iter().enumerate() {
            let value = compute(gate, &values)?;
            values.0.push(Some(value));
            for input in gate
                .inputs()
                .iter()
                .filter(|input| last_use.get(input.0) == Some(&index))
            {
                values.0[input.0] = None;
            }
        }
        Ok(values.0.pop().flatten().expect("a graph has a root"))
    }
}

impl Gate {
    pub(super) fn probability<A: Arithmetic>(
        &self,
        ring: &A,
        values: &Values<A::Value>,
    ) -> A::Value {
        match *self {
            Self::Constant(value) => ring.constant(value),
            Self::Literal(lit) if lit.is_positive() => ring.variable(lit.var()),
            Self::Literal(lit) => ring.complement(&ring.variable(lit.var())),
            Self::Ite([condition, yes, no]) => {
                let otherwise = ring.complement(&values[condition]);
                ring.sum(
                    ring.product(&values[condition], &values[yes]),
                    ring.product(&otherwise, &values[no]),
                )
            }
            Self::Cases(ref cases) => {
                cases
                    .iter()
                    .fold(ring.constant(false), |sum, &[condition, branch]| {
                        ring.sum(sum, ring.product(&values[condition], &values[branch]))
                    })
            }
        }
    }
}

impl IteGraph {
    /// The probability that the function holds. The graph must be variable-partitioned.
    pub(crate) fn probability<A: Arithmetic>(&self, ring: &A) -> A::Value {
        debug_assert!(self.partitioned);
        let Ok(root) = self
            .gates
            .fold(|gate, values| Ok::<_, Infallible>(gate.probability(ring, values)));
        root
    }
}
