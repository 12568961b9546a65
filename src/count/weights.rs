//! Literal weights as integers.
//!
//! Both weights of a variable are multiplied by their common denominator. Every model has one
//! literal of each variable, so all models grow by one factor, which is divided out at the end.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::cnf::{Lit, Var};
use crate::error::{Error, Result, quoted};
use crate::problem::{Annotations, Problem};

#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// The scaled weights of false and of true. Variables that are not here have 1 and 1.
    pub(super) scaled: BTreeMap<Var, [BigInt; 2]>,
    scales: Vec<BigInt>,
    /// Literals that were given 1 minus the weight of their negation.
    assumed: Vec<Lit>,
}

/// Multiplies as a balanced tree, which is far quicker than a chain when there are many factors.
pub(super) fn product(factors: impl IntoIterator<Item = BigInt>) -> BigInt {
    factors
        .into_iter()
        .tree_reduce(|a, b| a * b)
        .unwrap_or_else(BigInt::one)
}

fn lone_weight(annotations: &Annotations, lit: Lit) -> Error {
    let (weight, other) = (&annotations.weights[&lit], !lit);
    let message = format!(
        "literal {lit} has the weight {}, which is no probability, and literal {other} has none: \
         add `c p weight {other} WEIGHT 0`",
        quoted(&weight.spelling)
    );
    Error::at_line(weight.line, message).in_file(annotations.file.as_deref().unwrap_or("<input>"))
}

impl Weights {
    /// The weights of the variables that the problem counts.
    pub(super) fn of(problem: &Problem) -> Result<Self> {
        let annotations = &problem.annotations;
        let given = &annotations.weights;
        let mut this = Self::default();
        let weighted = given.keys().map(|lit| lit.var()).dedup();
        for var in weighted.filter(|&var| annotations.shows(var)) {
            let mut weight = |lit: Lit| {
                if !given.contains_key(&lit) {
                    this.assumed.push(lit);
                }
                annotations
                    .weight(lit)
                    .ok_or_else(|| lone_weight(annotations, !lit))
            };
            let pair = [weight(var.negative())?, weight(var.positive())?];
            let scale = pair[0].denom().lcm(pair[1].denom());
            this.scaled.insert(
                var,
                pair.map(|weight| weight.numer() * (&scale / weight.denom())),
            );
            this.scales.push(scale);
        }
        Ok(this)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.scaled.is_empty()
    }

    pub(super) fn of_literal(&self, lit: Lit) -> BigInt {
        self.scaled
            .get(&lit.var())
            .map_or_else(BigInt::one, |pair| {
                pair[usize::from(lit.is_positive())].clone()
            })
    }

    /// What a variable weighs where it is free.
    pub(super) fn of_either(&self, var: Var) -> BigInt {
        self.of_literal(var.negative()) + self.of_literal(var.positive())
    }

    /// What the first `var_count` variables weigh when they are free, leaving out those of
    /// `bound`, which has no repeats.
    pub(super) fn of_all_but(&self, mut bound: Vec<Var>, var_count: usize) -> BigInt {
        bound.sort_unstable();
        let free: Vec<Var> = self
            .scaled
            .keys()
            .copied()
            .filter(|var| bound.binary_search(var).is_err())
            .collect();
        let unweighted = var_count - bound.len() - free.len();
        product(free.into_iter().map(|var| self.of_either(var))) << unweighted
    }

    /// Whether a sum over some models cannot be 0.
    pub(super) fn are_positive(&self) -> bool {
        self.scaled.values().flatten().all(Signed::is_positive)
    }

    /// The true value of a sum over models.
    pub(super) fn unscaled(&self, total: BigInt) -> BigRational {
        if self.is_empty() {
            total.into()
        } else {
            BigRational::new(total, product(self.scales.iter().cloned()))
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let warning = |&lit: &Lit| {
            let others = if self.assumed.len() > 1 {
                format!(", and {} more likewise", self.assumed.len() - 1)
            } else {
                String::new()
            };
            format!(
                "literal {lit} has no weight, so it gets 1 minus that of {}{others}",
                !lit
            )
        };
        self.assumed.first().map(warning).into_iter().collect()
    }
}
