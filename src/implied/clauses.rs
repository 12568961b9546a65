//! A set of clauses that can be made to propagate more, and to say it in fewer literals.
//!
//! Invariant: the models never change, and propagation never gets weaker. Each clause that is added
//! follows by unit propagation from those before it, and one that goes is absorbed by the rest.

use std::cmp::Reverse;
use std::mem::take;

use itertools::Itertools;

use super::marks::Marks;
use super::tuning::*;
use crate::budget::{Budget, STEPS_PER_ITEM};
use crate::cnf::{Analyzer, Cnf, Lists, Lit, Propagator, Slot, Var};
use crate::error::Limit;

pub(crate) struct Clauses {
    state: Propagator,
    analyzer: Analyzer,
    /// The clauses that were added, in order.
    pub(crate) lemmas: Cnf,
    charged: u64,
}

impl Clauses {
    pub(crate) fn new(cnf: &Cnf, budget: &mut Budget) -> Self {
        budget.charge(STEPS_PER_ITEM * cnf.literal_count() as u64);
        Self {
            state: Propagator::new(cnf),
            analyzer: Analyzer::default(),
            lemmas: Cnf::default(),
            charged: 0,
        }
    }

    /// Whether nothing was added, and the clauses imply no unit.
    pub(crate) fn is_unchanged(&self) -> bool {
        self.lemmas.clause_count() == 0 && self.state.trail().is_empty() && !self.state.is_refuted()
    }

    pub(super) fn pay(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let steps = self.state.steps();
        budget.spend(steps - std::mem::replace(&mut self.charged, steps))
    }

    /// The units, and the open literals of each clause that none of them satisfies.
    pub(crate) fn to_cnf(&self) -> Cnf {
        let state = &self.state;
        let mut cnf = Cnf::new(state.var_count());
        if state.is_refuted() {
            cnf.add_clause([]);
            return cnf;
        }
        state
            .trail()
            .iter()
            .for_each(|&unit| cnf.add_clause([unit]));
        state
            .slots()
            .filter_map(|slot| open(state, slot))
            .for_each(|clause| cnf.add_clause(clause));
        cnf
    }

    fn add(&mut self, clause: &[Lit]) {
        self.lemmas.add_clause(clause.iter().copied());
        self.state.add_clause(clause);
    }

    /// If `probe` fails once `context` is assumed, adds a clause that makes propagation see more
    /// there, and returns it.
    pub(super) fn learn(&mut self, context: &[Lit], probe: Lit) -> Option<Vec<Lit>> {
        let mark = self.state.trail().len();
        let is_open =
            context.iter().all(|&lit| self.state.assume(lit)) && self.state.value(probe).is_none();
        let clause = is_open.then(|| self.failure(probe)).flatten();
        self.state.backtrack(mark);
        Some(self.keep(clause?))
    }

    /// Adds a clause that follows by propagation, or a part of it, unless it is absorbed.
    pub(super) fn absorb(&mut self, clause: &[Lit]) {
        let holds = |lit: &Lit| self.state.value(*lit) == Some(true);
        if self.state.is_refuted() || clause.iter().any(holds) {
            return;
        }
        let is_open = |lit: &Lit| self.state.value(*lit).is_none();
        let clause = clause.iter().copied().filter(is_open).collect_vec();
        if !absorbs(&mut self.state, &clause) {
            self.keep(clause);
        }
    }

    /// The first-UIP clause, if an open literal fails. The literal stays decided.
    fn failure(&mut self, probe: Lit) -> Option<Vec<Lit>> {
        let mark = self.state.trail().len();
        self.state.decide(probe);
        let conflict = self.state.propagate(mark)?;
        Some(
            self.analyzer
                .learn(&self.state, self.state.clause(conflict), None),
        )
    }

    fn keep(&mut self, clause: Vec<Lit>) -> Vec<Lit> {
        let clause = self.shrunk(&clause);
        self.add(&clause);
        clause
    }

    /// A part of the clause that propagation entails, and from which no literal can go.
    fn shrunk(&mut self, clause: &[Lit]) -> Vec<Lit> {
        let mut needed = Vec::new();
        self.find_needed(clause, &mut needed);
        needed
    }

    /// Adds to `needed` a minimal part of `lits` whose negation is a conflict, given that all of it
    /// is (Junker's QuickXplain, 2004). Halving makes that n log n assumptions.
    fn find_needed(&mut self, lits: &[Lit], needed: &mut Vec<Lit>) {
        if lits.len() < 2 {
            return needed.extend(lits);
        }
        let ((left, right), start) = (lits.split_at(lits.len() / 2), needed.len());
        let mark = self.state.trail().len();
        if falsify(&mut self.state, left) {
            self.find_needed(right, needed);
        }
        self.state.backtrack(mark);
        if falsify(&mut self.state, &needed[start..]) {
            self.find_needed(left, needed);
        }
        self.state.backtrack(mark);
    }

