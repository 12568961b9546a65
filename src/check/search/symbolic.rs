//! Decides whether propagation finds every conflict and every literal, and counts what it misses.

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Excerpt;
use super::dive::{Explorer, Misses};
use super::enumerate::all_models;
use super::narrow::Narrowing;
use super::orders::{Tries, orders};
use super::rails::{Rails, on_side};
use super::schedule::Schedule;
use super::shares;
use super::sides::sides;
use super::structure::Structure;
use super::way::Way;
use crate::check::kernel::table::{FALSE, Ref, TRUE, Table};
use crate::check::kernel::{Models, Proof, Propagation};
use crate::cnf::{Lit, Var};

/// A test before the fixpoint gets this many times the steps of the rounds so far.
const EARLY_TEST: u64 = 2;

/// A first part of a count gets this fraction of its steps.
const EARLY_SHARE: u64 = 16;

/// The place of the weaker claim in the grades.
const CONFLICTS: usize = 0;

/// An excerpt, ready for symbolic propagation.
pub(super) struct Prepared {
    structure: Structure,
    /// The orders of the inputs, the most promising first.
    orders: Vec<Vec<Var>>,
    /// The ways to its models that are not yet seen to lose some.
    ways: Vec<Way>,
    /// By the input literals that they start from.
    schedules: FxHashMap<Vec<Lit>, Schedule>,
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

/// One order of the BDDs, with its budget.
struct Attempt<'a> {
    excerpt: &'a Excerpt,
    order: Vec<Var>,
    steps: u64,
}

impl Attempt<'_> {
    /// Looks for a miss under a shortest assignment in `f`.
    fn look(&self, propagation: &Propagation, f: Ref, misses: &mut Misses) -> Proof {
        let mut explorer = Explorer::new(&self.excerpt.cnf, self.excerpt.inputs, self.steps);
        let shortest = Rails::new(&propagation.0.table, &self.order).shortest(f);
        Ok(shortest.map_or(Ok(()), |values| explorer.look(&values, misses))?)
    }

    /// Takes over what the suspects for a claim show, and returns whether it is still open.
    fn judge(
        &self,
        propagation: &mut Propagation,
        claim: usize,
        grades: &mut Grades,
    ) -> Proof<bool> {
        match propagation.sets() {
            [FALSE, ..] => grades.proved[..=claim].fill(true),
            [suspects, ..] => self.look(propagation, suspects, &mut grades.misses)?,
        }
        Ok(grades.open()[claim])
    }
}

impl Prepared {
    /// `stated` is the order that the input asks for. `None` means that the steps are too few.
    pub(super) fn of(excerpt: &Excerpt, stated: &[Var], steps: u64) -> Option<Self> {
        Schedule::is_affordable(&excerpt.cnf, excerpt.inputs, steps).then_some(())?;
        let structure = Structure::of(&excerpt.cnf, excerpt.inputs, steps)?;
        let stated = stated.iter().filter_map(|&var| excerpt.vars.inner_var(var));
        Some(Self {
            orders: orders(&excerpt.cnf, &structure, &stated.collect_vec(), steps),
            ways: Way::all(&structure).to_vec(),
            schedules: FxHashMap::default(),
            structure,
        })
    }

    /// With `None`, propagation starts from all input literals.
    fn start(
        &mut self,
        excerpt: &Excerpt,
        side: Option<&[Lit]>,
        care: Ref,
        propagation: &mut Propagation,
    ) -> Proof<&Schedule> {
        let all = || (0..2 * excerpt.inputs).map(Lit::from_code).collect();
        let seen = side.map_or_else(all, <[Lit]>::to_vec);
        propagation.start(&seen, care)?;
        let new = |seen: &Vec<Lit>| Schedule::new(&excerpt.cnf, &self.structure, seen);
        Ok(self.schedules.entry(seen).or_insert_with_key(new))
    }

    /// Tries some of the orders until `work` finishes in one, and puts that one first. The work is
    /// told whether it has all models. `with_added`, the order has all variables if the way allows.
    fn race<T>(
        &mut self,
        excerpt: &Excerpt,
        (tries, steps): (Tries, u64),
        with_added: bool,
        mut work: impl FnMut(&mut Self, &Attempt, Models, bool) -> Proof<T>,
    ) -> Option<T> {
        let (way, cnf) = (*self.ways.first()?, &excerpt.cnf);
        tries.among(self.orders.len()).find_map(|at| {
            let (structure, inputs) = (&self.structure, &self.orders[at]);
            let order = match with_added && way != Way::Choices {
                true => structure.with_added(cnf, inputs),
                false => way.order(structure, inputs),
            };
            let mut models = way.models(cnf, structure, &order, false, steps / 2).ok()?;
            models.symbolic.table.steps_left += steps - steps / 2;
            let mut is_exact = models.bounds().ok()?.iter().all_equal();
            if !is_exact && let Some(all) = all_models(excerpt, steps) {
                all.iter().try_for_each(|model| models.add(model)).ok()?;
                is_exact = true;
            }
            let attempt = Attempt {
                excerpt,
                order,
                steps,
            };
            let found = work(self, &attempt, models, is_exact).ok()?;
            self.orders[..=at].rotate_right(1);
            Some(found)
        })
    }

    /// Settles what is open in `grades`, if that takes at most `steps` in an order that it `tries`.
    pub(super) fn decide(
        &mut self,
        excerpt: &Excerpt,
        grades: &mut Grades,
        tries: Tries,
        steps: u64,
    ) {
        while let Some(claim) = grades.open().iter().rposition(|&is_open| is_open)
            && let Some(()) = self.race(
                excerpt,
                (tries, steps),
                false,
                |this, attempt, models, _| this.propagate(attempt, models, claim, grades),
            )
        {
            // What is still open was blamed on models that this way lacks.
            self.ways.drain(..usize::from(grades.open()[claim]));
        }
    }

