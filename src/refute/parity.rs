//! Gaussian elimination on the parity constraints among the clauses.
//!
//! First come the private variables, which no other clause has: removing them can replace a block
//! of constraints by a smaller one, or by none. Then all others follow, in search of a
//! contradiction, units and equivalences. "Exactly k" takes part there, since it fixes a parity.

use itertools::Itertools;

use super::addition::{self, Summand};
use super::gauss::{Row, System};
use super::structure::Structure;
use super::sum::Sum;
use super::tuning::*;
use super::work::{Formula, Work};
use super::{Condition, Repair};
use crate::budget::{Budget, if_affordable};
use crate::cnf::recover::Xor;
use crate::cnf::{Components, Lit, Var};
use crate::eliminate::cost;
use crate::error::{Limit, Result};

/// A row to be written as clauses, and the sources that add up to it.
struct Conclusion {
    row: Row,
    sources: Vec<(usize, i32)>,
}

/// What is to change in the formula.
#[derive(Default)]
pub(super) struct Changes {
    replaced: Vec<usize>,
    repairs: Vec<Repair>,
    rewritten: Vec<Conclusion>,
    learnt: Vec<Conclusion>,
}

/// Refutes the formula, or else finds what could be changed in it.
pub(super) fn run(work: &mut Work, found: &Structure) -> Result<Changes> {
    let cnf = &work.formula.cnf;
    work.report.parity_constraints = work.report.parity_constraints.max(found.xors.len());
    if found.xors.is_empty() && found.exact.is_empty() {
        return Ok(Changes::default());
    }
    let explained: usize = found.xors.iter().map(|xor| xor.clauses.len()).sum();
    let mut budget = work.budget_by_outlook(explained);

    let (mut system, mut changes) = (System::new(cnf.var_count()), Changes::default());
    let searched = search(work, found, &mut system, &mut changes, &mut budget);
    work.report.parity_cut_short |= if_affordable(searched)?.is_none();
    if let Some(row) = system.contradiction.take() {
        let sources = system.sources(&row, &mut work.unlimited())?;
        prove(work, found, &[Conclusion { row, sources }])?;
        work.report.parity_conclusions += 1;
        work.refuted = true;
    }
    Ok(changes)
}

/// Whatever is in `changes` when the budget runs out is sound.
fn search(
    work: &Work,
    found: &Structure,
    system: &mut System,
    changes: &mut Changes,
    budget: &mut Budget,
) -> Result<(), Limit> {
    found
        .xors
        .iter()
        .for_each(|xor| system.add_source(Sum::parity(&xor.vars, xor.odd)));
    let private = private_vars(work, found);
    system.eliminate(|var| private[var.index()], budget)?;
    if system.contradiction.is_none() {
        *changes = shrink_blocks(&found.xors, &private, system, budget)?;
    }
    system.pivots.clear();
    found
        .exact
        .iter()
        .for_each(|(group, _)| system.add_source(Sum::exactly(group, 2)));
    system.eliminate(|_| true, budget)?;
    if system.contradiction.is_some() {
        return Ok(());
    }
    system.substitute_back(budget)?;
    for row in system
        .pivots
        .iter()
        .map(|pivot| &pivot.row)
        .filter(|row| row.len() <= 2)
    {
        let conclusion = Conclusion {
            sources: system.sources(row, budget)?,
            row: row.clone(),
        };
        if row.len() == 1 || conclusion.is_deep(found) {
            changes.learnt.push(conclusion);
        }
    }
    Ok(())
}

fn private_vars(work: &Work, found: &Structure) -> Vec<bool> {
    let cnf = &work.formula.cnf;
    let mut in_xor = vec![false; cnf.clause_count()];
    found
        .xors
        .iter()
        .flat_map(|xor| &xor.clauses)
        .for_each(|&index| in_xor[index] = true);
    let mut private: Vec<bool> = Var::first(cnf.var_count())
        .map(|var| !work.is_kept(var))
        .collect();
    let others = cnf
        .clauses()
        .zip(in_xor)
        .filter(|&(_, in_xor)| !in_xor)
        .flat_map(|(clause, _)| clause);
    let counted = found.exact.iter().flat_map(|(group, _)| &group.lits);
    others
        .chain(counted)
        .for_each(|lit| private[lit.var().index()] = false);
    private
}

