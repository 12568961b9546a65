//! Dependencies among names, without recursion: chains of definitions can be very long.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// All that `starts` depend on, themselves included, each after what it needs.
/// If they run in a circle, the error is a node on it.
pub(super) fn dependency_order<N: Copy + Eq + Hash>(
    starts: impl IntoIterator<Item = N>,
    mut needs: impl FnMut(N) -> Vec<N>,
) -> Result<Vec<N>, N> {
    let mut is_finished = FxHashMap::default();
    let mut order = Vec::new();
    let mut path = vec![(None, starts.into_iter().collect::<Vec<_>>().into_iter())];
    while let Some((node, pending)) = path.last_mut() {
        match pending.next().map(|next| (next, is_finished.get(&next))) {
            Some((next, Some(false))) => return Err(next),
            Some((_, Some(true))) => {}
            Some((next, None)) => {
                is_finished.insert(next, false);
                path.push((Some(next), needs(next).into_iter()));
            }
            None => {
                is_finished.extend(node.map(|node| (node, true)));
                order.extend(*node);
                path.pop();
            }
        }
    }
    Ok(order)
}
