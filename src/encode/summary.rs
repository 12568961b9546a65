//! What became of each block, for those who want to know.

use std::fmt;
use std::sync::Arc;

use crate::cnf::Var;
use crate::plan::{Body, Plan};
use crate::problem::Subproblem;

/// Receives what became of each block of several constraints, the largest first.
pub type BlockObserver = Arc<dyn Fn(&BlockSummary) + Send + Sync>;

/// What became of one block.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockSummary {
    /// The number of its variables.
    pub variables: usize,
    /// The least of them, by which it can be found in the input.
    pub first_variable: Option<Var>,
    /// The occurrences of variables in its constraints, once they were simplified.
    pub input_literals: usize,
    /// `diagram`, `clauses`, `dnnf`, `monotone` or `sum`, or `None` if it has no guarantee of domain consistency.
    pub form: Option<&'static str>,
    /// The literals that were written for a block that has a form.
    pub literals: Option<usize>,
}

impl fmt::Display for BlockSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a block of {} variables and {} literals",
            self.variables, self.input_literals
        )?;
        if let Some(var) = self.first_variable {
            write!(f, ", from variable {var} on,")?;
        }
        match self.form.zip(self.literals) {
            Some((form, literals)) => write!(f, " is written as {form}, in {literals} literals"),
            None => f.write_str(" has no domain consistent form within the budget"),
        }
    }
}

pub(super) fn summaries(plan: &Plan) -> Vec<BlockSummary> {
    let summary = |source: &Subproblem, form, literals| BlockSummary {
        variables: source.vars.len(),
        first_variable: source.vars.first().copied(),
        input_literals: source.size(),
        form,
        literals,
    };
    let proved = plan.blocks.iter().map(|block| {
        let form = match block.body {
            Body::Diagram(_) => "diagram",
            Body::Clauses(_) => "clauses",
            Body::Dnnf(_) | Body::Circuit(_) => "dnnf",
            Body::Monotone(_) => "monotone",
            Body::Sum(_) => "sum",
        };
        summary(&block.source, Some(form), block.size.get().copied())
    });
    let unproved = plan
        .unproved
        .iter()
        .map(|block| summary(&block.source, None, None));
    let mut all = Vec::from_iter(unproved.chain(proved).filter(|_| !plan.is_refuted));
    all.sort_by_key(|block| std::cmp::Reverse(block.variables));
    all
}
