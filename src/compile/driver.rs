//! The schedule of a compilation.
//!
//! Invariant: between phases, the problem is the conjunction of the units, the copies, the built
//! components and the open ones. No two components share a variable. A phase that finds no model
//! returns `None`.

use std::mem::take;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::backbone::backbone;
use super::effort::Effort;
use super::reduce::{Reduced, reduce};
use super::tuning::*;
use super::{Compiled, Options, race};
use crate::bdd::Diagram;
use crate::cnf::{Lit, Var};
use crate::error::Limit;
use crate::order::FixedOrder;
use crate::problem::{Problem, Subproblem};
use crate::refute::refutes;

pub(super) struct Driver<'a> {
    problem: &'a Problem,
    options: &'a Options,
    effort: Effort,
    fixed: Option<FixedOrder>,
    units: Vec<Lit>,
    copies: Vec<(Var, Lit)>,
    /// None is constant.
    built: Vec<(Subproblem, Diagram)>,
    pub(super) open: Vec<Subproblem>,
    /// What stopped the first of the open components, if there are any.
    pub(super) limit: Option<Limit>,
}

impl<'a> Driver<'a> {
    /// Compiles what fits.
    pub(super) fn run(
        problem: &'a Problem,
        options: &'a Options,
        default_nodes: usize,
    ) -> Option<Self> {
        let mut driver = Self::new(problem, options, default_nodes);
        driver.reduce_and_split()?;
        driver.try_quickly()?;
        if driver.should_refute_whole() {
            driver.refute_whole()?;
        }
        if driver.should_consult_solver() {
            driver.consult_solver()?;
        }
        driver.try_in_earnest()?;
        Some(driver)
    }

    fn new(problem: &'a Problem, options: &'a Options, default_nodes: usize) -> Self {
        Self {
            problem,
            options,
            effort: Effort::new(default_nodes, options),
            fixed: options.fixed_order(problem),
            units: Vec::new(),
            copies: Vec::new(),
            built: Vec::new(),
            open: Vec::new(),
            limit: None,
        }
    }

    fn reduce_and_split(&mut self) -> Option<()> {
        if self.problem.cnf.clauses().any(<[Lit]>::is_empty) {
            return None;
        }
        let whole = Subproblem::of(self.problem);
        match whole.cnf.literal_count() {
            1..=MAX_REDUCED_SIZE => self.absorb(reduce(&whole, &[], self.fixed.is_none())?),
            _ => self.open = whole.into_components(),
        }
        let (units, copies, count) = (self.units.len(), self.copies.len(), self.open.len());
        self.options
            .report(|| format!("{units} variables fixed, {copies} copies, {count} components"));
        Some(())
    }

    fn try_quickly(&mut self) -> Option<()> {
        let (effort, size) = (self.effort.clone(), self.open_size());
        // A quick try at a huge component would only be repeated.
        let small = self
            .open
            .extract_if(.., |sub| sub.size() <= MAX_SOLVED_SIZE)
            .collect();
        self.compile_all(small, |sub| effort.quick_share(sub.size(), size))
    }

    /// The solver sees only clauses, so it cannot refute what needs other constraints.
    fn should_refute_whole(&self) -> bool {
        let is_mixed = |sub: &Subproblem| !sub.restrictions.is_empty() && sub.factor_count() > 1;
        self.open_size() <= MAX_REFUTED_SIZE && self.open.iter().any(is_mixed)
    }

    fn refute_whole(&self) -> Option<()> {
        let size = self.open_size();
        (!refutes(self.problem, &self.effort.full_share(size, size, 1).budget)).then_some(())
    }

    fn should_consult_solver(&self) -> bool {
        self.open_size() <= MAX_SOLVED_SIZE
    }

