//! Exact model counts.

use num_bigint::BigUint;

use super::diagram::Diagram;

impl Diagram {
    /// The number of models over `var_count` variables, among which are all of [`Self::order`].
    /// A smaller `var_count` counts over just those.
    pub fn count(&self, var_count: usize) -> BigUint {
        // Counts have as many bits as there are levels, so each is dropped after its last use.
        let mut uses = vec![0u32; self.id_count()];
        for (_, node) in self.inner() {
            uses[node.low.index()] += 1;
            uses[node.high.index()] += 1;
        }
        let mut counts = vec![BigUint::ZERO; self.id_count()];
        counts[1] = BigUint::from(1u8);
        for id in self.top_down().into_iter().rev() {
            let node = self.node(id);
            let [low, high] = [node.low, node.high].map(|child| {
                let skipped = self.depth(child) - self.depth(id) - 1;
                uses[child.index()] -= 1;
                match uses[child.index()] {
                    0 => std::mem::take(&mut counts[child.index()]) << skipped,
                    _ => &counts[child.index()] << skipped,
                }
            });
            counts[id.index()] = low + high;
        }
        &counts[self.root().index()] << var_count.saturating_sub(self.order().len())
    }
}
