//! Finds a way to state an equivalence in which the kernel's BDDs stay small.
//!
//! An order that suits the finished diagram need not suit the conjunctions on the way there. So
//! the ways that the compiler knows are tried on the kernel itself, under a budget that grows.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::certificate::{Certificate, Conjunct, Decisions, Equivalence};
use crate::check::kernel::{Rejection, Setting, equivalence};
use crate::cnf::{Cnf, Lit, Numbering, Propagator, Var};
use crate::order::structural_order;
use crate::problem::{Constraint, Problem};

/// With so few variables any way will do.
const TINY: usize = 16;
/// The first budget: this many steps, and more for each variable of each conjunct and each node.
const FIRST_STEPS: u64 = 1 << 20;
const STEPS_PER_ITEM: u64 = 48;
const GROWTH: u64 = 4;
/// The most steps of propagation that proving the clauses of a lookahead may take, about.
const LOOKAHEAD_STEPS: usize = 1 << 27;

/// What conjuncts refer to.
#[derive(Clone, Copy)]
pub(super) struct Referents<'a> {
    pub(super) input: &'a Problem,
    pub(super) diagrams: &'a [Decisions],
}

impl Referents<'_> {
    fn support(self, conjunct: &Conjunct) -> Vec<Var> {
        match *conjunct {
            Conjunct::Clause(ref clause) => clause.iter().map(|lit| lit.var()).collect(),
            Conjunct::Constraint(index) => self.input.constraints[index].support(),
            Conjunct::Diagram(index) => self.diagrams[index].order.clone(),
            Conjunct::Inequality(ref linear) => linear.support(),
        }
    }

    fn size(self, conjunct: &Conjunct) -> usize {
        match *conjunct {
            Conjunct::Diagram(index) => self.diagrams[index].nodes.len(),
            _ => self.support(conjunct).len(),
        }
    }

    /// Sorts the conjuncts from the bottom of the order up, as the compiler takes them, or top down.
    pub(super) fn sort(self, claim: &mut Equivalence, upward: bool) {
        let mut levels: FxHashMap<Var, usize> = claim.order.iter().copied().zip(0..).collect();
        claim
            .assumed
            .iter()
            .for_each(|lit| _ = levels.remove(&lit.var()));
        for side in claim.sides.iter_mut().filter(|side| side.len() > 1) {
            side.sort_by_cached_key(|conjunct| {
                let support = self.support(conjunct);
                let span = support
                    .iter()
                    .filter_map(|var| levels.get(var))
                    .minmax()
                    .into_option();
                (
                    Reverse(span.filter(|_| upward)),
                    span.map(|(first, last)| (last, first)),
                )
            });
        }
    }

    /// The claim as it is, with lookahead, and that top down. Then the same in other orders.
    fn ways(self, claim: &Equivalence) -> impl Iterator<Item = Equivalence> + Clone {
        let in_order = move |order: Option<(u64, bool)>| {
            let mut plain = claim.clone();
            if let Some((seed, is_reversed)) = order {
                let mut scopes = Cnf::default();
                for conjunct in &claim.sides[0] {
                    scopes.add_clause(self.support(conjunct).into_iter().map(Var::positive));
                }
                let mut order = structural_order(&scopes, seed);
                is_reversed.then(|| order.reverse());
                plain.order = order.into_iter().chain(plain.order).unique().collect();
                self.sort(&mut plain, true);
            }
            [None, Some(true), Some(false)]
                .into_iter()
                .map(move |lookahead| {
                    let mut way = plain.clone();
                    if let Some(upward) = lookahead {
                        way.sides[0].extend(implications(&plain, upward));
                        self.sort(&mut way, upward);
                    }
                    way
                })
        };
        // A diagram is large in any other order than its own.
        let has_diagram = claim
            .sides
            .iter()
            .flatten()
            .any(|side| matches!(side, Conjunct::Diagram(_)));
        let others = [(0, false), (0, true)]
            .into_iter()
            .filter(move |_| !has_diagram);
        [None]
            .into_iter()
            .chain(others.map(Some))
            .flat_map(in_order)
    }

    /// The first way that the kernel verifies within `max_steps`.
    pub(super) fn race(
        self,
        setting: &Setting,
        claim: &Equivalence,
        max_steps: u64,
    ) -> Option<Equivalence> {
        let size: usize = claim
            .sides
            .iter()
            .flatten()
            .map(|conjunct| self.size(conjunct))
            .sum();
        let first = FIRST_STEPS + STEPS_PER_ITEM * size as u64;
        let budgets = std::iter::successors(Some(first), |steps| steps.checked_mul(GROWTH));
        for budget in budgets.take_while_inclusive(|&steps| steps < max_steps) {
            for way in self.ways(claim) {
                match equivalence::verify(setting, &way, &mut budget.min(max_steps)) {
                    Ok(()) => return Some(way),
                    Err(Rejection::Wrong(_)) => return None,
                    Err(Rejection::OutOfBudget) => {}
                }
            }
        }
        None
    }
}

/// Restates each equivalence that could be hard. Returns false if one is out of reach.
pub(in crate::check) fn schedule(setting: &Setting, certificate: &mut Certificate) -> bool {
    let referents = Referents {
        input: setting.statement.input,
        diagrams: &certificate.diagrams,
    };
    let has_choice =
        |claim: &&mut Equivalence| claim.order.len() > TINY && claim.sides[0].len() > 1;
    let mut claims = certificate.equivalences.iter_mut().filter(has_choice);
    claims.all(|claim| {
        let way = referents.race(setting, claim, setting.statement.max_steps / GROWTH);
        way.map(|way| *claim = way).is_some()
    })
}

/// For each literal, clauses for what the left side's clauses propagate from it to the variables
/// that are conjoined earlier. They let later clauses prune the BDD ahead of their turn.
fn implications(claim: &Equivalence, upward: bool) -> Vec<Conjunct> {
    let clauses = claim.sides[0].iter().filter_map(|conjunct| match conjunct {
        Conjunct::Clause(clause) => Some(&clause[..]),
        _ => None,
    });
    let (vars, cnf) = Numbering::compact(clauses, claim.order.iter().copied());
    let mut turns = vec![0; vars.len()];
    for (level, inner) in claim
        .order
        .iter()
        .filter_map(|&var| vars.inner_var(var))
        .enumerate()
    {
        turns[inner.index()] = if upward { vars.len() - level } else { level };
    }
    let mut propagator = Propagator::new(&cnf);
    let (mut found, mut steps) = (Vec::new(), 0);
    for lit in (0..2 * vars.len()).map(Lit::from_code) {
        let mark = propagator.trail().len();
        if steps < LOOKAHEAD_STEPS && propagator.assume(lit) {
            let implied = &propagator.trail()[mark..];
            let is_earlier = |other: &&Lit| turns[other.var().index()] < turns[lit.var().index()];
            let clause = |&other: &Lit| Conjunct::Clause(vec![vars.outer(!lit), vars.outer(other)]);
            found.extend(implied.iter().filter(is_earlier).map(clause));
            steps += implied.len() * implied.len() / 4;
            propagator.backtrack(mark);
        }
    }
    found
}
