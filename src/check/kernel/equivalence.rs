//! Verifies an equivalence by building the BDDs of both its sides.
//!
//! The certificate's order and the grouping of the conjunctions decide only how long that takes.
//! A set of hidden variables is quantified once all conjuncts that have one of them are conjoined.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{FALSE, Ref, TRUE, Table, deeper};
use super::{Models, Proof, Rejection, Setting, ensure};
use crate::certificate::{Conjunct, Equivalence};
use crate::cnf::{Gate, Lit, Var};
use crate::problem::linear::Linear;

/// Conjuncts are gathered for as long as that is this many times cheaper than the next tier.
const TIER_RATIOS: [u64; 2] = [4, 32];

struct Builder<'a> {
    setting: &'a Setting<'a>,
    table: Table,
    levels: FxHashMap<Var, u32>,
    assumed: FxHashMap<Var, bool>,
}

/// Takes the steps that it needs from `steps_left`.
pub(in crate::check) fn verify(
    setting: &Setting,
    claim: &Equivalence,
    steps_left: &mut u64,
) -> Proof {
    // So it is with a dump that was encoded in its own order.
    if let ([left], [right], []) = (&claim.sides[0][..], &claim.sides[1][..], &claim.hidden[..])
        && setting.clause_of(left)? == setting.clause_of(right)?
    {
        return Ok(());
    }
    let mut builder = Builder {
        setting,
        table: Table::new(*steps_left),
        levels: claim.order.iter().copied().zip(0..).collect(),
        assumed: claim
            .assumed
            .iter()
            .map(|lit| (lit.var(), lit.is_positive()))
            .collect(),
    };
    let left = builder.side(&claim.sides[0], &claim.hidden)?;
    let right = builder.side(&claim.sides[1], &[])?;
    let factors = |slots: &[usize]| {
        let factors = slots.iter().map(|&slot| builder.table.held[slot]);
        FxHashSet::from_iter(factors.chain([TRUE]))
    };
    let is_equal = factors(&left) == factors(&right) || {
        let (left, right) = (builder.conjoin(&left)?, builder.conjoin(&right)?);
        builder.table.held[left] == builder.table.held[right]
    };
    *steps_left = builder.table.steps_left;
    ensure!(is_equal, "its sides differ")
}

/// Sets the encoding's models against the input's. Returns the table, a set with all that only the
/// encoding has, and one with all that only the input has.
pub(in crate::check) fn compare(setting: &Setting, mut models: Models) -> Proof<(Table, [Ref; 2])> {
    let (statement, input) = (setting.statement, setting.statement.input);
    let (bounds, mut found) = (models.bounds()?, models.symbolic);
    let fits = found.cnf == statement.encoding && found.inputs == input.var_count();
    ensure!(fits, "the models are those of other clauses")?;
    found.table.held = bounds.to_vec();
    let mut builder = Builder {
        setting,
        table: found.table,
        levels: found.levels,
        assumed: FxHashMap::default(),
    };
    let clauses = input.cnf.clauses().map(|it| Conjunct::Clause(it.to_vec()));
    let all = Vec::from_iter(clauses.chain((0..input.constraints.len()).map(Conjunct::Constraint)));
    let mut slots = builder.side(&all, &[])?;
    slots.sort_by_key(|&slot| !builder.table.level(builder.table.held[slot]));
    let ours = builder.conjoin(&slots)?;
    let is_hidden = |var: &Var| {
        statement
            .shown
            .is_some_and(|it| it.binary_search(var).is_err())
    };
    let hidden = Var::first(input.var_count()).filter(is_hidden);
    let hidden: Vec<u32> = hidden.map(|var| builder.level(var)).try_collect()?;
    let (hidden, mut table) = (hidden.into_iter().sorted().collect_vec(), builder.table);
    let [lower, upper, ours] = [0, 1, ours].map(|slot| table.held[slot]);
    let allowed = table.exists(ours, &hidden, &mut FxHashMap::default())?;
    let differences = [table.and(upper, allowed ^ 1)?, table.and(ours, lower ^ 1)?];
    Ok((table, differences))
}

