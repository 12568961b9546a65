//! Projection: the variables that are not shown are quantified away, as early as possible, so
//! that the BDD over all variables is never needed.
//!
//! Resolution takes the easy ones. Each component that still has some then goes through three
//! methods, in rounds of growing budgets: bucket elimination suits sparse constraints, [`cubes`] a
//! projection with few variables or few models, and [`finished`] whatever compiles whole.

mod cubes;
mod finished;
mod tuning;

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::tuning::*;
use crate::cnf::{Cnf, Lit, Var};
use crate::compile::{self, FRUGAL_NODES, Options};
use crate::eliminate::{self, Course, resolve_away};
use crate::error::{Error, Limit, Result};
use crate::order::{FixedOrder, Incidence, as_stated};
use crate::plan::{Reduced, reduce};
use crate::problem::{Inference, Problem, Projection, Subproblem};

/// The problem with the variables outside its projection quantified away. It has the same
/// variables and annotations, and the hidden variables are free in it.
pub fn project(problem: &Problem, options: &Options) -> Result<Problem> {
    project_traced(problem, options, None)
}

/// Like `project`, with a result that keeps what a check needs to prove it, and its source's.
pub(crate) fn project_provably(mut source: Problem, options: &Options) -> Result<Problem> {
    let (mut projections, mut inferences) = (std::mem::take(&mut source.projections), Vec::new());
    let result = project_traced(&source, options, Some(&mut inferences))?;
    projections.push(Arc::new(Projection {
        source,
        result: result.clone(),
        inferences,
    }));
    Ok(Problem {
        projections,
        ..result
    })
}

