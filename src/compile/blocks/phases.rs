//! The three tries at a block, each dearer than the one before.
//!
//! Invariant: a phase gives a plan for all of a block, or leaves it open as it was. Clauses are
//! raced, and other constraints become a BDD, which their own clauses may then beat.

use super::race::Race;
use super::tuning::*;
use super::{Block, Depth, Form, Open, Plan, Planner, Share};
use crate::bdd::Diagram;
use crate::cnf::{Cnf, Var};
use crate::compile::effort::Effort;
use crate::compile::race;
use crate::compile::tuning::MAX_SOLVED_SIZE;
use crate::eliminate::Primes;
use crate::error::Limit;
use crate::order::{MinDegree, Scopes};
use crate::problem::{Inference, Subproblem};

impl Planner<'_> {
    pub(super) fn try_at_a_glance(&self, open: Open, share: Share) -> (Plan, Vec<Open>) {
        match self.is_raced(&open) {
            true => self.race(open, share, |race| race.at_a_glance()),
            false => (Plan::default(), vec![open]),
        }
    }

    pub(super) fn try_quickly(&self, open: Open, share: Share, depth: Depth) -> (Plan, Vec<Open>) {
        if self.is_raced(&open) {
            return self.race(open, share, |race| race.quickly());
        }
        let effort = self.effort.quick_share(share.size, share.total);
        let is_new =
            open.block.size() <= MAX_SOLVED_SIZE && (depth == Depth::Full || !open.is_hard);
        let diagram = (is_new && self.has_hope(&open)).then(|| self.compile(&open.block, &effort));
        match diagram {
            Some(Ok(diagram)) => (self.diagram_or_rival(open.block, diagram), Vec::new()),
            _ => (Plan::default(), vec![open]),
        }
    }

    pub(super) fn try_in_earnest(&self, mut open: Open, share: Share) -> (Plan, Vec<Open>) {
        let plan = if self.is_raced(&open) {
            let mut race = Race::new(self, &open.block, share, open.progress.take());
            let outcome = race.in_earnest();
            outcome.and_then(|()| race.finish().map_err(|_| Limit::Steps))
        } else {
            let clauses = self.as_clauses(&open.block);
            clauses.map_or_else(|| self.as_diagram(&open, share), Ok)
        };
        match plan {
            Ok(plan) => (plan, Vec::new()),
            Err(limit) => self.give_up(open.block, limit, !self.request.whole, open.is_hard, share),
        }
    }

    fn is_raced(&self, open: &Open) -> bool {
        !open.is_hard && open.block.restrictions.is_empty() && !self.request.only_diagrams
    }

    fn race(&self, mut open: Open, share: Share, run: impl Fn(&mut Race)) -> (Plan, Vec<Open>) {
        let mut race = Race::new(self, &open.block, share, open.progress.take());
        run(&mut race);
        match race.finish() {
            Ok(plan) => (plan, Vec::new()),
            Err(progress) => {
                open.progress = Some(progress);
                (Plan::default(), vec![open])
            }
        }
    }

    fn is_forced(&self, block: &Subproblem) -> bool {
        self.request.whole || self.effort.persistent || block.factor_count() == 1
    }

    /// Whether a BDD is worth the search for an order: few variables are left once those with few
    /// neighbours are eliminated. A constraint that is no clause counts as a chain.
    fn has_hope(&self, Open { block, .. }: &Open) -> bool {
        if self.is_forced(block) || block.vars.len() <= MAX_CORE {
            return true;
        }
        let mut graph: Cnf = block.cnf.clone();
        for pair in block
            .restrictions
            .iter()
            .flat_map(|other| other.support.windows(2))
        {
            graph.add_clause(pair.iter().map(|var| var.positive()));
        }
        let vars = Vec::from_iter(Var::first(block.vars.len()));
        let budget = self.search_budget(Share::alone(block).of(ORDERING));
        let occurrences = graph.clauses_by_var();
        let scopes = Scopes::new(&graph, &occurrences);
        let eliminated = MinDegree::new(&vars, MAX_BDD_WIDTH, budget).schedule(scopes);
        vars.len() - eliminated.len() <= MAX_CORE
    }

    fn as_diagram(&self, open: &Open, share: Share) -> Result<Plan, Limit> {
        let effort = self.effort.full_share(share.size, share.total, share.count);
        let diagram = match self.is_forced(&open.block) {
            true => self.compile(&open.block, &effort)?,
            false if self.has_hope(open) => self.compile(&open.block, &effort.modest())?,
            false => return Err(Limit::Size),
        };
        Ok(self.diagram_or_rival(open.block.clone(), diagram))
    }

    /// The plan of a block with constraints, if they have clauses and all of it is then proved.
    fn as_clauses(&self, block: &Subproblem) -> Option<Plan> {
        if block.restrictions.is_empty() || block.factor_count() == 1 {
            return None;
        }
        let mut plan = Plan::default();
        let max_cost =
            |vars: usize| Some(2 * vars * vars).filter(|&cost| cost <= MAX_EXPANDED_COST);
        let clauses = self.expand(block.clone(), max_cost, &mut plan);
        plan.append(
            clauses
                .restrictions
                .is_empty()
                .then(|| self.plan(clauses, Depth::Full))?,
        );
        plan.size().map(|_| plan)
    }

    /// The diagram of `source`, unless clauses are smaller.
    pub(super) fn diagram_or_rival(&self, source: Subproblem, diagram: Diagram) -> Plan {
        let (mut plan, vars) = (Plan::default(), diagram.order().len());
        let size = if self.request.only_diagrams {
            0
        } else {
            (self.request.size_of)(&diagram)
        };
        let clauses = match source.restrictions.is_empty() {
            _ if size <= vars => None,
            // A hard block has been tried as clauses.
            true => self.fixed.is_some().then(|| source.clone()),
            false => self.rival_clauses(&source, &diagram, size, &mut plan),
        };
        if let Some(clauses) = clauses {
            plan.append(self.plan(clauses, Depth::Rival));
            if plan.size().is_some_and(|rival| rival < size) {
                return plan;
            }
        }
        plan = Plan::default();
        let form = Form::Diagram(diagram);
        self.add(Block { source, form, size }, &mut plan);
        plan
    }

    /// Clauses for a block with constraints: those of each, or of its diagram if it has just one.
    fn rival_clauses(
        &self,
        source: &Subproblem,
        diagram: &Diagram,
        size: usize,
        plan: &mut Plan,
    ) -> Option<Subproblem> {
        if source.factor_count() == 1 {
            let max_cost = (2 * size).min(RIVAL_COST_PER_VAR * diagram.order().len());
            let clauses = self.primes(source, diagram, max_cost, &mut Primes::default(), plan)?;
            return Some(Subproblem::gather(clauses.clauses(), Vec::new()));
        }
        let max_cost = |vars: usize| Some((2 * vars * vars).min(2 * size).min(MAX_EXPANDED_COST));
        let clauses = self.expand(source.clone(), max_cost, plan);
        clauses.restrictions.is_empty().then_some(clauses)
    }

    pub(super) fn add(&self, block: Block, plan: &mut Plan) {
        if let Form::Diagram(diagram) = &block.form {
            self.note(plan, || Inference::compiled(&block.source, diagram));
            if let Some(value) = diagram.as_constant() {
                plan.is_refuted |= !value;
                return;
            }
        }
        plan.blocks.push(block);
    }

    pub(super) fn compile(&self, block: &Subproblem, effort: &Effort) -> Result<Diagram, Limit> {
        race::compile(block, self.fixed.as_ref(), effort, self.options)
    }
}
