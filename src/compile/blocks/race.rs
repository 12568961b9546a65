//! Races the forms of one block: complete clauses, a BDD and a decision-DNNF.
//!
//! Invariant: `best` is the smallest finished form so far. Once there is one, a rival may spend only
//! in proportion to the literals that it might save.

use super::tuning::*;
use super::{Block, Depth, Form, Open, Plan, Planner, Share};
use crate::bdd::Diagram;
use crate::compile::effort::Effort;
use crate::compile::race;
use crate::compile::tuning::SEARCH_STEPS_PER_STEP;
use crate::dnnf::tuning::STYLES;
use crate::dnnf::{self, Decomposition};
use crate::eliminate::Primes;
use crate::error::Limit;
use crate::implied::Completion;
use crate::problem::{Inference, Subproblem};

/// The race of a block that has only clauses.
struct Race<'a> {
    planner: &'a Planner<'a>,
    block: &'a Subproblem,
    share: Share,
    completion: Completion,
    decomposition: Option<Decomposition>,
    best: Option<(Form, usize)>,
    is_refuted: bool,
}

impl<'a> Race<'a> {
    fn new(planner: &'a Planner, block: &'a Subproblem, share: Share) -> Self {
        Self {
            planner,
            block,
            share,
            completion: Completion::new(block, planner.request.traced),
            decomposition: None,
            best: None,
            is_refuted: false,
        }
    }

    fn quickly(&mut self) {
        let (size, vars) = (self.block.size(), self.block.vars.len());
        let quick = self
            .planner
            .effort
            .quick_share(self.share.size, self.share.total);
        if size > DENSE * vars {
            _ = self.try_bdd(quick.clone());
            if self.best_size() <= size {
                return;
            }
        }
        if self.try_completion(self.share.of(QUICK_COMPLETION)).is_ok() {
            if size <= DENSE * vars && self.best_size() > SPARSE * vars {
                _ = self.try_bdd(quick);
            }
            return;
        }
        _ = self.try_dnnf(0, self.share.of(QUICK_DNNF));
        if self.best.is_none() && size <= DENSE * vars && self.width() <= MAX_COMPLETED_WIDTH {
            _ = self.try_bdd(quick);
        }
        self.improve();
    }

    fn in_earnest(&mut self) -> Result<(), Limit> {
        let Share { size, total, count } = self.share;
        let effort = self.planner.effort.full_share(size, total, count);
        let most = effort.steps().saturating_mul(SEARCH_STEPS_PER_STEP);
        let is_forced = self.planner.request.whole || effort.persistent;
        let mut completes = is_forced || self.width() <= MAX_COMPLETED_WIDTH;
        let mut searches = is_forced || self.width() <= MAX_WIDTH;
        let mut steps = FIRST_ROUND.min(most);
        loop {
            self.planner.options.report(|| {
                format!(
                    "searching a block of {} variables for {steps} steps",
                    self.block.vars.len()
                )
            });
            searches = searches && self.width() > MAX_WIDTH
                || searches && self.try_dnnf(0, steps) == Err(Limit::Steps);
            completes =
                completes && self.best.is_none() && self.try_completion(steps) == Err(Limit::Steps);
            if searches && self.best.is_none() && self.width() > MAX_WIDTH {
                searches = self.try_dnnf(0, steps) == Err(Limit::Steps);
            }
            if self.best.is_none() && !self.is_refuted && steps == FIRST_ROUND.min(most) {
                _ = self.try_bdd(effort.modest());
            }
            if self.best.is_some() || self.is_refuted {
                self.improve();
                return Ok(());
            } else if steps == most || !(completes || searches) {
                return if is_forced {
                    self.try_bdd(effort)
                } else {
                    Err(Limit::Steps)
                };
            }
            steps = most.min(4 * steps);
        }
    }

    /// Gives each other form a chance against a diagram.
    fn improve(&mut self) {
        let gain = |this: &Self| this.best_size().saturating_sub(this.block.size()) as u64;
        if !matches!(self.best, Some((Form::Diagram(_) | Form::Dnnf(_), _))) {
            return;
        }
        let had_bdd = matches!(self.best, Some((Form::Diagram(_), _)));
        let most = self.share.of(IMPROVING);
        for style in usize::from(!had_bdd)..STYLES.len() {
            _ = self.try_dnnf(style, most.min(DNNF_STEPS_PER_GAIN * gain(self)));
        }
        if !had_bdd {
            let steps =
                (most / SEARCH_STEPS_PER_STEP).min(BDD_STEPS_PER_GAIN * self.best_size() as u64);
            let quick = self
                .planner
                .effort
                .quick_share(self.share.size, self.share.total);
            _ = self.try_bdd(quick.capped(steps));
        }
        _ = self.try_completion(most.min(COMPLETION_STEPS_PER_GAIN * gain(self)));
    }

