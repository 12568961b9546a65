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
        self.run(&[f], |store| {
            store.remove(Op::Restrict, f.id(), cube.id(), 0)
        })
    }

    /// ∃ vars. f
    pub fn exists(&mut self, f: &Bdd, vars: &[Var]) -> Result<Bdd, Limit> {
        let cube = self.var_set(vars)?;
        self.run(&[f], |store| store.remove(Op::Exists, f.id(), cube.id(), 0))
    }

    /// ∀ vars. f
    pub fn forall(&mut self, f: &Bdd, vars: &[Var]) -> Result<Bdd, Limit> {
        let cube = self.var_set(vars)?;
        self.run(&[f], |store| store.remove(Op::Forall, f.id(), cube.id(), 0))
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

    /// The cube without its literals above `level`.
    #[inline]
    fn cube_from(&self, mut cube: NodeId, level: Level) -> NodeId {
        while self.node(cube).level < level {
            let node = self.node(cube);
            cube = node.low.max(node.high);
        }
        cube
    }

    /// Restricts or quantifies, as `op` says.
    fn remove(&mut self, op: Op, f: NodeId, cube: NodeId, depth: u32) -> Result<NodeId, Limit> {
        if f.is_sink() {
            return Ok(f);
        }
        let node = self.node(f);
        let cube = self.cube_from(cube, node.level);
        if cube.is_sink() {
            return Ok(f);
        }
        self.memo(Key::binary(op, f, cube), |store| {
            let literal = store.node(cube);
            let mut under = |child| deeper(depth, |depth| store.remove(op, child, cube, depth));
            if matches!(op, Op::Restrict) && literal.level == node.level {
                return under(node.child(literal.low == NodeId::FALSE));
            }
            let (low, high) = (under(node.low)?, under(node.high)?);
            match op {
                _ if literal.level != node.level => store.branch(node.level, low, high),
                Op::Exists => store.apply::<Or>(low, high, depth),
                _ => store.apply::<And>(low, high, depth),
            }
        })
    }

    fn product(&mut self, f: NodeId, g: NodeId, cube: NodeId, depth: u32) -> Result<NodeId, Limit> {
        let (f, g) = (f.min(g), f.max(g));
        if let Some(both) = And::shortcut(f, g) {
            return self.remove(Op::Exists, both, cube, depth);
        }
        let level = self.node(f).level.min(self.node(g).level);
        let cube = self.cube_from(cube, level);
        if cube.is_sink() {
            return self.apply::<And>(f, g, depth);
        }
        self.memo(Key::and_exists(f, g, cube), |store| {
            let ((f0, f1), (g0, g1)) = (store.cofactors(f, level), store.cofactors(g, level));
            let quantified = store.node(cube).level == level;
            let low = deeper(depth, |depth| store.product(f0, g0, cube, depth))?;
            if quantified && low == NodeId::TRUE {
                return Ok(low);
            }
            let high = deeper(depth, |depth| store.product(f1, g1, cube, depth))?;
            if quantified {
                store.apply::<Or>(low, high, depth)
            } else {
                store.branch(level, low, high)
            }
        })
    }
}
