//! A sum, restated over groups (Bofill, Coll, Suy and Villaret, "SAT Encodings for Pseudo-Boolean
//! Constraints Together with At-Most-One Constraints", 2022).
//!
//! Invariant: as a linear form, "the terms add up to at most `bound`" is the sum of `multiples`.
//! Each term's least value is zero.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::groups::Groups;
use super::row::{MAX_TOTAL, Row, Total};
use super::system::{Multiples, RowId, System};
use crate::certificate::Term;
use crate::cnf::{Lit, Var};

#[derive(Clone)]
pub(super) struct Terms {
    pub(super) terms: Vec<Leaf>,
    pub(super) bound: i64,
    pub(super) multiples: Multiples,
}

/// A term of a sum: one literal, a group, or the *surplus* of a cardinality constraint, which is how
/// many more of its literals hold than must.
#[derive(Clone)]
pub(super) struct Leaf {
    /// In a surplus each literal has the same value, and `group` is the cardinality constraint.
    pub(super) term: Term,
    /// For a surplus: how many of the literals must hold.
    pub(super) least: Option<i64>,
    /// The row that says what `term.group` does.
    pub(super) row: Option<RowId>,
}

impl Leaf {
    pub(super) fn of_literal((weight, lit): (i64, Lit)) -> Self {
        let term = Term {
            values: vec![(lit, weight)],
            ..Term::default()
        };
        Self {
            term,
            least: None,
            row: None,
        }
    }

    /// The most by which one literal changes its value.
    pub(super) fn step(&self) -> i64 {
        self.term.range()[1]
    }

    pub(super) fn most(&self) -> i64 {
        self.step()
            * self
                .least
                .map_or(1, |least| self.term.values.len() as i64 - least)
    }

    /// How often its row must be added to take out what grows with that row's slack.
    fn slack(&self) -> i64 {
        self.least.map_or(self.term.none, |_| self.step())
    }

    pub(super) fn map(&self, change: impl Fn(i64) -> i64) -> Self {
        let mut changed = self.clone();
        let values = changed.term.values.iter_mut().map(|value| &mut value.1);
        values
            .chain([&mut changed.term.none])
            .for_each(|value| *value = change(*value));
        changed
    }
}

/// The weights that no term has taken yet.
struct Open<'a> {
    weights: FxHashMap<Var, (i64, Lit)>,
    groups: &'a Groups,
    system: &'a System,
}

impl Open<'_> {
    /// What the sum gains when `lit` holds.
    fn value(&self, lit: Lit) -> Option<i64> {
        let &(weight, own) = self.weights.get(&lit.var())?;
        Some(if own == lit { weight } else { -weight })
    }

    /// By how much the sum's range shrinks if these literals of a group become one term.
    fn gain(&self, group: usize, lits: &[Lit], none: i64) -> i64 {
        let values = lits.iter().filter_map(|&lit| self.value(lit));
        let group = &self.groups.all[group];
        let is_whole = values.clone().count() == self.system[group.row].row.terms.len();
        let others = [(!is_whole).then_some(0), (!group.is_exact).then_some(none)];
        let range = values.clone().chain(others.into_iter().flatten()).minmax();
        let (least, most) = range.into_option().unwrap_or_default();
        values.map(i64::abs).sum::<i64>() + none - (most - least)
    }
}

impl Terms {
    /// A row as it stands, with a term for each literal.
    pub(super) fn plain(system: &System, id: RowId) -> Self {
        Self {
            terms: system[id]
                .row
                .terms
                .iter()
                .copied()
                .map(Leaf::of_literal)
                .collect(),
            bound: system[id].row.bound,
            multiples: vec![(1, id)],
        }
    }

    /// The sum of `multiples`, covered greedily by groups. Each of `slacks` is a cardinality
    /// constraint that is added so often too, with a term for its slack, which makes it an equation.
    pub(super) fn over_groups(
        system: &System,
        groups: &Groups,
        multiples: Multiples,
        slacks: &[(u128, RowId)],
    ) -> Option<Self> {
        let row = system.total(&[&multiples, slacks].concat());
        let spent = slacks
            .iter()
            .map(|&(times, id)| times * system[id].row.bound as u128);
        let is_small = spent.sum::<u128>() + row.bound.unsigned_abs() <= MAX_TOTAL as u128;
        let bound = is_small.then_some(row.bound as i64)?;
        let (row, mut nones) = (row.narrowed()?, BTreeMap::new());
        let mut this = Self {
            terms: Vec::new(),
            bound,
            multiples,
        };
        for &(times, id) in slacks {
            match groups.of_row.get(&id) {
                Some(&group) => _ = nones.insert(group, times as i64),
                None => this.push_surplus(system, id, times as i64),
            }
        }

        let places = row.lits().flat_map(|lit| groups.with(lit.var()));
        let members = places.copied().into_group_map();
        let weights = row.terms.iter().map(|&term| (term.1.var(), term)).collect();
        let mut open = Open {
            weights,
            groups,
            system,
        };
        // Gains only fall as literals are taken, so a stale one is an upper bound.
        let mut queue: BinaryHeap<_> = members.keys().map(|&it| (i64::MAX, Reverse(it))).collect();
        while let Some((stale, Reverse(group))) = queue.pop() {
            let none = nones.get(&group).copied().unwrap_or(0);
            let gain = open.gain(group, &members[&group], none);
            if gain > 0 && gain < stale {
                queue.push((gain, Reverse(group)));
            } else if gain > 0 {
                nones.remove(&group);
                this.push_group(&mut open, group, &members[&group], none);
            }
        }
        for (group, none) in nones {
            this.push_group(&mut open, group, &[], none);
        }
        let left = row
            .terms
            .iter()
            .filter(|term| open.weights.contains_key(&term.1.var()));
        this.terms.extend(left.copied().map(Leaf::of_literal));
        Some(this)
    }

