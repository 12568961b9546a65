//! A finished ROBDD that stands alone.
//!
//! Invariant: every node is reachable, every level has a node, and nodes are numbered in
//! depth-first postorder, low child first. One function in one order thus has one diagram.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::handle::Bdd;
use super::node::{Level, Node, NodeId};
use super::store::Store;
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// A reduced ordered BDD, without complement edges, that needs no [`Store`].
///
/// Two diagrams are equal exactly when they have the same function and the same order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagram {
    order: Vec<Var>,
    nodes: Vec<Node>,
    root: NodeId,
}

impl Diagram {
    pub(crate) fn constant(value: bool) -> Self {
        Self {
            order: Vec::new(),
            nodes: Node::SINKS.to_vec(),
            root: NodeId::sink(value),
        }
    }

    /// The variables that the function depends on, root first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The number of inner nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len() - 2
    }

    /// The function's value, if it is constant.
    pub fn as_constant(&self) -> Option<bool> {
        self.root.is_sink().then_some(self.root == NodeId::TRUE)
    }

    /// The function's value under values indexed by variable. Missing values are false.
    pub fn holds_under(&self, values: &[bool]) -> bool {
        let mut id = self.root;
        while !id.is_sink() {
            id = self
                .node(id)
                .child(self.var(id).positive().holds_under(values));
        }
        id == NodeId::TRUE
    }

    pub(crate) fn root(&self) -> NodeId {
        self.root
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.nodes[id.index()]
    }

    /// The variable that an inner node tests.
    #[inline]
    pub(crate) fn var(&self, id: NodeId) -> Var {
        self.order[self.node(id).level.index()]
    }

    /// A node's level as an index into `order`. The sinks lie just past its end.
    #[inline]
    pub(crate) fn depth(&self, id: NodeId) -> usize {
        self.node(id).level.index().min(self.order.len())
    }

    /// The length of a table indexed by node id, sinks included.
    pub(crate) fn id_count(&self) -> usize {
        self.nodes.len()
    }

    /// The inner nodes, children before parents.
    pub(crate) fn inner(
        &self,
    ) -> impl DoubleEndedIterator<Item = (NodeId, Node)> + ExactSizeIterator + Clone {
        self.nodes
            .iter()
            .enumerate()
            .skip(2)
            .map(|(index, &node)| (NodeId::from_index(index), node))
    }

    /// The inner nodes level by level, root first.
    pub(crate) fn top_down(&self) -> Vec<NodeId> {
        self.inner()
            .map(|(id, _)| id)
            .sorted_by_key(|&id| self.node(id).level)
            .collect()
    }

    /// The same diagram over other variables. `rename` must be one-to-one.
    pub(crate) fn renamed(mut self, rename: impl Fn(Var) -> Var) -> Self {
        self.order.iter_mut().for_each(|var| *var = rename(*var));
        self
    }

    /// Defines a gate per node, and returns their outputs by node id.
    pub(crate) fn define_nodes(&self, circuit: &mut Circuit) -> Vec<Lit> {
        let mut gates = vec![circuit.constant(false), circuit.constant(true)];
        for (id, node) in self.inner() {
            gates.push(circuit.ite(
                self.var(id).positive(),
                gates[node.high.index()],
                gates[node.low.index()],
            ));
        }
        gates
    }
}

impl Store {
    /// A copy of `f` that outlives the store.
    pub fn diagram(&self, f: &Bdd) -> Diagram {
        let (mut nodes, root) = self.reachable(f);
        let mut levels: Vec<Level> = nodes[2..]
            .iter()
            .map(|node| node.level)
            .dedup()
            .unique()
            .collect();
        levels.sort_unstable();
        for node in &mut nodes[2..] {
            node.level = Level::from_index(levels.partition_point(|&level| level < node.level));
        }
        Diagram {
            order: levels.into_iter().map(|level| self.var_at(level)).collect(),
            nodes,
            root,
        }
    }

    /// The function of a diagram, in this store's order.
    pub fn import(&mut self, diagram: &Diagram) -> Result<Bdd, Limit> {
        for &var in &diagram.order {
            self.level_of(var);
        }
        self.run(&[], |store| store.copy_in(diagram, false, Var::positive))
    }

    /// A diagram's function or its negation, with a literal for each variable. It collects no garbage.
    pub(crate) fn copy_in(
        &mut self,
        diagram: &Diagram,
        negated: bool,
        lit_of: impl Fn(Var) -> Lit,
    ) -> Result<NodeId, Limit> {
        let mut ids = vec![NodeId::sink(negated), NodeId::sink(!negated)];
        for (id, node) in diagram.inner() {
            let lit = lit_of(diagram.var(id));
            let child = |value| ids[node.child(value == lit.is_positive()).index()];
            ids.push(self.decide(lit.var(), child(false), child(true))?);
        }
        Ok(ids[diagram.root.index()])
    }

    /// The number of inner nodes of `f`.
    pub(crate) fn size(&self, f: &Bdd) -> usize {
        self.reachable(f).0.len() - 2
    }

    /// The nodes of `f` in postorder, and its root among them.
    fn reachable(&self, f: &Bdd) -> (Vec<Node>, NodeId) {
        self.assert_owns(f);
        let mut nodes = Node::SINKS.to_vec();
        let mut copies = Copies::Few(FxHashMap::default());
        let mut path = vec![f.id()];
        while let Some(&id) = path.last().filter(|id| !id.is_sink()) {
            let node = self.node(id);
            let Some(low) = copies.get(node.low) else {
                path.push(node.low);
                continue;
            };
            let Some(high) = copies.get(node.high) else {
                path.push(node.high);
                continue;
            };
            copies.insert(id, NodeId::from_index(nodes.len()), self.len() + 2);
            nodes.push(Node {
                level: node.level,
                low,
                high,
            });
            path.pop();
        }
        let root = f.id().min(NodeId::from_index(nodes.len() - 1));
        (nodes, root)
    }
}

/// The new ids of the nodes copied so far: in a map, until they are enough to pay for an array over all ids.
enum Copies {
    Few(FxHashMap<NodeId, NodeId>),
    Many(Vec<NodeId>),
}

impl Copies {
    fn get(&self, id: NodeId) -> Option<NodeId> {
        match self {
            _ if id.is_sink() => Some(id),
            Self::Few(map) => map.get(&id).copied(),
            Self::Many(array) => Some(array[id.index()]).filter(|copy| !copy.is_sink()),
        }
    }

    fn insert(&mut self, id: NodeId, copy: NodeId, id_count: usize) {
        match self {
            Self::Many(array) => array[id.index()] = copy,
            Self::Few(map) if 128 * map.len() < id_count => _ = map.insert(id, copy),
            Self::Few(map) => {
                let mut array = vec![NodeId::FALSE; id_count];
                map.drain()
                    .chain([(id, copy)])
                    .for_each(|(id, copy)| array[id.index()] = copy);
                *self = Self::Many(array);
            }
        }
    }
}
