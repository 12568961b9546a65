//! Gives free variables their values case by case.
//!
//! This needs no guess, but it takes a case for each cube of models, so it finishes only on small
//! functions.

use itertools::Itertools;

use super::derive::{Deriver, Gap, with_gates};
use super::solver::solver;
use crate::certificate::Step;
use crate::cnf::{Cnf, Gate, Lit, Var};

const MAX_CASES: usize = 1 << 16;

impl Deriver<'_> {
    pub(super) fn cover_goals(&mut self) -> Result<(), Gap> {
        self.cover(self.start(), self.derivation.goals.clone())
    }

    /// Makes `clauses` known, where each model of the known `premises` extends to them.
    pub(super) fn cover(&mut self, premises: &Cnf, clauses: Cnf) -> Result<(), Gap> {
        let (setting, max_steps) = (self.setting, self.setting.statement.max_steps);
        self.unfold(premises.literals())?;
        self.unfold(clauses.literals())?;
        let (source, target) = (with_gates(setting, premises), with_gates(setting, &clauses));
        let vars = target.vars().sorted_unstable().dedup();
        let (free, shared): (Vec<Var>, Vec<Var>) = vars
            .filter(|&var| setting.circuit.gate(var).is_none())
            .partition(|&var| self.derivation.is_free(var));
        let values = |vars: &[Var], model: &[bool]| {
            vars.iter()
                .map(|var| var.lit(var.positive().holds_under(model)))
                .collect_vec()
        };

        let (mut models, mut extensions) = (solver(&source, max_steps), solver(&target, max_steps));
        let rounds =
            max_steps / (16 * (source.literal_count() + target.literal_count()) as u64 + 1);
        let (mut cases, mut conditions) = (Cnf::default(), Vec::new());
        while let Some(model) = models.solve(&[])? {
            if conditions.len() > MAX_CASES.min(rounds as usize + 1) {
                return Err(Gap::Unknown);
            }
            let Some(extension) = extensions.solve(&values(&shared, &model))? else {
                return Err(Gap::Model(model));
            };
            let cube = needed(&target, &extension, &shared);
            models.add_clause(&cube.iter().map(|&lit| !lit).collect_vec());
            let condition = self.derivation.next_var();
            self.define(condition, &Gate::And(cube.into()))?;
            conditions.push(condition.positive());
            cases.add_clause(
                [condition.positive()]
                    .into_iter()
                    .chain(values(&free, &extension)),
            );
        }
        self.prove(&conditions)?;
        self.take(Step::Choose { clauses, cases })
    }
}

/// The literals of `shared` variables in the model that some clause relies on.
fn needed(cnf: &Cnf, model: &[bool], shared: &[Var]) -> Vec<Lit> {
    let mut is_spare = vec![false; cnf.var_count()];
    shared.iter().for_each(|var| is_spare[var.index()] = true);
    let mut needed = Vec::new();
    for clause in cnf.clauses() {
        let mut holding = clause.iter().filter(|lit| lit.holds_under(model));
        if holding.clone().all(|lit| is_spare[lit.var().index()])
            && let Some(&lit) = holding.next()
        {
            is_spare[lit.var().index()] = false;
            needed.push(lit);
        }
    }
    needed
}
