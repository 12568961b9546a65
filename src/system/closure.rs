//! A shortcut for fixpoints that run very long, as on a wide counter: the transitive closure by
//! iterative squaring (Burch et al., 1992), which doubles the length of paths in each round.
//!
//! On most systems the closure is far too large. So it is tried only now and then, each time with
//! a small share of the steps that the fixpoint has taken so far.

use super::build::System;
use super::relation::Relation;
use crate::bdd::{Bdd, Diagram, Store};
use crate::cnf::Var;
use crate::error::Limit;

const FIRST_ATTEMPT: u64 = 1 << 10;
/// The fixpoint takes this many steps for each that an attempt gets.
const SHARE: u64 = 16;
const STEPS_PER_REPORT: u64 = 1 << 22;

/// How long one fixpoint has run.
pub(super) struct Patience {
    rounds: u64,
    next_attempt: u64,
    steps_before: u64,
    /// The step count at the last report of progress.
    reported: u64,
}

impl Patience {
    pub(super) fn new(store: &Store) -> Self {
        Self { rounds: 0, next_attempt: FIRST_ATTEMPT, steps_before: store.steps(), reported: store.steps() }
    }

    /// Stops all further attempts.
    pub(super) fn stay(&mut self) {
        self.next_attempt = u64::MAX;
    }
}

impl System {
    /// Called once in each round of a fixpoint. Now and then it returns the relation "a path of one or
    /// more steps leads there, and all its states but the last are in `through`".
    pub(super) fn shortcut(&mut self, patience: &mut Patience, through: &Bdd) -> Result<Option<Relation>, Limit> {
        self.reorder_if_grown()?;
        patience.rounds += 1;
        if patience.rounds.is_power_of_two() || self.store.steps() - patience.reported > STEPS_PER_REPORT {
            patience.reported = self.store.steps();
            self.options.report(|| format!("round {} of a fixpoint, {} nodes", patience.rounds, self.store.len()));
        }
        if patience.rounds < patience.next_attempt {
            return Ok(None);
        }
        patience.next_attempt *= 4;
        let targets = self.store.primed(&self.states)?;
        let parts = self.relation.clusters().chain([through, &targets]).map(|part| self.store.diagram(part)).collect();
        let bits: Vec<usize> = self.store.order().iter().filter(|var| !var.is_next()).map(|var| var.bit()).collect();
        let mut side = self.store.sibling(bits.iter().flat_map(|&bit| [0, 1, 2].map(|copy| copy_of(bit, copy))));
        side.set_max_steps((self.store.steps() - patience.steps_before) / SHARE);
        match closure(&mut side, parts, bits.len()).and_then(|closure| self.store.import(&closure)) {
            Ok(closure) => Relation::new(&mut self.store, vec![closure], bits.len()).map(Some),
            Err(Limit::Steps | Limit::Nodes(_)) => Ok(None),
            Err(limit) => Err(limit),
        }
    }
}

/// Squaring needs three copies of each bit: 0 where a path starts, 1 midway and 2 at its end.
fn copy_of(bit: usize, copy: usize) -> Var {
    Var::from_index(3 * bit + copy)
}

/// The closure of the conjunction of `parts`. Both are over current and next variables.
fn closure(store: &mut Store, parts: Vec<Diagram>, bit_count: usize) -> Result<Diagram, Limit> {
    let between = |store: &mut Store, relation: Diagram, copies: [usize; 2]| {
        store.import(&relation.renamed(|var| copy_of(var.bit(), copies[usize::from(var.is_next())])))
    };
    let midway = store.var_set(&(0..bit_count).map(|bit| copy_of(bit, 1)).collect::<Vec<_>>())?;
    let mut paths = store.constant(true);
    for part in parts {
        let part = between(store, part, [0, 2])?;
        paths = store.and(&paths, &part)?;
    }
    loop {
        let relation =
            store.diagram(&paths).renamed(|var| [Var::current, Var::next][var.index() % 3 / 2](var.index() / 3));
        let (first, second) = (between(store, relation.clone(), [0, 1])?, between(store, relation.clone(), [1, 2])?);
        let joined = store.and_exists(&first, &second, &midway)?;
        let longer = store.or(&paths, &joined)?;
        if longer == paths {
            return Ok(relation);
        }
        paths = longer;
    }
}
