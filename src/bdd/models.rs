//! Model enumeration, with linear delay.
//!
//! Invariant: the path never reaches false, and so always extends to a model.

use super::diagram::Diagram;
use super::node::NodeId;
use crate::cnf::Var;

impl Diagram {
    /// Every model once, as values indexed by variable: the first `var_count` variables, or as
    /// many more as it takes to cover [`Self::order`].
    pub fn models(&self, var_count: usize) -> impl Iterator<Item = Vec<bool>> + '_ {
        let var_count = self
            .order()
            .iter()
            .map(|var| var.index() + 1)
            .fold(var_count, usize::max);
        let mut tested = vec![false; var_count];
        self.order()
            .iter()
            .for_each(|var| tested[var.index()] = true);
        let free = Var::first(var_count).filter(|var| !tested[var.index()]);
        let order = self.order().iter().copied().chain(free).collect();
        let mut walk = Walk {
            diagram: self,
            order,
            path: vec![self.root()],
            values: vec![false; var_count],
        };
        let mut started = false;
        std::iter::from_fn(move || {
            let more = if std::mem::replace(&mut started, true) {
                walk.turn()
            } else {
                self.root() != NodeId::FALSE
            };
            more.then(|| walk.descend())
        })
        .fuse()
    }
}

/// A depth-first walk. `path[d]` is the node reached by the values of the first `d` variables.
struct Walk<'a> {
    diagram: &'a Diagram,
    order: Vec<Var>,
    path: Vec<NodeId>,
    values: Vec<bool>,
}

impl Walk<'_> {
    /// Gives the next variable `value`, unless that leads to false.
    fn try_value(&mut self, value: bool) -> bool {
        let depth = self.path.len() - 1;
        let mut id = self.path[depth];
        if self.diagram.depth(id) == depth {
            id = self.diagram.node(id).child(value);
        }
        if id != NodeId::FALSE {
            self.values[self.order[depth].index()] = value;
            self.path.push(id);
        }
        id != NodeId::FALSE
    }

    /// Completes the path to its first model.
    fn descend(&mut self) -> Vec<bool> {
        while self.path.len() <= self.order.len() {
            if !self.try_value(false) {
                self.try_value(true);
            }
        }
        self.values.clone()
    }

    /// Backs up to the last false variable that can be true, and makes it so.
    fn turn(&mut self) -> bool {
        while self.path.len() > 1 {
            self.path.pop();
            if !self.values[self.order[self.path.len() - 1].index()] && self.try_value(true) {
                return true;
            }
        }
        false
    }
}
