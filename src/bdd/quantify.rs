//! Operations that remove variables: restriction and quantification.
//!
//! The variables come as a cube, a BDD with one path to true, so that they can be part of a
//! cache key.

use super::apply::{And, Connective, Or};
use super::cache::{Key, Op};
use super::handle::Bdd;
use super::memory::deeper;
use super::node::{Level, NodeId};
use super::store::Store;
use crate::cnf::{Lit, Var};
use crate::error::Limit;

impl Store {
    /// `f` with the given literals made true. Contradictory literals give false.
    pub fn restrict(&mut self, f: &Bdd, lits: &[Lit]) -> Result<Bdd, Limit> {
        let cube = self.cube(lits)?;
        if cube.is_false() {
            return Ok(cube);
        }
        self.run(&[f], |store| store.cofactor(f.id(), cube.id(), 0))
    }

    /// ∃ vars. f
    pub fn exists(&mut self, f: &Bdd, vars: &[Var]) -> Result<Bdd, Limit> {
        let cube = self.var_set(vars)?;
        self.run(&[f], |store| {
            store.quantify::<Or>(Op::Exists, f.id(), cube.id(), 0)
        })
    }

    /// ∀ vars. f
    pub fn forall(&mut self, f: &Bdd, vars: &[Var]) -> Result<Bdd, Limit> {
        let cube = self.var_set(vars)?;
        self.run(&[f], |store| {
            store.quantify::<And>(Op::Forall, f.id(), cube.id(), 0)
        })
    }

    /// The cube that stands for a set of variables.
    pub(crate) fn var_set(&mut self, vars: &[Var]) -> Result<Bdd, Limit> {
        self.cube(&vars.iter().map(|var| var.positive()).collect::<Vec<_>>())
    }

    /// ∃ vars. f ∧ g, without building f ∧ g. `vars` comes from `var_set`.
    pub(crate) fn and_exists(&mut self, f: &Bdd, g: &Bdd, vars: &Bdd) -> Result<Bdd, Limit> {
        self.run(&[f, g, vars], |store| {
            store.product(f.id(), g.id(), vars.id(), 0)
        })
    }

    /// The cube without its first literal.
    #[inline]
    fn cube_tail(&self, cube: NodeId) -> NodeId {
        let node = self.node(cube);
        node.low.max(node.high)
    }

    /// The cube without its literals above `level`.
    #[inline]
    fn cube_from(&self, mut cube: NodeId, level: Level) -> NodeId {
        while self.node(cube).level < level {
            cube = self.cube_tail(cube);
        }
        cube
    }

    fn cofactor(&mut self, f: NodeId, cube: NodeId, depth: u32) -> Result<NodeId, Limit> {
        if f.is_sink() {
            return Ok(f);
        }
        let node = self.node(f);
        let cube = self.cube_from(cube, node.level);
        if cube.is_sink() {
            return Ok(f);
        }
        let key = Key::binary(Op::Restrict, f, cube);
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let literal = self.node(cube);
        let mut under = |child| deeper(depth, |depth| self.cofactor(child, cube, depth));
        let result = if literal.level == node.level {
            under(node.child(literal.low == NodeId::FALSE))?
        } else {
            let (low, high) = (under(node.low)?, under(node.high)?);
            self.branch(node.level, low, high)?
        };
        self.cache.put(key, result);
        Ok(result)
    }

    fn quantify<C: Connective>(
        &mut self,
        op: Op,
        f: NodeId,
        cube: NodeId,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        if f.is_sink() {
            return Ok(f);
        }
        let node = self.node(f);
        let cube = self.cube_from(cube, node.level);
        if cube.is_sink() {
            return Ok(f);
        }
        let key = Key::binary(op, f, cube);
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let low = deeper(depth, |depth| self.quantify::<C>(op, node.low, cube, depth))?;
        let high = deeper(depth, |depth| {
            self.quantify::<C>(op, node.high, cube, depth)
        })?;
        let result = if self.node(cube).level == node.level {
            self.apply::<C>(low, high, depth)?
        } else {
            self.branch(node.level, low, high)?
        };
        self.cache.put(key, result);
        Ok(result)
    }

    fn product(&mut self, f: NodeId, g: NodeId, cube: NodeId, depth: u32) -> Result<NodeId, Limit> {
        let (f, g) = (f.min(g), f.max(g));
        if let Some(both) = And::shortcut(f, g) {
            return self.quantify::<Or>(Op::Exists, both, cube, depth);
        }
        let level = self.node(f).level.min(self.node(g).level);
        let cube = self.cube_from(cube, level);
        if cube.is_sink() {
            return self.apply::<And>(f, g, depth);
        }
        let key = Key::and_exists(f, g, cube);
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let ((f0, f1), (g0, g1)) = (self.cofactors(f, level), self.cofactors(g, level));
        let quantified = self.node(cube).level == level;
        let low = deeper(depth, |depth| self.product(f0, g0, cube, depth))?;
        let result = if quantified && low == NodeId::TRUE {
            low
        } else {
            let high = deeper(depth, |depth| self.product(f1, g1, cube, depth))?;
            if quantified {
                self.apply::<Or>(low, high, depth)?
            } else {
                self.branch(level, low, high)?
            }
        };
        self.cache.put(key, result);
        Ok(result)
    }
}