impl Builder<'_> {
    /// Returns where the table holds the factors of the result.
    fn side(&mut self, conjuncts: &[Conjunct], hidden: &[Vec<Var>]) -> Proof<Vec<usize>> {
        let mut turns = FxHashMap::default();
        let mut buckets = vec![(Vec::new(), Vec::new()); hidden.len() + 1];
        for (turn, vars) in hidden.iter().enumerate().rev() {
            buckets[turn].0 = vars.iter().map(|&var| self.level(var)).try_collect()?;
            turns.extend(buckets[turn].0.iter().map(|&level| (level, turn)));
        }
        let turn_of = |table: &Table, slot: usize| {
            let levels = (!turns.is_empty()).then(|| table.levels(table.held[slot]));
            let own = levels
                .into_iter()
                .flatten()
                .filter_map(|level| turns.get(&level));
            own.min().copied().unwrap_or(hidden.len())
        };
        for conjunct in conjuncts {
            let built = self.conjunct(conjunct)?;
            let slot = self.hold(built);
            buckets[turn_of(&self.table, slot)].1.push(slot);
            self.table.tidy()?;
        }
        for turn in 0..hidden.len() {
            let (mut levels, slots) = std::mem::take(&mut buckets[turn]);
            levels.retain(|level| turns[level] == turn);
            levels.sort_unstable();
            let (slot, mut done) = (self.conjoin(&slots)?, FxHashMap::default());
            self.table.held[slot] = self
                .table
                .exists(self.table.held[slot], &levels, &mut done)?;
            buckets[turn_of(&self.table, slot)].1.push(slot);
        }
        Ok(buckets.swap_remove(hidden.len()).1)
    }

    fn hold(&mut self, f: Ref) -> usize {
        self.table.held.push(f);
        self.table.held.len() - 1
    }

    /// Conjuncts with one top level go into a first tier, that into a second, and that into the result.
    fn conjoin(&mut self, slots: &[usize]) -> Proof<usize> {
        let (tiers, mut costs) = ([(); 3].map(|()| self.hold(TRUE)), [0; 3]);
        for (at, &slot) in slots.iter().enumerate() {
            let top = |slot: &usize| self.table.level(self.table.held[*slot]);
            let (next, own) = (slots.get(at + 1).map(top), top(&slot));
            costs[0] = self.pour(slot, tiers[0])?;
            if next != Some(own) || costs[0].saturating_sub(256) * TIER_RATIOS[0] > costs[2] {
                costs[1] = self.pour(tiers[0], tiers[1])? + costs[0] + 1;
            }
            if next.is_none() || costs[1] * TIER_RATIOS[1] >= costs[2] {
                (costs[1], costs[2]) = (0, self.pour(tiers[1], tiers[2])?);
            }
        }
        Ok(tiers[2])
    }

    /// Conjoins one held edge into another, leaves true in its place, and returns the cost.
    fn pour(&mut self, from: usize, into: usize) -> Proof<u64> {
        self.table.tidy()?;
        let (before, table) = (self.table.steps_left, &mut self.table);
        table.held[into] = table.and(table.held[into], table.held[from])?;
        table.held[from] = TRUE;
        Ok(before - table.steps_left)
    }

    fn level(&self, var: Var) -> Proof<u32> {
        let level = self.levels.get(&var).copied();
        level.ok_or_else(|| Rejection::Wrong(format!("its order lacks the variable {var}")))
    }

    fn conjunct(&mut self, conjunct: &Conjunct) -> Proof<Ref> {
        let clause = self.setting.clause_of(conjunct)?;
        if let Some(linear) = self.setting.linear(conjunct) {
            return self.linear(linear);
        }
        let negated = clause.iter().map(|&lit| !lit).collect_vec();
        Ok(self.all(&negated, &mut FxHashMap::default())? ^ 1)
    }

    fn all(&mut self, lits: &[Lit], gates: &mut FxHashMap<Var, Ref>) -> Proof<Ref> {
        let operands = lits.iter().map(|&lit| self.lit(lit, gates)).try_collect()?;
        self.table.all(operands)
    }

    fn lit(&mut self, lit: Lit, gates: &mut FxHashMap<Var, Ref>) -> Proof<Ref> {
        let (var, sign) = (lit.var(), Ref::from(!lit.is_positive()));
        let Some(gate) = self.setting.circuit.gate(var) else {
            return match self.assumed.get(&var) {
                Some(&value) => Ok(Ref::from(!value) ^ sign),
                None => Ok(self.table.variable(self.level(var)?)? ^ sign),
            };
        };
        if let Some(&f) = gates.get(&var) {
            return Ok(f ^ sign);
        }
        let f = deeper(|| match *gate {
            Gate::And(ref operands) => self.all(operands, gates),
            Gate::Ite([i, t, e]) => {
                let [i, t, e] = [
                    self.lit(i, gates)?,
                    self.lit(t, gates)?,
                    self.lit(e, gates)?,
                ];
                self.table.ite(i, t, e)
            }
        })?;
        gates.insert(var, f);
        Ok(f ^ sign)
    }

    /// The gates of its adder could have huge BDDs, so a linear constraint is built from its terms.
    fn linear(&mut self, linear: &Linear) -> Proof<Ref> {
        let (terms, lower, upper) = linear.as_sum();
        let mut sum = Vec::new();
        for (weight, lit) in terms {
            let f = self.lit(*lit, &mut FxHashMap::default())?;
            sum.push((f, BigInt::from(weight.clone()), BTreeMap::new()));
        }
        // Assumed literals come first.
        sum.sort_by_key(|term| self.table.level(term.0).wrapping_add(1));
        let total = sum.iter().map(|term| &term.1).sum();
        let enough = self.at_least(&mut sum, &total, lower.clone().into())?.2;
        let too_much = self.at_least(&mut sum, &total, (upper + 1u8).into())?.2;
        self.table.and(enough, too_much ^ 1)
    }

    /// "The terms, whose weights add up to `total`, sum to at least `need`", with an interval
    /// around `need` in which that function stays the same (Abío and others, 2012).
    fn at_least(&mut self, sum: &mut [Term], total: &BigInt, need: BigInt) -> Proof<Interval> {
        if need <= BigInt::ZERO {
            return Ok((None, Some(BigInt::ZERO), TRUE));
        }
        let Some(((f, weight, known), rest)) = sum.split_first_mut().filter(|_| need <= *total)
        else {
            return Ok((Some(total + 1u8), None, FALSE));
        };
        let around = known
            .range(..=need.clone())
            .next_back()
            .map(|(_, interval)| interval);
        if let Some(interval) = around.filter(|(_, to, _)| to.as_ref().is_none_or(|to| need <= *to))
        {
            return Ok(interval.clone());
        }
        let total = total - &*weight;
        let with = deeper(|| self.at_least(rest, &total, &need - &*weight))?;
        let without = deeper(|| self.at_least(rest, &total, need.clone()))?;
        let [from, to] = [with.0, with.1].map(|bound| bound.map(|bound| bound + &*weight));
        let (from, to) = (from.max(without.0), to.into_iter().chain(without.1).min());
        self.table.spend(1)?;
        let interval = (from, to, self.table.ite(*f, with.2, without.2)?);
        known.insert(interval.0.clone().unwrap_or(need), interval.clone());
        Ok(interval)
    }
}

/// The least and the greatest need, where there is one, that give a function.
type Interval = (Option<BigInt>, Option<BigInt>, Ref);
/// A literal's BDD, its weight, and the intervals of the sum from here on, by their start.
type Term = (Ref, BigInt, BTreeMap<BigInt, Interval>);
