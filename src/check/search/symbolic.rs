//! Decides whether propagation finds every conflict and every literal, and counts what it misses.

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Excerpt;
use super::dive::{Explorer, Misses};
use super::fixpoint::{Clock, Schedule, upward};
use super::recipe::Structure;
use crate::check::kernel::propagation::lift;
use crate::check::kernel::table::{FALSE, Ref, TRUE, Table, deeper};
use crate::check::kernel::{Proof, Propagation, Recipe, Rejection, Symbolic};
use crate::cnf::{Lit, Var};

/// With so few inputs, a solver is asked for a model of each assignment.
const FEW_INPUTS: usize = 13;

/// A test before the fixpoint gets this many times the steps of the rounds so far.
const EARLY_TEST: u64 = 2;

/// An excerpt, ready for symbolic propagation.
pub(super) struct Prepared {
    structure: Structure,
    schedule: Schedule,
    /// The orders of the inputs, the most promising first.
    orders: Vec<Vec<Var>>,
    /// Whether guessing the choices may do. It stops once that is seen to lose models.
    guesses: bool,
}

/// What propagation is known to find, and to miss.
#[derive(Clone, Default)]
pub(super) struct Grades {
    /// Every conflict, and every literal.
    pub(super) proved: [bool; 2],
    pub(super) misses: Misses,
}

impl Grades {
    pub(super) fn open(&self) -> [bool; 2] {
        [0, 1].map(|at| !self.proved[at] && !self.misses.found()[at])
    }
}

impl Prepared {
    /// `stated` is the order that the input asks for. `None` means that the steps are too few.
    pub(super) fn of(excerpt: &Excerpt, stated: &[Var], steps: u64) -> Option<Self> {
        let squares = excerpt
            .cnf
            .clauses()
            .map(|clause| (clause.len() as u64).pow(2));
        (squares.sum::<u64>() / 4 <= steps).then_some(())?;
        let structure = Structure::of(&excerpt.cnf, excerpt.inputs, steps)?;
        let stated = stated.iter().filter_map(|&var| excerpt.vars.inner_var(var));
        let orders = structure.orders(&excerpt.cnf, &stated.collect_vec());
        Some(Self {
            schedule: Schedule::of(&excerpt.cnf, excerpt.inputs, &structure),
            orders,
            structure,
            guesses: true,
        })
    }

    fn recipe(&self, excerpt: &Excerpt, at: usize, steps: u64) -> Recipe {
        let mut recipe = self.structure.recipe(&self.orders[at], true);
        if !self.guesses {
            let mut explorer = Explorer::new(&excerpt.cnf, excerpt.inputs, steps);
            match (excerpt.inputs <= FEW_INPUTS).then(|| explorer.all_models()) {
                Some(Ok(models)) => recipe.models = models,
                _ => recipe = self.structure.recipe(&self.orders[at], false),
            }
        }
        recipe
    }

    /// Tries the first `orders` orders until `work` finishes in one, and puts that one first.
    fn race<T>(
        &mut self,
        excerpt: &Excerpt,
        (orders, steps): (usize, u64),
        mut work: impl FnMut(&Self, Propagation, &[Var], &mut Clock) -> Proof<T>,
    ) -> Option<T> {
        let mut found = None;
        for at in 0..orders.min(self.orders.len()) {
            let (recipe, mut clock) = (self.recipe(excerpt, at, steps), Clock::new(&excerpt.cnf));
            let symbolic = Symbolic::new(&excerpt.cnf, excerpt.inputs, &recipe, steps);
            let started = symbolic.and_then(Propagation::new);
            found = (started.and_then(|it| work(self, it, &recipe.order, &mut clock))).ok();
            if found.is_some() {
                self.orders[..=at].rotate_right(1);
                break;
            }
        }
        found
    }

    /// Settles what is open in `grades`, if that takes at most `steps` in one of the first `orders`.
    pub(super) fn decide(
        &mut self,
        excerpt: &Excerpt,
        grades: &mut Grades,
        orders: usize,
        steps: u64,
    ) {
        let work = |this: &Self, mut propagation: Propagation, order: &[Var], clock: &mut Clock| {
            let Schedule { goals, round, .. } = &this.schedule;
            // Conflicts mostly show on the way up, and the way down is dearer.
            if !grades.open()[1] {
                let added = upward(&this.structure).collect_vec();
                this.schedule.run(&added, &mut propagation, clock)?;
                let lits = [&added[..], goals].concat();
                grades.proved[0] |= propagation.suspects(&lits, false)?[0] == FALSE;
            }
            let mut tested = 0;
            while grades.open() != [false; 2] {
                let has_grown = this.schedule.run(round, &mut propagation, clock)?;
                let is_last = !has_grown || this.schedule.is_acyclic;
                // Fewer rounds than the fixpoint takes often do. Where they do not, the test is
                // dear, so it gets steps in proportion to theirs.
                let left = *propagation.steps_left();
                let kept = if is_last {
                    0
                } else {
                    left - (left / 4).min(EARLY_TEST * (steps - left - tested))
                };
                *propagation.steps_left() -= kept;
                let suspects = propagation.suspects(goals, grades.open()[1]);
                *propagation.steps_left() += kept;
                tested += left - *propagation.steps_left();
                let suspects = match suspects {
                    Err(_) if !is_last => continue,
                    suspects => suspects?,
                };
                let mut explorer = Explorer::new(&excerpt.cnf, excerpt.inputs, steps);
                for (at, suspects) in suspects.into_iter().enumerate() {
                    match Rails::new(propagation.table(), order).shortest(suspects) {
                        None => grades.proved[at] = true,
                        Some(_) if !grades.open()[at] => {}
                        Some(values) => {
                            let lits = explorer.miss_under(&values)?.into_iter();
                            lits.for_each(|lits| explorer.note(lits, &mut grades.misses));
                        }
                    }
                }
                if is_last {
                    break;
                }
            }
            Ok(())
        };
        let has_ended = self.race(excerpt, (orders, steps), work).is_some();
        // What is still open was blamed on models that the guess lacks.
        if has_ended && grades.open() != [false; 2] && std::mem::take(&mut self.guesses) {
            self.decide(excerpt, grades, orders, steps);
        }
    }

