//! Making a function smaller where its value does not matter: the restrict operator of Coudert and
//! Madre ("A Unified Framework for the Formal Verification of Sequential Circuits", 1990).

use super::apply::Or;
use super::cache::{Key, Op};
use super::handle::Bdd;
use super::memory::deeper;
use super::node::NodeId;
use super::store::Store;
use crate::error::Limit;

impl Store {
    /// A function that agrees with `f` wherever `care` holds, and has no more nodes and no other variables.
    pub(crate) fn simplified(&mut self, f: &Bdd, care: &Bdd) -> Result<Bdd, Limit> {
        let simplified = self.run(&[f, care], |store| store.simplify(f.id(), care.id(), 0))?;
        let is_smaller = self.size(&simplified) < self.size(f);
        Ok(if is_smaller { simplified } else { f.clone() })
    }

    fn simplify(&mut self, f: NodeId, care: NodeId, depth: u32) -> Result<NodeId, Limit> {
        if f.is_sink() || care.is_sink() {
            return Ok(f);
        } else if f == care {
            return Ok(NodeId::TRUE);
        }
        let key = Key::binary(Op::Simplify, f, care);
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        self.step()?;
        let (node, level) = (self.node(f), self.node(f).level.min(self.node(care).level));
        let (care0, care1) = self.cofactors(care, level);
        let under =
            |store: &mut Self, f, care| deeper(depth, |depth| store.simplify(f, care, depth));
        let result = if node.level != level {
            let either = self.apply::<Or>(care0, care1, depth)?;
            under(self, f, either)?
        } else if care0 == NodeId::FALSE {
            under(self, node.high, care1)?
        } else if care1 == NodeId::FALSE {
            under(self, node.low, care0)?
        } else {
            let (low, high) = (
                under(self, node.low, care0)?,
                under(self, node.high, care1)?,
            );
            self.branch(level, low, high)?
        };
        self.cache.put(key, result);
        Ok(result)
    }
}
