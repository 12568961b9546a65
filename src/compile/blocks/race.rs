//! Races the forms of a block that has only clauses: complete clauses, a BDD, a decision-DNNF, and
//! parts that each have one of these.
//!
//! Invariant: `best` is the smallest finished form so far. Once there is one, a rival may spend only
//! in proportion to the literals that it might save.

use super::monotone::{Cut, join};
use super::tuning::*;
use super::{Block, Form, Plan, Planner, Share};
use crate::compile::effort::Effort;
use crate::compile::tuning::SEARCH_STEPS_PER_STEP;
use crate::dnnf::tuning::STYLES;
use crate::dnnf::{self, Decomposition};
use crate::error::Limit;
use crate::implied::Completion;
use crate::problem::Subproblem;

/// What a race has found out, and takes from one phase to the next.
pub(super) struct Progress {
    completion: Completion,
    decomposition: Option<Decomposition>,
    /// The lemmas that the best parts need.
    of_parts: Plan,
}

pub(super) struct Race<'a> {
    planner: &'a Planner<'a>,
    block: &'a Subproblem,
    share: Share,
    progress: Box<Progress>,
    /// The checker must see the clauses of a part, so a part is no BDD. Nor is it cut again.
    is_part: bool,
    best: Option<(Form, usize)>,
    is_refuted: bool,
}

impl<'a> Race<'a> {
    pub(super) fn new(
        planner: &'a Planner,
        block: &'a Subproblem,
        share: Share,
        progress: Option<Box<Progress>>,
    ) -> Self {
        let start = || Progress {
            completion: Completion::new(block, planner.request.traced),
            decomposition: None,
            of_parts: Plan::default(),
        };
        Self {
            planner,
            block,
            share,
            progress: progress.unwrap_or_else(|| Box::new(start())),
            is_part: false,
            best: None,
            is_refuted: false,
        }
    }

    /// Settles the many blocks that are complete or nearly so, or are mostly an at-most-one.
    pub(super) fn at_a_glance(&mut self) {
        if self.is_dense() {
            _ = self.try_bdd(self.quick_effort());
            if self.best_size() <= self.block.size() {
                return;
            }
        }
        if self
            .try_completion(self.share.of(QUICK_COMPLETION))
            .is_err()
        {
            self.improve();
        } else if !self.is_dense() && self.best_size() > SPARSE * self.block.vars.len() {
            _ = self.try_bdd(self.quick_effort());
        }
    }

    pub(super) fn quickly(&mut self) {
        _ = self.try_dnnf(0, self.share.of(QUICK_DNNF));
        self.try_parts();
        if self.best.is_none() && !self.is_dense() && self.suits_a_bdd() {
            _ = self.try_bdd(self.quick_effort());
        }
        self.improve();
    }

    /// Goes on in rounds for as long as a form has some hope.
    pub(super) fn in_earnest(&mut self) -> Result<(), Limit> {
        let Share { size, total, count } = self.share;
        let mut effort = self.planner.effort.full_share(size, total, count);
        if self.planner.options.max_nodes.is_none() {
            effort.budget.max_nodes = effort.budget.max_nodes.min(MAX_RACED_NODES);
        }
        let most = effort.steps().saturating_mul(SEARCH_STEPS_PER_STEP);
        let is_forced = self.planner.request.whole || effort.persistent;
        let mut completes = is_forced || self.width() <= MAX_COMPLETED_WIDTH;
        let vars = self.block.vars.len();
        // A search by components that is likely to end goes first, and otherwise completion.
        let is_likely = self.width() <= MAX_WIDTH || vars <= MAX_SEARCHED_VARS;
        let mut searches = is_forced || is_likely;
        let mut builds = is_forced || self.suits_a_bdd();
        let mut steps = FIRST_ROUND.min(most);
        loop {
            let report = || format!("searching a block of {vars} variables for {steps} steps");
            self.planner.options.report(report);
            let mut search = |this: &mut Self| {
                let steps = DNNF_FACTOR * steps;
                searches =
                    searches && this.is_open() && this.try_dnnf(0, steps) == Err(Limit::Steps);
            };
            if is_likely {
                search(self);
            }
            completes =
                completes && self.is_open() && self.try_completion(steps) == Err(Limit::Steps);
            if !is_likely {
                search(self);
            }
            if std::mem::take(&mut builds) && self.is_open() {
                _ = self.try_bdd(effort.modest());
            }
            if !self.is_open() {
                self.improve();
                return Ok(());
            } else if steps == most || !(completes || searches) {
                return match is_forced {
                    true => self.try_bdd(effort),
                    false => Err(Limit::Steps),
                };
            }
            steps = most.min(4 * steps);
        }
    }