    fn push_surplus(&mut self, system: &System, id: RowId, weight: i64) {
        let row = system[id].row.at_least(0);
        let least = row.bound - system[id].row.bound;
        let term = Term {
            group: Some(row.to_linear(least)),
            values: row.lits().map(|lit| (lit, weight)).collect(),
            none: 0,
        };
        self.terms.push(Leaf {
            term,
            least: Some(least),
            row: Some(id),
        });
    }

    fn push_group(&mut self, open: &mut Open, index: usize, members: &[Lit], none: i64) {
        let group = &open.groups.all[index];
        let all = open.system[group.row].row.lits();
        let own = members
            .iter()
            .copied()
            .filter(|&lit| open.value(lit).is_some());
        let is_exact = group.is_exact && own.clone().count() == all.len();
        let lits = if none > 0 {
            all.collect_vec()
        } else {
            own.collect()
        };
        let values = lits
            .iter()
            .map(|&lit| (lit, open.value(lit).unwrap_or(0)))
            .collect_vec();
        lits.iter()
            .for_each(|lit| _ = open.weights.remove(&lit.var()));
        // The weight of a negated literal is in the sum until that literal holds.
        self.bound += values.iter().map(|value| value.1.min(0)).sum::<i64>();

        let least = values
            .iter()
            .map(|value| value.1)
            .chain((!is_exact).then_some(none));
        let least = least.min().unwrap_or(0);
        let term = Term {
            group: Some(Arc::clone(&group.linear)),
            values,
            none,
        };
        let mut leaf = Leaf {
            term,
            least: None,
            row: Some(group.row),
        }
        .map(|it| it - least);
        self.bound -= least;
        if is_exact {
            leaf.term.none = 0;
            let row = if least < 0 {
                group.row
            } else {
                open.groups.opposites[&group.row]
            };
            self.multiples
                .extend((least != 0).then_some((least.unsigned_abs().into(), row)));
        }
        self.terms.extend((leaf.most() > 0).then_some(leaf));
    }

    pub(super) fn has_premises(&self) -> bool {
        self.terms.iter().any(|leaf| leaf.row.is_some())
    }

    /// The bound, in the weights of the first row.
    pub(super) fn gap(&self) -> f64 {
        self.bound as f64 / self.multiples[0].0 as f64
    }

    /// Rows whose sum has each value of a term as the weight of its literal.
    pub(super) fn without_slacks(&self) -> Multiples {
        self.with_slacks(|slack| slack)
    }

    fn with_slacks(&self, part: impl Fn(i64) -> i64) -> Multiples {
        let slack =
            |leaf: &Leaf| Some((part(leaf.slack()) as u128, leaf.row?)).filter(|it| it.0 > 0);
        self.multiples
            .iter()
            .copied()
            .chain(self.terms.iter().filter_map(slack))
            .collect()
    }

    /// All values divided and rounded down, which gives a weaker constraint. Its `multiples`
    /// contradict `divisor` times its negation.
    pub(super) fn divided(&self, divisor: i64) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|leaf| leaf.map(|value| value / divisor));
        Self {
            terms: terms.filter(|leaf| leaf.most() > 0).collect(),
            bound: self.bound.div_euclid(divisor),
            multiples: self.with_slacks(|slack| slack % divisor),
        }
    }

    /// The inequality over literals, if some assignments keep it and others break it.
    pub(super) fn to_row(&self) -> Option<Row> {
        let mut total = Total::default();
        total.bound = self.bound.into();
        for leaf @ Leaf { term, .. } in &self.terms {
            total.bound += i128::from(leaf.step() * leaf.least.unwrap_or(0) - term.none);
            for &(lit, value) in &term.values {
                total.add((value - term.none).into(), lit);
            }
        }
        let row = total.into_row().narrowed()?;
        (0..row.total()).contains(&row.bound).then_some(row)
    }
}
