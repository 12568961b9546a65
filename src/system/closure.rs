//! The transitive closure by iterative squaring (Burch et al., 1992), which doubles the length of
//! paths in each round. It ends a fixpoint that would take a round per state, as on a wide counter.

use super::build::System;
use super::relation::Relation;
use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::Var;
use crate::error::Limit;

impl System {
    /// The relation "a path of one or more steps leads there, and all its states but the last are in
    /// `through`", if it can be had within `max_steps`.
    pub(super) fn closure(
        &mut self,
        through: &Bdd,
        max_steps: u64,
    ) -> Result<Option<Relation>, Limit> {
        let targets = self.store.primed(&self.states)?;
        let parts = self
            .relation
            .clusters()
            .chain([through, &targets])
            .map(|part| self.store.diagram(part))
            .collect();
        let bits: Vec<usize> = self
            .store
            .order()
            .iter()
            .filter(|var| !var.is_next())
            .map(|var| var.bit())
            .collect();
        let mut side = self.store.sibling(
            bits.iter()
                .flat_map(|&bit| [0, 1, 2].map(|copy| copy_of(bit, copy))),
        );
        side.set_max_steps(max_steps);
        let inputs = self.inputs();
        match square(&mut side, parts, bits.len(), &inputs)
            .and_then(|closure| self.store.import(&closure))
        {
            Ok(closure) => Relation::new(self, vec![closure]).map(Some),
            Err(Limit::Steps | Limit::Nodes(_)) => Ok(None),
            Err(limit) => Err(limit),
        }
    }
}

/// Squaring needs three copies of each bit: 0 where a path starts, 1 midway and 2 at its end.
fn copy_of(bit: usize, copy: usize) -> Var {
    Var::from_index(3 * bit + copy)
}

/// The closure of the conjunction of `parts`, under any inputs. Both are over current and next variables.
fn square(
    store: &mut Store,
    parts: Vec<Diagram>,
    bit_count: usize,
    inputs: &[Var],
) -> Result<Diagram, Limit> {
    let between = |store: &mut Store, relation: Diagram, copies: [usize; 2]| {
        store
            .import(&relation.renamed(|var| copy_of(var.bit(), copies[usize::from(var.is_next())])))
    };
    let midway = store.var_set(
        &(0..bit_count)
            .map(|bit| copy_of(bit, 1))
            .collect::<Vec<_>>(),
    )?;
    let mut paths = store.constant(true);
    for part in parts {
        let part = between(store, part, [0, 2])?;
        paths = store.and(&paths, &part)?;
    }
    let inputs: Vec<_> = inputs.iter().map(|var| copy_of(var.bit(), 0)).collect();
    paths = store.exists(&paths, &inputs)?;
    loop {
        let relation = store
            .diagram(&paths)
            .renamed(|var| [Var::current, Var::next][var.index() % 3 / 2](var.index() / 3));
        let (first, second) = (
            between(store, relation.clone(), [0, 1])?,
            between(store, relation.clone(), [1, 2])?,
        );
        let joined = store.and_exists(&first, &second, &midway)?;
        let longer = store.or(&paths, &joined)?;
        if longer == paths {
            return Ok(relation);
        }
        paths = longer;
    }
}
