//! A small incremental solver, for many cheap questions about one formula: conflict-driven clause
//! learning under a budget, which a theory can steer.
//!
//! Invariant: each learnt clause follows by unit propagation from the clauses that were added, the
//! theory's lemmas and the learnt clauses before it, given the facts of its scope if it has one.

use super::activity::Activity;
use super::{Analyzer, Cnf, Lit, Propagator, Slot, Var};
use crate::budget::Budget;
use crate::error::Limit;

/// Restarts follow Luby's sequence, in units of this many conflicts.
const RESTART_UNIT: u64 = 64;
/// The learnt clauses are halved when they are this many, a limit that grows by a tenth each time.
const FIRST_REDUCTION: usize = 2000;

/// What a theory makes of an assignment that is closed under propagation.
pub(crate) enum Advice {
    /// Try this open literal next.
    Decide(Lit),
    /// This clause is valid in the theory, and false now.
    Conflict(Vec<Lit>),
    /// The assignment is all that was looked for.
    Found,
    /// None: take the most active variable.
    Search,
}

/// Why a clause is in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Learnt,
    Theory,
    Deleted,
}

/// The clauses that a solver came by and dropped, in that order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub(crate) clauses: Cnf,
    pub(crate) origins: Vec<Origin>,
}

impl Log {
    pub(crate) fn learnt(&self) -> Cnf {
        let entries = self.clauses.clauses().zip(&self.origins);
        let learnt = entries.filter(|(_, origin)| **origin == Origin::Learnt);
        Cnf::from_clauses(learnt.map(|(clause, _)| clause))
    }
}

struct Learnt {
    slot: Slot,
    glue: usize,
}

pub(crate) struct Cdcl {
    state: Propagator,
    analyzer: Analyzer,
    activity: Activity,
    phases: Vec<bool>,
    learnt: Vec<Learnt>,
    max_learnt: usize,
    /// How much of the trail has been propagated during a search.
    head: usize,
    /// The literal that stands for the facts at level 1.
    scope: Option<Lit>,
    /// Units that were learnt within a scope, but hold without it.
    deferred: Vec<Lit>,
    pub(crate) log: Option<Log>,
}

impl Cdcl {
    pub(crate) fn new(cnf: &Cnf) -> Self {
        let mut this = Self {
            state: Propagator::new(cnf),
            analyzer: Analyzer::default(),
            activity: Activity::default(),
            phases: Vec::new(),
            learnt: Vec::new(),
            max_learnt: FIRST_REDUCTION,
            head: 0,
            scope: None,
            deferred: Vec::new(),
            log: None,
        };
        this.grow(cnf.var_count());
        this
    }

    fn grow(&mut self, var_count: usize) {
        self.state.grow(var_count);
        self.activity.grow(self.state.var_count());
        self.phases.resize(self.state.var_count(), false);
    }

    /// The assignment, which after a call that found one is what it found.
    pub(crate) fn state(&self) -> &Propagator {
        &self.state
    }

    /// The model that the latest call found, indexed by variable.
    pub(crate) fn model(&self) -> Vec<bool> {
        let vars = Var::first(self.state.var_count());
        vars.map(|var| self.state.value(var.positive()) == Some(true))
            .collect()
    }

