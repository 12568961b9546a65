//! Counts under changing assumptions, from one plan.

use itertools::Itertools;
use num_bigint::BigUint;

use super::forest::Forest;
use super::integer::Integer;
use crate::budget::Budget;
use crate::cnf::Lit;
use crate::compile::Options;
use crate::error::Result;
use crate::plan::{self, Goal, Request};
use crate::problem::Problem;

/// Counts the models over all variables of a problem, with no regard to a projection or weights.
pub(crate) struct Counter {
    /// `None` if the problem is refuted.
    forest: Option<Forest>,
    var_count: usize,
    /// The literals that now weigh nothing, in the forest's numbers and ascending.
    excluded: Vec<Lit>,
    budget: Budget,
}

impl Counter {
    /// Finds a circuit or a diagram for each block, or fails with [`Error::Budget`](crate::Error::Budget).
    pub(crate) fn new(problem: &Problem, options: &Options) -> Result<Self> {
        let plan = plan::plan(problem, options, Request::unwritten(Goal::Count))?;
        if let Some(limit) = plan.limit() {
            return Err(limit.into());
        }
        Ok(Self {
            forest: (!plan.is_refuted).then(|| Forest::new(plan, |_| Integer::ONE)),
            var_count: problem.var_count(),
            excluded: Vec::new(),
            budget: options.budget(),
        })
    }

    /// The models in which all of `assumed` hold. It takes one pass over each block that lies
    /// between a root and a literal by which `assumed` differs from the last time.
    pub(crate) fn count(&mut self, assumed: &[Lit]) -> Result<BigUint> {
        let assumed = assumed
            .iter()
            .copied()
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let is_consistent = assumed.windows(2).all(|pair| pair[0] != !pair[1]);
        let Some(forest) = self.forest.as_mut().filter(|_| is_consistent) else {
            return Ok(BigUint::ZERO);
        };
        let excluded = Vec::from_iter(assumed.iter().filter_map(|&lit| forest.vars.inner(!lit)));
        for (these, others, weight) in [
            (&self.excluded, &excluded, Integer::ONE),
            (&excluded, &self.excluded, Integer::ZERO),
        ] {
            for lit in these
                .iter()
                .filter(|lit| others.binary_search(lit).is_err())
            {
                forest.set_weight(*lit, weight.clone());
            }
        }
        let free = self.var_count - forest.vars.len() - (assumed.len() - excluded.len());
        self.excluded = excluded;
        Ok(forest.total(true, &self.budget)?.into_parts().1 << free)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::cnf::{Cnf, Var};
    use crate::problem::Parity;

    #[test]
    fn counts_under_changing_assumptions_agree_with_the_truth_table() {
        const VARS: usize = 11;
        let mut rng = fastrand::Rng::with_seed(1);
        let lits = |rng: &mut fastrand::Rng, len| {
            Vec::from_iter((0..len).map(|_| Var::from_index(rng.usize(..VARS)).lit(rng.bool())))
        };
        for round in 0..300 {
            let mut problem = Problem::from(Cnf::random(VARS, round % 16, &mut rng));
            if round % 3 == 0 {
                let parity = Parity::of(&lits(&mut rng, 9));
                problem.constraints.push(Arc::new(parity));
            }
            let rows = (0..VARS).map(|_| [false, true]).multi_cartesian_product();
            let models = rows.filter(|row| problem.holds_under(row)).collect_vec();
            let mut counter = Counter::new(&problem, &Options::default()).unwrap();
            for len in [0, 1, 1, 3, 2, 5, 0, 2] {
                let assumed = lits(&mut rng, len);
                let fits = |model: &&Vec<bool>| assumed.iter().all(|lit| lit.holds_under(model));
                let expected = models.iter().filter(fits).count();
                assert_eq!(
                    counter.count(&assumed).unwrap(),
                    expected.into(),
                    "{problem:?}"
                );
            }
        }
    }
}
