//! Verifies that a block's clauses say what a linear constraint says, where its premises hold.
//!
//! Each added variable is given a meaning, as a function of the inputs. Every clause must be a rule
//! that is true under those meanings, so no model is lost. And for each bound, all rules of some
//! form that enforces it must be there, so none is gained. The forms are prime clauses, the grids
//! of at-most-one, and a tree of [`numbers`](super::numbers).
//!
//! If each bound's form is domain consistent, so is the block, provided that it has one bound or
//! equal weights: a count then passes every value between its least and its greatest.

use std::collections::VecDeque;

use itertools::Itertools;
use num_bigint::BigUint;

use super::rules::Rules;
use super::{Proof, are_among, ensure, numbers};
use crate::certificate::{Counter, Grid, Number, Sum, truth};
use crate::cnf::Var;
use crate::problem::linear::{Linear, Side};

/// What a form is found to do.
#[derive(Clone, Copy)]
pub(super) struct Powers {
    /// Whether it enforces the lower bound, and the upper.
    pub(super) enforces: [bool; 2],
    /// Whether it is domain consistent for each bound that it enforces.
    pub(super) is_consistent: bool,
    /// Whether the inputs determine its added variables.
    pub(super) is_unique: bool,
}

/// `claim` says whether a variable is an added one that has no meaning yet.
pub(super) fn verify(
    sum: &Sum,
    inputs: usize,
    rules: &mut Rules,
    claim: impl FnMut(Var) -> bool,
) -> Proof<Powers> {
    let is_of_inputs = |counter: &Counter| match &counter.number {
        Number::Term(term) => are_among(term.values.iter().map(|value| &value.0), inputs),
        _ => true,
    };
    ensure!(
        sum.numbers.iter().all(is_of_inputs),
        "a term has an added variable"
    )?;
    let linear = &*sum.inequality;
    let is_count = linear.is_count();
    let mut form = match sum.numbers.is_empty() {
        true => grids(linear, is_count, &sum.grids, rules, claim)?,
        false => numbers::verify(linear, &sum.numbers, rules, claim)?,
    };
    let is_consistent = form.is_consistent;
    form.is_consistent = is_count || !(linear.has(Side::Lower) && linear.has(Side::Upper));
    for (side, enforces) in [Side::Lower, Side::Upper].into_iter().zip(form.enforces) {
        if linear.has(side) && !has_primes(linear, side, rules) {
            ensure!(enforces, "the encoding lacks a rule for the {side:?} bound")?;
            form.is_consistent &= is_consistent;
        }
    }
    ensure!(rules.left == 0, "a clause is no rule of its sum")?;
    Ok(form)
}

/// Whether each least set of literals that breaks the bound has its clause.
fn has_primes(linear: &Linear, side: Side, rules: &mut Rules) -> bool {
    let (terms, lower, upper) = linear.as_sum();
    let mut rest: BigUint = terms.iter().map(|term| &term.0).sum();
    // A lower bound is an upper bound on the weight of the literals that are false.
    let most = if side == Side::Upper {
        upper.clone()
    } else {
        &rest - lower
    };
    let (mut clause, mut undo, mut sum, mut next) = (Vec::new(), Vec::new(), BigUint::ZERO, 0);
    loop {
        if sum > most {
            if !rules.allow(truth(), &clause) {
                return false;
            }
        } else if &sum + &rest > most {
            // Weights descend, so the literal that breaks the bound is the set's lightest.
            let (weight, lit) = &terms[next];
            (rest, next) = (rest - weight, next + 1);
            undo.push((sum.clone(), rest.clone(), next));
            clause.push(lit.negated_if(side == Side::Upper));
            sum += weight;
            continue;
        }
        let Some(without) = undo.pop() else {
            return true;
        };
        (sum, rest, next) = without;
        clause.pop();
    }
}

/// A row or a column means that one of its literals holds. Two literals differ in one of the two, and
/// one literal that holds makes all other rows and columns false, and with them all other literals.
fn grids(
    linear: &Linear,
    is_count: bool,
    grids: &[Grid],
    rules: &mut Rules,
    mut claim: impl FnMut(Var) -> bool,
) -> Proof<Powers> {
    let (terms, _, upper) = linear.as_sum();
    let is_at_most_one = is_count && *upper == BigUint::from(1u8);
    ensure!(
        grids.is_empty() || is_at_most_one,
        "a grid is for another sum"
    )?;
    let mut sets = VecDeque::from([terms.iter().map(|term| term.1).collect_vec()]);
    let mut is_unique = true;
    for Grid { rows, columns } in grids {
        let lits = sets.pop_front().unwrap_or_default();
        if rows.is_empty() {
            let mut pairs = lits.iter().array_combinations();
            pairs.try_for_each(|[&a, &b]| rules.require(a, &[!b]))?;
            continue;
        }
        let fits = lits.len() <= rows.len() * columns.len();
        let is_new = rows.iter().chain(columns).all(|line| claim(line.var()));
        ensure!(
            fits && is_new,
            "a grid is too small, or has a variable in use"
        )?;
        let mut members = vec![Vec::new(); rows.len() + columns.len()];
        for (at, &lit) in lits.iter().enumerate() {
            members[at / columns.len()].push(lit);
            members[rows.len() + at % columns.len()].push(lit);
        }
        for (&line, members) in rows.iter().chain(columns).zip(members) {
            members
                .iter()
                .try_for_each(|&lit| rules.require(lit, &[line]))?;
            is_unique &= rules.allow(line, &members);
        }
        sets.extend([rows.clone(), columns.clone()]);
    }
    Ok(Powers {
        enforces: [false, sets.is_empty()],
        is_consistent: true,
        is_unique,
    })
}
