//! Proves a sum of linear constraints, one addition of two BDDs at a time (Bryant, Biere and Heule,
//! "Clausal Proofs for Pseudo-Boolean Reasoning", 2022).

use super::sum::Sum;
use super::tree::Tree;
use crate::budget::Budget;
use crate::cnf::Lit;
use crate::cnf::recover::AtMost;
use crate::error::Result;
use crate::proof::{ClauseId, Fact, Log, Prover, Tracer};

/// A constraint that follows from the clauses.
pub(super) struct Summand {
    pub(super) constraint: Sum,
    /// Two constraints that imply it, if propagation does not refute each way to violate it.
    pub(super) premises: Option<[Sum; 2]>,
}

impl Summand {
    /// A multiple of the congruence that two bounds imply when they meet.
    pub(super) fn exactly((upper, lower): &(AtMost, AtMost), modulus: i32, factor: i32) -> Self {
        Self {
            constraint: Sum::exactly(upper, modulus).times(factor),
            premises: Some([upper, lower].map(Sum::at_most)),
        }
    }
}

/// Proves clauses that follow from the sum of one or more constraints.
pub(super) fn prove(
    summands: &[Summand],
    goals: &[Vec<Lit>],
    clauses: &mut Tracer,
    budget: Budget,
    log: &mut Log,
) -> Result<Vec<ClauseId>> {
    let tree = Tree::new(
        summands
            .iter()
            .map(|summand| summand.constraint.clone())
            .collect(),
    );
    let mut prover = Prover::new(log, tree.order(), budget);
    let mut facts: Vec<Fact> = Vec::new();
    for index in tree.postorder() {
        let fact = match summands.get(index) {
            Some(Summand {
                constraint,
                premises: None,
            }) => establish(&mut prover, constraint, clauses)?,
            leaf => {
                for premise in leaf.iter().flat_map(|leaf| leaf.premises.iter().flatten()) {
                    facts.push(establish(&mut prover, premise, clauses)?);
                }
                let (a, b) = facts
                    .pop()
                    .zip(facts.pop())
                    .expect("both operands come first");
                let conclusion = tree.sums[index].build(prover.store())?;
                prover.infer(a, b, conclusion)?
            }
        };
        facts.push(fact);
    }
    let total = facts.pop().expect("there is a summand");
    let ids = goals
        .iter()
        .map(|goal| prover.extract(&total, goal))
        .collect::<Result<_>>()?;
    prover.release(total);
    prover.finish()?;
    Ok(ids)
}

fn establish(prover: &mut Prover, constraint: &Sum, clauses: &mut Tracer) -> Result<Fact> {
    let f = constraint.build(prover.store())?;
    prover.establish(f, clauses)
}
