//! Encodes the rows of a system, and argues that each block says what its rows do.

use std::sync::Arc;

use itertools::Itertools;

use super::choose::{Candidate, Race, bit_count};
use super::groups::Groups;
use super::system::{RowId, Status, System, concluding};
use super::terms::{Leaf, Terms};
use super::tighten::Advice;
use super::tuning::*;
use super::{EncodedSum, Shape, Style, Sums};
use crate::budget::Budget;
use crate::certificate::Sum;
use crate::error::Limit;
use crate::problem::linear::{Fact, Linear, Side, Summand};

struct Writer<'a> {
    system: &'a mut System,
    groups: &'a Groups,
    style: Style,
    out: &'a mut Sums,
    /// For a certificate: the terms that rest on a row.
    premises: Vec<Leaf>,
    /// And the cliques whose multiples the way back adds up.
    cliques: Vec<RowId>,
}

/// A candidate, and the sum that it encodes.
struct Choice {
    sum: Terms,
    /// For the opposite row, if that is encoded too: how far the sum may stay below its bound.
    width: Option<i64>,
    candidate: Candidate,
}

/// The budget is only asked whether to stop.
pub(super) fn write(
    system: &mut System,
    groups: &Groups,
    mut advice: Advice,
    style: Style,
    budget: &Budget,
    out: &mut Sums,
) -> Result<(), Limit> {
    let is_needed = |id: &RowId| system[*id].status == Status::Needed;
    // Of two opposite rows, the one with the smaller bound stands for both.
    let rank = |id: RowId| (system[id].row.bound, id);
    let with_opposite = |id: RowId| match groups.opposites.get(&id).copied().filter(is_needed) {
        Some(other) => (rank(id) < rank(other)).then_some((id, Some(other))),
        None => Some((id, None)),
    };
    let jobs = system.ids().filter(is_needed).filter_map(with_opposite);
    let (simple, sums): (Vec<_>, Vec<_>) =
        jobs.partition(|&(id, _)| groups.has(id) || system[id].row.is_clause());
    let bits: usize = sums.iter().map(|&(id, _)| bit_count(&system[id].row)).sum();
    let per_bit = (MAX_LITERALS / bits.max(1)).clamp(LITERALS_PER_BIT[0], LITERALS_PER_BIT[1]);

    // The way back takes the last step first, and needs the groups before the sums over them.
    let mut writer = Writer {
        system,
        groups,
        style,
        out,
        premises: Vec::new(),
        cliques: Vec::new(),
    };
    advice
        .surrogates
        .iter()
        .for_each(|sum| writer.write_rounded(sum));
    for jobs in [sums, simple] {
        writer.argue_premises();
        for (id, opposite) in jobs {
            budget.check()?;
            let room = if style.only_consistent {
                usize::MAX
            } else {
                per_bit * bit_count(&writer.system[id].row)
            };
            writer.write_sum(id, opposite, advice.restated.remove(&id), room);
        }
    }
    Ok(())
}

