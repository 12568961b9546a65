//! Projection: the variables that are not shown are quantified away.

mod finished;

use std::sync::Arc;

use super::Options;
use crate::cnf::Cnf;
use crate::error::Result;
use crate::problem::Problem;

/// The problem with the variables outside its projection quantified away. It has the same
/// variables and annotations, and the hidden variables are free in it.
pub fn project(problem: &Problem, options: &Options) -> Result<Problem> {
    let Some(shown) = problem.projection().filter(|shown| shown.len() < problem.var_count()) else {
        return Ok(problem.clone());
    };
    let (annotations, own_order) = (problem.annotations.clone(), problem.own_order.clone());
    let mut result = Problem { annotations, own_order, ..Cnf::new(problem.var_count()).into() };
    for diagram in finished::project(&super::whole(problem, options)?, shown, &mut result.cnf)? {
        result.constraints.push(Arc::new(diagram));
    }
    Ok(result)
}
