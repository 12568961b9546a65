//! The way back from a model of the simplified formula to a model of the input.
//!
//! When a variable is removed, so are the conditions on it, and what remains ensures that one of
//! its values meets them all. So it is enough to go through the conditions, last first, and flip
//! the variable whenever one fails (after Järvisalo, Heule and Biere, "Inprocessing Rules", 2012).

use crate::bdd::Diagram;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Error, Result};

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

/// "If `condition` fails, flip `var`".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub(crate) var: Var,
    pub(crate) condition: Condition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Clause(Vec<Lit>),
    /// An odd number of the literals holds.
    Odd(Vec<Lit>),
    /// A decision diagram, whose root is the last test. It has at least one.
    Decisions(Vec<Test>),
}

/// A node of a decision diagram. Its children are 0 for false, 1 for true, or 2 plus the index of
/// an earlier test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Test {
    pub(crate) var: Var,
    pub(crate) children: [u32; 2],
}

impl Condition {
    pub(super) fn of_diagram(diagram: &Diagram) -> Self {
        let tests = diagram.inner().map(|(id, node)| Test {
            var: diagram.var(id),
            children: [node.low, node.high].map(|child| child.index() as u32),
        });
        Self::Decisions(tests.collect())
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        match self {
            Self::Clause(lits) => lits.iter().any(|lit| lit.holds_under(values)),
            Self::Odd(lits) => lits.iter().filter(|lit| lit.holds_under(values)).count() % 2 == 1,
            Self::Decisions(tests) => {
                let mut at = tests.len() + 1;
                while let Some(test) = at.checked_sub(2).map(|index| tests[index]) {
                    at = test.children[usize::from(values[test.var.index()])] as usize;
                }
                at == 1
            }
        }
    }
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
            let fault = format!("the model has variable {found}, but the simplified formula has only {known}");
            return Err(Error::input(format!("{fault}; {ADVICE}")));
        }
        let mut values = model.to_vec();
        values.resize(self.all_vars, false);
        for Repair { var, condition } in self.repairs.iter().rev() {
            values[var.index()] ^= !condition.holds_under(&values);
        }
        if let Some(index) = self.clauses.clauses().position(|lits| !lits.iter().any(|lit| lit.holds_under(&values))) {
            return Err(Error::input(format!("the model leaves clause {} of the input false; {ADVICE}", index + 1)));
        }
        values.truncate(self.input_vars);
        Ok(values)
    }
}