    fn propagate(
        &mut self,
        attempt: &Attempt,
        mut models: Models,
        claim: usize,
        grades: &mut Grades,
    ) -> Proof {
        let Attempt { excerpt, order, .. } = attempt;
        let [lower, _] = models.bounds()?;
        let sides = sides(&mut models.symbolic.table, lower, order, excerpt.inputs)?;
        let propagation = &mut Propagation::new(models, claim != CONFLICTS)?;
        // Conflicts mostly show on the way up, and the way down is dearer.
        if claim == CONFLICTS {
            let sides = sides.iter().map(|side| Some(&side[..]));
            for side in sides.pad_using(1, |_| None) {
                let Schedule { upward, goals, .. } =
                    self.start(excerpt, side, TRUE, propagation)?;
                upward
                    .iter()
                    .try_for_each(|&lit| propagation.derive(lit).map(drop))?;
                propagation.acquit(&[&upward[..], goals].concat())?;
            }
            if !attempt.judge(propagation, claim, grades)? {
                return Ok(());
            }
        }
        for side in &sides {
            let ([suspects, ..], mut narrowing) = (propagation.sets(), Narrowing::new(order));
            let care = on_side(
                &mut propagation.0.table,
                suspects,
                (side, order),
                &mut FxHashMap::default(),
            )?;
            let schedule = self.start(excerpt, Some(side), care, propagation)?;
            while !schedule.run(propagation, |it, lit, steps| {
                narrowing.narrow(it, lit, steps)
            })? {}
            propagation.acquit(&schedule.goals)?;
        }
        if !attempt.judge(propagation, claim, grades)? {
            return Ok(());
        }
        let (schedule, mut tested) = (self.start(excerpt, None, TRUE, propagation)?, 0);
        while !schedule.run(propagation, |_, _, _| Ok(()))? {
            // Fewer rounds than the fixpoint takes often do. Where they do not, the test is dear,
            // so it gets steps in proportion to theirs.
            let left = propagation.0.table.steps_left;
            let share = (left / 4).min(EARLY_TEST * (attempt.steps - left - tested));
            let withheld = withhold(&mut propagation.0.table, share);
            let is_tested = propagation.acquit(&schedule.goals).is_ok();
            propagation.0.table.steps_left += withheld;
            tested += left - propagation.0.table.steps_left;
            if is_tested && !attempt.judge(propagation, claim, grades)? {
                return Ok(());
            }
        }
        propagation.acquit(&schedule.goals)?;
        attempt.judge(propagation, claim, grades).map(drop)
    }

    /// The assignments without a model and without a conflict, and those with a model under which
    /// an implied literal is not derived. It adds the shortest of each to `misses`.
    pub(super) fn count(
        &mut self,
        excerpt: &Excerpt,
        exact_way: Option<(Way, &Structure)>,
        misses: &mut Misses,
        steps: u64,
    ) -> Option<[BigUint; 2]> {
        let is_alike = |other: &Structure| {
            let lits = other.lits.iter().filter_map(|&lit| excerpt.vars.inner(lit));
            lits.eq(self.structure.lits.iter().copied())
                && other.choices.len() == self.structure.choices.len()
        };
        let exact_way = exact_way.filter(|it| is_alike(it.1)).map(|it| it.0);
        self.ways.splice(..0, exact_way);
        let mut work = |this: &mut Self, attempt: &Attempt, mut models: Models, is_exact: bool| {
            if !is_exact && exact_way.is_none() {
                return Ok(None);
            }
            // What follows takes many times as long as this.
            let withheld = withhold(&mut models.symbolic.table, steps / EARLY_SHARE);
            let propagation = &mut Propagation::new(models, false)?;
            propagation.0.table.steps_left += withheld;
            let closed = this.closed(attempt, propagation)?;
            let [.., models] = propagation.sets();
            let sets = shares::missed(&mut propagation.0.table, closed, models)?;
            sets.iter()
                .try_for_each(|&f| attempt.look(propagation, f, misses))?;
            let all = BigUint::from(3u8).pow(excerpt.inputs as u32);
            let mut rails = Rails::new(&propagation.0.table, &attempt.order);
            Ok(Some(sets.map(|f| rails.count(f, &all))))
        };
        loop {
            match self.race(excerpt, (Tries::First, steps), true, &mut work)? {
                None => _ = self.ways.remove(0),
                counts => return counts,
            }
        }
    }

    fn closed(&mut self, attempt: &Attempt, propagation: &mut Propagation) -> Proof<Ref> {
        let Attempt {
            excerpt,
            order,
            steps,
        } = attempt;
        if order.len() == excerpt.cnf.var_count() {
            let table = &mut propagation.0.table;
            let withheld = withhold(table, steps / EARLY_SHARE);
            let closed = shares::closed(table, excerpt, order);
            table.steps_left += withheld;
            if closed.is_ok() {
                return closed;
            }
        }
        let schedule = self.start(excerpt, None, TRUE, propagation)?;
        while !schedule.run(propagation, |_, _, _| Ok(()))? {}
        Ok(propagation.unclosed(&schedule.goals)? ^ 1)
    }
}

/// Leaves a table at most so many steps, and returns those that it is to get back.
fn withhold(table: &mut Table, steps: u64) -> u64 {
    let withheld = table.steps_left.saturating_sub(steps);
    table.steps_left -= withheld;
    withheld
}