    fn best_size(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX, |&(_, size)| size)
    }

    /// A diagram wins a tie, and otherwise the earlier form.
    fn offer(&mut self, form: Form, size: usize) {
        if size < self.best_size() || (size == self.best_size() && matches!(form, Form::Diagram(_)))
        {
            self.best = Some((form, size));
        }
    }

    fn width(&mut self) -> usize {
        let budget = self.planner.search_budget(self.share.of(ORDERING));
        self.decomposition
            .get_or_insert_with(|| Decomposition::of(&self.block.cnf, &budget))
            .width
    }

    fn try_completion(&mut self, steps: u64) -> Result<(), Limit> {
        let max_size = (self.best_size() - 1).min(MAX_GROWTH * self.block.size() + GROWTH_SLACK);
        self.completion
            .run(max_size, &mut self.planner.search_budget(steps))?;
        let size = self.completion.size();
        let finished = std::mem::take(&mut self.completion.finished);
        self.is_refuted |= finished.iter().any(|part| part.clauses.size() == 0);
        self.offer(Form::Clauses(finished), size);
        Ok(())
    }

    fn try_dnnf(&mut self, style: usize, steps: u64) -> Result<(), Limit> {
        // A prescribed order is for all diagrams, and this kind has none.
        if self.planner.fixed.is_some() || steps == 0 {
            return Err(Limit::Size);
        }
        self.width();
        let (cnf, decomposition) = (
            &self.block.cnf,
            self.decomposition.as_ref().expect("it has a width"),
        );
        let budget = self.planner.search_budget(steps);
        let mut budget = budget
            .clone()
            .with_nodes(budget.max_nodes.min(MAX_DNNF_NODES));
        let dnnf = dnnf::compile(cnf, decomposition, style, self.best_size(), &mut budget)?;
        match dnnf.rules(cnf) {
            Some(rules) => {
                let size = rules.cnf.literal_count();
                self.offer(Form::Dnnf(rules), size);
            }
            None => self.is_refuted = true,
        }
        Ok(())
    }

    fn try_bdd(&mut self, effort: Effort) -> Result<(), Limit> {
        let diagram = self.planner.compile(self.block, &effort)?;
        if diagram.node_count() <= self.best_size() / LITERALS_PER_NODE {
            let size = (self.planner.request.size_of)(&diagram);
            self.offer(Form::Diagram(diagram), size);
        }
        Ok(())
    }

    fn into_plan(self) -> Option<Plan> {
        let mut plan = Plan::default();
        if let Some((Form::Clauses(_), _)) = self.best {
            self.planner
                .note_lemmas(&mut plan, &self.completion.lemmas.unwrap_or_default());
        }
        match self.best {
            _ if self.is_refuted => plan.is_refuted = true,
            Some((form, size)) => self.planner.add(self.block.clone(), form, size, &mut plan),
            None => return None,
        }
        Some(plan)
    }
}

impl Planner<'_> {
    pub(super) fn try_quickly(&self, open: Open, share: Share, depth: Depth) -> (Plan, Vec<Open>) {
        let Open { block, is_hard } = &open;
        let effort = self.effort.quick_share(share.size, share.total);
        let plan = if block.size() > super::MAX_SOLVED_SIZE || (*is_hard && depth != Depth::Full) {
            None
        } else if self.is_raced(&open) {
            let mut race = Race::new(self, block, share);
            race.quickly();
            race.into_plan()
        } else {
            let diagram = self.compile(block, &effort).ok();
            diagram.map(|diagram| self.diagram_or_rival(block.clone(), diagram))
        };
        plan.map_or_else(|| (Plan::default(), vec![open]), |plan| (plan, Vec::new()))
    }

    pub(super) fn try_in_earnest(&self, open: Open, share: Share) -> (Plan, Vec<Open>) {
        let (block, effort) = (
            &open.block,
            self.effort.full_share(share.size, share.total, share.count),
        );
        let is_forced = self.request.whole || effort.persistent || block.factor_count() == 1;
        let plan = if self.is_raced(&open) {
            let mut race = Race::new(self, block, share);
            race.in_earnest()
                .and_then(|()| race.into_plan().ok_or(Limit::Steps))
        } else {
            self.as_clauses(block).ok_or(Limit::Size).or_else(|_| {
                let diagram =
                    self.compile(block, &if is_forced { effort } else { effort.modest() })?;
                Ok(self.diagram_or_rival(block.clone(), diagram))
            })
        };
        match plan {
            Ok(plan) => (plan, Vec::new()),
            Err(limit) => self.give_up(open.block, limit, !self.request.whole, open.is_hard, share),
        }
    }

    fn is_raced(&self, open: &Open) -> bool {
        !open.is_hard && open.block.restrictions.is_empty() && !self.request.only_diagrams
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
        self.add(source, Form::Diagram(diagram), size, &mut plan);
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

    fn add(&self, source: Subproblem, form: Form, size: usize, plan: &mut Plan) {
        if let Form::Diagram(diagram) = &form {
            self.note(plan, || Inference::compiled(&source, diagram));
            if let Some(value) = diagram.as_constant() {
                plan.is_refuted |= !value;
                return;
            }
        }
        plan.blocks.push(Block { source, form, size });
    }

    pub(super) fn compile(&self, block: &Subproblem, effort: &Effort) -> Result<Diagram, Limit> {
        race::compile(block, self.fixed.as_ref(), effort, self.options)
    }
}
