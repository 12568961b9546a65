//! The order of the state variables: as declared, unless the model's structure suggests a clearly
//! better one, and improved by sifting when the BDDs grow.

use itertools::Itertools;

use super::build::System;
use super::graph::dependency_order;
use super::model::{Body, Model, Rule};
use super::symbols::Meaning;
use crate::cnf::{Cnf, Var};
use crate::compile::Order;
use crate::error::Limit;
use crate::order::structural_order;
use crate::problem::expr::{Op, TermId};

pub(super) const FIRST_REORDERING: usize = 1 << 18;
/// An expression over more variables than this says nothing about which belong together.
const MAX_GROUP: usize = 6;
/// A declared order is kept up to this separation, or if no other is narrower by a third.
const HARMLESS_SEPARATION: usize = 8;
const MIN_SIFTING_STEPS: u64 = 1 << 20;

/// The bits, root first.
pub(super) fn starting_order(model: &Model, order: Option<&Order>) -> Vec<usize> {
    let bit_count = model.variables().len();
    let completed = |first: &[Var]| {
        first
            .iter()
            .map(|var| var.index())
            .filter(|&bit| bit < bit_count)
            .chain(0..bit_count)
            .unique()
            .collect_vec()
    };
    match (order, &*model.body) {
        (Some(Order::Given(first)), _) => completed(first),
        (None | Some(Order::Auto), Body::Symbolic(rules)) => {
            let groups = groups(model, rules);
            let best_direction = |order: Vec<usize>| {
                let reversed = order.iter().rev().copied().collect_vec();
                let (forward, backward) =
                    (separation(&groups, &order), separation(&groups, &reversed));
                if forward <= backward {
                    (forward, order)
                } else {
                    (backward, reversed)
                }
            };
            let (declared, _) = best_direction(completed(&[]));
            let rival = (declared > HARMLESS_SEPARATION)
                .then(|| best_direction(completed(&structural_order(&groups, 0))));
            rival
                .filter(|(found, _)| 3 * found <= 2 * declared)
                .map_or_else(|| completed(&[]), |(_, order)| order)
        }
        _ => completed(&[]),
    }
}

/// One clause for each small set of variables that an expression ties together.
fn groups(model: &Model, rules: &[Rule]) -> Cnf {
    let (tree, symbols) = (&model.script.tree, &model.symbols);
    let mut groups = Cnf::new(model.variables().len());
    // The variables of some operands. If they are too many, each operand is a group, and the smallest go on.
    let mut join = |mut operands: Vec<Vec<usize>>, is_whole: bool| {
        operands.sort_by_key(Vec::len);
        let mut joined: Vec<usize> = Vec::new();
        let fits = operands.iter().all(|operand| {
            let more = joined
                .iter()
                .chain(operand)
                .copied()
                .sorted_unstable()
                .dedup()
                .collect_vec();
            (more.len() <= MAX_GROUP).then(|| joined = more).is_some()
        });
        let finished = operands
            .iter()
            .filter(|_| !fits)
            .chain(is_whole.then_some(&joined));
        for group in finished.filter(|group| group.len() > 1) {
            groups.add_clause(group.iter().map(|&bit| Var::from_index(bit).positive()));
        }
        joined
    };
    let mut supports: Vec<Vec<usize>> = symbols
        .list
        .iter()
        .map(|symbol| {
            if let Meaning::Bit(bit) = symbol.meaning {
                vec![bit]
            } else {
                Vec::new()
            }
        })
        .collect();
    let mut support = |supports: &[Vec<usize>], root: TermId, target: Option<usize>, is_whole| {
        let Ok(own) = tree.fold(root, |term, operands| {
            Ok::<_, std::convert::Infallible>(if let Op::Symbol(number) = term.op {
                supports[number].clone()
            } else {
                join(operands, false)
            })
        });
        join(
            target
                .map(|target| supports[target].clone())
                .into_iter()
                .chain([own])
                .collect(),
            is_whole,
        )
    };
    let needs = |number| {
        symbols
            .definition(number)
            .into_iter()
            .flat_map(|term| tree.symbols(term))
            .collect()
    };
    let used = rules.iter().flat_map(|rule| tree.symbols(rule.term));
    for number in dependency_order(used, needs).expect("the reader refuses circles") {
        if let Some(term) = symbols.definition(number) {
            supports[number] = support(&supports, term, None, false);
        }
    }
    for rule in rules {
        support(&supports, rule.term, rule.target, true);
    }
    groups
}

/// The most variables above any cut of `order` that share a group with one below it.
/// A BDD that has to remember them all is exponentially wide in this number.
fn separation(groups: &Cnf, order: &[usize]) -> usize {
    let mut places = vec![0; order.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(place, &bit)| places[bit] = place);
    let mut needed_until = (0..order.len()).collect_vec();
    for group in groups
        .clauses()
        .map(|group| group.iter().map(|lit| places[lit.var().index()]))
    {
        let last = group.clone().max().unwrap_or(0);
        group.for_each(|place| needed_until[place] = needed_until[place].max(last));
    }
    let mut released = vec![0; order.len()];
    needed_until.iter().for_each(|&place| released[place] += 1);
    let open_after = |open: &mut usize, released: &usize| {
        *open = *open + 1 - released;
        Some(*open)
    };
    released.iter().scan(0, open_after).max().unwrap_or(0)
}

impl System {
    /// Sifts if the store has grown enough since the last time, for a share of the steps taken so far.
    pub(super) fn reorder_if_grown(&mut self) -> Result<(), Limit> {
        if self.reorder_at.is_none_or(|limit| self.store.len() < limit) {
            return Ok(());
        }
        self.store.collect_garbage();
        let (before, steps) = (self.store.len(), self.store.steps());
        self.store
            .set_max_steps(steps + (steps / 2).max(MIN_SIFTING_STEPS));
        let sifted = self.store.sift_pairs();
        self.store.set_max_steps(u64::MAX);
        let after = self.store.len();
        self.options
            .report(|| format!("sifted from {before} to {after} nodes"));
        // Garbage alone takes the store to three times its live nodes. A try that gained little is not soon repeated.
        let growth = if 4 * after < 3 * before { 4 } else { 16 };
        self.reorder_at = Some((growth * after).max(FIRST_REORDERING));
        if sifted == Err(Limit::Steps) {
            Ok(())
        } else {
            sifted
        }
    }
}
