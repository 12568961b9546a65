//! What is written for a block that no form fits: its own clauses with short implied ones, and
//! each other constraint by itself.
//!
//! Invariant: the clauses gain no variable, and at most half as many literals again. A block that
//! was hard for the solver gains nothing, since solvers tend to suffer from that.

use rayon::prelude::*;

use super::tuning::*;
use super::{Open, Plan, Planner, Share, Unproved};
use crate::cnf::Cnf;
use crate::error::Limit;
use crate::implied::Clauses;
use crate::problem::{Inference, Subproblem};

impl Planner<'_> {
    /// Unless it `is_written`, the block is only noted.
    pub(super) fn give_up(
        &self,
        source: Subproblem,
        limit: Limit,
        is_written: bool,
        is_hard: bool,
        share: Share,
    ) -> (Plan, Vec<Open>) {
        let mut plan = Plan::default();
        let (mut clauses, mut diagrams, mut gates) = (Cnf::default(), Vec::new(), Vec::new());
        if is_written {
            clauses = if is_hard {
                source.clauses()
            } else {
                self.strengthened(&source, share, &mut plan)
            };
            let compile = |factor: usize| {
                let own = source.select(&[factor as u32]);
                let effort = self.effort.constraint_share(
                    own.size(),
                    share.total,
                    source.restrictions.len() * share.count,
                );
                // A constraint that is all of its block has had its chance.
                let diagram = (source.factor_count() > 1).then(|| self.compile(&own, &effort).ok());
                (own, diagram.flatten())
            };
            let factors = (source.cnf.clause_count()..source.factor_count()).into_par_iter();
            for (own, diagram) in factors.map(compile).collect::<Vec<_>>() {
                let Some(diagram) = diagram else {
                    gates.push(own.restrictions[0].constraint.clone());
                    continue;
                };
                self.note(&mut plan, || Inference::compiled(&own, &diagram));
                match diagram.as_constant() {
                    Some(value) => plan.is_refuted |= !value,
                    None => diagrams.push(diagram),
                }
            }
        }
        plan.unproved.push(Unproved {
            source,
            limit,
            clauses,
            diagrams,
            gates,
        });
        (plan, Vec::new())
    }

    fn strengthened(&self, source: &Subproblem, share: Share, plan: &mut Plan) -> Cnf {
        let mut budget = self.search_budget(share.of(FALLBACK));
        let mut clauses = Clauses::new(&source.cnf, &mut budget);
        let room = source.cnf.literal_count() / 2;
        for max_len in IMPLIED_LENGTHS {
            // Merges can be merged again, and a spent budget leaves what was found.
            let mut known = usize::MAX;
            while std::mem::replace(&mut known, clauses.lemmas.clause_count()) != known
                && clauses.add_merges(max_len, room, &mut budget).is_ok()
            {}
        }
        let mut lemmas = source.vars.outer_cnf(clauses.lemmas, 0);
        while lemmas.literal_count() > room {
            lemmas.truncate(lemmas.var_count(), lemmas.clause_count() - 1);
        }
        self.note_lemmas(plan, &lemmas);
        let mut all = source.clauses();
        all.append(&lemmas);
        all
    }
}
