//! Large Kripke structures, state by state (Clarke, Emerson and Sistla, 1986).
//!
//! A long list of edges seldom has the regularity that makes a BDD small, and each round of a
//! fixpoint would cost as much as the whole list. So past a size the edges stay lists, and every
//! operation takes linear time. Sets of states are BDDs all the same.

use itertools::Itertools;

use super::explicit::{Kripke, set_of};
use crate::bdd::{Bdd, Store};
use crate::cnf::{Lists, Var};
use crate::error::Limit;

const MAX_EDGES_AS_BDD: usize = 1 << 10;
/// Lists take room for every state, which a file can claim without having any edges for them.
const MAX_STATES_PER_EDGE: usize = 64;

pub(super) struct Listed {
    state_count: usize,
    bit_count: usize,
    successors: Lists<u32>,
    predecessors: Lists<u32>,
}

/// What a breadth-first search found: the states in order, each with its parent's place among them.
type Visits = Vec<(u32, Option<usize>)>;

impl Listed {
    /// The lists of a structure that is large enough to need them.
    pub(super) fn of(kripke: &Kripke) -> Option<Self> {
        let edges = kripke
            .edges
            .iter()
            .copied()
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let lists = |side: usize| {
            Lists::new(
                kripke.state_count,
                edges
                    .iter()
                    .map(move |edge| (edge[side] as usize, edge[1 - side])),
            )
        };
        (edges.len() > MAX_EDGES_AS_BDD && kripke.state_count <= MAX_STATES_PER_EDGE * edges.len())
            .then(|| Self {
                state_count: kripke.state_count,
                bit_count: kripke.bit_count(),
                successors: lists(0),
                predecessors: lists(1),
            })
    }

    pub(super) fn image(&self, store: &mut Store, states: &Bdd) -> Result<Bdd, Limit> {
        let sources = self.members(store, states);
        self.set(
            store,
            listed(&sources).flat_map(|state| self.successors[state as usize].iter().copied()),
        )
    }

    pub(super) fn preimage(&self, store: &mut Store, states: &Bdd) -> Result<Bdd, Limit> {
        let targets = self.members(store, states);
        self.set(
            store,
            listed(&targets).flat_map(|state| self.predecessors[state as usize].iter().copied()),
        )
    }

    pub(super) fn count_transitions(&self, store: &Store, states: &Bdd) -> usize {
        listed(&self.members(store, states))
            .map(|state| self.successors[state as usize].len())
            .sum()
    }

    pub(super) fn reachable(&self, store: &mut Store, initial: &Bdd) -> Result<Bdd, Limit> {
        let visits = search(&self.successors, self.members(store, initial), |_| true);
        self.set(store, visits.iter().map(|&(state, _)| state))
    }

    pub(super) fn shortest_path(
        &self,
        store: &Store,
        initial: &Bdd,
        goal: &Bdd,
    ) -> Option<Vec<Vec<bool>>> {
        let (visits, goal) = (
            search(&self.successors, self.members(store, initial), |_| true),
            self.members(store, goal),
        );
        let end = visits.iter().position(|&(state, _)| goal[state as usize])?;
        let places = std::iter::successors(Some(end), |&place| visits[place].1).collect_vec();
        let code = |state: u32| {
            (0..self.bit_count)
                .rev()
                .map(|place| state >> place & 1 == 1)
                .collect()
        };
        Some(
            places
                .into_iter()
                .rev()
                .map(|place| code(visits[place].0))
                .collect(),
        )
    }

    /// E [hold U goal]
    pub(super) fn until(&self, store: &mut Store, hold: &Bdd, goal: &Bdd) -> Result<Bdd, Limit> {
        let hold = self.members(store, hold);
        let visits = search(&self.predecessors, self.members(store, goal), |state| {
            hold[state]
        });
        self.set(store, visits.iter().map(|&(state, _)| state))
    }

    /// EG hold. A state drops out when the last of its successors has.
    pub(super) fn forever(&self, store: &mut Store, hold: &Bdd) -> Result<Bdd, Limit> {
        let mut stays = self.members(store, hold);
        let mut ways = (0..self.state_count)
            .map(|state| self.successors[state].len())
            .collect_vec();
        let out = stays
            .iter()
            .zip(&ways)
            .map(|(&holds, &ways)| !holds || ways == 0)
            .collect();
        let loses_last_way = |state: usize| {
            ways[state] -= 1;
            ways[state] == 0
        };
        search(&self.predecessors, out, loses_last_way)
            .iter()
            .for_each(|&(state, _)| stays[state as usize] = false);
        self.set(store, listed(&stays))
    }

    /// Whether each state is in `set`.
    fn members(&self, store: &Store, set: &Bdd) -> Vec<bool> {
        let (diagram, mut values) = (store.diagram(set), vec![false; 2 * self.bit_count]);
        let holds = |state: usize| {
            for (place, bit) in (0..self.bit_count).rev().enumerate() {
                values[Var::current(bit).index()] = state >> place & 1 == 1;
            }
            diagram.holds_under(&values)
        };
        (0..self.state_count).map(holds).collect()
    }

    fn set(&self, store: &mut Store, states: impl Iterator<Item = u32>) -> Result<Bdd, Limit> {
        set_of(store, self.bit_count, states)
    }
}

fn listed(members: &[bool]) -> impl Iterator<Item = u32> {
    members
        .iter()
        .positions(|&member| member)
        .map(|state| state as u32)
}

/// Searches from the states that are `seen`. For each edge to a new state, `enters` says whether to take it.
fn search(
    edges: &Lists<u32>,
    mut seen: Vec<bool>,
    mut enters: impl FnMut(usize) -> bool,
) -> Visits {
    let mut visits = listed(&seen).map(|state| (state, None)).collect_vec();
    let mut place = 0;
    while let Some(&(state, _)) = visits.get(place) {
        for &next in &edges[state as usize] {
            if !seen[next as usize] && enters(next as usize) {
                seen[next as usize] = true;
                visits.push((next, Some(place)));
            }
        }
        place += 1;
    }
    visits
}
