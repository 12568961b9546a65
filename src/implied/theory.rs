//! Steers the solver towards a derivation of one conflict, and forbids those that run in circles.
//!
//! Each derived literal that the conflict needs gets a path from the probe along supports that are
//! not false, and the solver decides what is still open on those paths. Where there is no path, the
//! literals that lead to the goal can only support each other, which gives a loop formula (Lin and
//! Zhao, 2004).
//!
//! Invariant: from each literal in `sourced`, the sources lead back to the probe.

use std::collections::VecDeque;

use super::marks::Marks;
use super::test::{Rail::*, Support, Test};
use crate::cnf::cdcl::Advice;
use crate::cnf::{Lit, Propagator, Var};

/// One end of a step in a derivation, and the support that the step takes.
type Link = (Lit, Support);

pub(super) struct Theory {
    pub(super) test: Test,
    pub(super) steps: u64,
    /// The index of the clause to falsify, and the probes that may do it.
    conflict: usize,
    probes: Vec<Lit>,
    probe: Lit,
    sources: Vec<Link>,
    sourced: Marks,
    /// For a backward search: the step towards its goal.
    onward: Vec<Link>,
    seen: Marks,
    visited: Marks,
}

fn is_false(state: &Propagator, lit: Lit) -> bool {
    state.value(lit) == Some(false)
}

fn is_true(state: &Propagator, lit: Lit) -> bool {
    state.value(lit) == Some(true)
}

/// The test's literal that rules a support out, if one does.
fn blocker(state: &Propagator, support: &Support) -> Option<Lit> {
    match *support {
        Support::Long(_, derives) if is_false(state, derives) => Some(derives),
        _ => None,
    }
}

impl Theory {
    pub(super) fn new(test: Test) -> Self {
        let (count, any) = (test.lit_count, Lit::from_code(0));
        let links = vec![(any, Support::Binary(any)); count];
        Self {
            test,
            steps: 0,
            conflict: 0,
            probes: Vec::new(),
            probe: any,
            sources: links.clone(),
            sourced: Marks::new(count),
            onward: links,
            seen: Marks::new(count),
            visited: Marks::new(count),
        }
    }

    pub(super) fn probe(&self) -> Lit {
        self.probe
    }

    /// Turns to a conflict that `state` has just assumed. Returns the literals from which no single
    /// other one lies on all paths to it. If any probe causes the conflict, one of these does.
    pub(super) fn aim_at(&mut self, conflict: usize, state: &Propagator) -> &[Lit] {
        let body = self.test.bodies.clause(conflict).iter().copied();
        let ends = Vec::from_iter(body.filter(|&lit| !is_false(state, Derived.of(lit))));
        self.conflict = conflict;
        self.probes.clear();
        self.visited.clear();
        // The conflict's literals and the probes flood backward. Where two floods meet, there is
        // another probe.
        loop {
            let (known, mut queue) = (self.probes.len(), VecDeque::new());
            self.seen.clear();
            for &lit in ends.iter().chain(&self.probes) {
                self.onward[lit.code()].0 = lit;
                queue.extend(self.seen.insert(lit.code()).then_some((lit, lit)));
            }
            while let Some((lit, flood)) = queue.pop_front() {
                let supports = self.test.supports[lit.code()].iter();
                self.steps += supports.len() as u64;
                for support in supports.filter(|support| blocker(state, support).is_none()) {
                    self.steps += self.test.premises(support).len() as u64 / 2;
                    for &from in self.test.premises(support) {
                        if from == !lit
                            || self.visited.has(from.code())
                            || is_false(state, Derived.of(from))
                        {
                            continue;
                        } else if self.seen.insert(from.code()) {
                            self.onward[from.code()].0 = flood;
                            queue.push_back((from, flood));
                        } else if self.onward[from.code()].0 != flood {
                            self.visited.insert(from.code());
                            self.probes.push(from);
                        }
                    }
                }
            }
            if self.probes.len() == known {
                return &self.probes;
            }
        }
    }