    /// Adds a clause, and any variables that it is the first to use.
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        self.restart();
        self.grow(
            clause
                .iter()
                .map(|lit| lit.var().index() + 1)
                .max()
                .unwrap_or(0),
        );
        self.state.add_clause(clause);
    }

    /// The value to try first for the literal's variable.
    pub(crate) fn prefer(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
    }

    /// Undoes all decisions, and leaves the scope.
    pub(crate) fn restart(&mut self) {
        self.backjump(0);
        self.scope = None;
        for unit in std::mem::take(&mut self.deferred) {
            self.state.add_clause(&[unit]);
        }
    }

    /// Whether the clauses have a model in which the assumptions hold.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        self.restart();
        self.search(budget, |state, _, _| {
            let unmet = assumptions
                .iter()
                .find(|&&lit| state.value(lit) != Some(true));
            match unmet {
                Some(&lit) => state.value(lit).is_none().then_some(Advice::Decide(lit)),
                None => Some(Advice::Search),
            }
        })
    }

    /// Decides `scope`, unless that is a conflict. Whatever is learnt from it, or from the facts
    /// that `assert` adds, has its negation.
    pub(crate) fn enter(&mut self, scope: Lit) -> bool {
        self.restart();
        self.scope = Some(scope);
        self.state.value(scope).is_none() && self.state.assume(scope)
    }

    /// Adds facts to the scope just entered. Returns false on a conflict.
    pub(crate) fn assert(&mut self, facts: impl IntoIterator<Item = Lit>) -> bool {
        let mark = self.state.trail().len();
        for fact in facts {
            match self.state.value(fact) {
                None => self.state.assign(fact, None),
                Some(true) => {}
                Some(false) => return false,
            }
        }
        self.state.propagate(mark).is_none()
    }

    /// Whether the theory finds what it looks for within the scope. It is given the assignment and
    /// the activity of each variable.
    pub(crate) fn solve_modulo(
        &mut self,
        budget: &mut Budget,
        mut theory: impl FnMut(&Propagator, &dyn Fn(Var) -> f64, &mut Budget) -> Advice,
    ) -> Result<bool, Limit> {
        self.search(budget, |state, activity, budget| {
            Some(theory(state, &|var| activity.score(var), budget))
        })
    }

    /// Forgets what was learnt within a scope.
    pub(crate) fn forget(&mut self, scope: Lit) {
        self.restart();
        let state = &self.state;
        let scoped = self
            .learnt
            .extract_if(.., |learnt| state.clause(learnt.slot).contains(&!scope));
        for learnt in scoped.collect::<Vec<_>>() {
            self.state.detach(learnt.slot);
        }
    }

    /// `advise` gives `None` to end the search without a model.
    fn search(
        &mut self,
        budget: &mut Budget,
        mut advise: impl FnMut(&Propagator, &Activity, &mut Budget) -> Option<Advice>,
    ) -> Result<bool, Limit> {
        let floor = usize::from(self.scope.is_some());
        let (mut charged, mut conflicts, mut luby) = (self.state.steps(), 0, (1u64, 1u64));
        self.head = self.state.trail().len();
        while !self.state.is_refuted() {
            let falsified = self.state.propagate(self.head);
            self.head = self.state.trail().len();
            budget.charge(self.state.steps() - std::mem::replace(&mut charged, self.state.steps()));
            let conflict = match falsified {
                Some(id) => self.state.clause(id).to_vec(),
                None if conflicts >= RESTART_UNIT * luby.1 => {
                    // Knuth's reluctant doubling gives Luby's sequence.
                    let (u, v) = luby;
                    luby = if u & u.wrapping_neg() == v {
                        (u + 1, 1)
                    } else {
                        (u, 2 * v)
                    };
                    conflicts = 0;
                    self.backjump(floor);
                    self.reduce_if_due();
                    continue;
                }
                None => {
                    budget.check()?;
                    let decision = match advise(&self.state, &self.activity, budget) {
                        None => return Ok(false),
                        Some(Advice::Found) => return Ok(true),
                        Some(Advice::Decide(lit)) => lit,
                        Some(Advice::Search) => match self.most_active() {
                            Some(lit) => lit,
                            None => return Ok(true),
                        },
                        Some(Advice::Conflict(lemma)) => {
                            self.record(&lemma, Origin::Theory);
                            if !self.resolve(&lemma, floor) {
                                return Ok(false);
                            }
                            conflicts += 1;
                            continue;
                        }
                    };
                    self.state.decide(decision);
                    continue;
                }
            };
            if !self.resolve(&conflict, floor) {
                return Ok(false);
            }
            conflicts += 1;
        }
        Ok(false)
    }

    /// Learns from a false clause, and jumps back. Returns false if it depends on no decision.
    fn resolve(&mut self, conflict: &[Lit], floor: usize) -> bool {
        let levels = conflict.iter().map(|lit| self.state.level_of(lit.var()));
        let level = levels.max().unwrap_or(0);
        if level <= floor {
            if floor == 0 {
                self.record(&[], Origin::Learnt);
                self.backjump(0);
                self.state.add_clause(&[]);
            }
            return false;
        }
        self.backjump(level);
        let learnt = self.analyzer.learn(&self.state, conflict, self.scope);
        self.activity.bump(self.analyzer.resolved());
        self.record(&learnt, Origin::Learnt);
        let mut levels: Vec<usize> = learnt
            .iter()
            .map(|lit| self.state.level_of(lit.var()))
            .collect();
        self.backjump(levels.get(1).copied().unwrap_or(floor));
        let reason = (learnt.len() > 1).then(|| self.state.attach(&learnt));
        match reason {
            Some(id) => {
                levels.sort_unstable();
                levels.dedup();
                self.learnt.push(Learnt {
                    slot: id,
                    glue: levels.len(),
                });
            }
            None if floor > 0 => self.deferred.push(learnt[0]),
            None => {}
        }
        self.state.assign(learnt[0], reason);
        true
    }

    fn most_active(&mut self) -> Option<Lit> {
        let var = std::iter::from_fn(|| self.activity.pop())
            .find(|var| self.state.value(var.positive()).is_none())?;
        Some(var.lit(self.phases[var.index()]))
    }

    fn backjump(&mut self, level: usize) {
        let mark = self.state.mark_of(level);
        for &lit in &self.state.trail()[mark..] {
            self.phases[lit.var().index()] = lit.is_positive();
            self.activity.insert(lit.var());
        }
        self.state.backtrack(mark);
        self.head = mark;
    }

    /// Drops the half of the learnt clauses with the most glue, the older ones first.
    fn reduce_if_due(&mut self) {
        if self.learnt.len() < self.max_learnt {
            return;
        }
        self.max_learnt += self.max_learnt / 10;
        self.learnt.reverse();
        self.learnt.sort_by_key(|learnt| learnt.glue);
        let (half, state) = (self.learnt.len() / 2, &self.state);
        let is_reason = |id: Slot| {
            let gave =
                |&lit: &Lit| state.value(lit) == Some(true) && state.reason(lit.var()) == Some(id);
            state.clause(id)[..2].iter().any(gave)
        };
        let dropped = self
            .learnt
            .extract_if(half.., |learnt| learnt.glue > 2 && !is_reason(learnt.slot));
        let ids: Vec<Slot> = dropped.map(|learnt| learnt.slot).collect();
        self.learnt.reverse();
        for slot in ids {
            let clause = self.state.clause(slot).to_vec();
            self.record(&clause, Origin::Deleted);
            self.state.detach(slot);
        }
    }

    fn record(&mut self, clause: &[Lit], origin: Origin) {
        if let Some(log) = &mut self.log {
            log.clauses.add_clause(clause.iter().copied());
            log.origins.push(origin);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_match_the_truth_table_and_lemmas_follow_by_propagation() {
        let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(1), [0, 0]);
        for _ in 0..100 {
            let mut cnf = Cnf::new(12);
            let mut lits = |len| Vec::from_iter((0..len).map(|_| Lit::from_code(rng.usize(..24))));
            (0..50).for_each(|_| cnf.add_clause(lits(3)));
            let rows = (0..1 << 12).map(|row| Vec::from_iter((0..12).map(|at| row >> at & 1 == 1)));
            let models: Vec<_> = rows.filter(|row| cnf.holds_under(row)).collect();
            let mut solver = Cdcl::new(&cnf);
            solver.log = Some(Log::default());
            for assumptions in [2, 0, 1, 3].map(lits) {
                let fits = |model: &Vec<bool>| assumptions.iter().all(|lit| lit.holds_under(model));
                let found = solver.solve(&assumptions, &mut Budget::default()).unwrap();
                assert_eq!(found, models.iter().any(fits));
                assert!(!found || (fits(&solver.model()) && cnf.holds_under(&solver.model())));
                verdicts[usize::from(found)] += 1;
            }
            let mut checker = Propagator::new(&cnf);
            for lemma in solver.log.unwrap().clauses.clauses() {
                assert!(checker.entails(lemma));
                checker.add_clause(lemma);
            }
        }
        assert!(verdicts[0] > 50 && verdicts[1] > 50);
    }
}