/// Like `project`, and notes how in `trace`.
pub(crate) fn project_traced(
    problem: &Problem,
    options: &Options,
    trace: Option<&mut Vec<Inference>>,
) -> Result<Problem> {
    let Some(shown) = problem
        .projection()
        .filter(|shown| shown.len() < problem.var_count())
    else {
        return Ok(problem.clone());
    };
    let projector = Projector::new(problem, shown, options);
    let mut result = Problem {
        annotations: problem.annotations.clone(),
        ..projector.blank()
    };

    let mut offered = FxHashMap::default();
    let (rest, gone) = resolve_away(problem, &options.budget(), |var, clauses| {
        let may_go = projector.hides(var);
        if may_go && trace.is_some() {
            offered.insert(var, Cnf::from_clauses(clauses.iter().copied()));
        }
        may_go
    });
    let mut unwanted = Vec::new();
    let trace = trace.unwrap_or(&mut unwanted);
    let resolved = |var| Some(Inference::Resolved(var, offered.remove(&var)?));
    trace.extend(gone.into_iter().filter_map(resolved));
    let Some(Reduced { rest, units, .. }) = reduce(&Subproblem::of(&rest), &[], false) else {
        result.cnf.add_clause([]);
        return Ok(result);
    };
    trace.extend(units.iter().map(|&unit| Inference::Clause(vec![unit])));
    let (hidden_units, units): (Vec<_>, _) = units
        .into_iter()
        .partition(|unit| projector.hides(unit.var()));
    units
        .into_iter()
        .for_each(|unit| result.cnf.add_clause([unit]));

    let components = rest.into_components();
    let project = |sub| projector.project(sub);
    let project_all = || components.par_iter().map(project).collect::<Vec<_>>();
    let mut failure = None;
    for outcome in compile::on_threads(problem, options, project_all)? {
        match outcome {
            Ok((part, inference)) => {
                trace.extend(inference);
                result.cnf.append(&part.cnf);
                result.constraints.extend(part.constraints);
            }
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    let resolved = |unit: Lit| Inference::Resolved(unit.var(), Cnf::from_clauses([&[unit][..]]));
    trace.extend(hidden_units.into_iter().map(resolved));
    // One component without a model makes up for any that did not fit.
    failure
        .filter(|_| !result.cnf.clauses().any(<[_]>::is_empty))
        .map_or(Ok(result), Err)
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Buckets,
    Cubes,
    Whole,
}

impl Method {
    const ALL: [Self; 3] = [Self::Buckets, Self::Cubes, Self::Whole];
}

struct Projector<'a> {
    problem: &'a Problem,
    /// Ascending.
    shown: &'a [Var],
    options: &'a Options,
    fixed: Option<FixedOrder>,
}

impl<'a> Projector<'a> {
    fn new(problem: &'a Problem, shown: &'a [Var], options: &'a Options) -> Self {
        Self {
            problem,
            shown,
            options,
            fixed: options.fixed_order(problem),
        }
    }

    fn hides(&self, var: Var) -> bool {
        self.shown.binary_search(&var).is_err()
    }

    fn blank(&self) -> Problem {
        Problem {
            own_order: self.problem.own_order.clone(),
            ..Cnf::new(self.problem.var_count()).into()
        }
    }

    /// A component as a problem of its own.
    fn restate(&self, sub: &Subproblem) -> Problem {
        Problem {
            own_order: self.problem.own_order.clone(),
            ..sub.to_problem(self.problem.var_count())
        }
    }

    fn project(&self, sub: &Subproblem) -> Result<(Problem, Option<Inference>)> {
        let fixed = sub
            .restrictions
            .iter()
            .flat_map(|other| &other.fixed)
            .map(|lit| lit.var());
        let mut vars = sub.vars.iter().copied().chain(fixed);
        if !vars.any(|var| self.hides(var)) {
            return Ok((self.restate(sub), None));
        }
        let order = self.order(sub);
        let mut limit = Limit::Steps;
        for (share, method) in PROJECTION_SHARES.into_iter().cartesian_product(Method::ALL) {
            match self.attempt(sub, &order, method, share) {
                Err(Error::Budget(reached)) if reached != Limit::Cancelled => limit = reached,
                outcome => return outcome.map(|(result, how)| (result, Some(how))),
            }
            let vars = sub.vars.len();
            self.options.report(|| {
                format!("projecting {vars} variables: 1/{share} of the budget is too little for {method:?}")
            });
        }
        Err(limit.into())
    }

    fn attempt(
        &self,
        sub: &Subproblem,
        order: &[Var],
        method: Method,
        share: usize,
    ) -> Result<(Problem, Inference)> {
        let max_nodes = self.options.node_budget();
        let steps =
            (max_nodes.clamp(FRUGAL_NODES, 1 << 50) / share) as u64 * PROJECTION_STEPS_PER_NODE;
        let steps = steps + eliminate::MIN_STEPS_PER_ITEM * sub.size() as u64;
        let budget = self
            .options
            .budget()
            .with_nodes(max_nodes)
            .with_steps(steps);
        let hides = |var| self.hides(var);

        let mut result = self.blank();
        let mut course = Course::default();
        let diagrams = match method {
            Method::Buckets => eliminate::project(
                sub,
                hides,
                order,
                self.fixed.is_none(),
                budget,
                &mut result.cnf,
                &mut course,
            )?,
            Method::Cubes => {
                let order = order.iter().map(|var| sub.vars[var.index()]);
                vec![cubes::project(&self.restate(sub), hides, order, budget)?]
            }
            Method::Whole => {
                let options = Options {
                    max_nodes: Some(max_nodes / share),
                    ..self.options.clone()
                };
                let compiled = compile::whole(&self.restate(sub), &options)?;
                course.order.clone_from(&compiled.order);
                course
                    .turns
                    .push(sub.vars.iter().copied().filter(|&var| hides(var)).collect());
                finished::project(&compiled, self.shown, &mut result.cnf)?
            }
        };
        for diagram in diagrams {
            match diagram.as_constant() {
                Some(true) => {}
                Some(false) => result.cnf.add_clause([]),
                None => result.constraints.push(Arc::new(diagram)),
            }
        }
        let sides = Box::new([sub.clone(), Subproblem::of(&result)]);
        let how = match method {
            Method::Cubes => Inference::Enumerated(sides),
            _ => Inference::Equivalent {
                sides,
                order: course.order,
                hidden: course.turns,
            },
        };
        Ok((result, how))
    }

    /// The inner variables.
    fn order(&self, sub: &Subproblem) -> Vec<Var> {
        match &self.fixed {
            Some(fixed) => fixed.of(&sub.vars),
            None if sub.factor_count() == 1 => as_stated(sub),
            None => Incidence::of(sub, &self.options.budget())
                .bisections(0..1, 1, &self.options.budget())
                .swap_remove(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Parity;

    /// On small problems the first method always fits, so the others are tried here.
    #[test]
    fn each_method_projects_like_the_truth_table() {
        const VARS: usize = 7;
        let values = |row: usize| (0..VARS).map(|var| row >> var & 1 == 1).collect_vec();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut lits = |len| {
                (0..len)
                    .map(|_| Var::from_index(rng.usize(..VARS)).lit(rng.bool()))
                    .collect_vec()
            };
            let mut problem = Problem::of_constraint(VARS, Parity::of(&lits(3)));
            let pair = lits(2);
            for clause in [
                lits(2),
                lits(2),
                lits(3),
                lits(3),
                pair.iter().map(|&lit| !lit).collect(),
                pair,
            ] {
                problem.cnf.add_clause(clause);
            }
            let mask = rng.usize(..1 << VARS);
            let shown = Var::first(VARS)
                .filter(|var| mask >> var.index() & 1 == 1)
                .collect_vec();
            let extendable = (0..1 << VARS)
                .filter(|&row| problem.holds_under(&values(row)))
                .map(|row| row & mask)
                .collect_vec();

            let options = Options::default();
            let (projector, sub) = (
                Projector::new(&problem, &shown, &options),
                Subproblem::of(&problem),
            );
            for method in Method::ALL {
                let (projection, _) = projector
                    .attempt(&sub, &projector.order(&sub), method, 1)
                    .unwrap();
                for row in 0..1 << VARS {
                    assert_eq!(
                        projection.holds_under(&values(row)),
                        extendable.contains(&(row & mask)),
                        "{method:?}"
                    );
                }
            }
        }
    }
}