    pub(super) fn advise(&mut self, state: &Propagator, activity: &dyn Fn(Var) -> f64) -> Advice {
        if !is_true(state, Probe.of(self.probe)) {
            self.steps += self.probes.len() as u64 / 4;
            let open = self
                .probes
                .iter()
                .filter(|&&lit| !is_false(state, Probe.of(lit)));
            let score = |&lit: &Lit| activity(Probe.of(lit).var());
            let best = *open
                .rev()
                .max_by(|a, b| score(a).total_cmp(&score(b)))
                .expect("one probe holds");
            if state.value(Probe.of(best)).is_none() {
                return Advice::Decide(Probe.of(best));
            }
            self.probe = best;
            self.sourced.clear();
        }
        // A second round starts from sources that have no cycle, so it is the last.
        loop {
            match self.next_decision(state, activity) {
                Err(lemma) => return Advice::Conflict(lemma),
                Ok(Some(lit)) => return Advice::Decide(lit),
                Ok(None) if self.is_acyclic(state) => return Advice::Found,
                Ok(None) => {}
            }
            self.find_founded(state);
            let mut body = self.test.bodies.clause(self.conflict).iter().copied();
            let is_unfounded =
                |&lit: &Lit| is_true(state, Derived.of(lit)) && !self.sourced.has(lit.code());
            if let Some(goal) = body.find(is_unfounded) {
                return Advice::Conflict(
                    self.search_back(state, goal, true)
                        .expect_err("it is unfounded"),
                );
            }
        }
    }

    /// The most active literal that the derivation needs and that is open, or a loop formula.
    fn next_decision(
        &mut self,
        state: &Propagator,
        activity: &dyn Fn(Var) -> f64,
    ) -> Result<Option<Lit>, Vec<Lit>> {
        let mut best: Option<(f64, Lit)> = None;
        let mut offer = |lit: Lit, twin: Lit| {
            let score = activity(lit.var()).max(activity(twin.var()));
            if state.value(lit).is_none() && best.is_none_or(|(top, _)| score > top) {
                best = Some((score, lit));
            }
        };
        self.visited.clear();
        self.visited.insert(self.probe.code());
        let mut needed = self.test.bodies.clause(self.conflict).to_vec();
        while let Some(mut lit) = needed.pop() {
            self.steps += 1;
            if !is_true(state, Derived.of(lit)) {
                offer(Assigned.of(lit), Derived.of(lit));
                continue;
            } else if !self.has_path(state, lit) {
                self.search_back(state, lit, false)?;
            }
            while self.visited.insert(lit.code()) {
                let (from, support) = self.sources[lit.code()];
                offer(Derived.of(from), Holds.of(from));
                if let Support::Long(_, derives) = support {
                    offer(derives, derives);
                    let sides = self
                        .test
                        .premises(&support)
                        .iter()
                        .filter(|_| is_true(state, derives));
                    needed.extend(sides.filter(|&&other| other != !lit && other != from));
                }
                lit = from;
            }
        }
        Ok(best.map(|(_, lit)| lit))
    }

    /// Whether the sources still lead from `lit` to one that is visited.
    fn has_path(&mut self, state: &Propagator, mut lit: Lit) -> bool {
        while !self.visited.has(lit.code()) {
            let (from, support) = self.sources[lit.code()];
            self.steps += 1;
            if !self.sourced.has(lit.code())
                || is_false(state, Derived.of(from))
                || blocker(state, &support).is_some()
            {
                return false;
            }
            lit = from;
        }
        true
    }

