//! A variable order that suits one formula.

use std::convert::Infallible;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tree::{Op, TermId, Tree};

impl<X> Tree<X> {
    /// The symbols under `root`, each once: as they come or interleaved, whichever keeps terms closer together.
    pub(super) fn symbol_order(&self, root: TermId) -> Vec<usize> {
        let (plain, interleaved) = (
            self.symbols(root).unique().collect_vec(),
            self.interleaved(root),
        );
        if plain != interleaved && self.spread(root, &interleaved) < self.spread(root, &plain) {
            interleaved
        } else {
            plain
        }
    }

    /// Each new symbol goes right after the one seen last, and not at the end (Fujii, Ootomo and Hori,
    /// 1993). That pairs up two registers, also if the formula first speaks of just one.
    fn interleaved(&self, root: TermId) -> Vec<usize> {
        // A list that is linked from `None` round to `None`.
        let mut after = FxHashMap::from_iter([(None, None)]);
        let mut last = None;
        for symbol in self.symbols(root).map(Some) {
            if !after.contains_key(&symbol) {
                let follower = after.insert(last, symbol).flatten();
                after.insert(symbol, follower);
            }
            last = symbol;
        }
        std::iter::successors(after[&None], |&symbol| after[&Some(symbol)]).collect()
    }

    /// The sum, over all terms, of the distance between their first and last symbol in `order`.
    fn spread(&self, root: TermId, order: &[usize]) -> usize {
        let places: FxHashMap<usize, usize> = order.iter().copied().zip(0..).collect();
        let mut total = 0;
        let Ok(_) = self.fold(root, |term, spans: Vec<Option<(usize, usize)>>| {
            let span = match term.op {
                Op::Symbol(symbol) => Some((places[&symbol], places[&symbol])),
                _ => spans
                    .into_iter()
                    .flatten()
                    .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
            };
            total += span.map_or(0, |(first, last)| last - first);
            Ok::<_, Infallible>(span)
        });
        total
    }
}
