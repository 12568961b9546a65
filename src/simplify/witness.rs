//! The way back from a model of the simplified formula to a model of the input.

use crate::cnf::Cnf;
use crate::error::{Error, Result};
use crate::refute::Repair;

/// What it takes to turn a model of a simplified formula into a model of its source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub(crate) input_vars: usize,
    /// With the variables that were added. It covers those of `clauses` and `repairs`.
    pub(crate) all_vars: usize,
    /// The input, against which each result is checked.
    pub(crate) clauses: Cnf,
    pub(crate) repairs: Vec<Repair>,
}

impl Witness {
    /// The number of variables of the simplified formula.
    pub fn var_count(&self) -> usize {
        self.all_vars
    }

    /// Turns a model of the simplified formula into a model of the source. Both are indexed by
    /// variable, and missing values are false.
    ///
    /// # Errors
    /// If the result does not satisfy the source, so that `model` was no model or of another formula.
    pub fn extend(&self, model: &[bool]) -> Result<Vec<bool>> {
        const ADVICE: &str = "was the solver run on the formula that came with this witness?";
        if model.len() > self.all_vars {
            let (found, known) = (model.len(), self.all_vars);
            let fault = format!(
                "the model has variable {found}, but the simplified formula has only {known}"
            );
            return Err(Error::input(format!("{fault}; {ADVICE}")));
        }
        let mut values = model.to_vec();
        values.resize(self.all_vars, false);
        self.repairs
            .iter()
            .rev()
            .for_each(|repair| repair.apply(&mut values));
        if let Some(index) = self
            .clauses
            .clauses()
            .position(|lits| !lits.iter().any(|lit| lit.holds_under(&values)))
        {
            return Err(Error::input(format!(
                "the model leaves clause {} of the input false; {ADVICE}",
                index + 1
            )));
        }
        values.truncate(self.input_vars);
        Ok(values)
    }
}
