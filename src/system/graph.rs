//! Circles among dependencies, without recursion: chains of them can be very long.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The nodes of a cycle that can be reached from `starts`, if there is one.
pub(super) fn find_cycle<N: Copy + Eq + Hash>(
    starts: Vec<N>,
    mut needs: impl FnMut(N) -> Vec<N>,
) -> Option<Vec<N>> {
    let mut is_finished = FxHashMap::default();
    let mut path = vec![(None, starts.into_iter())];
    while let Some((node, pending)) = path.last_mut() {
        match pending.next().map(|next| (next, is_finished.get(&next))) {
            Some((next, Some(false))) => {
                let nodes = path.into_iter().filter_map(|(node, _)| node);
                return Some(nodes.skip_while(|&node| node != next).collect());
            }
            Some((_, Some(true))) => {}
            Some((next, None)) => {
                is_finished.insert(next, false);
                path.push((Some(next), needs(next).into_iter()));
            }
            None => {
                is_finished.extend(node.map(|node| (node, true)));
                path.pop();
            }
        }
    }
    None
}
