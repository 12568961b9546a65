//! The phases of a compilation: reduce, split, try quickly, consult the solver, and try in earnest.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::backbone::backbone;
use super::budget::{Budget, Share};
use super::piece::Piece;
use super::reduce::{Reduced, reduce};
use super::{Compiled, Options, search};
use crate::bdd::Diagram;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::Limit;
use crate::problem::Problem;
use crate::reason;

/// Beyond this size, loading a piece into the propagator or the solver costs more than it can gain.
const MAX_REDUCED_SIZE: usize = 8 << 20;
const MAX_SOLVED_SIZE: usize = 1 << 20;

pub(super) struct Driver<'a> {
    pub(super) options: &'a Options,
    pub(super) budget: Budget,
    /// With a fixed order, the places of the variables that it lists.
    places: Option<FxHashMap<Var, usize>>,
    var_count: usize,
    units: Vec<Lit>,
    copies: Vec<(Var, Lit)>,
    /// The components that fit, none of which is constant, and those that do not.
    pub(super) built: Vec<(Piece, Diagram)>,
    pub(super) failed: Vec<(Piece, Limit)>,
}

impl<'a> Driver<'a> {
    /// Compiles what fits. `None` means that the problem has no model.
    pub(super) fn run(problem: &Problem, options: &'a Options, budget: Budget) -> Option<Self> {
        let places = options
            .fixed_order(problem)
            .map(|order| order.into_iter().unique().zip(0..).collect());
        let (units, copies, built, failed) = Default::default();
        let mut driver = Self {
            options,
            budget,
            places,
            var_count: problem.var_count(),
            units,
            copies,
            built,
            failed,
        };
        if problem.cnf.clauses().any(<[Lit]>::is_empty) {
            return None;
        }
        let piece = Piece::of(problem);
        let components = match piece.cnf.literal_count() {
            1..=MAX_REDUCED_SIZE => driver.absorb(reduce(&piece, &[], driver.places.is_none())?),
            _ => piece.into_components(),
        };
        let (count, size) = (components.len(), components.iter().map(Piece::size).sum());
        options.report(|| {
            format!(
                "{} variables fixed, {} copies, {count} components",
                driver.units.len(),
                driver.copies.len()
            )
        });
        // A quick try at a huge component would only be repeated.
        let (huge, components): (Vec<_>, _) = components
            .into_iter()
            .partition(|piece| piece.size() > MAX_SOLVED_SIZE);
        driver
            .failed
            .extend(huge.into_iter().map(|piece| (piece, Limit::Steps)));
        driver.compile(components, |piece| budget.quick_share(piece.size(), size))?;

        if driver.refutes_with_constraints(problem) {
            return None;
        }
        let hard = driver.consult_solver()?;
        let (count, size) = (hard.len(), hard.iter().map(Piece::size).sum());
        driver.compile(hard, |piece| budget.full_share(piece.size(), size, count))?;
        Some(driver)
    }

    /// Takes over the units and copies of a reduced piece, and returns its components.
    fn absorb(&mut self, reduced: Reduced) -> Vec<Piece> {
        self.units.extend(reduced.units);
        self.copies.extend(reduced.copies);
        reduced.piece.into_components()
    }

    fn compile(
        &mut self,
        pieces: Vec<Piece>,
        share: impl Fn(&Piece) -> Share + Sync,
    ) -> Option<()> {
        let outcomes: Vec<_> = pieces
            .par_iter()
            .map(|piece| self.compile_piece(piece, share(piece)))
            .collect();
        for (piece, outcome) in pieces.into_iter().zip(outcomes) {
            match outcome.map(|diagram| (diagram.as_constant(), diagram)) {
                Ok((Some(false), _)) => return None,
                Ok((Some(true), _)) => {}
                Ok((None, diagram)) => self.built.push((piece, diagram)),
                Err(limit) => self.failed.push((piece, limit)),
            }
        }
        Some(())
    }

    pub(super) fn compile_piece(&self, piece: &Piece, share: Share) -> Result<Diagram, Limit> {
        if self.places.is_none() {
            return search::in_any_order(piece, share, self.options);
        }
        let order = Var::first(piece.vars.len())
            .sorted_by_cached_key(|var| self.place(piece.vars[var.index()]));
        search::in_order(piece, order.as_slice(), share, self.options)
    }

    fn place(&self, var: Var) -> (usize, Var) {
        (
            self.places
                .as_ref()
                .and_then(|places| places.get(&var))
                .copied()
                .unwrap_or(usize::MAX),
            var,
        )
    }

    /// Whether parity or counting refutes the problem, where what failed is more than clauses.
    fn refutes_with_constraints(&self, problem: &Problem) -> bool {
        let size = self.failed.iter().map(|(piece, _)| piece.size()).sum();
        let has_several =
            |(piece, _): &(Piece, Limit)| !piece.members.is_empty() && piece.item_count() > 1;
        let refutes = |cnf: Cnf| {
            cnf.literal_count() <= MAX_SOLVED_SIZE
                && reason::refutes(&cnf, self.budget.full_share(size, size, 1).steps)
        };
        size <= MAX_SOLVED_SIZE / 16
            && self.failed.iter().any(has_several)
            && reason::clauses_of(problem).is_ok_and(refutes)
    }

    /// Takes the failed components back, without the variables that the solver finds fixed.
    fn consult_solver(&mut self) -> Option<Vec<Piece>> {
        let failed = std::mem::take(&mut self.failed);
        let (count, size) = (
            failed.len(),
            failed.iter().map(|(piece, _)| piece.size()).sum(),
        );
        let consult = |(piece, _): &(Piece, Limit)| {
            if size > MAX_SOLVED_SIZE || piece.cnf.clause_count() == 0 {
                return Some(None);
            }
            let steps = self.budget.full_share(piece.size(), size, count).steps;
            if reason::refutes(&piece.cnf, steps) {
                return None;
            }
            self.options
                .report(|| format!("looking for fixed variables among {}", piece.vars.len()));
            let known = backbone(&piece.cnf, steps)?;
            if known.is_empty() {
                Some(None)
            } else {
                reduce(piece, &known, self.places.is_none()).map(Some)
            }
        };
        let findings: Vec<_> = failed.par_iter().map(consult).collect::<Option<_>>()?;
        let mut pieces = Vec::new();
        for ((piece, _), finding) in failed.into_iter().zip(findings) {
            pieces.extend(finding.map_or_else(|| vec![piece], |reduced| self.absorb(reduced)));
        }
        Some(pieces)
    }

    /// The units and copies, with the components that are built.
    pub(super) fn take_whole(&mut self) -> Compiled {
        let (components, sources): (Vec<Diagram>, _) = self
            .built
            .drain(..)
            .map(|(piece, diagram)| (diagram, piece.as_clauses()))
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
        if self.places.is_some() {
            order.sort_by_cached_key(|&var| self.place(var));
        }
        Compiled {
            var_count: self.var_count,
            units,
            copies,
            components,
            sources,
            order,
            max_nodes: self.budget.max_nodes,
        }
    }
}
