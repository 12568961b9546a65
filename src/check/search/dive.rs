//! Looks for faults under random assignments, and makes counterexamples short.
//!
//! A dive assigns the inputs one by one. If a literal that propagation left open ends in a
//! conflict, its negation was implied and missed. If both values do, so was the conflict.

use fastrand::Rng;
use itertools::Itertools;

use super::Fault;
use crate::budget::Budget;
use crate::cnf::cdcl::Cdcl;
use crate::cnf::{Cnf, Lit, Numbering, Propagator, Var};
use crate::error::Limit;

/// Finds models of clauses whose first variables are the inputs.
pub(super) struct Explorer<'a> {
    cnf: &'a Cnf,
    inputs: usize,
    propagator: Propagator,
    solver: Option<Cdcl>,
    /// The solver's. Propagation counts towards `is_spent` too, but is never cut short.
    budget: Budget,
}

/// The shortest counterexamples so far.
#[derive(Clone, Default)]
pub(super) struct Misses {
    /// Input literals that no model has, and that lead to no conflict.
    pub(super) conflict: Option<Vec<Lit>>,
    /// Input literals, and one that they imply and do not lead to.
    pub(super) literal: Option<(Vec<Lit>, Lit)>,
}

impl Misses {
    /// Whether they show that a conflict is missed, and that anything is.
    pub(super) fn found(&self) -> [bool; 2] {
        let conflict = self.conflict.is_some();
        [conflict, conflict || self.literal.is_some()]
    }

    /// The same as faults, in the numbers outside `vars`.
    pub(super) fn faults(&self, vars: &Numbering) -> [Option<Fault>; 2] {
        let outer = |lits: &Vec<Lit>| lits.iter().map(|&lit| vars.outer(lit)).collect();
        let conflict = (self.conflict.as_ref()).map(|lits| Fault::Missed(outer(lits), None));
        let literal = self.literal.as_ref();
        let literal = literal.map(|(lits, lit)| Fault::Missed(outer(lits), Some(vars.outer(*lit))));
        [conflict.clone(), literal.or(conflict)]
    }
}