    /// The partial assignments of the inputs under which a conflict is missed, and those under
    /// which anything is. It adds the shortest of each to `misses`.
    pub(super) fn count(
        &mut self,
        excerpt: &Excerpt,
        is_guess_exact: bool,
        misses: &mut Misses,
        (orders, steps): (usize, u64),
    ) -> Option<[BigUint; 2]> {
        self.guesses = is_guess_exact || self.structure.choices.is_empty();
        let work = |this: &Self, mut propagation: Propagation, order: &[Var], clock: &mut Clock| {
            let lits = [&this.schedule.round[..], &this.schedule.goals].concat();
            while this.schedule.run(&lits, &mut propagation, clock)? {}
            let mut table = propagation.into_table();
            let [conflicts, literals] = missed(&mut table, order, excerpt)?;
            let mut explorer = Explorer::new(&excerpt.cnf, excerpt.inputs, steps);
            let mut rails = Rails::new(&table, order);
            for values in [conflicts, literals]
                .map(|f| rails.shortest(f))
                .iter()
                .flatten()
            {
                let lits = explorer.miss_under(values)?.into_iter();
                lits.for_each(|lits| explorer.note(lits, misses));
            }
            let all = BigUint::from(3u8).pow(excerpt.inputs as u32);
            let [conflicts, literals] = [conflicts, literals].map(|f| rails.count(f, &all));
            Ok::<_, Rejection>([conflicts.clone(), conflicts + literals])
        };
        self.race(excerpt, (orders, steps), work)
    }
}

/// From the table of a finished propagation: the assignments without a model and without a
/// conflict, and those with a model under which an implied literal is not derived.
///
/// Once both literals of any variable are derived, so are both of an input that led to them.
fn missed(table: &mut Table, order: &[Var], excerpt: &Excerpt) -> Proof<[Ref; 2]> {
    let (models, mut done) = (
        table.held[2 * excerpt.cnf.var_count()],
        FxHashMap::default(),
    );
    let possible = lift(table, models, false, &mut done)?[0];
    let (mut conflicts, mut literals) = (vec![possible], [Vec::new(), Vec::new()]);
    for (var, level) in order
        .iter()
        .zip(0..)
        .filter(|it| it.0.index() < excerpt.inputs)
    {
        let derived = [true, false].map(|value| table.held[var.lit(value).code()]);
        conflicts.push(table.and(derived[0], derived[1])?);
        let is_true = table.branch(level, FALSE, TRUE)?;
        for (at, negation) in [is_true ^ 1, is_true].into_iter().enumerate() {
            let others = table.and(models, negation)?;
            let is_refutable = lift(table, others, false, &mut done)?[0];
            literals[at].push(table.all(vec![possible, is_refutable ^ 1, derived[at] ^ 1])?);
        }
    }
    Ok([table.any(conflicts)? ^ 1, table.any(literals.concat())?])
}

/// Reads BDDs over partial assignments, in which each input has two levels.
struct Rails<'a> {
    table: &'a Table,
    order: &'a [Var],
    lengths: FxHashMap<Ref, usize>,
    counts: FxHashMap<Ref, BigUint>,
}

impl<'a> Rails<'a> {
    fn new(table: &'a Table, order: &'a [Var]) -> Self {
        Self {
            table,
            order,
            lengths: FxHashMap::from_iter([(TRUE, 0), (FALSE, usize::MAX)]),
            counts: FxHashMap::default(),
        }
    }

    /// What is left of `f` with its first input open, true and false.
    fn cases(&self, f: Ref) -> [(Option<Lit>, Ref); 3] {
        let (table, place) = (self.table, self.table.level(f) / 2);
        let cases = table.cofactors(f, 2 * place);
        let [[open, is_false], [is_true, _]] = cases.map(|f| table.cofactors(f, 2 * place + 1));
        let lit = self.order[place as usize].positive();
        [(None, open), (Some(lit), is_true), (Some(!lit), is_false)]
    }

    fn length(&mut self, (lit, f): (Option<Lit>, Ref)) -> usize {
        if !self.lengths.contains_key(&f) {
            let lengths = self.cases(f).map(|case| deeper(|| self.length(case)));
            self.lengths
                .insert(f, lengths.into_iter().fold(usize::MAX, usize::min));
        }
        self.lengths[&f].saturating_add(usize::from(lit.is_some()))
    }

    /// An assignment in `f` with the fewest literals.
    fn shortest(&mut self, mut f: Ref) -> Option<Vec<Lit>> {
        (self.length((None, f)) < usize::MAX).then_some(())?;
        let mut values = Vec::new();
        while f != TRUE {
            let (lit, rest) = self
                .cases(f)
                .into_iter()
                .min_by_key(|&case| self.length(case))?;
            values.extend(lit);
            f = rest;
        }
        Some(values)
    }

    /// How many of `all` assignments are in `f`.
    fn count(&mut self, f: Ref, all: &BigUint) -> BigUint {
        if f == TRUE || f == FALSE {
            return all * u8::from(f == TRUE);
        } else if !self.counts.contains_key(&f) {
            let counts = self.cases(f).map(|(_, f)| deeper(|| self.count(f, all)));
            self.counts
                .insert(f, counts.into_iter().sum::<BigUint>() / 3u8);
        }
        self.counts[&f].clone()
    }
}
