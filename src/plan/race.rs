//! Takes one block through a table of forms and budgets.
//!
//! Invariant: `best` is the smallest plan for all of the block that a form has given so far.

use std::sync::OnceLock;

use super::form::Try;
use super::open::Open;
use super::schedule::{Row, Table};
use super::share::{Share, Sharing, Spend};
use super::tuning::*;
use super::{Body, Outcome, Plan, Planner};
use crate::bdd::Diagram;
use crate::cnf::Var;
use crate::dnnf::Decomposition;
use crate::error::Limit;
use crate::implied::Completion;
use crate::order::{MinDegree, Scopes};
use crate::problem::Subproblem;

/// What the races of a block have found out. It goes from one step to the next.
#[derive(Default)]
pub(super) struct History {
    /// By the name of the form, the latest last.
    tries: Vec<(&'static str, Try)>,
    /// Where the search for propagation complete clauses has got to.
    pub(super) completion: Option<Completion>,
    decomposition: OnceLock<Decomposition>,
    has_small_core: OnceLock<bool>,
}

impl History {
    /// What stopped the latest try.
    pub(super) fn limit(&self) -> Limit {
        let latest = self.tries.last().and_then(|(_, latest)| latest.limit);
        latest.unwrap_or(Limit::Steps)
    }
}

pub(super) struct Race<'a> {
    pub(super) planner: &'a Planner<'a>,
    pub(super) block: &'a Subproblem,
    pub(super) is_hard: bool,
    pub(super) share: Share,
    pub(super) history: &'a mut History,
    best: Option<Plan>,
}

impl Planner<'_> {
    pub(super) fn race(
        &self,
        open: Vec<Open>,
        sharing: Sharing,
        table: Table,
        plan: &mut Plan,
    ) -> Vec<Open> {
        self.each(open, sharing, plan, |mut open, share| {
            let tries = open.history.tries.len();
            let best = self.race_block(&mut open, share, table);
            Outcome {
                had_enough: best.is_some() || open.history.tries.len() == tries,
                open: Vec::from_iter(best.is_none().then_some(open)),
                plan: best.unwrap_or_default(),
            }
        })
    }

    /// The smallest plan that the rows give.
    pub(super) fn race_block(&self, open: &mut Open, share: Share, table: Table) -> Option<Plan> {
        let mut race = Race {
            planner: self,
            block: &open.block,
            is_hard: open.is_hard,
            share,
            history: &mut open.history,
            best: None,
        };
        for row in table.iter().copied().flatten() {
            if race.best.as_ref().is_none_or(|best| !best.is_refuted) {
                race.take_turn(row);
            }
        }
        race.best
    }
}

impl Race<'_> {
    fn take_turn(&mut self, &Row { form, spend, when }: &Row) {
        let mut tries = self.history.tries.iter();
        let earlier = tries.rfind(|(name, _)| *name == form.name());
        let earlier = earlier.map(|&(_, earlier)| earlier);
        let is_found = earlier.is_some_and(|earlier| earlier.limit.is_none());
        if is_found || !form.suits(self) || !when(self) {
            return;
        }
        let effort = self
            .planner
            .effort(spend, self.share, || self.size_to_beat());
        let mut this = Try {
            steps: effort.steps(),
            is_quick: effort.is_quick,
            limit: None,
        };
        if earlier.is_some_and(|earlier| !form.is_worth_repeating(earlier, this)) {
            return;
        }
        if let Spend::Long(..) | Spend::Modest | Spend::Full(_) = spend {
            let (name, vars, steps) = (form.name(), self.block.vars.len(), this.steps);
            let line =
                || format!("trying a block of {vars} variables as {name}, for {steps} steps");
            self.planner.options.report(line);
        }
        match form.attempt(self, effort) {
            Ok(plan) if self.is_better(&plan) => self.best = Some(plan),
            Ok(_) => {}
            Err(limit) => this.limit = Some(limit),
        }
        self.history.tries.push((form.name(), this));
    }

    /// A diagram wins a tie, and otherwise the earlier form. To measure a diagram is to encode it,
    /// which a loser is spared where its nodes settle the answer.
    fn is_better(&self, plan: &Plan) -> bool {
        let Some(best) = self.best.as_ref().filter(|_| !plan.is_refuted) else {
            return true;
        };
        let size = |plan: &Plan| plan.size(&self.planner.request);
        match plan.only_diagram() {
            Some(_) => plan.least_size() <= size(best) && size(plan) <= size(best),
            None => size(plan) < best.least_size() || size(plan) < size(best),
        }
    }

    /// The literals of the best form so far.
    pub(super) fn size_to_beat(&self) -> usize {
        let size = |best: &Plan| best.size(&self.planner.request);
        self.best.as_ref().map_or(usize::MAX, size)
    }

    pub(super) fn best_diagram(&self) -> Option<&Diagram> {
        self.best.as_ref()?.only_diagram()
    }

    pub(super) fn decomposition(&self) -> &Decomposition {
        self.history.decomposition.get_or_init(|| {
            let budget = self.planner.search_budget(self.share.of(ORDERING));
            Decomposition::of(&self.block.cnf, &budget)
        })
    }
}

