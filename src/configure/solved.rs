//! A block without the guarantee. Each of its open literals gets a model of the block as a
//! witness, or is shown to have none.
//!
//! A choice spoils about half of the witnesses, but each only in a few places. So they are mended
//! by propagation near those places, and the block's solver is asked only where that gets stuck.
//!
//! Invariant: each model in the pool satisfies the block, and all assigned literals but `news`.

use super::assume::{self, Then};
use super::pool::{ModelId, Pool};
use crate::budget::Budget;
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Cnf, Lists, Lit, Numbering, Propagator, Var};
use crate::error::Limit;

/// How many models are asked to take in a literal before the pool grows by one.
const TRIES: usize = 4;

pub(super) struct Solved {
    vars: Numbering,
    cnf: Cnf,
    clauses_by_lit: Lists<u32>,
    solver: Cdcl,
    pool: Pool,
    /// Literals that were assigned since the pool was last mended, in inner numbers.
    news: Vec<Lit>,
    /// Which model is asked next.
    turn: usize,
}

/// What a block has found out.
pub(super) enum Finding {
    /// Each open literal has a witness.
    Consistent,
    Implied(Lit),
    Unsatisfiable,
}

impl Solved {
    /// Only the wanted variables get witnesses.
    pub(super) fn new<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        is_wanted: impl Fn(Var) -> bool,
    ) -> Self {
        let (vars, cnf) = Numbering::compact(clauses, std::iter::empty());
        Self {
            pool: Pool::new(vars.iter().map(|&var| is_wanted(var)).collect()),
            clauses_by_lit: cnf.clauses_by_lit(),
            solver: Cdcl::new(&cnf),
            vars,
            cnf,
            news: Vec::new(),
            turn: 0,
        }
    }

    pub(super) fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub(super) fn assigned(&mut self, lit: Lit) {
        self.news.extend(self.vars.inner(lit));
    }

    pub(super) fn unassigned(&mut self, var: Var) {
        if let Some(var) = self.vars.inner_var(var) {
            self.news.pop_if(|lit| lit.var() == var);
            self.pool.reconsider(var);
        }
    }

    /// Looks for witnesses until it has all, or has met a literal without one.
    pub(super) fn revise(
        &mut self,
        state: &mut Propagator,
        budget: &mut Budget,
    ) -> Result<Finding, Limit> {
        self.take_in_news(state);
        if self.pool.live().is_empty() && !self.solve(None, state, budget)? {
            return Ok(Finding::Unsatisfiable);
        }
        while let Some(lit) =
            (self.pool).next_lacking(|lit| state.value(self.vars.outer(lit)).is_none())
        {
            budget.check()?;
            let (steps, models) = (state.steps(), self.pool.live().len());
            if !state.assume(self.vars.outer(lit)) {
                return Ok(Finding::Implied(self.vars.outer(!lit)));
            }
            let mark = state.mark_of(state.level() - 1);
            let is_mended = self.mend_some_model(state, mark);
            state.backtrack(mark);
            // A new model costs a step for each byte, so the budget bounds the pool too.
            budget.charge(
                state.steps() - steps
                    + ((self.pool.live().len() - models) * self.vars.len()) as u64,
            );
            if !is_mended && !self.solve(Some(lit), state, budget)? {
                return Ok(Finding::Implied(self.vars.outer(!lit)));
            }
        }
        Ok(Finding::Consistent)
    }

    fn take_in_news(&mut self, state: &mut Propagator) {
        let news = std::mem::take(&mut self.news);
        if news.is_empty() {
            return;
        }
        for id in self.pool.live().to_vec() {
            let flips = news
                .iter()
                .filter(|lit| !lit.holds_under(self.pool.values(id)));
            let flips: Vec<Lit> = flips.copied().collect();
            if flips.is_empty() {
                continue;
            }
            let is_kept = self.pool.is_needed(id) || self.pool.live().len() == 1;
            let mark = state.trail().len();
            match is_kept.then(|| self.mend(id, flips, state, mark)).flatten() {
                Some(flips) => self.pool.flip(id, &flips),
                None => self.pool.remove(id),
            }
        }
    }

    /// Gets the trail from `mark` on into the pool, in a model that loses nothing by it if possible.
    fn mend_some_model(&mut self, state: &mut Propagator, mark: usize) -> bool {
        let (count, mut spare) = (self.pool.live().len(), None);
        for attempt in 0..TRIES.min(count) {
            // The newest model has the most to spare.
            self.turn += 1;
            let id = self.pool.live()[if attempt == 0 {
                count - 1
            } else {
                self.turn % (count - 1)
            }];
            match self.mend(id, Vec::new(), state, mark) {
                Some(flips) if flips.iter().all(|&lit| self.pool.can_flip_to(lit)) => {
                    self.pool.flip(id, &flips);
                    return true;
                }
                Some(flips) => spare = Some((id, flips)),
                None => {}
            }
        }
        let Some((id, flips)) = spare else {
            return false;
        };
        let mut values = self.pool.values(id).to_vec();
        flips
            .iter()
            .for_each(|lit| values[lit.var().index()] = lit.is_positive());
        self.pool.insert(values);
        true
    }

    /// The literals to make true in a model so that it agrees with the trail and satisfies the
    /// block. `flips` are those where it departs from the trail before `scanned`. Only a clause
    /// with a flipped variable can have become false, and each such gets a decision.
    fn mend(
        &self,
        id: ModelId,
        mut flips: Vec<Lit>,
        state: &mut Propagator,
        mut scanned: usize,
    ) -> Option<Vec<Lit>> {
        let (model, mark) = (self.pool.values(id), state.trail().len());
        let value = |state: &Propagator, lit: Lit| state.value(self.vars.outer(lit));
        let mut next = 0;
        let is_mended = 'search: loop {
            let assigned = state.trail()[scanned..]
                .iter()
                .filter_map(|&lit| self.vars.inner(lit));
            flips.extend(assigned.filter(|lit| !lit.holds_under(model)));
            scanned = state.trail().len();
            let Some(&flip) = flips.get(next) else {
                break true;
            };
            next += 1;
            for &clause in &self.clauses_by_lit[(!flip).code()] {
                let lits = self.cnf.clause(clause as usize).iter().copied();
                while !lits
                    .clone()
                    .any(|lit| value(state, lit).unwrap_or(lit.holds_under(model)))
                {
                    let open = lits.clone().filter(|&lit| value(state, lit).is_none());
                    let cheapest = open.min_by_key(|&lit| !self.pool.can_flip_to(lit));
                    match cheapest.map(|lit| self.vars.outer(lit)) {
                        Some(lit) if state.assume(lit) || state.assume(!lit) => {}
                        _ => break 'search false,
                    }
                }
            }
        };
        state.backtrack(mark);
        is_mended.then_some(flips)
    }

    /// Has the solver look for a model with the assigned literals and `wanted`, and adds it.
    fn solve(
        &mut self,
        wanted: Option<Lit>,
        state: &Propagator,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let assigned = Var::first(self.vars.len())
            .filter_map(|var| Some(var.lit(state.value(self.vars.outer(var.positive()))?)));
        let assumptions: Vec<Lit> = wanted.into_iter().chain(assigned).collect();
        let core = assume::core(&mut self.solver, &assumptions, Then::Search(&[]), budget)?;
        if core.is_none() {
            self.pool.insert(self.solver.model());
        }
        Ok(core.is_none())
    }
}
