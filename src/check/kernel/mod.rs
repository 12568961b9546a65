//! The kernel: all that must be right for "proved" to be true.
//!
//! It trusts the readers, the gates that state an input's constraints, and this folder. It has its
//! own propagation and its own BDDs, and believes nothing of a certificate.
//!
//! - [`setting`] puts a function in place of each diagram's block and each gate, once [`paths`] or
//!   the gate's own clauses show that it has that function and one extension.
//! - [`derivation`] gets from the input to what is left of the encoding, and back. It rests on
//!   [`rup`], [`refutation`] and [`equivalence`]. That proves the same models.
//! - [`forest`] glues blocks that are domain consistent, by [`paths`], [`dnnf`], [`complete`] or
//!   [`monotone`].
//! - For clauses without such blocks, [`models`] finds the models as a BDD, and [`propagation`]
//!   decides domain consistency. Both rest on [`symbolic`].

mod combination;
mod complete;
mod derivation;
mod dnnf;
pub(super) mod equivalence;
mod forest;
mod models;
mod monotone;
mod numbers;
mod paths;
pub(super) mod propagation;
mod refutation;
mod rules;
mod rup;
mod setting;
mod sum;
mod symbolic;
pub(super) mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use itertools::Itertools;

pub(super) use derivation::{Derivation, Direction};
pub(super) use models::Models;
pub(super) use propagation::Propagation;
pub(super) use rup::Rup;
pub(super) use setting::Setting;
use symbolic::Symbolic;

use crate::certificate::{Certificate, Step};
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Limit;
use crate::problem::Problem;

/// What is to be proved.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub(super) input: &'a Problem,
    /// It has at least the input's variables.
    pub(super) encoding: &'a Cnf,
    /// The variables on which the models are compared, if not all of the input's.
    pub(super) shown: Option<&'a [Var]>,
    /// Runs of clauses, each of which is domain consistent by itself.
    pub(super) parts: &'a [Range<usize>],
    pub(super) max_steps: u64,
}

/// For each claim, whether the certificate proves it. It need not try.
pub(super) struct Findings {
    pub(super) no_model_gained: Proof<bool>,
    pub(super) no_model_lost: Proof<bool>,
    pub(super) one_extension: Proof<bool>,
    /// For each part.
    pub(super) consistent: Vec<Proof<bool>>,
}

#[derive(Clone, Debug)]
pub(super) enum Rejection {
    Wrong(String),
    OutOfBudget,
}

pub(super) type Proof<T = ()> = Result<T, Rejection>;

macro_rules! ensure {
    ($holds:expr, $($why:tt)*) => {
        match $holds {
            true => Ok(()),
            false => Err($crate::check::kernel::Rejection::Wrong(format!($($why)*))),
        }
    };
}
use ensure;

impl From<Limit> for Rejection {
    fn from(_: Limit) -> Self {
        Self::OutOfBudget
    }
}

impl Rejection {
    fn within(self, place: String) -> Self {
        match self {
            Self::Wrong(why) => Self::Wrong(format!("{place}: {why}")),
            other => other,
        }
    }
}

pub(super) fn verify(setting: &Setting, certificate: &Certificate) -> Findings {
    let mut steps_left = setting.statement.max_steps;
    let equivalences = (0..)
        .zip(&certificate.equivalences)
        .try_for_each(|(index, claim)| {
            equivalence::verify(setting, claim, &mut steps_left)
                .map_err(|rejection| rejection.within(format!("equivalence {index}")))
        });
    let derives = |direction, steps: &Option<Vec<Step>>| {
        let Some(steps) = steps else { return Ok(false) };
        equivalences.clone()?;
        let mut derivation = Derivation::new(setting, direction);
        (steps
            .iter()
            .try_for_each(|step| derivation.step(step, &certificate.equivalences)))
        .and_then(|()| {
            derivation
                .goals
                .clauses()
                .try_for_each(|goal| derivation.expect(goal))
        })
        .map(|()| true)
        .map_err(|rejection| rejection.within(format!("{direction:?}").to_lowercase()))
    };
    let glues =
        |part: &Range<usize>| forest::verify(setting, certificate, part.clone(), &mut steps_left);
    Findings {
        no_model_gained: derives(Direction::Backward, &certificate.backward),
        no_model_lost: derives(Direction::Forward, &certificate.forward),
        one_extension: one_extension(setting, certificate),
        consistent: setting.statement.parts.iter().map(glues).collect(),
    }
}

/// The encoding twice, over the same inputs, with some open variable true only in the first copy.
/// Added variable v of n variables is v + n in the second copy, and v + 2n says that it differs.
pub(super) fn two_extensions(setting: &Setting) -> Cnf {
    let Statement {
        input, encoding, ..
    } = setting.statement;
    let copy = |var: Var, copy: usize| Var::from_index(var.index() + copy * encoding.var_count());
    let is_added = |lit: &Lit| lit.var().index() >= input.var_count();
    let second = |lit: &Lit| copy(lit.var(), usize::from(is_added(lit))).lit(lit.is_positive());
    let mut both = (*encoding).clone();
    for clause in encoding
        .clauses()
        .filter(|clause| clause.iter().any(is_added))
    {
        both.add_clause(clause.iter().map(second));
    }
    for &var in &setting.open {
        both.add_clause([copy(var, 2).negative(), var.positive()]);
        both.add_clause([copy(var, 2).negative(), copy(var, 1).negative()]);
    }
    both.add_clause(setting.open.iter().map(|&var| copy(var, 2).positive()));
    both
}

pub(super) fn one_extension(setting: &Setting, certificate: &Certificate) -> Proof<bool> {
    if setting.has_loose_sum {
        return Ok(false);
    }
    let Some(lemmas) = &certificate.unique else {
        return Ok(setting.open.is_empty());
    };
    let mut known = Rup::of(&two_extensions(setting));
    let mut steps_left = setting.statement.max_steps;
    for lemma in lemmas.clauses().chain([&[][..]]) {
        ensure!(
            known.implies(lemma),
            "unique: the clause {lemma:?} does not follow"
        )?;
        known.add(lemma);
        known.pay(&mut steps_left)?;
    }
    Ok(true)
}

/// Whether all literals are of the first `var_count` variables.
fn are_among<'a>(lits: impl IntoIterator<Item = &'a Lit>, var_count: usize) -> bool {
    lits.into_iter().all(|lit| lit.var().index() < var_count)
}

/// The variables of some clauses, ascending, and the clauses with those numbered from the first.
pub(super) fn renumbered<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> (Vec<Var>, Cnf) {
    let vars = clauses.clone().flatten().map(|lit| lit.var());
    let vars = Vec::from_iter(vars.sorted_unstable().dedup());
    let inner = |lit: &Lit| {
        Var::from_index(vars.partition_point(|&var| var < lit.var())).lit(lit.is_positive())
    };
    let mut cnf = Cnf::new(vars.len());
    clauses.for_each(|clause| cnf.add_clause(clause.iter().map(inner)));
    (vars, cnf)
}
