//! The literals that a diagram implies under a partial assignment.

use super::diagram::Diagram;
use super::node::NodeId;
use crate::cnf::Lit;

impl Diagram {
    /// The open literals that hold in every model that extends a partial assignment, or `None`
    /// if no model does.
    pub(crate) fn implied(&self, value: impl Fn(Lit) -> Option<bool>) -> Option<Vec<Lit>> {
        let values: Vec<Option<bool>> = self
            .order()
            .iter()
            .map(|var| value(var.positive()))
            .collect();
        let exits = |id: NodeId| {
            let value = values[self.depth(id)];
            [false, true]
                .into_iter()
                .filter(move |&taken| value != Some(!taken))
                .map(move |taken| (taken, self.node(id).child(taken)))
        };
        let mut alive = vec![false, true];
        for (id, _) in self.inner() {
            alive.push(exits(id).any(|(_, child)| alive[child.index()]));
        }
        let mut reached = vec![false; self.id_count()];
        reached[self.root().index()] = true;
        // Per level: the values that some path takes there, and the deepest end of an edge from there.
        let (mut possible, mut reach) = (vec![[false; 2]; values.len()], vec![0; values.len()]);
        for (id, _) in self.inner().rev() {
            for (taken, child) in exits(id).filter(|(_, child)| alive[child.index()]) {
                if reached[id.index()] {
                    reached[child.index()] = true;
                    possible[self.depth(id)][usize::from(taken)] = true;
                    reach[self.depth(id)] = reach[self.depth(id)].max(self.depth(child));
                }
            }
        }
        let mut jumped_until = 0;
        let forced = self.order().iter().enumerate().filter_map(|(level, var)| {
            let is_free = level < jumped_until || possible[level] == [true; 2];
            jumped_until = jumped_until.max(reach[level]);
            (!is_free && values[level].is_none()).then(|| var.lit(possible[level][1]))
        });
        alive[self.root().index()].then(|| forced.collect())
    }
}
