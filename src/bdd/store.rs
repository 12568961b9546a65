//! The node store: variable order, handles and budgets.
//!
//! Invariant: a node's children differ, lie strictly below it and come before it in the array,
//! and no two nodes are alike. Within one store, equal functions thus have equal ids.
//!
//! Garbage is collected only between operations. A `NodeId` is therefore valid until the next
//! call of `run`, and a `Bdd` for as long as it lives.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::handle::{Bdd, Root};
use super::node::{Level, Node, NodeId};
use super::unique::UniqueTable;
use crate::budget::Budget;
use crate::cnf::{Lit, Var, normalize};
use crate::error::Limit;

/// Shared nodes for any number of functions over one variable order.
///
/// A variable that the store has not met yet goes to the bottom of the order. An operation that
/// exceeds the node budget returns a [`Limit`] and leaves every handle valid.
///
/// # Panics
/// Methods panic when given a handle of another store.
pub struct Store {
    pub(super) identity: u32,
    pub(super) unique: UniqueTable,
    pub(super) cache: Cache,
    pub(super) order: Vec<Var>,
    pub(super) levels: FxHashMap<Var, Level>,
    pub(super) roots: Vec<Arc<Root>>,
    /// The array length at which the next operation collects garbage first.
    pub(super) collect_at: usize,
    /// The array length at which `branch` must grow the table or give up.
    pub(super) room: usize,
    pub(super) budget: Budget,
    pub(super) peak: usize,
    pub(super) checkpoint: u64,
    /// The step count when the running operation began or last grew the cache.
    pub(super) thrash_mark: u64,
}

impl Default for Store {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Store({} variables, {} nodes)",
            self.order.len(),
            self.len()
        )
    }
}

impl Store {
    /// An empty store.
    pub fn new() -> Self {
        static STORES: AtomicU32 = AtomicU32::new(0);
        Self {
            identity: STORES.fetch_add(1, Relaxed),
            unique: UniqueTable::new(),
            cache: Cache::new(),
            order: Vec::new(),
            levels: FxHashMap::default(),
            roots: Vec::new(),
            collect_at: super::collect::FIRST_COLLECTION,
            room: 0,
            budget: Budget::default(),
            peak: 0,
            checkpoint: 0,
            thrash_mark: 0,
        }
    }

    /// An empty store whose order starts with these variables, root first.
    pub fn with_order(order: impl IntoIterator<Item = Var>) -> Self {
        let mut store = Self::new();
        for var in order {
            store.level_of(var);
        }
        store
    }

    /// The variables met so far, root first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The most inner nodes that the store has held at once, garbage included.
    pub fn peak_nodes(&self) -> usize {
        self.peak.max(self.len())
    }

    /// The number of inner nodes, garbage included.
    pub(crate) fn len(&self) -> usize {
        self.unique.nodes().len() - 2
    }

    /// The constant function.
    pub fn constant(&mut self, value: bool) -> Bdd {
        self.handle(NodeId::sink(value))
    }

    /// The function that holds when `lit` does.
    pub fn literal(&mut self, lit: Lit) -> Result<Bdd, Limit> {
        self.clause(&[lit])
    }

    /// The disjunction of the literals.
    pub fn clause(&mut self, lits: &[Lit]) -> Result<Bdd, Limit> {
        self.run(&[], |store| store.chain(lits, true))
    }

    /// The conjunction of the literals.
    pub(crate) fn cube(&mut self, lits: &[Lit]) -> Result<Bdd, Limit> {
        self.run(&[], |store| store.chain(lits, false))
    }

    /// The function that is `decisive` as soon as one of the literals has that value.
    pub(crate) fn chain(&mut self, lits: &[Lit], decisive: bool) -> Result<NodeId, Limit> {
        let by_level =
            |lit: &Lit| Var::from_index(self.level_of(lit.var()).index()).lit(lit.is_positive());
        let mut lits: Vec<Lit> = lits.iter().map(by_level).collect();
        let exit = NodeId::sink(decisive);
        if !normalize(&mut lits) {
            return Ok(exit);
        }
        lits.iter()
            .rev()
            .try_fold(NodeId::sink(!decisive), |rest, lit| {
                let (low, high) = if lit.is_positive() == decisive {
                    (rest, exit)
                } else {
                    (exit, rest)
                };
                self.branch(Level::from_index(lit.var().index()), low, high)
            })
    }

