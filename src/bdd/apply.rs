//! The Boolean connectives: terminal cases, cache, cofactors, recursion, reduction.
//!
//! Invariant: nodes come only from `branch`, and nothing is collected during a recursion.

use super::cache::{Key, Op};
use super::handle::Bdd;
use super::memory::{deeper, prefetch};
use super::node::{Level, NodeId};
use super::store::Store;
use crate::cnf::Var;
use crate::error::Limit;

/// A commutative connective, as a type so that each gets its own compiled recursion.
pub(super) trait Connective {
    const OP: Op;

    /// The result if it needs no recursion, given `f <= g`.
    fn shortcut(f: NodeId, g: NodeId) -> Option<NodeId>;
}

pub(super) struct And;
pub(super) struct Or;
struct Xor;

impl Connective for And {
    const OP: Op = Op::And;

    #[inline]
    fn shortcut(f: NodeId, g: NodeId) -> Option<NodeId> {
        (f.is_sink() || f == g).then_some(if f == NodeId::FALSE { f } else { g })
    }
}

impl Connective for Or {
    const OP: Op = Op::Or;

    #[inline]
    fn shortcut(f: NodeId, g: NodeId) -> Option<NodeId> {
        (f.is_sink() || f == g).then_some(if f == NodeId::TRUE { f } else { g })
    }
}

impl Connective for Xor {
    const OP: Op = Op::Xor;

    #[inline]
    fn shortcut(f: NodeId, g: NodeId) -> Option<NodeId> {
        if f == g {
            Some(NodeId::FALSE)
        } else {
            (f == NodeId::FALSE).then_some(g)
        }
    }
}

impl Store {
    /// ¬f
    pub fn not(&mut self, f: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f], |store| store.apply::<Xor>(NodeId::TRUE, f.id(), 0))
    }

    /// f ∧ g
    pub fn and(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| store.apply::<And>(f.id(), g.id(), 0))
    }

    /// f ∨ g
    pub fn or(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| store.apply::<Or>(f.id(), g.id(), 0))
    }

    /// f ⊕ g
    pub fn xor(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| store.apply::<Xor>(f.id(), g.id(), 0))
    }

    /// f ⇒ g
    pub fn implies(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| {
            store.choose(f.id(), g.id(), NodeId::TRUE, 0)
        })
    }

    /// f ∧ ¬g, without building ¬g.
    pub(crate) fn without(&mut self, f: &Bdd, g: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g], |store| {
            store.choose(g.id(), NodeId::FALSE, f.id(), 0)
        })
    }

    /// If `f` then `g` else `h`.
    pub fn ite(&mut self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g, h], |store| store.choose(f.id(), g.id(), h.id(), 0))
    }

    #[inline(always)]
    pub(super) fn apply<C: Connective>(
        &mut self,
        f: NodeId,
        g: NodeId,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        let (f, g) = (f.min(g), f.max(g));
        match C::shortcut(f, g) {
            Some(result) => Ok(result),
            None => deeper(depth, |depth| self.expand::<C>(f, g, depth)),
        }
    }

    fn expand<C: Connective>(&mut self, f: NodeId, g: NodeId, depth: u32) -> Result<NodeId, Limit> {
        let level = self.node(f).level.min(self.node(g).level);
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        // Time goes to waiting for memory, so both branches start to load before this lookup waits.
        for (f, g) in [(f0, g0), (f1, g1)] {
            self.cache.prefetch(Key::binary(C::OP, f.min(g), f.max(g)));
            prefetch(self.unique.nodes(), f.index());
            prefetch(self.unique.nodes(), g.index());
        }
        self.memo(Key::binary(C::OP, f, g), |store| {
            let low = store.apply::<C>(f0, g0, depth)?;
            let high = store.apply::<C>(f1, g1, depth)?;
            match (low, high) {
                both if both == (g0, g1) => Ok(g),
                both if both == (f0, f1) => Ok(f),
                _ => store.branch(level, low, high),
            }
        })
    }

    /// The cached result, or else that of `compute`, which costs a step.
    #[inline(always)]
    pub(super) fn memo(
        &mut self,
        key: Key,
        compute: impl FnOnce(&mut Self) -> Result<NodeId, Limit>,
    ) -> Result<NodeId, Limit> {
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let result = compute(self)?;
        self.cache.put(key, result);
        Ok(result)
    }

    /// If `f` then `g` else `h`, on ids. A fresh call has depth 0.
    pub(crate) fn choose(
        &mut self,
        f: NodeId,
        g: NodeId,
        h: NodeId,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        if f == NodeId::TRUE || g == h {
            return Ok(g);
        } else if f == NodeId::FALSE {
            return Ok(h);
        } else if h == NodeId::FALSE || h == f {
            return self.apply::<And>(f, g, depth);
        } else if g == NodeId::TRUE || g == f {
            return self.apply::<Or>(f, h, depth);
        }
        self.memo(Key::ite(f, g, h), |store| {
            let [a, b, c] = [f, g, h].map(|id| store.node(id).level);
            let level = a.min(b).min(c);
            let [(f0, f1), (g0, g1), (h0, h1)] = [f, g, h].map(|id| store.cofactors(id, level));
            let low = deeper(depth, |depth| store.choose(f0, g0, h0, depth))?;
            let high = deeper(depth, |depth| store.choose(f1, g1, h1, depth))?;
            store.branch(level, low, high)
        })
    }

    /// If `var` then `high` else `low`, wherever the three lie in the order. Calling this for
    /// each node of any decision graph, children first, yields its reduced ordered form.
    pub(crate) fn decide(&mut self, var: Var, low: NodeId, high: NodeId) -> Result<NodeId, Limit> {
        let level = self.level_of(var);
        self.decide_at(level, low, high, 0)
    }

    #[inline]
    pub(super) fn decide_at(
        &mut self,
        level: Level,
        low: NodeId,
        high: NodeId,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        if level < self.node(low).level && level < self.node(high).level {
            return self.branch(level, low, high);
        }
        let test = self.branch(level, NodeId::FALSE, NodeId::TRUE)?;
        self.choose(test, high, low, depth)
    }

    /// If `lit` then `yes` else `no`, as by `decide`.
    pub(crate) fn decide_on(
        &mut self,
        lit: crate::cnf::Lit,
        no: NodeId,
        yes: NodeId,
    ) -> Result<NodeId, Limit> {
        match lit.is_positive() {
            true => self.decide(lit.var(), no, yes),
            false => self.decide(lit.var(), yes, no),
        }
    }
}