    /// Shortens each clause as far as propagation shows that it can be, and drops those that the
    /// others absorb.
    pub(crate) fn minimize(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        // A shortened clause may absorb any other.
        while self.minimize_once(budget)? {}
        Ok(())
    }

    /// Returns whether a clause was shortened.
    fn minimize_once(&mut self, budget: &mut Budget) -> Result<bool, Limit> {
        let binaries = self.suspect_binaries(budget)?;
        self.drop_absorbed(&binaries, budget)?;
        let length = |slot: &Slot| self.state.clause(*slot).len();
        let long = self.state.slots().filter(|slot| length(slot) > 2);
        let longest_first = long
            .sorted_by_key(|slot| Reverse(length(slot)))
            .collect_vec();
        let last = self.state.slots().last().map_or(0, |slot| slot.0);
        for slot in longest_first {
            self.drop_absorbed(&[slot], budget)?;
            let clause = self.state.clause(slot).to_vec();
            let shorter = self.shrunk(&clause);
            if shorter.len() < clause.len() {
                self.add(&shorter);
                self.state.detach(slot);
            }
        }
        Ok(self.state.slots().any(|slot| slot.0 > last))
    }

    fn drop_absorbed(&mut self, slots: &[Slot], budget: &mut Budget) -> Result<(), Limit> {
        for &slot in slots {
            self.pay(budget)?;
            let clause = open(&self.state, slot).filter(|_| !self.state.is_refuted());
            if clause.is_none_or(|clause| self.state.without(slot, |state| absorbs(state, &clause)))
            {
                self.state.detach(slot);
            }
        }
        Ok(())
    }

    /// The binary clauses that may be absorbed.
    fn suspect_binaries(&mut self, budget: &mut Budget) -> Result<Vec<Slot>, Limit> {
        let binary = |slot| Some((slot, <[Lit; 2]>::try_from(self.state.clause(slot)).ok()?));
        let binaries = self.state.slots().filter_map(binary).collect_vec();
        let edges = binaries
            .iter()
            .flat_map(|&(slot, [a, b])| [((!a).code(), (b, slot)), ((!b).code(), (a, slot))]);
        let lit_count = 2 * self.state.var_count();
        let (successors, mut bypassed) = (Lists::new(lit_count, edges), Marks::new(lit_count));
        let (mut kept, mark) = (
            Marks::new(binaries.last().map_or(0, |(slot, _)| slot.0 as usize + 1)),
            self.state.trail().len(),
        );
        for from in (0..lit_count).map(Lit::from_code) {
            let own = &successors[from.code()];
            // A clause that one of its ends has cleared need not be looked at from the other.
            let suspects = own.iter().filter(|(_, slot)| !kept.has(slot.0 as usize));
            if suspects.count() <= FEW_BINARIES
                || self.state.value(from).is_some()
                || !self.state.assume(from)
            {
                continue;
            }
            bypassed.clear();
            for lit in &self.state.trail()[mark + 1..] {
                successors[lit.code()]
                    .iter()
                    .for_each(|(to, _)| _ = bypassed.insert(to.code()));
            }
            self.state.backtrack(mark);
            for (_, slot) in own.iter().filter(|(to, _)| !bypassed.has(to.code())) {
                kept.insert(slot.0 as usize);
            }
            self.pay(budget)?;
        }
        let slots = binaries.into_iter().map(|(slot, _)| slot);
        Ok(slots.filter(|slot| !kept.has(slot.0 as usize)).collect())
    }

    /// Adds the negation of each literal that fails, if all clauses are binary. Closed assignments
    /// then do not bear on each other, so one pass tries many literals and clears all that they imply.
    pub(crate) fn fix_failed_binary(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let vars = Var::first(self.state.var_count());
        let mut pending = Vec::from_iter(vars.clone().map(Var::positive));
        pending.extend(vars.map(Var::negative));
        let mut is_cleared = vec![false; pending.len()];
        while !pending.is_empty() && !self.state.is_refuted() {
            let (mark, mut failed) = (self.state.trail().len(), Vec::new());
            for &lit in &pending {
                if self.state.value(lit).is_none() && !self.state.assume(lit) {
                    failed.push(lit);
                    if !self.state.assume(!lit) {
                        break;
                    }
                }
            }
            for lit in &self.state.trail()[mark..] {
                is_cleared[lit.code()] = true;
            }
            self.state.backtrack(mark);
            failed.into_iter().for_each(|lit| self.add(&[!lit]));
            budget.charge(pending.len() as u64 / 4);
            pending.retain(|&lit| !is_cleared[lit.code()] && self.state.value(lit).is_none());
            self.pay(budget)?;
        }
        Ok(())
    }