    pub(crate) fn level_of(&mut self, var: Var) -> Level {
        *self.levels.entry(var).or_insert_with(|| {
            self.order.push(var);
            Level::from_index(self.order.len() - 1)
        })
    }

    #[inline]
    pub(crate) fn var_at(&self, level: Level) -> Var {
        self.order[level.index()]
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.unique.nodes()[id.index()]
    }

    /// The low and high cofactor of `id` by the variable at `level`, which is not below it.
    #[inline]
    pub(crate) fn cofactors(&self, id: NodeId, level: Level) -> (NodeId, NodeId) {
        let node = self.node(id);
        if node.level == level {
            (node.low, node.high)
        } else {
            (id, id)
        }
    }

    /// The function "if the variable at `level` then `high` else `low`". Both lie below `level`.
    #[inline]
    pub(crate) fn branch(
        &mut self,
        level: Level,
        low: NodeId,
        high: NodeId,
    ) -> Result<NodeId, Limit> {
        debug_assert!(level < self.node(low).level && level < self.node(high).level);
        if low == high {
            return Ok(low);
        }
        let node = Node { level, low, high };
        match self.unique.find(node) {
            Ok(id) => Ok(id),
            Err(vacancy) if self.unique.nodes().len() < self.room => {
                Ok(self.unique.insert(vacancy, node))
            }
            Err(_) => self.make_room_for(node),
        }
    }

    #[cold]
    fn make_room_for(&mut self, node: Node) -> Result<NodeId, Limit> {
        if self.len() >= self.max_nodes() {
            return Err(Limit::Nodes(self.max_nodes()));
        }
        if self.unique.nodes().len() >= self.unique.capacity() {
            self.unique.grow();
        }
        while self.cache.len() < self.cache_len() {
            self.cache.grow();
        }
        self.room = self.unique.capacity().min(self.max_nodes() + 2);
        self.branch(node.level, node.low, node.high)
    }

    /// The cache size that suits the table: small ones stay in the processor's cache anyway.
    fn cache_len(&self) -> usize {
        let slots = self.unique.slot_count();
        (slots / 8).max((slots / 2).min(1 << 16))
    }

    /// Lets `edit` rewrite the node array. It must keep the invariant and update the roots.
    pub(super) fn rewrite(&mut self, edit: impl FnOnce(&mut Vec<Node>, &[Arc<Root>])) {
        self.peak = self.peak_nodes();
        self.unique.rewrite(|nodes| edit(nodes, &self.roots));
        self.cache.clear(self.cache_len() * 4);
        self.room = 0;
    }

    /// Runs an operation on node ids and protects its result. Garbage may be collected before
    /// it, and it may run twice, so it must read the ids of its operands itself.
    pub(crate) fn run(
        &mut self,
        operands: &[&Bdd],
        mut operation: impl FnMut(&mut Self) -> Result<NodeId, Limit>,
    ) -> Result<Bdd, Limit> {
        operands
            .iter()
            .for_each(|operand| self.assert_owns(operand));
        if self.len() >= self.collect_at {
            self.collect_garbage();
        }
        let before = self.len();
        self.thrash_mark = self.steps();
        let mut result = operation(self);
        if let Err(Limit::Nodes(_)) = result {
            self.collect_garbage();
            if self.len() < before {
                result = operation(self);
            }
        }
        result.map(|id| self.handle(id))
    }

    /// The root of a caller's function, which must belong to this store.
    pub(crate) fn root_of(&self, f: &Bdd) -> NodeId {
        self.assert_owns(f);
        f.id()
    }

    /// Grows the cache to at least `len` entries, until the next collection.
    pub(crate) fn reserve_cache(&mut self, len: usize) {
        while self.cache.len() < len {
            self.cache.grow();
        }
    }

    pub(super) fn assert_owns(&self, f: &Bdd) {
        assert!(
            f.0.store == self.identity,
            "the handle belongs to another store"
        );
    }

    /// A handle that protects `id` from garbage collection.
    pub(crate) fn handle(&mut self, id: NodeId) -> Bdd {
        if self.roots.len() == self.roots.capacity() {
            self.forget_dropped_handles();
            self.roots.reserve(self.roots.len().max(64));
        }
        let root = Arc::new(Root {
            node: AtomicU32::new(id.0),
            store: self.identity,
        });
        self.roots.push(Arc::clone(&root));
        Bdd(root)
    }

    pub(super) fn forget_dropped_handles(&mut self) {
        self.roots.retain(|root| Arc::strong_count(root) > 1);
    }
}
