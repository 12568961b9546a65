//! XOR constraints.

use itertools::Itertools;

use super::Constraint;
use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// "An odd number of `vars` is true", or an even number.
#[derive(Clone, Debug)]
pub(crate) struct Parity {
    vars: Vec<Var>,
    odd: bool,
}

impl Parity {
    /// "An odd number of `lits` holds". A variable that occurs twice cancels.
    pub(crate) fn of(lits: &[Lit]) -> Self {
        let occurrences = lits.iter().map(|lit| lit.var()).sorted().dedup_with_count();
        Self {
            vars: occurrences
                .filter(|(count, _)| count % 2 == 1)
                .map(|(_, var)| var)
                .collect(),
            odd: lits.iter().filter(|lit| !lit.is_positive()).count() % 2 == 0,
        }
    }

    /// The parity in which each variable stands for its entry of `lits`.
    pub(super) fn bound(&self, lits: &[Lit]) -> Self {
        let mut bound = Self::of(&self.vars.iter().map(|var| lits[var.index()]).collect_vec());
        bound.odd ^= !self.odd;
        bound
    }
}

impl Constraint for Parity {
    fn support(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        let levels: Vec<_> = self
            .vars
            .iter()
            .map(|&var| store.level_of(var))
            .sorted()
            .collect();
        store.run(&[], |store| {
            let (mut even, mut odd) = (NodeId::TRUE, NodeId::FALSE);
            for &level in levels.iter().rev() {
                (even, odd) = (
                    store.branch(level, even, odd)?,
                    store.branch(level, odd, even)?,
                );
            }
            Ok(if self.odd { odd } else { even })
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let sum = self
            .vars
            .iter()
            .rev()
            .map(|var| var.positive())
            .reduce(|sum, lit| circuit.xor(lit, sum));
        Ok(sum
            .unwrap_or_else(|| circuit.constant(false))
            .negated_if(!self.odd))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        (self
            .vars
            .iter()
            .filter(|var| var.positive().holds_under(values))
            .count()
            % 2
            == 1)
            == self.odd
    }
}
