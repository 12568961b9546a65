//! Judges clauses that no certificate accounts for.
//!
//! Each search ends in a counterexample or in a proof for the kernel, unless its steps run out.

mod consistency;
mod dive;
mod enumerate;
mod extension;
mod failed;
mod models;
mod narrow;
mod orders;
mod rails;
mod schedule;
mod shares;
mod sides;
mod structure;
mod symbolic;
mod way;

use std::ops::Range;

use itertools::Itertools;

pub(super) use consistency::{Components, Counter};
pub(super) use extension::{sample_extensions, second_extension};
pub(super) use models::Comparison;
pub(super) use orders::Tries;

use super::Verdict;
use super::kernel::{Rup, Statement};
use crate::cnf::{self, Cnf, Lit, Numbering, Var, normalize};

/// A broken guarantee, with the values of input variables under which it shows.
#[derive(Clone)]
pub(super) enum Fault {
    /// Only the encoding has this model.
    Gained(Vec<Lit>),
    /// Only the input has it.
    Lost(Vec<Lit>),
    /// This added variable can have both values.
    TwoExtensions(Vec<Lit>, Var),
    /// Propagation misses this literal or, with none, the conflict.
    Missed(Vec<Lit>, Option<Lit>),
}

/// What a search finds, if it finds no fault.
pub(super) type Finding = Result<Verdict, Fault>;

/// Some clauses, each sorted, over their own dense numbering in which the inputs come first.
struct Excerpt {
    cnf: Cnf,
    inputs: usize,
    vars: Numbering,
}

impl Excerpt {
    fn of(statement: &Statement, part: Range<usize>) -> Self {
        let mut cnf = Cnf::default();
        for mut clause in part.map(|at| statement.encoding.clause(at).to_vec()) {
            if normalize(&mut clause) {
                cnf.add_clause(clause);
            }
        }
        let (vars, cnf) = Numbering::compact(cnf.clauses(), std::iter::empty());
        let inputs = vars.partition_point(|var| var.index() < statement.input.var_count());
        Self { cnf, inputs, vars }
    }

    /// What is left after propagation, unless that is a conflict.
    fn without_units(self) -> Option<Self> {
        let (mut known, mut cnf) = (Rup::of(&self.cnf), Cnf::new(self.cnf.var_count()));
        (!known.implies(&[])).then_some(())?;
        for clause in self.cnf.clauses() {
            if !clause.iter().any(|&lit| known.holds(lit)) {
                cnf.add_clause(clause.iter().copied().filter(|&lit| !known.holds(!lit)));
            }
        }
        Some(Self { cnf, ..self })
    }

    /// The clauses that share no variable with the others, set by set.
    fn into_components(self) -> Vec<Self> {
        let supports = self
            .cnf
            .clauses()
            .map(|clause| clause.iter().map(|lit| lit.var()));
        let components = cnf::Components::new(self.vars.len(), supports);
        let key = |clause: &&[Lit]| clause.first().map(|lit| components.of(lit.var()));
        let clauses = self.cnf.clauses().sorted_by_key(key).collect_vec();
        let component = |clauses: &[&[Lit]]| {
            let (vars, cnf) = Numbering::compact(clauses.iter().copied(), std::iter::empty());
            let inputs = vars.partition_point(|var| var.index() < self.inputs);
            Self {
                cnf,
                inputs,
                vars: vars.then(&self.vars),
            }
        };
        clauses
            .chunk_by(|a, b| key(a) == key(b))
            .map(component)
            .collect()
    }
}

/// The inputs in the orders that the input asks for, if it asks for any.
fn stated_order(statement: &Statement) -> Vec<Var> {
    let constraints = statement.input.constraints.iter();
    let own = statement.input.own_order.iter().flatten().copied();
    own.chain(constraints.flat_map(|it| it.support()))
        .unique()
        .collect()
}