impl<'a> Explorer<'a> {
    pub(super) fn new(cnf: &'a Cnf, inputs: usize, steps: u64) -> Self {
        Self {
            cnf,
            inputs,
            propagator: Propagator::new(cnf),
            solver: None,
            budget: Budget::default().lend(steps),
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.propagator.steps() >= self.budget.left()
    }

    /// A model with `values`, and with as many of the `wishes` as come easily.
    pub(super) fn model(
        &mut self,
        values: &[Lit],
        wishes: impl IntoIterator<Item = Lit>,
    ) -> Result<Option<Vec<bool>>, Limit> {
        let (propagator, vars) = (&mut self.propagator, Var::first(self.cnf.var_count()));
        let mark = propagator.trail().len();
        let possible = !propagator.is_refuted() && values.iter().all(|&lit| propagator.assume(lit));
        let holds = |var: Var| propagator.value(var.positive()) == Some(true);
        let mut model: Vec<bool> = vars.clone().map(holds).collect();
        let found = possible && propagator.dive(wishes, vars, &mut model);
        propagator.backtrack(mark);
        self.budget.charge(model.len() as u64 / 4);
        if found || !possible {
            return Ok(found.then_some(model));
        }
        let solver = self.solver.get_or_insert_with(|| Cdcl::new(self.cnf));
        Ok(solver
            .solve(values, &mut self.budget)?
            .then(|| solver.model()))
    }

    /// Runs `work` with the values propagated, unless that is a conflict.
    fn assuming<T>(&mut self, values: &[Lit], work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let mark = self.propagator.trail().len();
        let is_sound = values.iter().all(|&lit| self.propagator.assume(lit));
        let result = (is_sound && !self.propagator.is_refuted()).then(|| work(self));
        self.propagator.backtrack(mark);
        result
    }

    /// Every input in random order, with a bias towards true or false that is random too.
    fn random_inputs(&self, rng: &mut Rng) -> Vec<Lit> {
        let bias = rng.f32();
        let lits = Var::first(self.inputs).map(|var| var.lit(rng.f32() < bias));
        let mut lits = lits.collect_vec();
        rng.shuffle(&mut lits);
        lits
    }

    /// An added variable that can have both values under the inputs of a random model.
    pub(super) fn second_extension(&mut self, rng: &mut Rng) -> Result<Option<Fault>, Limit> {
        self.second_extension_of(&[], self.random_inputs(rng))
    }

    /// The same for a model that is chosen as by [`Self::model`].
    pub(super) fn second_extension_of(
        &mut self,
        values: &[Lit],
        wishes: impl IntoIterator<Item = Lit>,
    ) -> Result<Option<Fault>, Limit> {
        let Some(model) = self.model(values, wishes)? else {
            return Ok(None);
        };
        let lits = Var::first(model.len()).map(|var| var.lit(model[var.index()]));
        let mut values = lits.collect_vec();
        let added = values.split_off(self.inputs);
        let loose = self.assuming(&values, |this| {
            for lit in added {
                if this.propagator.value(lit).is_none() {
                    if this.model(&[&values[..], &[!lit]].concat(), [])?.is_some() {
                        return Ok(Some(lit.var()));
                    }
                    this.propagator.assume(lit);
                }
            }
            Ok::<_, Limit>(None)
        });
        Ok(loose
            .unwrap_or(Ok(None))?
            .map(|var| Fault::TwoExtensions(values, var)))
    }

    /// Adds what one dive finds to `misses`.
    pub(super) fn dive(&mut self, misses: &mut Misses, rng: &mut Rng) -> Result<(), Limit> {
        let (mut decisions, mut failed) = (Vec::new(), None);
        let (mark, mut is_dead_end) = (self.propagator.trail().len(), false);
        for lit in self.random_inputs(rng) {
            if self.propagator.value(lit).is_some() {
                continue;
            } else if self.propagator.assume(lit) {
                decisions.push(lit);
                continue;
            }
            failed.get_or_insert_with(|| [&decisions[..], &[lit]].concat());
            is_dead_end = !self.propagator.assume(!lit);
            if is_dead_end {
                break;
            }
            decisions.push(!lit);
        }
        self.propagator.backtrack(mark);
        failed.into_iter().for_each(|lits| self.note(lits, misses));
        if is_dead_end || self.model(&decisions, [])?.is_none() {
            self.note(decisions, misses);
        }
        Ok(())
    }

    /// Input literals without a model that show a miss under `values`: those, and perhaps one more.
    pub(super) fn miss_under(&mut self, values: &[Lit]) -> Result<Option<Vec<Lit>>, Limit> {
        let search = |this: &mut Self| {
            let lits = (0..2 * this.inputs).map(Lit::from_code);
            let mut unseen = lits
                .filter(|&it| this.propagator.value(it).is_none())
                .collect_vec();
            let mut wanted = values.to_vec();
            while let Some(model) = this.model(&wanted, unseen.clone())? {
                unseen.retain(|lit| !lit.holds_under(&model));
                let Some(&next) = unseen.first() else {
                    return Ok(None);
                };
                wanted.splice(values.len().., [next]);
            }
            Ok(Some(wanted))
        };
        self.assuming(values, search).unwrap_or(Ok(None))
    }

    /// Adds what is missed under `values` to `misses`, if anything is.
    pub(super) fn look(&mut self, values: &[Lit], misses: &mut Misses) -> Result<(), Limit> {
        let lits = self.miss_under(values)?;
        lits.into_iter().for_each(|lits| self.note(lits, misses));
        Ok(())
    }

    /// Takes literals that no model has, of which all but the last lead to no conflict and leave
    /// it open. With fewer, propagation finds no more, so those that are needless go.
    pub(super) fn note(&mut self, mut lits: Vec<Lit>, misses: &mut Misses) {
        let (mut width, mut kept) = (lits.len().div_ceil(2), 0);
        while width > 0 && !self.is_spent() {
            if kept >= lits.len() {
                (width, kept) = (width / 2, 0);
                continue;
            }
            let rest = [&lits[..kept], &lits[lits.len().min(kept + width)..]].concat();
            match self.model(&rest, []) {
                Ok(None) => lits = rest,
                _ => kept += width,
            }
        }
        let is_shorter = |other: Option<usize>, len| other.is_none_or(|other| len < other);
        if self.assuming(&lits, |_| ()).is_some()
            && is_shorter(misses.conflict.as_ref().map(Vec::len), lits.len())
        {
            misses.conflict = Some(lits.clone());
        }
        if let Some(last) = lits.pop()
            && self.assuming(&lits, |this| this.propagator.value(last)) == Some(None)
            && is_shorter(misses.literal.as_ref().map(|it| it.0.len()), lits.len())
        {
            misses.literal = Some((lits, !last));
        }
    }
}