    /// Where one literal falsifies several literals of a clause, its negation can stand for them.
    /// Adds such merges of up to `max_len` literals if they are not absorbed, until all that were
    /// ever added have more than `room` literals. If it adds none, no literal fails outright.
    pub(crate) fn add_merges(
        &mut self,
        max_len: usize,
        room: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut long = Cnf::new(self.state.var_count());
        let clauses = self
            .state
            .slots()
            .filter(|&slot| self.state.clause(slot).len() > 2);
        clauses.for_each(|slot| long.add_clause(self.state.clause(slot).iter().copied()));
        let pairs = long
            .clauses()
            .zip(0u32..)
            .flat_map(|(clause, at)| clause.iter().map(move |lit| ((!*lit).code(), at)));
        let falsified = Lists::new(2 * long.var_count(), pairs);
        let (mut hits, mut touched) = (vec![0u32; long.clause_count()], Vec::new());
        for probe in (0..2 * long.var_count()).map(Lit::from_code) {
            self.pay(budget)?;
            let mark = self.state.trail().len();
            if self.state.is_refuted() || self.lemmas.literal_count() > room {
                break;
            } else if self.state.value(probe).is_some() {
                continue;
            } else if let Some(unit) = self.failure(probe) {
                self.state.backtrack(mark);
                self.keep(unit);
                continue;
            }
            for lit in &self.state.trail()[mark..] {
                budget.charge(falsified[lit.code()].len() as u64 / 2);
                for &at in &falsified[lit.code()] {
                    hits[at as usize] += 1;
                    touched.extend((hits[at as usize] == 1).then_some(at as usize));
                }
            }
            let merging = touched.drain(..).filter(|&at| take(&mut hits[at]) > 1);
            let contexts = merging
                .filter_map(|at| self.context(long.clause(at), max_len))
                .collect_vec();
            self.state.backtrack(mark);
            for context in contexts {
                while self.lemmas.literal_count() <= room && self.learn(&context, probe).is_some() {
                }
                self.pay(budget)?;
            }
        }
        Ok(())
    }

    /// What it takes, beside the probe in force, to falsify a clause, if the merge can be news.
    fn context(&self, clause: &[Lit], max_len: usize) -> Option<Vec<Lit>> {
        let state = &self.state;
        let rest = clause
            .iter()
            .filter(|&&lit| state.value(lit) != Some(false));
        let is_open = |&lit: &Lit| state.value(lit).is_none();
        let by_long_clause = |lit: &Lit| {
            let reason = state
                .reason(lit.var())
                .filter(|_| state.level_of(lit.var()) > 0);
            reason.is_some_and(|slot| state.clause(slot).len() > 2)
        };
        let is_news =
            rest.clone().all(is_open) || rest.clone().exactly_one().is_ok_and(by_long_clause);
        (is_news && rest.clone().count() < max_len).then(|| rest.map(|&lit| !lit).collect())
    }
}

/// The open literals of a clause, unless it holds.
fn open(state: &Propagator, slot: Slot) -> Option<Vec<Lit>> {
    let clause = state.clause(slot).iter().copied();
    let is_open = clause.clone().all(|lit| state.value(lit) != Some(true));
    is_open.then(|| clause.filter(|&lit| state.value(lit).is_none()).collect())
}

/// Assumes that all of `lits` are false, unless that is a conflict.
fn falsify(state: &mut Propagator, lits: &[Lit]) -> bool {
    lits.iter().all(|&lit| state.assume(!lit))
}

/// Whether propagation finds each literal, or a conflict, once the others are false (Atserias,
/// Fichte and Thurley, 2011).
fn absorbs(state: &mut Propagator, clause: &[Lit]) -> bool {
    if let [last] = *clause {
        return state.value(last) == Some(true);
    }
    let (left, right) = clause.split_at(clause.len() / 2);
    [(left, right), (right, left)]
        .into_iter()
        .all(|(assumed, rest)| {
            let mark = state.trail().len();
            let holds = !falsify(state, assumed) || absorbs(state, rest);
            state.backtrack(mark);
            holds
        })
}
