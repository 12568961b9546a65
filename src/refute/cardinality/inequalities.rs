//! Finds cardinality constraints and clauses whose sum reads 0 ≥ 1.
//!
//! By Farkas' lemma there is such a sum exactly when they have no fractional solution. The search
//! uses floating point, and its answer counts only once it adds up in integers.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::simplex::{self, Answer};
use crate::budget::if_affordable;
use crate::cnf::recover::AtMost;
use crate::cnf::{Cnf, Var};
use crate::error::Limit;
use crate::refute::addition::Summand;
use crate::refute::sum::Sum;
use crate::refute::tuning::*;
use crate::refute::work::{Formula, Work};

/// Inequalities that add up to a contradiction. The search may instead happen on a model.
pub(super) fn search(work: &mut Work, groups: &[AtMost]) -> Result<Option<Vec<Summand>>, Limit> {
    if groups.is_empty() {
        // Clauses alone hold when every variable is one half.
        return Ok(None);
    }
    let Tiers {
        core,
        fringe,
        others,
    } = Tiers::new(&work.formula.cnf, groups);
    let clause_count = work.formula.cnf.clause_count();
    let largely = 4 * others.len() <= 3 * clause_count;
    let others = others
        .iter()
        .filter(|_| largely)
        .map(|&index| AtMost::of_clause(&work.formula.cnf, index))
        .collect();

    let mut constraints = Vec::new();
    // Among gates and colourings the search is long and futile.
    let mut small = work.budget(BRIEF);
    let mut large = work.budget(THOROUGH);
    for tier in [core, fringe, others]
        .into_iter()
        .filter(|tier| !tier.is_empty())
    {
        constraints.extend(tier);
        let budget = if largely && is_tidy(&constraints) {
            &mut large
        } else {
            &mut small
        };
        let answer = simplex::solve(work.formula.cnf.var_count(), &constraints, budget);
        let answer = if_affordable(answer)?;
        work.report.cardinality_cut_short |= answer.is_none();
        match answer {
            Some(Answer::Infeasible(multipliers)) => {
                return Ok(contradiction(&constraints, &multipliers));
            }
            Some(Answer::Feasible(rounded)) if !adopt(work, &rounded) => {}
            _ => break,
        }
    }
    Ok(None)
}

/// The constraints, the likeliest to matter first. Each one more makes for larger multipliers.
struct Tiers {
    /// Clauses that demand one of some limited literals, and the groups that limit just such literals.
    core: Vec<AtMost>,
    /// The other groups.
    fringe: Vec<AtMost>,
    /// The indices of the clauses that no constraint above stands for.
    others: Vec<usize>,
}

impl Tiers {
    fn new(cnf: &Cnf, groups: &[AtMost]) -> Self {
        let (mut limited, mut explained) = (
            vec![false; 2 * cnf.var_count()],
            vec![false; cnf.clause_count()],
        );
        for group in groups {
            group.lits.iter().for_each(|lit| limited[lit.code()] = true);
            group
                .clauses
                .iter()
                .for_each(|&index| explained[index] = true);
        }
        let (demands, others): (Vec<usize>, Vec<usize>) = (0..cnf.clause_count())
            .filter(|&index| !explained[index])
            .partition(|&index| cnf.clause(index).iter().all(|lit| limited[lit.code()]));
        let mut demanded = vec![false; limited.len()];
        demands
            .iter()
            .flat_map(|&index| cnf.clause(index))
            .for_each(|lit| demanded[lit.code()] = true);
        let is_core =
            |group: &AtMost| group.bound > 1 || group.lits.iter().all(|lit| demanded[lit.code()]);
        let (mut core, fringe): (Vec<AtMost>, _) = groups.iter().cloned().partition(is_core);
        core.extend(demands.iter().map(|&index| AtMost::of_clause(cnf, index)));
        Self {
            core,
            fringe,
            others,
        }
    }
}

/// Whether variables are in few constraints each.
fn is_tidy(constraints: &[AtMost]) -> bool {
    let vars = constraints
        .iter()
        .flat_map(|constraint| &constraint.lits)
        .map(|lit| lit.var());
    let all = vars.sorted_unstable().collect_vec();
    all.len() <= 5 * all.iter().dedup().count()
}

/// Ends the work if `values` are a model. Matching problems have whole solutions, so they may be.
fn adopt(work: &mut Work, values: &[bool]) -> bool {
    let is_model = !work.keeps_any() && work.formula.cnf.holds_under(values);
    if is_model {
        let used = work.formula.cnf.vars().sorted_unstable().dedup();
        used.for_each(|var| work.fix(var.lit(values[var.index()])));
        work.replace(&vec![true; work.formula.ids.len()], &Formula::default());
    }
    is_model
}

/// Constraints that add up to "0 is at least something positive", if the multipliers give such.
fn contradiction(constraints: &[AtMost], multipliers: &[(usize, f64)]) -> Option<Vec<Summand>> {
    let least = multipliers.iter().map(|&(_, by)| by).reduce(f64::min)?;
    let fits = |value: f64| (value - value.round()).abs() < 1e-6 && value < MAX_MULTIPLIER + 0.5;
    let mut scales = (1..=MAX_MULTIPLIER as u32).map(|smallest| f64::from(smallest) / least);
    let scale = scales.find(|scale| multipliers.iter().all(|&(_, by)| fits(by * scale)))?;
    let scaled = |&(index, by): &(usize, f64)| {
        Sum::at_most(&constraints[index]).times((by * scale).round() as i32)
    };
    let mut parts: Vec<Sum> = multipliers.iter().map(scaled).collect();

    let mut left_over = BTreeMap::<Var, i32>::new();
    parts
        .iter()
        .flat_map(|part| &part.terms)
        .for_each(|&(var, by)| *left_over.entry(var).or_default() += by);
    parts.extend(
        left_over
            .into_iter()
            .filter(|&(_, by)| by != 0)
            .map(|(var, by)| Sum::trivial(var, -by)),
    );
    let contradicts = parts.iter().map(|part| part.constant).sum::<i64>() > 0;
    contradicts.then(|| {
        parts
            .into_iter()
            .map(|constraint| Summand {
                constraint,
                premises: None,
            })
            .collect()
    })
}
