//! Refutes by counting: finds cardinality constraints and clauses whose sum reads 0 ≥ 1.
//!
//! By Farkas' lemma such a sum exists exactly when the constraints have no fractional solution.
//! So linear programming finds it, with no need to tell pigeons from holes or to colour a board.
//! The search uses floating point, and its answer counts only once it adds up in integers.

mod simplex;

use std::collections::BTreeMap;

use itertools::Itertools;

use super::budget::attempt;
use super::linear::Linear;
use super::sum::{self, Summand};
use super::work::{Formula, Work};
use crate::cnf::recover::AtMost;
use crate::cnf::{Lit, Var};
use crate::error::Result;
use simplex::Answer;

/// The width of the BDDs in a proof grows with the multipliers.
const MAX_MULTIPLIER: f64 = 64.0;

pub(super) fn run(work: &mut Work, groups: &[AtMost]) -> Result<()> {
    work.report.cardinality_constraints = work.report.cardinality_constraints.max(groups.len());
    if groups.is_empty() {
        // Clauses alone hold when every variable is one half.
        return Ok(());
    }
    let cnf = &work.formula.cnf;
    let (mut counted, mut explained) = (vec![false; 2 * cnf.var_count()], vec![false; cnf.clause_count()]);
    for group in groups {
        group.lits.iter().for_each(|lit| counted[lit.code()] = true);
        group.clauses.iter().for_each(|&index| explained[index] = true);
    }
    // A clause that demands one of some limited literals is the likeliest part of a sum.
    let (demands, others): (Vec<usize>, Vec<usize>) = (0..cnf.clause_count())
        .filter(|&index| !explained[index])
        .partition(|&index| cnf.clause(index).iter().all(|lit| counted[lit.code()]));
    let mostly = 4 * others.len() <= cnf.clause_count();
    let largely = 4 * others.len() <= 3 * cnf.clause_count();

    let mut constraints = groups.to_vec();
    let mut budget = if mostly { work.budget(60_000_000, 200) } else { work.budget(4_000_000, 5) };
    for (clauses, wanted) in [(&demands, true), (&others, largely && !others.is_empty())] {
        if !wanted || !work.is_open() {
            break;
        }
        constraints.extend(clauses.iter().map(|&index| AtMost::of_clause(&work.formula.cnf, index)));
        let answer = simplex::solve(work.formula.cnf.var_count(), &constraints, &mut budget);
        match attempt(answer, &mut work.report.cardinality_cut_short)? {
            Some(Answer::Infeasible(multipliers)) => return refute(work, &constraints, &multipliers),
            Some(Answer::Feasible(rounded)) => satisfy(work, &rounded),
            None => break,
        }
        budget = work.budget(4_000_000, 5);
    }
    Ok(())
}

/// Matching problems have whole solutions, so rounding may well give a model.
fn satisfy(work: &mut Work, values: &[bool]) {
    if !work.keeps_any() && work.formula.cnf.holds_under(values) {
        let used: Vec<Var> =
            work.formula.cnf.literals().iter().map(|lit| lit.var()).sorted_unstable().dedup().collect();
        used.into_iter().for_each(|var| work.fix(var.lit(values[var.index()])));
        work.replace(&vec![true; work.formula.ids.len()], &Formula::default());
    }
}

fn refute(work: &mut Work, constraints: &[AtMost], multipliers: &[(usize, f64)]) -> Result<()> {
    let Some(summands) = contradiction(constraints, multipliers) else {
        return Ok(());
    };
    if work.log.is_active() {
        let mut tracer = work.tracer();
        sum::prove(&summands, &[Vec::<Lit>::new()], &mut tracer, work.log, work.options.cancel.as_ref())?;
    }
    work.report.cardinality_summed = multipliers.len();
    work.refute();
    Ok(())
}

/// Constraints that add up to "0 is at least something positive", if the multipliers give such.
fn contradiction(constraints: &[AtMost], multipliers: &[(usize, f64)]) -> Option<Vec<Summand>> {
    let least = multipliers.iter().map(|&(_, by)| by).reduce(f64::min)?;
    let fits = |value: f64| (value - value.round()).abs() < 1e-6 && value < MAX_MULTIPLIER + 0.5;
    let mut scales = (1..=MAX_MULTIPLIER as u32).map(|smallest| f64::from(smallest) / least);
    let scale = scales.find(|scale| multipliers.iter().all(|&(_, by)| fits(by * scale)))?;
    let scaled = |&(index, by): &(usize, f64)| Linear::at_most(&constraints[index], (by * scale).round() as i64);
    let mut parts: Vec<Linear> = multipliers.iter().map(scaled).collect();

    let mut left_over = BTreeMap::<Var, i64>::new();
    parts.iter().flat_map(|part| &part.terms).for_each(|&(var, by)| *left_over.entry(var).or_default() += by);
    parts.extend(left_over.into_iter().filter(|&(_, by)| by != 0).map(|(var, by)| Linear::trivial(var, -by)));
    let contradicts = parts.iter().map(Linear::constant).sum::<i64>() > 0;
    contradicts.then(|| parts.into_iter().map(|constraint| Summand { constraint, premises: None }).collect())
}
