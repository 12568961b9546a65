//! Explicit Kripke structures as BDDs. A state's code is its number, most significant bit first.

use itertools::Itertools;

use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::Var;
use crate::error::Limit;

#[derive(Debug)]
pub(crate) struct Kripke {
    /// At least 1.
    pub(crate) state_count: usize,
    pub(crate) edges: Vec<[u32; 2]>,
    /// The states where each symbol holds.
    pub(crate) labels: Vec<Vec<u32>>,
}

impl Kripke {
    pub(super) fn bit_count(&self) -> usize {
        (self.state_count.next_power_of_two().ilog2() as usize).max(1)
    }

    /// The codes that are in use.
    pub(super) fn states(&self, store: &mut Store) -> Result<Bdd, Limit> {
        let last = self.state_count - 1;
        store.run(&[], |store| {
            (0..self.bit_count())
                .rev()
                .enumerate()
                .try_fold(NodeId::TRUE, |rest, (place, bit)| {
                    let (low, high) = if last >> place & 1 == 1 {
                        (NodeId::TRUE, rest)
                    } else {
                        (rest, NodeId::FALSE)
                    };
                    store.decide(Var::current(bit), low, high)
                })
        })
    }

    pub(super) fn relation(&self, store: &mut Store) -> Result<Bdd, Limit> {
        let vars = (0..self.bit_count())
            .flat_map(|bit| [Var::current(bit), Var::next(bit)])
            .collect_vec();
        let spread = |state: u32| {
            (0..self.bit_count())
                .map(|place| u64::from(state >> place & 1) << (2 * place))
                .sum::<u64>()
        };
        let codes = self
            .edges
            .iter()
            .map(|&[from, to]| spread(from) << 1 | spread(to))
            .sorted_unstable()
            .collect_vec();
        store.run(&[], |store| of_sorted_codes(store, &vars, &codes))
    }
}

pub(super) fn set_of(
    store: &mut Store,
    bit_count: usize,
    states: impl IntoIterator<Item = u32>,
) -> Result<Bdd, Limit> {
    let vars = (0..bit_count).map(Var::current).collect_vec();
    let codes = states
        .into_iter()
        .map(u64::from)
        .sorted_unstable()
        .collect_vec();
    store.run(&[], |store| of_sorted_codes(store, &vars, &codes))
}

/// The set of `codes`, whose low bits are the values of `vars` and whose higher bits agree.
fn of_sorted_codes(store: &mut Store, vars: &[Var], codes: &[u64]) -> Result<NodeId, Limit> {
    let Some((&var, rest)) = vars.split_first().filter(|_| !codes.is_empty()) else {
        return Ok(NodeId::sink(!codes.is_empty()));
    };
    let (low, high) = codes.split_at(codes.partition_point(|code| code >> rest.len() & 1 == 0));
    let (low, high) = (
        of_sorted_codes(store, rest, low)?,
        of_sorted_codes(store, rest, high)?,
    );
    store.decide(var, low, high)
}