/// Replaces each block of constraints that private variables connect, if what is left costs less.
fn shrink_blocks(
    xors: &[Xor],
    private: &[bool],
    system: &System,
    budget: &mut Budget,
) -> Result<Changes, Limit> {
    let private_of = |source: usize| {
        xors[source]
            .vars
            .iter()
            .copied()
            .filter(|var| private[var.index()])
    };
    let blocks = Components::new(private.len(), (0..xors.len()).map(private_of));
    let block_of = |source: usize| private_of(source).next().map(|var| blocks.of(var));
    let written = |len: usize| {
        if len <= MAX_WRITTEN {
            cost(1, len) << (len - 1)
        } else {
            u32::MAX as usize
        }
    };

    let mut gains = vec![0i64; private.len()];
    let present = xors
        .iter()
        .map(|xor| (xor.clauses.len() * cost(1, xor.vars.len())) as i64);
    let left = system
        .open_rows()
        .map(|(source, row)| (source, -(written(row.len()) as i64)));
    for (source, gain) in present.enumerate().chain(left) {
        if let Some(block) = block_of(source) {
            gains[block] += gain;
        }
    }
    let shrinks = |source: usize| block_of(source).is_some_and(|block| gains[block] > 0);

    let mut changes = Changes {
        replaced: (0..xors.len()).filter(|&at| shrinks(at)).collect(),
        ..Changes::default()
    };
    for pivot in system.pivots.iter().filter(|pivot| shrinks(pivot.source)) {
        let flipped = |(at, var): (usize, Var)| var.lit(at > 0 || pivot.row.sum.constant == 1);
        let condition = Condition::Odd(pivot.row.vars().enumerate().map(flipped).collect());
        changes.repairs.push(Repair {
            var: pivot.var,
            condition,
        });
    }
    for (_, row) in system.open_rows().filter(|&(source, _)| shrinks(source)) {
        changes.rewritten.push(Conclusion {
            sources: system.sources(row, budget)?,
            row: row.clone(),
        });
    }
    Ok(changes)
}

/// The formula must still be the one for which the changes were found.
pub(super) fn apply(work: &mut Work, found: &Structure, mut changes: Changes) -> Result<()> {
    if changes.replaced.is_empty() && changes.learnt.is_empty() {
        return Ok(());
    }
    work.report.parity_conclusions += changes.learnt.len();
    work.report.parity_eliminated += changes.repairs.len();
    changes.rewritten.append(&mut changes.learnt);
    work.insight |= changes
        .rewritten
        .iter()
        .any(|conclusion| conclusion.is_deep(found));
    let is_long = |repair: &Repair| matches!(&repair.condition, Condition::Odd(lits) if lits.len() > MAX_WRITTEN);
    work.insight |= changes.repairs.iter().any(is_long);
    let added = prove(work, found, &changes.rewritten)?;
    let mut dropped = vec![false; work.formula.ids.len()];
    changes
        .replaced
        .iter()
        .flat_map(|&source| &found.xors[source].clauses)
        .for_each(|&index| dropped[index] = true);
    work.repairs.append(&mut changes.repairs);
    work.replace(&dropped, &added);
    work.propagate_units();
    Ok(())
}

/// The clauses of the conclusions.
fn prove(work: &mut Work, found: &Structure, conclusions: &[Conclusion]) -> Result<Formula> {
    let mut tracer = work.log.is_active().then(|| work.tracer());
    let mut added = Formula::default();
    for Conclusion { row, sources } in conclusions {
        let clauses = clauses_of(row);
        let ids = match &mut tracer {
            Some(tracer) => {
                let summands = sources
                    .iter()
                    .map(|&(source, _)| found.summand(source))
                    .collect_vec();
                addition::prove(&summands, &clauses, tracer, work.unlimited(), work.log)?
            }
            None => clauses.iter().map(|_| work.log.unproved()).collect(),
        };
        clauses
            .iter()
            .zip(ids)
            .for_each(|(clause, id)| added.push(clause, id));
    }
    tracer
        .into_iter()
        .for_each(|tracer| work.retire_units(&tracer));
    Ok(added)
}

/// One clause against each assignment of the wrong parity.
fn clauses_of(row: &Row) -> Vec<Vec<Lit>> {
    let wrong = (0u32..1 << row.len())
        .filter(|values| i64::from(values.count_ones() % 2) != row.sum.constant);
    wrong
        .map(|values| {
            row.vars()
                .enumerate()
                .map(|(at, var)| var.lit(values >> at & 1 == 0))
                .collect()
        })
        .collect()
}

impl Conclusion {
    fn is_deep(&self, found: &Structure) -> bool {
        let wide = |&&(source, _): &&(usize, i32)| {
            found.xors.get(source).is_none_or(|xor| xor.vars.len() > 2)
        };
        self.sources.iter().filter(wide).count() >= DEEP
    }
}

impl Structure {
    /// The system's sources are first the XORs and then the exact constraints.
    fn summand(&self, source: usize) -> Summand {
        match self.xors.get(source) {
            Some(xor) => Summand {
                constraint: Sum::parity(&xor.vars, xor.odd),
                premises: None,
            },
            None => Summand::exactly(&self.exact[source - self.xors.len()], 2, 1),
        }
    }
}