impl Writer<'_> {
    fn write_sum(
        &mut self,
        id: RowId,
        opposite: Option<RowId>,
        restated: Option<Terms>,
        room: usize,
    ) {
        let entry = &self.system[id];
        if opposite.is_none() && entry.row.is_clause() {
            let (old, new) = (entry.fact.clone(), entry.row.to_fact());
            self.out
                .clauses
                .add_clause(entry.row.lits().map(|lit| !lit));
            self.note_written(id, false, true);
            return self.system.log.restate(&old, &new);
        }
        let joint = self.choose(id, opposite, restated.as_ref(), room);
        // With both kinds of rule, two trees for the two bounds of a count would be the same tree.
        let is_best = |choice: &Choice| self.style.two_sided && choice.is_consistent();
        let is_settled = self.groups.has(id)
            || self.style.only_consistent
            || joint.as_ref().is_some_and(is_best);
        let apart = opposite.filter(|_| !is_settled).and_then(|other| {
            Some([
                self.choose(id, None, None, room / 2)?,
                self.choose(other, None, None, room / 2)?,
            ])
        });
        let cost =
            |choices: &Vec<Choice>| choices.iter().map(|it| it.candidate.cost()).sum::<usize>();
        let choices = [joint.map(|it| vec![it]), apart.map(Vec::from)];
        let Some(choices) = choices.into_iter().flatten().min_by_key(cost) else {
            return self.write_adders(id, opposite, restated);
        };
        for choice in choices {
            let row = choice.sum.to_row().expect("it was chosen for that");
            let linear = row.to_linear(choice.width.map_or(0, |width| row.bound - width));
            self.argue(&choice.sum, &linear, choice.width.is_some());
            self.note_written(
                choice.sum.multiples[0].1,
                choice.width.is_some(),
                choice.is_consistent(),
            );
            self.push(choice, linear);
        }
    }

    /// Adders hardly propagate, so a rounded sum stands beside them.
    fn write_adders(&mut self, id: RowId, opposite: Option<RowId>, restated: Option<Terms>) {
        let least = opposite.map(|it| self.system.least(it));
        let linear = self.system[id].row.to_linear(least.unwrap_or(0));
        self.argue(&Terms::plain(self.system, id), &linear, least.is_some());
        self.note_written(id, least.is_some(), false);
        self.out.adders.push(linear);
        let grouped = || Terms::over_groups(self.system, self.groups, vec![(1, id)], &[]);
        if let (Some(sum), false) = (restated.or_else(grouped), self.style.only_consistent) {
            self.write_rounded(&sum);
        }
    }

    fn choose(
        &self,
        id: RowId,
        opposite: Option<RowId>,
        restated: Option<&Terms>,
        room: usize,
    ) -> Option<Choice> {
        let (system, groups) = (&*self.system, self.groups);
        let (row, other) = (&system[id].row, opposite.map(|it| &system[it].row));
        let width = opposite.map(|it| row.bound - system.least(it));
        if self.style.only_consistent && width.is_some() && !row.is_cardinality() {
            return None;
        }
        let plain = Terms::plain(system, id);
        let grouped =
            std::iter::once_with(|| Terms::over_groups(system, groups, vec![(1, id)], &[]));
        // A block states its bounds in the sum's own weights, where each must still be one.
        let is_proper = |sum: &Terms| {
            sum.to_row()
                .is_some_and(|row| width.is_none_or(|it| it < row.bound))
        };
        let sum = (!groups.has(id)).then(|| {
            restated
                .cloned()
                .into_iter()
                .chain(grouped.flatten())
                .find(is_proper)
        });
        let sum = sum.flatten().unwrap_or_else(|| plain.clone());

        let mut race = Race::new(self.style, room);
        let clause = other.filter(|other| other.is_clause() && !sum.has_premises());
        if !row.is_at_most_one() || row.terms.len() < MIN_PRODUCT {
            race.enter_trees(&sum, width.map(|width| sum.bound - width), clause);
        }
        race.enter_direct(row, other);
        let candidate = race.best?;
        let sum = if candidate.numbers.is_empty() {
            plain
        } else {
            sum
        };
        Some(Choice {
            sum,
            width,
            candidate,
        })
    }

    /// Adds the sum with its values rounded down until it is small. It is not needed, but it propagates.
    fn write_rounded(&mut self, sum: &Terms) {
        let width = (SURROGATE_NODES / sum.terms.len().max(1) as i64).clamp(1, SURROGATE_WIDTH);
        let divisor = sum.bound.max(0) / width + 1;
        let (sum, mut race) = (sum.divided(divisor), Race::new(self.style, MAX_LITERALS));
        let Some(row) = sum.to_row() else { return };
        race.enter_trees(&sum, None, None);
        if let Some(candidate) = race.best.filter(|it| it.cnf.clause_count() > 0) {
            let (linear, summands) = (row.to_linear(0), self.system.summands(&sum.multiples));
            (self.system.log)
                .forward(|| concluding(summands, divisor as u128, &Fact::upper(&linear)));
            self.push(
                Choice {
                    sum,
                    width: None,
                    candidate,
                },
                linear,
            );
        }
    }

    fn push(&mut self, choice: Choice, inequality: Arc<Linear>) {
        let is_consistent = choice.is_consistent();
        let Candidate {
            shape,
            cnf,
            numbers,
            grids,
        } = choice.candidate;
        let resting = choice
            .sum
            .terms
            .into_iter()
            .filter(|leaf| leaf.row.is_some());
        self.premises.extend(resting.filter(|_| self.style.traced));
        let proof = Sum {
            inequality,
            numbers,
            grids,
        };
        self.out.sums.push(EncodedSum {
            shape,
            cnf,
            is_consistent,
            proof,
        });
    }

    /// A constraint that is written in several pieces is not known to be domain consistent.
    fn note_written(&mut self, id: RowId, has_opposite: bool, is_consistent: bool) {
        let rows = [Some(id), has_opposite.then(|| self.groups.opposites[&id])];
        for origin in rows
            .into_iter()
            .filter_map(|id| self.system[id?].origin)
            .dedup()
        {
            let known = self.out.consistent.entry(origin);
            known.and_modify(|it| *it = false).or_insert(is_consistent);
        }
    }

    /// Notes the way from the first row of `sum` to `linear`, and back. Likewise for its opposite.
    fn argue(&mut self, sum: &Terms, linear: &Arc<Linear>, has_opposite: bool) {
        if !self.system.log.is_kept {
            return;
        }
        let opposite = |&(times, id): &(u128, RowId)| (times, self.groups.opposites[&id]);
        let (own, equations) = (sum.multiples[0], &sum.multiples[1..]);
        let mut equations = [equations.to_vec(), equations.iter().map(opposite).collect()];
        let sides = [
            Some((Side::Upper, own)),
            has_opposite.then(|| (Side::Lower, opposite(&own))),
        ];
        for (side, (times, id)) in sides.into_iter().flatten() {
            let new = Fact::of(linear, side);
            let there = self
                .system
                .summands(&[&[(times, id)], &equations[0][..]].concat());
            let mut back = self.system.summands(&equations[1]);
            let added = equations[1].iter().map(|multiple| multiple.1);
            self.cliques
                .extend(added.filter(|&id| self.system[id].status == Status::Implied));
            back.push(Summand::Times(1, new.clone()));
            let back = concluding(back, times, &self.system[id].fact);
            self.system.log.forward(|| concluding(there, 1, &new));
            self.system.log.backward(|| back);
            equations.reverse();
        }
    }

    /// Both ways must show each premise that a block rests on.
    fn argue_premises(&mut self) {
        for id in std::mem::take(&mut self.cliques).into_iter().unique() {
            let (entry, linear) = (&self.system[id], self.system[id].row.to_linear(0));
            let mut back = self.groups.argue(self.system, &linear);
            back.push(concluding(
                vec![Summand::Times(1, Fact::upper(&linear))],
                1,
                &entry.fact,
            ));
            self.system.log.backward.extend(back.into_iter().rev());
        }
        let premises = std::mem::take(&mut self.premises).into_iter();
        let premises = premises.filter_map(|leaf| Some((leaf.term.group?, leaf.row?, leaf.least)));
        for (linear, id, least) in premises.unique_by(|it| Arc::as_ptr(&it.0)).collect_vec() {
            let side = if least.is_some() {
                Side::Lower
            } else {
                Side::Upper
            };
            let there = concluding(
                self.system.summands(&[(1, id)]),
                1,
                &Fact::of(&linear, side),
            );
            let back = match self.system[id].status {
                Status::Implied => self.groups.argue(self.system, &linear),
                _ => vec![there.clone()],
            };
            self.system.log.forward.push(there);
            self.system.log.backward.extend(back.into_iter().rev());
        }
    }
}

impl Choice {
    /// Whether propagation on the block alone finds every literal that it implies.
    fn is_consistent(&self) -> bool {
        let is_count = self.sum.terms.iter().all(|leaf| leaf.most() == 1);
        !self.sum.has_premises()
            && self.candidate.shape != Shape::Watchdog
            && (self.width.is_none() || is_count)
    }
}