    /// Gives each other form a chance against a diagram of either kind.
    fn improve(&mut self) {
        let had_bdd = match self.best {
            Some((Form::Diagram(_), _)) => true,
            Some((Form::Dnnf(_) | Form::Monotone(_), _)) => false,
            _ => return,
        };
        let steps = |this: &Self, per_literal: u64| {
            let gain = this.best_size().saturating_sub(this.block.size());
            MAX_IMPROVING_STEPS.min(per_literal * gain as u64)
        };
        for style in usize::from(!had_bdd)..STYLES.len() {
            _ = self.try_dnnf(style, steps(self, DNNF_STEPS_PER_GAIN));
        }
        if !had_bdd {
            let steps = BDD_STEPS_PER_LITERAL * self.best_size() as u64;
            _ = self.try_bdd(self.quick_effort().capped(steps));
        }
        _ = self.try_completion(steps(self, COMPLETION_STEPS_PER_GAIN));
    }

    fn is_open(&self) -> bool {
        self.best.is_none() && !self.is_refuted
    }

    fn is_dense(&self) -> bool {
        self.block.size() > DENSE * self.block.vars.len()
    }

    fn suits_a_bdd(&mut self) -> bool {
        self.block.vars.len() <= FEW_VARS || self.width() <= MAX_BDD_WIDTH
    }

    fn quick_effort(&self) -> Effort {
        let Share { size, total, .. } = self.share;
        self.planner.effort.quick_share(size, total)
    }

    fn best_size(&self) -> usize {
        self.best.as_ref().map_or(usize::MAX, |&(_, size)| size)
    }

    /// A diagram wins a tie, and otherwise the earlier form.
    fn offer(&mut self, form: Form, size: usize) {
        let wins_a_tie = matches!(form, Form::Diagram(_));
        if size < self.best_size() || (size == self.best_size() && wins_a_tie) {
            self.best = Some((form, size));
        }
    }

    fn width(&mut self) -> usize {
        let budget = self.planner.search_budget(self.share.of(ORDERING));
        let decompose = || Decomposition::of(&self.block.cnf, &budget);
        self.progress
            .decomposition
            .get_or_insert_with(decompose)
            .width
    }

    fn try_completion(&mut self, steps: u64) -> Result<(), Limit> {
        let room = MAX_GROWTH * self.block.size() + GROWTH_SLACK;
        let max_size = room.min(self.best_size().saturating_sub(1));
        let completion = &mut self.progress.completion;
        let mut budget = self.planner.search_budget(steps);
        let outcome = completion.run(max_size, &mut budget);
        outcome?;
        let (size, finished) = (completion.size(), std::mem::take(&mut completion.finished));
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
        let decomposition = self.progress.decomposition.as_ref();
        let (cnf, decomposition) = (&self.block.cnf, decomposition.expect("it has a width"));
        let mut budget = self.planner.search_budget(steps);
        budget.max_nodes = budget.max_nodes.min(MAX_RACED_NODES);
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
        if self.is_part {
            return Err(Limit::Size);
        }
        let diagram = self.planner.compile(self.block, &effort)?;
        if diagram.node_count() <= self.best_size() / LITERALS_PER_NODE {
            let size = (self.planner.request.size_of)(&diagram);
            self.offer(Form::Diagram(diagram), size);
        }
        Ok(())
    }

    /// Races each part that a cut at monotone literals leaves.
    fn try_parts(&mut self) {
        let max_size = MAX_PARTS_GROWTH * self.block.size();
        let cut = (!self.is_part).then(|| Cut::best(&self.block.cnf, max_size));
        let Some(Cut { monotone, parts }) = cut.flatten() else {
            return;
        };
        let parts = Vec::from_iter(parts.iter().map(|clauses| self.block.select(clauses)));
        let mut plan = Plan::default();
        for part in &parts {
            let mut race = Race::new(self.planner, part, Share::alone(part), None);
            race.is_part = true;
            if race.try_completion(race.share.of(PART_COMPLETION)).is_err() {
                race.quickly();
            }
            let Ok(own) = race.finish() else { return };
            plan.append(own);
        }
        self.is_refuted |= plan.is_refuted;
        let rules = join(self.block, &monotone, std::mem::take(&mut plan.blocks));
        let size = rules.cnf.literal_count();
        self.progress.of_parts = plan;
        self.offer(Form::Monotone(rules), size);
    }

    /// The plan of the best form, or else what a later phase can go on from.
    pub(super) fn finish(self) -> Result<Plan, Box<Progress>> {
        let (form, size) = match self.best {
            _ if self.is_refuted => return Ok(Plan::refuted()),
            Some(best) => best,
            None => return Err(self.progress),
        };
        let mut plan = Plan::default();
        match form {
            Form::Clauses(_) => {
                let lemmas = self.progress.completion.lemmas.unwrap_or_default();
                self.planner.note_lemmas(&mut plan, &lemmas);
            }
            Form::Monotone(_) => plan = self.progress.of_parts,
            Form::Diagram(_) | Form::Dnnf(_) => {}
        }
        let source = self.block.clone();
        self.planner.add(Block { source, form, size }, &mut plan);
        Ok(plan)
    }
}
