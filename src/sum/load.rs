//! From a block to its rows.

use std::sync::Arc;

use itertools::Itertools;

use super::Sums;
use super::groups::{self, Groups};
use super::row::{Row, Total};
use super::system::{Status, System};
use super::tuning::GROUP_SHARE;
use crate::budget::Budget;
use crate::cnf::recover::{Reach, at_most_one};
use crate::cnf::{Cnf, Lit};
use crate::problem::linear::{Argument, Combination, Fact, Linear, Side, Summand};
use crate::problem::{Case, Constraint, Count, Inference, Problem, Structure, Subproblem};

/// Adds the rows of each constraint that has any. Returns the groups that the others state.
pub(super) fn constraints(
    block: &Subproblem,
    system: &mut System,
    sums: &mut Sums,
) -> Vec<Vec<Lit>> {
    let mut groups = Vec::new();
    for (origin, restriction) in block.restrictions.iter().enumerate() {
        let constraint = &restriction.constraint;
        let loaded = match constraint.structure() {
            Some(Structure::Sum { linear, cases }) => {
                load_cases(constraint, &linear, &cases, origin, system)
            }
            Some(Structure::Counts(counts)) => {
                load_counts(constraint, &counts, origin, system, sums)
            }
            Some(Structure::Groups(stated)) => {
                groups.extend(stated);
                None
            }
            None => None,
        };
        sums.others.extend(loaded.is_none().then_some(origin));
    }
    let fixed = block
        .restrictions
        .iter()
        .flat_map(|restriction| &restriction.fixed);
    fixed.for_each(|&lit| _ = system.fix(lit));
    groups
}

/// Adds the block's clauses, and the groups that they and the constraints imply.
pub(super) fn context(
    block: &Subproblem,
    stated: Vec<Vec<Lit>>,
    system: &mut System,
    budget: &mut Budget,
) {
    let none = Groups::default();
    let cliques = at_most_one(
        &block.cnf,
        Reach::Chains,
        budget.lend(budget.left() / GROUP_SHARE),
    );
    let mut is_in_clique = vec![false; block.cnf.clause_count()];
    for clique in cliques {
        clique
            .clauses
            .iter()
            .for_each(|&clause| is_in_clique[clause] = true);
        let lits = clique.lits.iter().map(|&lit| block.vars.outer(lit));
        none.add_clique(system, lits.collect(), Status::Implied);
    }
    let clauses = block.clauses();
    for (clause, _) in clauses.clauses().zip(is_in_clique).filter(|it| !it.1) {
        system.push(
            Row::of_clause(clause),
            Fact::Clause(clause.to_vec()),
            Status::Clause,
            None,
        );
    }
    // The encoding of an automaton need not propagate its groups, so they are written once more.
    let is_proper =
        |lits: &Vec<Lit>| lits.len() > 1 && lits.iter().map(|lit| lit.var()).all_unique();
    for lits in stated.into_iter().filter(is_proper).unique() {
        if lits.iter().any(|lit| system.has(lit.var())) {
            system.push(
                Row::of_clause(&lits),
                Fact::Clause(lits.clone()),
                Status::Needed,
                None,
            );
            none.add_clique(system, lits, Status::Needed);
        }
    }
    system.propagate(budget);
    if !system.is_refuted {
        groups::add_heavy_literals(system);
    }
}

/// The row that holds if `row` does, or if some condition is false: each condition weighs as much as
/// `row` can be broken by.
fn conditional(row: &Row, conditions: &[Lit]) -> Option<Row> {
    let (mut total, excess) = (
        Total::default(),
        i128::from((row.total() - row.bound).max(0)),
    );
    total.add_row(1, row);
    for &condition in conditions.iter().unique() {
        total.add(excess, condition);
        total.bound += excess;
    }
    total.into_row().narrowed()
}

/// Gives up, with nothing added, if the weights are too large.
fn load_cases(
    constraint: &Arc<dyn Constraint>,
    linear: &Arc<Linear>,
    cases: &[Case],
    origin: usize,
    system: &mut System,
) -> Option<()> {
    let sides = [Side::Upper, Side::Lower]
        .into_iter()
        .filter(|&side| linear.has(side));
    let row_of = |(case, side): (&Case, Side)| {
        let row = Row::of_side(linear, side)?;
        let row = if case.holds {
            row
        } else {
            row.at_least(row.bound + 1)
        };
        let (linear, holds) = (Arc::clone(linear), case.holds);
        Some((
            conditional(&row, &case.conditions)?,
            Fact::Bound {
                linear,
                side,
                holds,
            },
            case.conditions.clone(),
        ))
    };
    let rows: Vec<_> = cases
        .iter()
        .cartesian_product(sides)
        .map(row_of)
        .collect::<Option<_>>()?;
    let conditions = cases
        .iter()
        .flat_map(|case| case.conditions.iter().copied());
    let unfold = Argument::Unfold(Arc::clone(constraint), conditions.unique().collect());
    if cases
        .iter()
        .any(|case| !case.conditions.is_empty() || !case.holds)
    {
        system.log.forward(|| unfold.clone());
        system.log.backward(|| unfold);
    }
    for (row, stated, conditions) in rows {
        if conditions.is_empty() {
            system.push(row, stated, Status::Needed, Some(origin));
            continue;
        }
        let showing = |facts: &[&Fact], clauses: Cnf| {
            let summands = facts
                .iter()
                .map(|&fact| Summand::Times(1, fact.clone()))
                .collect();
            Argument::Combine(Combination { summands, clauses })
        };
        let unless = Cnf::from_clauses([&conditions.iter().map(|&lit| !lit).collect_vec()[..]]);
        if row.bound >= row.total() {
            system
                .log
                .backward(|| showing(&[&stated.negated()], unless));
            continue;
        }
        let linear = row.to_linear(0);
        let new = Fact::upper(&linear);
        system
            .log
            .forward(|| showing(&[&new.negated()], Cnf::from_clauses(conditions.chunks(1))));
        system
            .log
            .forward(|| showing(&[&new.negated(), &stated], unless.clone()));
        system.log.forward(|| Argument::Holds(linear));
        system
            .log
            .backward(|| showing(&[&new, &stated.negated()], unless));
        system.push(row, new, Status::Needed, Some(origin));
    }
    Some(())
}

/// The kernel compares the BDDs of the constraint and its rows.
fn load_counts(
    constraint: &Arc<dyn Constraint>,
    counts: &[Count],
    origin: usize,
    system: &mut System,
    sums: &mut Sums,
) -> Option<()> {
    let row_of = |count: &Count| {
        let mut total = Total::default();
        count
            .terms
            .iter()
            .for_each(|&(weight, lit)| total.add(weight.into(), lit));
        total.bound += i128::from(count.bound);
        conditional(&total.into_row().narrowed()?, &count.conditions).filter(|row| row.bound >= 0)
    };
    let rows: Vec<Row> = counts.iter().map(row_of).collect::<Option<_>>()?;
    let mut restated = Problem::default();
    for row in rows.into_iter().filter(|row| row.bound < row.total()) {
        let linear = row.to_linear(0);
        system.push(row, Fact::upper(&linear), Status::Needed, Some(origin));
        restated.constraints.push(linear);
    }
    if system.log.is_kept {
        let constraints = vec![Arc::clone(constraint)];
        let stated = Problem {
            constraints,
            ..Problem::default()
        };
        sums.inferences.push(Inference::Equivalent {
            sides: Box::new([&stated, &restated].map(Subproblem::of)),
            order: constraint.support(),
            hidden: Vec::new(),
        });
    }
    Some(())
}
