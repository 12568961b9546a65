//! Operations between the current and the next copy of each state variable.
//!
//! Variable 2i is bit i of the current state and 2i + 1 is bit i of the next. Any order gives the
//! right answer, and one that keeps each pair together renames in a single pass.

use super::apply::Or;
use super::cache::{Key, Op};
use super::handle::Bdd;
use super::memory::deeper;
use super::node::{Level, NodeId};
use super::store::Store;
use crate::cnf::Var;
use crate::error::Limit;

impl Var {
    pub(crate) fn current(bit: usize) -> Self {
        Self::from_index(2 * bit)
    }

    pub(crate) fn next(bit: usize) -> Self {
        Self::from_index(2 * bit + 1)
    }

    /// The state bit that a current or next variable stands for.
    pub(crate) fn bit(self) -> usize {
        self.index() / 2
    }

    pub(crate) fn is_next(self) -> bool {
        self.index() % 2 == 1
    }
}

impl Store {
    /// `f`, a function of current variables, as one of next variables.
    pub(crate) fn primed(&mut self, f: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f], |store| store.prime(f.id(), 0))
    }

    /// ∃ current. f ∧ g, with next variables renamed to current ones in the same pass.
    pub(crate) fn advanced(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| store.advance(f.id(), g.id(), 0))
    }

    fn prime(&mut self, f: NodeId, depth: u32) -> Result<NodeId, Limit> {
        if f.is_sink() {
            return Ok(f);
        }
        self.memo(Key::binary(Op::Prime, f, f), |store| {
            let node = store.node(f);
            let low = deeper(depth, |depth| store.prime(node.low, depth))?;
            let high = deeper(depth, |depth| store.prime(node.high, depth))?;
            store.branch_on_twin(node.level, low, high, depth)
        })
    }

    #[inline(always)]
    fn advance(&mut self, f: NodeId, g: NodeId, depth: u32) -> Result<NodeId, Limit> {
        let (f, g) = (f.min(g), f.max(g));
        if f == NodeId::FALSE || g == NodeId::TRUE {
            return Ok(f);
        }
        deeper(depth, |depth| self.expand_advance(f, g, depth))
    }

    fn expand_advance(&mut self, f: NodeId, g: NodeId, depth: u32) -> Result<NodeId, Limit> {
        self.memo(Key::binary(Op::Advance, f, g), |store| {
            let level = store.node(f).level.min(store.node(g).level);
            let ((f0, f1), (g0, g1)) = (store.cofactors(f, level), store.cofactors(g, level));
            let quantified = !store.var_at(level).is_next();
            let low = store.advance(f0, g0, depth)?;
            if quantified && low == NodeId::TRUE {
                return Ok(low);
            }
            let high = store.advance(f1, g1, depth)?;
            if quantified {
                store.apply::<Or>(low, high, depth)
            } else {
                store.branch_on_twin(level, low, high, depth)
            }
        })
    }

    /// If the other copy of the variable at `level` then `high` else `low`.
    #[inline]
    fn branch_on_twin(
        &mut self,
        level: Level,
        low: NodeId,
        high: NodeId,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        let twin = Var::from_index(self.var_at(level).index() ^ 1);
        let beside = level.index() ^ 1;
        let level = if self.order.get(beside) == Some(&twin) {
            Level::from_index(beside)
        } else {
            self.level_of(twin)
        };
        self.decide_at(level, low, high, depth)
    }
}
