//! Sets of words of one length, as an automaton with one layer of states per position.
//! Tables, automata and regular expressions all become this.
//!
//! Invariant: a layer's moves are sorted by the state that they leave, and end in the next layer.
//! The first layer has one state. The automaton need not be deterministic: going backwards, each
//! state gets the function of the words that it accepts, and disjunction does the rest.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constraint, Structure};
use crate::bdd::{Bdd, NodeId, Store};
use crate::cnf::{Circuit, Lit, Var};
use crate::error::Limit;

/// With so few states a rule is often local, such as "no day after a night", and has short clauses.
const FEW_STATES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Move {
    pub(crate) from: u32,
    /// An index into the layer's literals. `None` is any symbol.
    pub(crate) symbol: Option<u32>,
    pub(crate) to: u32,
}

#[derive(Debug, Hash)]
pub(crate) struct Layer {
    /// The literal of each symbol: both of one variable, or else one of each of several.
    pub(crate) lits: Vec<Lit>,
    pub(crate) state_count: usize,
    pub(crate) moves: Vec<Move>,
}

/// "Exactly one literal holds in each layer, and their symbols lead to an accepting state".
#[derive(Debug, Hash)]
pub(crate) struct Layered {
    pub(crate) layers: Vec<Layer>,
    /// By state after the last layer.
    pub(crate) accepting: Vec<bool>,
    /// Whether the order of the layers has a meaning, which that of a table's columns lacks.
    pub(crate) is_sequence: bool,
}

impl Layer {
    /// The variable that tells the two symbols apart, if one does.
    fn as_boolean(&self) -> Option<Var> {
        match self.lits[..] {
            [no, yes] if no == !yes && yes.is_positive() => Some(yes.var()),
            _ => None,
        }
    }

    fn moves_by_state(&self) -> impl Iterator<Item = &[Move]> {
        self.moves.chunk_by(|a, b| a.from == b.from)
    }

    /// The function of each state, from those of the next layer.
    fn build(&self, next: &[NodeId], store: &mut Store) -> Result<Vec<NodeId>, Limit> {
        let mut functions = vec![NodeId::FALSE; self.state_count];
        let (mut targets, mut tails) = (Vec::new(), FxHashMap::default());
        for moves in self.moves_by_state() {
            store.spend((moves.len() + self.lits.len()) as u64)?;
            targets.clear();
            targets.resize(self.lits.len(), NodeId::FALSE);
            for &Move { symbol, to, .. } in moves {
                let symbols = symbol.map_or(0..self.lits.len(), |s| s as usize..s as usize + 1);
                for target in &mut targets[symbols] {
                    *target = store.choose(*target, NodeId::TRUE, next[to as usize], 0)?;
                }
            }
            functions[moves[0].from as usize] = match self.as_boolean() {
                Some(var) => store.decide(var, targets[0], targets[1])?,
                None => self.select(&targets, &mut tails, store)?,
            };
        }
        Ok(functions)
    }

    /// "Exactly one literal holds, and so does its target". `tails` has, for a target and each n,
    /// the function "the target holds, and none of the last n literals".
    fn select(
        &self,
        targets: &[NodeId],
        tails: &mut FxHashMap<NodeId, Vec<NodeId>>,
        store: &mut Store,
    ) -> Result<NodeId, Limit> {
        let mut later = NodeId::FALSE;
        for (passed, (&lit, &target)) in self.lits.iter().zip(targets).rev().enumerate() {
            let tail = tails.entry(target).or_insert_with(|| vec![target]);
            while tail.len() <= passed {
                store.step()?;
                let excluded = self.lits[self.lits.len() - tail.len()];
                tail.push(store.decide_on(excluded, tail[tail.len() - 1], NodeId::FALSE)?);
            }
            later = store.decide_on(lit, later, tail[passed])?;
        }
        Ok(later)
    }

    fn define_exactly_one(&self, circuit: &mut Circuit) -> Lit {
        let (mut none, mut one) = (circuit.constant(true), circuit.constant(false));
        for &lit in self.lits.iter().rev() {
            (none, one) = (circuit.and([!lit, none]), circuit.ite(lit, none, one));
        }
        one
    }

    /// A gate for each state, which takes for granted that exactly one literal holds.
    fn define(&self, next: &[Lit], circuit: &mut Circuit) -> Vec<Lit> {
        let mut gates = vec![circuit.constant(false); self.state_count];
        for moves in self.moves_by_state() {
            let taken = moves.iter().map(|step| {
                let read = step.symbol.map(|symbol| self.lits[symbol as usize]);
                circuit.and(read.into_iter().chain([next[step.to as usize]]))
            });
            let taken = taken.collect_vec();
            gates[moves[0].from as usize] = circuit.or(taken);
        }
        gates
    }
}

impl Constraint for Layered {
    fn support(&self) -> Vec<Var> {
        let lits = self.layers.iter().flat_map(|layer| &layer.lits);
        lits.map(|lit| lit.var()).dedup().collect()
    }

    fn build(&self, store: &mut Store) -> Result<Bdd, Limit> {
        store.run(&[], |store| {
            let last = self.accepting.iter().copied().map(NodeId::sink).collect();
            let mut layers = self.layers.iter().rev();
            let first: Vec<_> =
                layers.try_fold(last, |next: Vec<_>, layer| layer.build(&next, store))?;
            Ok(first[0])
        })
    }

    fn define(&self, circuit: &mut Circuit) -> Result<Lit, Limit> {
        let mut gates = (self.accepting.iter().map(|&value| circuit.constant(value))).collect_vec();
        let mut all = Vec::new();
        for layer in self.layers.iter().rev() {
            gates = layer.define(&gates, circuit);
            if layer.as_boolean().is_none() {
                all.push(layer.define_exactly_one(circuit));
            }
        }
        Ok(circuit.and(all.into_iter().chain([gates[0]])))
    }

    fn holds_under(&self, values: &[bool]) -> bool {
        let mut states = FxHashSet::from_iter([0]);
        for layer in &self.layers {
            let read = layer.lits.iter().positions(|lit| lit.holds_under(values));
            let Ok(read) = read.exactly_one() else {
                return false;
            };
            let is_taken = |step: &&Move| {
                states.contains(&step.from) && step.symbol.is_none_or(|s| s as usize == read)
            };
            let taken = layer.moves.iter().filter(is_taken);
            states = taken.map(|step| step.to).collect();
        }
        states.iter().any(|&state| self.accepting[state as usize])
    }

    fn structure(&self) -> Option<Structure> {
        let one_hot = self
            .layers
            .iter()
            .filter(|layer| layer.as_boolean().is_none());
        Some(Structure::Groups(
            one_hot.map(|layer| layer.lits.clone()).collect(),
        ))
    }

    fn is_settled(&self) -> bool {
        let is_wide = |layer: &Layer| layer.state_count > FEW_STATES;
        self.is_sequence && self.layers.iter().any(is_wide)
    }
}