    /// Gives `goal` a path from a visited literal, or else returns its loop formula. With `strict`,
    /// the founded literals have just been found, and a support fails with one unfounded premise.
    fn search_back(&mut self, state: &Propagator, goal: Lit, strict: bool) -> Result<(), Vec<Lit>> {
        self.seen.clear();
        self.seen.insert(goal.code());
        let (mut queue, mut lemma) = (VecDeque::from([goal]), vec![!Derived.of(goal)]);
        let mut note = |lit: Lit| lemma.extend((state.level_of(lit.var()) > 1).then_some(lit));
        while let Some(lit) = queue.pop_front() {
            note(Probe.of(lit));
            self.steps += self.test.supports[lit.code()].len() as u64;
            for support in &self.test.supports[lit.code()] {
                if let Some(blocker) = blocker(state, support) {
                    note(blocker);
                    continue;
                }
                let mut premises = self.test.premises(support);
                self.steps += premises.len() as u64 / 2;
                let is_lacking = |&from: &Lit| {
                    from != !lit
                        && !self.sourced.has(from.code())
                        && is_false(state, Assigned.of(from))
                };
                if let Some(at) = strict
                    .then(|| premises.iter().position(is_lacking))
                    .flatten()
                {
                    note(Assigned.of(premises[at]));
                    premises = &premises[at..=at];
                }
                for &from in premises {
                    if from == !lit || !self.seen.insert(from.code()) {
                        continue;
                    } else if is_false(state, Derived.of(from)) {
                        note(Derived.of(from));
                        continue;
                    }
                    self.onward[from.code()] = (lit, *support);
                    if !strict && self.visited.has(from.code()) {
                        self.lay_path(from, goal);
                        return Ok(());
                    }
                    queue.push_back(from);
                }
            }
        }
        // The formula rests on the conflict's facts, which `note` has left out.
        lemma.push(!self.test.conflicts[self.conflict]);
        Err(lemma)
    }

    fn lay_path(&mut self, mut from: Lit, goal: Lit) {
        while from != goal {
            let (to, support) = self.onward[from.code()];
            self.sources[to.code()] = (from, support);
            self.sourced.insert(to.code());
            from = to;
        }
    }

    /// Whether the derivation has no cycle, not even through a premise beside its paths.
    fn is_acyclic(&mut self, state: &Propagator) -> bool {
        self.seen.clear();
        self.visited.clear();
        self.visited.insert(self.probe.code());
        let body = self.test.bodies.clause(self.conflict).iter();
        let mut stack = Vec::from_iter(body.map(|&lit| (lit, false)));
        while let Some((lit, is_done)) = stack.pop() {
            if is_done || is_true(state, Assigned.of(lit)) || self.visited.has(lit.code()) {
                self.visited.insert(lit.code());
                continue;
            } else if !self.seen.insert(lit.code()) {
                return false;
            }
            stack.push((lit, true));
            let premises = self.test.premises(&self.sources[lit.code()].1).iter();
            stack.extend(
                premises
                    .filter(|&&from| from != !lit)
                    .map(|&from| (from, false)),
            );
        }
        true
    }

    /// Gives a source to just those literals that can be derived from the probe without a cycle.
    fn find_founded(&mut self, state: &Propagator) {
        self.sourced.clear();
        self.sourced.insert(self.probe.code());
        let mut queue = VecDeque::from([self.probe]);
        let mut reached = Vec::new();
        while let Some(from) = queue.pop_front() {
            for support in &self.test.supports[(!from).code()] {
                self.steps += self.test.premises(support).len() as u64;
                match *support {
                    Support::Binary(other) => reached.push((!other, Support::Binary(from))),
                    Support::Long(clause, _) => {
                        let body = self.test.premises(support).iter().enumerate();
                        let is_lacking = |lit: Lit| {
                            !self.sourced.has(lit.code()) && is_false(state, Assigned.of(lit))
                        };
                        let lacking = body.clone().filter(|&(_, &lit)| is_lacking(lit)).count();
                        let heads = body.filter(|&(_, &lit)| {
                            lit != from && lacking == usize::from(is_lacking(lit))
                        });
                        let derives =
                            |at| Support::Long(clause, self.test.derives(clause as usize, at));
                        reached.extend(heads.map(|(at, &lit)| (!lit, derives(at))));
                    }
                }
            }
            for (lit, support) in reached.drain(..) {
                let is_possible =
                    blocker(state, &support).is_none() && !is_false(state, Derived.of(lit));
                if is_possible && self.sourced.insert(lit.code()) {
                    self.sources[lit.code()] = (from, support);
                    queue.push_back(lit);
                }
            }
        }
    }
}
