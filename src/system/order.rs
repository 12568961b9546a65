//! The order of the bits at the start: as declared, unless the model's structure suggests a clearly
//! better one. A variable's bits stay together, except where wide integers meet.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::model::{Body, Model};
use super::smv::flatten::{Flat, Rule};
use super::term::{Op, Sort, TermId};
use crate::cnf::{Cnf, UnionFind, Var};
use crate::compile::Order;
use crate::order::structural_order;

/// An expression over more variables than this says nothing about which belong together.
const MAX_GROUP: usize = 6;
/// A declared order is kept up to this separation, or if no other is narrower by a third.
const HARMLESS_SEPARATION: usize = 8;
/// Comparing or adding two integers that lie apart takes a node for each value. From this many bits on, that hurts.
const WIDE: usize = 7;

/// The bits, root first.
pub(super) fn starting_order(model: &Model, order: Option<&Order>) -> Vec<usize> {
    let flat = &*model.flat;
    let declared = flat.variables.iter().flat_map(|v| v.bits.clone());
    match (order, &*model.body) {
        (Some(Order::Given(first)), _) => {
            let given = first.iter().flat_map(|&var| model.bits_of(var));
            given.chain(declared).unique().collect()
        }
        (None | Some(Order::Auto), Body::Symbolic(rules)) => {
            let claims = model.properties().iter().map(|f| f.property.claim);
            let roots = rules.iter().map(|rule| rule.term).chain(claims);
            let order = with_indices_first(flat, variable_order(flat, rules));
            interleaved(flat, &order, roots)
        }
        _ => declared.collect(),
    }
}

fn variable_order(flat: &Flat, rules: &[Rule]) -> Vec<usize> {
    let groups = groups(flat, rules);
    let completed = |first: &[Var]| {
        let first = first.iter().map(|var| var.index());
        first.chain(0..flat.variables.len()).unique().collect_vec()
    };
    let best_direction = |order: Vec<usize>| {
        let reversed = order.iter().rev().copied().collect_vec();
        let [forward, backward] = [&order, &reversed].map(|order| separation(&groups, order));
        if forward <= backward {
            (forward, order)
        } else {
            (backward, reversed)
        }
    };
    let (declared, _) = best_direction(completed(&[]));
    let structural = (declared > HARMLESS_SEPARATION)
        .then(|| best_direction(completed(&structural_order(&groups, 0))));
    structural
        .filter(|(found, _)| 3 * found <= 2 * declared)
        .map_or_else(|| completed(&[]), |(_, order)| order)
}

/// One clause for each small set of variables that an expression ties together.
fn groups(flat: &Flat, rules: &[Rule]) -> Cnf {
    let mut groups = Cnf::new(flat.variables.len());
    let mut add = |group: &[usize]| {
        if group.len() > 1 {
            groups.add_clause(group.iter().map(|&v| Var::from_index(v).positive()));
        }
    };
    let roots = rules
        .iter()
        .flat_map(|rule| flat.terms.conjuncts(rule.term));
    let roots = roots.map(|(term, _)| term).collect_vec();
    let mut supports = FxHashMap::<TermId, Vec<usize>>::default();
    for id in flat.terms.cone(roots.iter().copied()) {
        let term = &flat.terms[id];
        let mut joined = match term.op {
            Op::Value(reading) | Op::Code(reading) => vec![reading.variable],
            _ => Vec::new(),
        };
        // If the operands have too many variables, each is a group, and the smallest go on.
        let operands = term.operands.iter().map(|operand| &supports[operand]);
        let operands = operands
            .sorted_by_key(|support| support.len())
            .collect_vec();
        let fits = operands.iter().all(|&operand| {
            let more = joined.iter().merge(operand).copied().dedup().collect_vec();
            (more.len() <= MAX_GROUP).then(|| joined = more).is_some()
        });
        if !fits {
            operands.into_iter().for_each(|operand| add(operand));
        }
        supports.insert(id, joined);
    }
    roots.iter().for_each(|root| add(&supports[root]));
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

/// Moves the variables of each computed index before its array. Below it, a BDD would have to remember every element.
fn with_indices_first(flat: &Flat, order: Vec<usize>) -> Vec<usize> {
    let variables_of = |root: TermId| {
        let cone = flat.terms.cone([root]).into_iter();
        cone.filter_map(|id| match flat.terms[id].op {
            Op::Value(reading) | Op::Code(reading) => Some(reading.variable),
            _ => None,
        })
    };
    let mut places = vec![0; order.len()];
    (order.iter().enumerate()).for_each(|(place, &variable)| places[variable] = place);
    let mut tops = FxHashMap::default();
    // A variable that is moved takes the place of the array's first, and goes before it.
    let mut ranks = places.iter().map(|&place| (place, true)).collect_vec();
    for &[index, array] in flat.lookups.iter().unique() {
        let top = || variables_of(array).map(|variable| places[variable]).min();
        let Some(top) = *tops.entry(array).or_insert_with(top) else {
            continue;
        };
        // An index that is itself looked up reads a whole array, which stays where it is.
        let selectors = variables_of(index).unique().collect_vec();
        if selectors.len() <= MAX_GROUP {
            for variable in selectors {
                ranks[variable] = ranks[variable].min((top, false));
            }
        }
    }
    order.into_iter().sorted_by_key(|&v| ranks[v]).collect()
}

/// The bits of the variables in `order`. Wide integers that meet in arithmetic or a comparison take turns,
/// bit by bit. That costs a node for each subset of them, so it is done only if they are few for their width.
fn interleaved(flat: &Flat, order: &[usize], roots: impl Iterator<Item = TermId>) -> Vec<usize> {
    let width = |variable: usize| flat.variables[variable].bits.len();
    let mut met = UnionFind::new(flat.variables.len());
    // For each integer term, one wide variable whose value goes into it.
    let mut carriers = FxHashMap::<TermId, usize>::default();
    for id in flat.terms.cone(roots) {
        let term = &flat.terms[id];
        let carrier = match term.op {
            Op::Value(reading) | Op::Code(reading) => {
                Some(reading.variable).filter(|&variable| width(variable) >= WIDE)
            }
            _ => (term.operands.iter())
                .filter_map(|operand| carriers.get(operand).copied())
                .reduce(|a, b| {
                    let [a, b] = [a, b].map(|variable| met.find(variable));
                    met.link(b, a);
                    a
                }),
        };
        carriers.extend(
            carrier
                .filter(|_| term.sort != Sort::Boolean)
                .map(|v| (id, v)),
        );
    }
    let classes = order.iter().map(|&v| (met.find(v), v));
    let mut classes = classes.into_group_map();
    classes.retain(|_, class| class.iter().any(|&v| width(v) >= class.len()));
    let mut bits = Vec::new();
    for &variable in order {
        let alone = vec![variable];
        let class = classes.get(&met.find(variable)).unwrap_or(&alone);
        if class[0] == variable {
            let places = class.iter().map(|&v| flat.variables[v].bits.clone());
            let places = places.flat_map(|bits| bits.rev().enumerate());
            let from_the_top = places.sorted_by_key(|&(place, _)| std::cmp::Reverse(place));
            bits.extend(from_the_top.map(|(_, bit)| bit));
        }
    }
    bits
}
