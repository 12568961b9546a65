//! XOR constraints, written as the 2^(n-1) clauses that rule out one parity of n variables.

use itertools::Itertools;

use super::{has_distinct_vars, signature};
use crate::budget::Budget;
use crate::cnf::{Cnf, Lit, Var};

/// Wider constraints would take millions of clauses each.
const MAX_WIDTH: usize = 20;

/// "An odd number of `vars` is true", or an even number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Xor {
    /// Ascending, and at least two.
    pub(crate) vars: Vec<Var>,
    pub(crate) odd: bool,
    /// The indices of the clauses that it stands for, repeats included.
    pub(crate) clauses: Vec<usize>,
}

/// All XOR constraints of which every clause is present, in the order of their first clauses.
/// It takes about linear time, so `budget` serves only to cancel it.
pub(crate) fn xors(cnf: &Cnf, budget: &Budget) -> Vec<Xor> {
    let key = |clause: &[Lit]| {
        signature(clause.iter().map(|lit| lit.var().index())) << 1 | u64::from(is_odd(clause))
    };
    let mut keyed: Vec<(u64, usize)> = cnf
        .clauses()
        .enumerate()
        .take_while(|_| budget.check().is_ok())
        .filter(|(_, clause)| (2..=MAX_WIDTH).contains(&clause.len()) && has_distinct_vars(clause))
        .map(|(index, clause)| (key(clause), index))
        .collect();
    keyed.sort_unstable();
    let mut found: Vec<Xor> = keyed
        .chunk_by(|a, b| a.0 == b.0)
        .take_while(|_| budget.check().is_ok())
        .filter(|run| run.len() >= 1 << (cnf.clause(run[0].1).len() - 1))
        .filter_map(|run| complete(cnf, run.iter().map(|&(_, index)| index).collect()))
        .collect();
    found.sort_unstable_by_key(|xor| xor.clauses[0]);
    found
}

/// A clause rules out one assignment, in which just its negative literals' variables are true.
fn is_odd(clause: &[Lit]) -> bool {
    clause.iter().filter(|lit| !lit.is_positive()).count() % 2 == 0
}

/// The constraint, if the clauses have the same variables and show every pattern of signs.
fn complete(cnf: &Cnf, clauses: Vec<usize>) -> Option<Xor> {
    let first = cnf.clause(clauses[0]);
    let vars: Vec<Var> = first
        .iter()
        .map(|lit| lit.var())
        .sorted_unstable()
        .collect();
    let pattern = |&index: &usize| {
        let clause = Some(cnf.clause(index)).filter(|clause| clause.len() == vars.len())?;
        let bit =
            |lit: &Lit| Some(u32::from(lit.is_positive()) << vars.binary_search(&lit.var()).ok()?);
        clause.iter().map(bit).sum::<Option<u32>>()
    };
    let patterns: Vec<u32> = clauses.iter().map(pattern).collect::<Option<_>>()?;
    let distinct = patterns.into_iter().sorted_unstable().dedup().count();
    (distinct == 1 << (vars.len() - 1)).then(|| Xor {
        odd: is_odd(first),
        vars,
        clauses,
    })
}