/// What the rows of a table ask.
impl Race<'_> {
    /// Whether no form has been found yet.
    pub(super) fn is_open(&self) -> bool {
        self.best.is_none()
    }

    /// The literals that the best form has more than the block.
    pub(super) fn gain(&self) -> usize {
        self.size_to_beat().saturating_sub(self.block.size())
    }

    pub(super) fn best_adds_variables(&self) -> bool {
        let mut blocks = self.best.iter().flat_map(|best| &best.blocks);
        blocks.any(|block| !matches!(block.body, Body::Clauses(_)))
    }

    pub(super) fn has_constraints(&self) -> bool {
        !self.block.restrictions.is_empty()
    }

    /// Whether the block has only clauses, on which the solver had no trouble.
    pub(super) fn is_clausal(&self) -> bool {
        !self.is_hard && !self.has_constraints()
    }

    /// Whether so many literals for the block's variables give a BDD a chance to be smaller.
    pub(super) fn is_dense(&self, literals: usize) -> bool {
        literals > DENSE * self.block.vars.len()
    }

    /// A quick try at a larger block would only be repeated.
    pub(super) fn is_modest(&self) -> bool {
        self.block.size() <= MAX_SOLVED_SIZE
    }

    /// Whether to try a form however poor its outlook: it was asked for, or the block is one constraint.
    pub(super) fn is_forced(&self) -> bool {
        let Planner {
            request, effort, ..
        } = self.planner;
        request.whole || effort.persistent || self.block.factor_count() == 1
    }

    /// Whether a search by components is likely to end.
    pub(super) fn is_narrow(&self) -> bool {
        self.block.vars.len() <= MAX_SEARCHED_VARS || self.decomposition().width <= MAX_WIDTH
    }

    pub(super) fn may_complete(&self) -> bool {
        self.is_forced() || self.decomposition().width <= 2 * MAX_WIDTH
    }

    /// Whether a BDD is worth the search for an order. After a search by components has failed, the
    /// block must be narrow. Otherwise few variables must be left once those with few neighbours are
    /// eliminated, where a constraint that is no clause counts as a chain.
    pub(super) fn may_have_small_bdd(&self) -> bool {
        let block = self.block;
        let has_small_core = || {
            let mut graph = block.cnf.clone();
            for other in &block.restrictions {
                for pair in other.support.windows(2) {
                    graph.add_clause(pair.iter().map(|var| var.positive()));
                }
            }
            let vars = Vec::from_iter(Var::first(block.vars.len()));
            let steps = Share::one_of(1, block.size()).of(ORDERING);
            let occurrences = graph.clauses_by_var();
            let eliminated =
                MinDegree::new(&vars, MAX_BDD_WIDTH, self.planner.search_budget(steps))
                    .schedule(Scopes::new(&graph, &occurrences));
            vars.len() - eliminated.len() <= MAX_CORE
        };
        self.is_forced()
            || block.vars.len() <= MAX_CORE
            || match self.history.decomposition.get() {
                Some(decomposition) => decomposition.width <= MAX_BDD_WIDTH,
                None => *self.history.has_small_core.get_or_init(has_small_core),
            }
    }
}
