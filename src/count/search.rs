//! Counting by search, for clauses that suit no single variable order: decide a variable,
//! propagate, split what is left into independent components, and remember each one's count
//! (Thurley, "sharpSAT", 2006). The trace is a decision diagram that branches like a tree
//! decomposition where a BDD must follow a path.
//!
//! Only counted variables are decided while a component has any. One without counts 0 or 1.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::Task;
use super::weights::product;
use crate::budget::Budget;
use crate::cnf::{Lit, Numbering, Propagator, Var};
use crate::compile::Options;
use crate::dnnf::tuning::{BYTES_PER_ENTRY, BYTES_PER_NODE, STEPS_PER_NODE, STYLES};
use crate::dnnf::{Component, Decomposition, Splitter};
use crate::error::{Limit, Result};
use crate::stack::deeper;

const STEPS_PER_REPORT: u64 = 1 << 26;
/// A priority that puts every counted variable before every hidden one.
const COUNTED: u64 = 1 << 62;

/// The sum of the scaled weights of the assignments to the counted variables that have a model.
pub(super) fn weigh(task: &Task, max_nodes: usize, options: &Options) -> Result<BigInt> {
    let inputs = task.problem.var_count();
    let (vars, cnf) = Numbering::compact(task.problem.to_cnf()?.clauses(), std::iter::empty());
    // Gates are functions of the inputs, so they can be counted along if all inputs are.
    let counts = |var: Var| {
        if var.index() < inputs {
            task.counts(var)
        } else {
            task.hidden() == 0
        }
    };
    let counted = vars.iter().map(|&var| counts(var)).collect_vec();
    let weight = |var: &Var| task.weights.scaled.get(var).cloned();
    let steps = (max_nodes as u64).saturating_mul(STEPS_PER_NODE);
    let budget = options.budget().lend(steps);
    let decomposition = Decomposition::for_counting(&cnf, &budget);
    let priorities = decomposition
        .priorities(decomposition.worth())
        .zip(&counted);
    let priorities = priorities.map(|(priority, &counts)| priority + u64::from(counts) * COUNTED);
    let mut search = Search {
        propagator: Propagator::new(&cnf),
        splitter: Splitter::new(&cnf, priorities.collect(), STYLES[0].1),
        weights: vars.iter().map(weight).collect(),
        counted,
        last_model: vec![false; vars.len()],
        known: FxHashMap::default(),
        bytes: [0, 0],
        max_bytes: max_nodes.saturating_mul(BYTES_PER_NODE),
        budget,
        next_report: STEPS_PER_REPORT,
        options,
    };
    if search.propagator.is_refuted() {
        return Ok(BigInt::ZERO);
    }
    let total = search.weigh_rest(&Var::first(vars.len()).collect_vec(), 0)?;
    let bound = vars
        .iter()
        .copied()
        .filter(|var| var.index() < inputs)
        .collect_vec();
    let hidden_unused = task.hidden() - bound.iter().filter(|&&var| !task.counts(var)).count();
    Ok((total * task.weights.of_all_but(bound, inputs)) >> hidden_unused)
}

struct Search<'a> {
    propagator: Propagator,
    splitter: Splitter<'a>,
    counted: Vec<bool>,
    last_model: Vec<bool>,
    weights: Vec<Option<[BigInt; 2]>>,
    known: FxHashMap<Box<[u8]>, BigInt>,
    /// What `known` takes, and what the open components take.
    bytes: [usize; 2],
    max_bytes: usize,
    budget: Budget,
    next_report: u64,
    options: &'a Options,
}

impl Search<'_> {
    /// The weight of `vars`, of which those on the trail from `mark` on have values.
    fn weigh_rest(&mut self, vars: &[Var], mark: usize) -> Result<BigInt, Limit> {
        let (components, free) = self.splitter.split(vars, &self.propagator);
        let assigned = self.propagator.trail()[mark..].iter();
        let weight = |lit: &Lit| {
            Some(self.weights[lit.var().index()].as_ref()?[usize::from(lit.is_positive())].clone())
        };
        let mut factors = assigned.filter_map(weight).collect_vec();
        let mut doublings = 0;
        for var in free.into_iter().filter(|var| self.counted[var.index()]) {
            match &self.weights[var.index()] {
                Some([no, yes]) => factors.push(no + yes),
                None => doublings += 1,
            }
        }
        for component in components {
            match deeper(|| self.weigh_component(component))? {
                factor if factor.is_zero() => return Ok(factor),
                factor if factor.is_one() => {}
                factor => factors.push(factor),
            }
        }
        Ok(product(factors) << doublings)
    }

    fn weigh_component(
        &mut self,
        Component {
            vars,
            key,
            decision,
        }: Component,
    ) -> Result<BigInt, Limit> {
        if let Some(total) = self.known.get(&key) {
            return Ok(total.clone());
        }
        let mut dive = || {
            self.propagator
                .dive([], vars.iter().copied(), &mut self.last_model)
        };
        if !self.counted[decision.var().index()] && dive() {
            return Ok(BigInt::one());
        }
        let open_bytes = size_of_val(&vars[..]) + key.len();
        self.bytes[1] += open_bytes;
        self.check_budgets()?;
        let mut total = BigInt::ZERO;
        for lit in [decision, !decision] {
            let mark = self.propagator.trail().len();
            let settled = !self.counted[lit.var().index()] && total.is_one();
            if !settled && self.propagator.assume(lit) {
                total += self.weigh_rest(&vars, mark)?;
                self.propagator.backtrack(mark);
            }
        }
        self.bytes[1] -= open_bytes;
        self.bytes[0] += BYTES_PER_ENTRY + key.len() + total.bits() as usize / 8;
        self.known.insert(key, total.clone());
        Ok(total)
    }

    fn check_budgets(&mut self) -> Result<(), Limit> {
        if self.bytes[0] > self.max_bytes {
            self.known.clear();
            self.bytes[0] = 0;
        }
        let steps = self.splitter.steps() + self.propagator.steps();
        if steps > self.next_report {
            self.next_report = steps + STEPS_PER_REPORT;
            self.options.report(|| {
                format!(
                    "counting by search: {}% of the steps are spent",
                    steps / (self.budget.max_steps / 100 + 1)
                )
            });
        }
        if self.bytes[1] > self.max_bytes {
            return Err(Limit::Steps);
        }
        self.budget.spend(steps - self.budget.spent())
    }
}
