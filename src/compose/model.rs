//! A constraint as a model to configure.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::constraint::{Constraint, Leaf, Op};
use super::outline::Outline;
use crate::cnf::{Cnf, Var};
use crate::compile;
use crate::error::Result;
use crate::problem::{Connective, Problem};

impl Leaf {
    /// The shape over its literals, with its origins as far as they still apply.
    fn factors(&self) -> Problem {
        let mut bound = self.shape.bound(&self.lits);
        let is_unmoved =
            (self.lits.iter().copied()).eq(Var::first(self.lits.len()).map(Var::positive));
        let has_same_factors = bound.constraints.len() == self.shape.constraints.len()
            && bound.cnf.clause_count() == self.shape.cnf.clause_count();
        // What a tree's lines mean is kept by the numbers of its features.
        bound.origins = (self.shape.origins.clone())
            .filter(|origins| has_same_factors && (is_unmoved || origins.tree.is_empty()));
        bound
    }
}

impl Constraint {
    /// The problem over only [`vars`](Self::vars), which become 1, 2 and so on, for a
    /// [`Configurator`](crate::configure::Configurator). A variable without a name of its own is
    /// named by its number here. Conjuncts that were read keep their lines, for explanations.
    pub fn to_model(&self, options: &compile::Options) -> Result<Problem> {
        let vars = self.vars();
        let dense = self.bind(&Var::first(vars.len()).map(Var::positive).collect_vec())?;
        let mut model = Problem::from(Cnf::new(vars.len())).widened(vars.len())?;
        let (mut pending, mut seen, mut spells_numbers) =
            (vec![&dense], FxHashSet::default(), false);
        while let Some(conjunct) = pending.pop() {
            match &conjunct.0.op {
                _ if !seen.insert(Arc::as_ptr(&conjunct.0)) => {}
                Op::Join(Connective::And) => pending.extend(conjunct.0.operands.iter().rev()),
                Op::Leaf(leaf) => {
                    let factors = leaf.factors();
                    spells_numbers |= factors.origins.iter().any(|origins| origins.spells_numbers);
                    model.conjoin(&factors);
                }
                _ => model.conjoin(&conjunct.to_problem(options)?),
            }
        }
        let (mut names, mut taken) = (Outline::of(&dense).names(), FxHashSet::default());
        names.retain(|_, name| taken.insert(name.clone()));
        for (var, &own) in Var::first(vars.len())
            .zip(&vars)
            .filter(|(var, own)| var != *own)
        {
            names.entry(var).or_insert_with(|| own.to_string());
        }
        model.annotations.names = names;
        model.origins_mut().spells_numbers = spells_numbers;
        Ok(model)
    }
}