    /// Tries to refute the clauses of each open component, and else takes out their backbone.
    fn consult_solver(&mut self) -> Option<()> {
        let (count, size) = (self.open.len(), self.open_size());
        let consult = |sub: &Subproblem| {
            if sub.cnf.clause_count() == 0 {
                return Some(None);
            }
            let budget = self.effort.full_share(sub.size(), size, count).budget;
            if refutes(&sub.cnf.clone().into(), &budget) {
                return None;
            }
            self.options
                .report(|| format!("looking for fixed variables among {}", sub.vars.len()));
            let steps = SEARCH_STEPS_PER_STEP * budget.left();
            match &backbone(&sub.cnf, budget.with_steps(steps), false, || false)?.lits[..] {
                [] => Some(None),
                known => reduce(sub, known, self.fixed.is_none()).map(Some),
            }
        };
        let findings: Vec<_> = self.open.par_iter().map(consult).collect::<Option<_>>()?;
        for (sub, finding) in take(&mut self.open).into_iter().zip(findings) {
            match finding {
                Some(reduced) => self.absorb(reduced),
                None => self.open.push(sub),
            }
        }
        Some(())
    }

    fn try_in_earnest(&mut self) -> Option<()> {
        let (effort, count, size) = (self.effort.clone(), self.open.len(), self.open_size());
        let all = take(&mut self.open);
        self.compile_all(all, |sub| effort.full_share(sub.size(), size, count))
    }

    fn open_size(&self) -> usize {
        self.open.iter().map(Subproblem::size).sum()
    }

    fn absorb(&mut self, reduced: Reduced) {
        self.units.extend(reduced.units);
        self.copies.extend(reduced.copies);
        self.open.extend(reduced.rest.into_components());
    }

    /// Each component becomes built, or open again.
    fn compile_all(
        &mut self,
        components: Vec<Subproblem>,
        share: impl Fn(&Subproblem) -> Effort + Sync,
    ) -> Option<()> {
        let compile = |sub| race::compile(sub, self.fixed.as_ref(), &share(sub), self.options);
        let outcomes: Vec<_> = components.par_iter().map(compile).collect();
        self.limit = outcomes
            .iter()
            .find_map(|outcome| outcome.as_ref().err().copied());
        for (sub, outcome) in components.into_iter().zip(outcomes) {
            match outcome.map(|diagram| (diagram.as_constant(), diagram)) {
                Ok((Some(false), _)) => return None,
                Ok((Some(true), _)) => {}
                Ok((None, diagram)) => self.built.push((sub, diagram)),
                Err(_) => self.open.push(sub),
            }
        }
        Some(())
    }

    /// The units and copies, with the components that are built.
    pub(super) fn take_whole(&mut self) -> Compiled {
        let (components, sources): (Vec<Diagram>, _) = self
            .built
            .drain(..)
            .map(|(source, diagram)| (diagram, source))
            .unzip();
        // A second reduction may have fixed or replaced what a variable was a copy of.
        let values: FxHashMap<Var, bool> = self
            .units
            .iter()
            .map(|lit| (lit.var(), lit.is_positive()))
            .collect();
        let originals: FxHashMap<Var, Lit> = self.copies.iter().copied().collect();
        let (mut units, mut copies) = (self.units.clone(), Vec::new());
        for &(var, lit) in &self.copies {
            let lit = originals
                .get(&lit.var())
                .map_or(lit, |original| original.negated_if(!lit.is_positive()));
            match values.get(&lit.var()) {
                Some(&value) => units.push(var.lit(value == lit.is_positive())),
                None => copies.push((var, lit)),
            }
        }
        units.sort_unstable();
        copies.sort_unstable_by_key(|&(var, lit)| (lit.var(), var));

        let copies_of = |original: Var| {
            let from_first = &copies[copies.partition_point(|(_, lit)| lit.var() < original)..];
            from_first
                .iter()
                .take_while(move |(_, lit)| lit.var() == original)
                .map(|&(var, _)| var)
        };
        let tested = components.iter().flat_map(Diagram::order).copied();
        let originals = tested
            .chain(copies.iter().map(|(_, lit)| lit.var()))
            .unique();
        let with_copies = originals.flat_map(|var| std::iter::once(var).chain(copies_of(var)));
        let mut order: Vec<Var> = units
            .iter()
            .map(|lit| lit.var())
            .chain(with_copies)
            .collect();
        if let Some(fixed) = &self.fixed {
            order.sort_by_cached_key(|&var| fixed.key(var));
        }
        Compiled {
            var_count: self.problem.var_count(),
            units,
            copies,
            components,
            sources,
            order,
            budget: self.effort.budget.with_steps(u64::MAX),
        }
    }
}
