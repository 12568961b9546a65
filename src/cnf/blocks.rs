//! Blocks: what is left of a hypergraph when it is cut at each variable that holds it together
//! (Hopcroft and Tarjan, 1973).
//!
//! Invariant: two blocks share at most one variable, and no cycle runs through several blocks.

use super::{Lists, Var};

const UNSEEN: u32 = u32::MAX;

/// The indices of `sets`, ascending, block by block. A block shares at most one variable with all
/// the blocks before it.
pub(crate) fn blocks<S: Iterator<Item = Var> + Clone>(
    var_count: usize,
    sets: impl ExactSizeIterator<Item = S> + Clone,
) -> Vec<Vec<u32>> {
    // The vertices are the sets, and after them the variables.
    let set_count = sets.len();
    let edges = sets.enumerate().flat_map(|(set, vars)| {
        vars.flat_map(move |var| {
            let var = set_count + var.index();
            [(set, var as u32), (var, set as u32)]
        })
    });
    let count = set_count + var_count;
    let neighbours = Lists::new(count, edges);
    let (mut entered, mut low) = (vec![UNSEEN; count], vec![UNSEEN; count]);
    let (mut found, mut open, mut time) = (Vec::new(), Vec::new(), 0);
    for root in (set_count..count).chain(0..set_count) {
        if entered[root] != UNSEEN {
            continue;
        }
        // Each vertex with its next neighbour, and the number of open sets before it.
        let mut path = vec![(root, 0, 0)];
        while let Some((vertex, next, before)) = path.pop() {
            if next == 0 {
                (entered[vertex], low[vertex]) = (time, time);
                time += 1;
                open.extend((vertex < set_count).then_some(vertex as u32));
            }
            if let Some(&other) = neighbours[vertex].get(next) {
                path.push((vertex, next + 1, before));
                match entered[other as usize] {
                    UNSEEN => path.push((other as usize, 0, open.len())),
                    earlier => low[vertex] = low[vertex].min(earlier),
                }
                continue;
            }
            let parent = path.last().map(|&(parent, ..)| parent);
            if vertex < set_count && parent.is_none_or(|parent| low[vertex] >= entered[parent]) {
                let mut block = open.split_off(before);
                block.sort_unstable();
                found.push((entered[vertex], block));
            }
            if let Some(parent) = parent {
                low[parent] = low[parent].min(low[vertex]);
            }
        }
    }
    found.sort_unstable_by_key(|&(entered, _)| entered);
    found.into_iter().map(|(_, block)| block).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Cnf;

    #[test]
    fn cuts_at_variables_and_never_at_clauses() {
        let cnf = Cnf::of(&[
            &[1, 2, 3],
            &[4, 5],
            &[1, 6],
            &[2, 6],
            &[3, 4],
            &[3, 5],
            &[5, 7],
            &[8],
            &[],
            &[7, 9],
            &[9, 7],
        ]);
        let sets = cnf.clauses().map(|lits| lits.iter().map(|lit| lit.var()));
        let expected: [&[u32]; 6] = [&[0, 2, 3], &[1, 4, 5], &[6], &[9, 10], &[7], &[8]];
        assert_eq!(blocks(9, sets), expected);
    }
}
