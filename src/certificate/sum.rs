//! What a certificate says of a block that encodes a bounded sum.

use std::sync::Arc;

use crate::cnf::Lit;
use crate::problem::linear::Linear;

/// Clauses that hold exactly when `inequality` does, provided that their premises hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sum {
    pub(crate) inequality: Arc<Linear>,
    /// A tree, with operands first and the root last.
    pub(crate) numbers: Vec<Counter>,
    /// Or else the product encoding of at-most-one: a grid for the inequality's literals, and then
    /// one for the rows and one for the columns of each grid in turn.
    pub(crate) grids: Vec<Grid>,
}

/// A number, and literals that say that it is at least some value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Counter {
    pub(crate) number: Number,
    /// Ascending.
    pub(crate) thresholds: Vec<(i64, Lit)>,
}

/// The place of a number in its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NumberId(pub(crate) usize);

/// An integer that is a function of the input variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Term(Term),
    Add([NumberId; 2]),
    /// The sum of `operands`, by an odd-even merge. The first of `halves` adds the halves of the
    /// operands rounded up, and the second those rounded down.
    Merge {
        operands: [NumberId; 2],
        halves: [NumberId; 2],
    },
    /// `(of + offset) / divisor`, rounded down. It has the literals of `of`.
    Divide {
        of: NumberId,
        offset: i64,
        divisor: i64,
    },
    /// `factor · (of - least)`, which `premise` keeps from being negative. It has the literals of `of`.
    Surplus {
        of: NumberId,
        least: i64,
        factor: i64,
        premise: Arc<Linear>,
    },
}

impl Number {
    /// The two numbers that it is the sum of, if it is one.
    pub(crate) fn summands(&self) -> Option<[NumberId; 2]> {
        match *self {
            Self::Add(operands) | Self::Merge { operands, .. } => Some(operands),
            _ => None,
        }
    }
}

/// The value of the literal that holds, or `none` if none does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Term {
    /// A constraint under which at most one of the literals holds. A single literal needs none.
    pub(crate) group: Option<Arc<Linear>>,
    pub(crate) values: Vec<(Lit, i64)>,
    pub(crate) none: i64,
}

/// Literals, laid out row by row, of which each implies its row and its column.
/// A grid without rows stands for a clause for each pair.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    pub(crate) rows: Vec<Lit>,
    pub(crate) columns: Vec<Lit>,
}

impl Sum {
    /// The constraints that its numbers rest on, with repeats.
    pub(crate) fn premises(&self) -> impl Iterator<Item = &Arc<Linear>> {
        self.numbers
            .iter()
            .filter_map(|counter| match &counter.number {
                Number::Term(term) => term.group.as_ref(),
                Number::Surplus { premise, .. } => Some(premise),
                _ => None,
            })
    }

    /// Replaces each literal that may be an added variable's.
    pub(crate) fn rename(&mut self, rename: impl Fn(Lit) -> Lit) {
        let thresholds = self.numbers.iter_mut().flat_map(|it| &mut it.thresholds);
        let grids = self.grids.iter_mut();
        let lines = grids.flat_map(|grid| grid.rows.iter_mut().chain(&mut grid.columns));
        for lit in thresholds.map(|(_, lit)| lit).chain(lines) {
            *lit = rename(*lit);
        }
    }
}
