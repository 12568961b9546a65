//! Steps backwards. They cost far more from unreachable states, which seldom have any structure.
//!
//! So while only reachable states are asked about, the relation may be anything at the others, and
//! is made as small as that allows.

use std::sync::Arc;

use super::build::System;
use super::relation::Relation;
use crate::bdd::Bdd;
use crate::error::Limit;

impl System {
    /// Does work in which every set of sources lies in `within`.
    pub(super) fn confined<T>(&mut self, within: &Bdd, work: impl FnOnce(&mut Self) -> T) -> T {
        let is_confined = self.reachable.as_ref() == Some(within);
        let outer = std::mem::replace(&mut self.is_confined, is_confined);
        let result = work(self);
        self.is_confined = outer;
        result
    }

    /// The states of `among` that have a successor in `targets`.
    pub(super) fn predecessors(&mut self, targets: &Bdd, among: &Bdd) -> Result<Bdd, Limit> {
        if let Some(listed) = &self.listed {
            let sources = listed.preimage(&mut self.store, targets)?;
            return self.store.and(&sources, among);
        }
        let always = self.store.constant(true);
        self.predecessors_by(&always, targets, among)
    }

    /// The states of `among` with a step into `targets` that satisfies `condition`.
    pub(super) fn predecessors_by(
        &mut self,
        condition: &Bdd,
        targets: &Bdd,
        among: &Bdd,
    ) -> Result<Bdd, Limit> {
        let relation = match self.reachable.clone().filter(|_| self.is_confined) {
            Some(reachable) => self.relation_from(&reachable)?,
            None => Arc::clone(&self.relation),
        };
        let targets = self.store.primed(targets)?;
        let steps = self.store.and(&targets, condition)?;
        let sources = relation.sources(self, steps)?;
        self.store.and(&sources, among)
    }

    fn relation_from(&mut self, reachable: &Bdd) -> Result<Arc<Relation>, Limit> {
        if let Some(known) = &self.from_reachable {
            return Ok(Arc::clone(known));
        }
        let clusters = self.relation.clusters();
        let parts = clusters.map(|cluster| self.store.simplified(cluster, reachable));
        let parts = parts.collect::<Result<_, _>>()?;
        let relation = Relation::new(self, parts)?;
        Ok(Arc::clone(self.from_reachable.insert(relation.into())))
    }
}
