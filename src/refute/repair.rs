//! What it takes to give a removed variable a value again.
//!
//! When a variable is removed, so are the conditions on it, and what remains ensures that one of
//! its values meets them all. So it is enough to go through the conditions, last first, and flip
//! the variable whenever one fails (after Järvisalo, Heule and Biere, "Inprocessing Rules", 2012).

use crate::bdd::Diagram;
use crate::cnf::{Lit, Numbering, Var};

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

impl Repair {
    /// Goes over to the outer variables.
    pub(crate) fn rename(&mut self, vars: &Numbering) {
        self.var = vars[self.var.index()];
        match &mut self.condition {
            Condition::Clause(lits) | Condition::Odd(lits) => {
                lits.iter_mut().for_each(|lit| *lit = vars.outer(*lit))
            }
            Condition::Decisions(tests) => tests
                .iter_mut()
                .for_each(|test| test.var = vars[test.var.index()]),
        }
    }

    pub(crate) fn apply(&self, values: &mut [bool]) {
        values[self.var.index()] ^= !self.condition.holds_under(values);
    }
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
