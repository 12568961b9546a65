//! Domain consistency of clauses that no certificate accounts for, component by component.
//!
//! Propagation finds every conflict, or every literal, if it does so in each component.

use std::ops::Range;

use fastrand::Rng;
use itertools::Itertools;
use num_bigint::BigUint;

use super::dive::{Explorer, Misses};
use super::symbolic::{Grades, Prepared};
use super::{Comparison, Excerpt, Fault, Finding, Tries, enumerate, failed, stated_order};
use crate::check::kernel::Statement;
use crate::check::{Options, Share, Verdict};
use crate::cnf::{Lit, Var};

/// However many components there are, each gets this many steps for each of its literals.
const MIN_STEPS: u64 = 64;
/// After a first miss, this many more dives look for a shorter one.
const FURTHER_DIVES: usize = 24;

struct Component {
    excerpt: Excerpt,
    prepared: Option<Prepared>,
    grades: Grades,
    /// The dives that came to their end.
    dives: usize,
}

pub(in crate::check) struct Components<'a> {
    statement: &'a Statement<'a>,
    stated: Vec<Var>,
    all: Vec<Component>,
    /// Whether conflicts still matter once a literal is missed.
    grades_conflicts: bool,
    rng: Rng,
}

impl<'a> Components<'a> {
    pub(in crate::check) fn new(
        statement: &'a Statement<'a>,
        parts: impl Iterator<Item = Range<usize>>,
        grades_conflicts: bool,
        seed: u64,
    ) -> Self {
        // A part that propagation refutes has a conflict under every assignment.
        let parts = parts.filter_map(|part| Excerpt::of(statement, part).without_units());
        let component = |excerpt| Component {
            excerpt,
            prepared: None,
            grades: Grades::default(),
            dives: 0,
        };
        Self {
            statement,
            stated: stated_order(statement),
            all: parts
                .flat_map(Excerpt::into_components)
                .map(component)
                .collect(),
            grades_conflicts,
            rng: Rng::with_seed(seed),
        }
    }

    /// Whether every conflict is found, and every literal. What is not proved yet is undecided, or
    /// in the end sampled.
    pub(in crate::check) fn findings(&self, is_last: bool) -> [Finding; 2] {
        [0, 1].map(|at| {
            let fault = |it: &Component| it.grades.misses.faults(&it.excerpt.vars)[at].take();
            let length = |fault: &Fault| match fault {
                Fault::Missed(values, _) => values.len(),
                _ => 0,
            };
            if let Some(fault) = self.all.iter().filter_map(fault).min_by_key(length) {
                return Err(fault);
            }
            let unproved = self.all.iter().filter(|it| !it.grades.proved[at]);
            Ok(match unproved.map(|it| it.dives).min() {
                None => Verdict::Proved,
                Some(dives @ 1..) if is_last => Verdict::Sampled(dives),
                Some(_) => Verdict::Undecided,
            })
        })
    }

    /// Runs `work` on each component that could change a verdict. Half of the steps are shared out
    /// by size, and half equally.
    fn each(&mut self, steps: u64, mut work: impl FnMut(&mut Component, u64, &[Var])) {
        let [conflicts, literals] = self.findings(false).map(|finding| finding.is_ok());
        let matters = |it: &&mut Component| {
            let open = it.grades.open();
            (open[0] && conflicts && self.grades_conflicts) || (open[1] && literals)
        };
        let open = self.all.iter_mut().filter(matters).collect_vec();
        let size = |it: &Component| it.excerpt.cnf.literal_count() as u64 + 1;
        let (count, total) = (
            open.len() as u64,
            open.iter().map(|it| size(it)).sum::<u64>(),
        );
        for component in open {
            let by_size = u128::from(steps) * u128::from(size(component)) / u128::from(total);
            let share = by_size as u64 / 2 + steps / count / 2;
            work(
                component,
                share.max(steps.min(MIN_STEPS * size(component))),
                &self.stated,
            );
        }
    }

    /// Dives until each component has had `dives`, or has spent its steps.
    pub(in crate::check) fn dive(&mut self, dives: usize, steps: u64) {
        let mut rng = self.rng.fork();
        self.each(steps, |component, steps, _| {
            let Excerpt { cnf, inputs, .. } = &component.excerpt;
            let (mut explorer, mut left) = (Explorer::new(cnf, *inputs, steps), FURTHER_DIVES);
            let misses = &mut component.grades.misses;
            while component.dives < dives.max(1) && left > 0 && !explorer.is_spent() {
                component.dives += usize::from(explorer.dive(misses, &mut rng).is_ok());
                left -= usize::from(misses.conflict.is_some());
            }
        });
    }

    /// Propagates symbolically, in each order that it `tries` within `steps`.
    pub(in crate::check) fn propagate(&mut self, tries: Tries, steps: u64) {
        self.each(
            steps,
            |Component {
                 excerpt,
                 prepared,
                 grades,
                 ..
             },
             steps,
             stated| {
                *prepared = prepared
                    .take()
                    .or_else(|| Prepared::of(excerpt, stated, steps));
                (prepared.iter_mut()).for_each(|it| it.decide(excerpt, grades, tries, steps));
            },
        );
    }

    /// Runs the test for propagation completeness, on the components with added variables or
    /// on those without.
    pub(in crate::check) fn test(&mut self, with_added: bool, steps: u64) {
        let max_steps = self.statement.max_steps;
        self.each(
            steps,
            |Component {
                 excerpt, grades, ..
             },
             steps,
             _| {
                if !grades.open()[1] || (excerpt.inputs < excerpt.cnf.var_count()) != with_added {
                    return;
                }
                match failed::search(excerpt, steps, max_steps) {
                    Some(Ok(())) => grades.proved = [true; 2],
                    Some(Err(lits)) => {
                        Explorer::new(&excerpt.cnf, excerpt.inputs, steps)
                            .note(lits, &mut grades.misses);
                    }
                    None => {}
                }
            },
        );
    }
}

/// Counts the partial assignments under which the whole encoding misses something.
pub(in crate::check) struct Counter {
    whole: Excerpt,
    stated: Vec<Var>,
    prepared: Option<Prepared>,
}

impl Counter {
    pub(in crate::check) fn new(statement: &Statement) -> Self {
        Self {
            whole: Excerpt::of(statement, 0..statement.encoding.clause_count()),
            stated: stated_order(statement),
            prepared: None,
        }
    }

    /// The exact shares for conflicts and for anything, and a shortest counterexample for each.
    pub(in crate::check) fn count(
        &mut self,
        comparison: Option<&Comparison>,
        steps: u64,
    ) -> Option<([Share; 2], [Option<Fault>; 2])> {
        let (whole, mut misses) = (&self.whole, Misses::default());
        let [conflicts, literals] = match enumerate::count(whole, &mut misses, steps) {
            Some(counts) => counts.map(BigUint::from),
            None => {
                let new = || Prepared::of(whole, &self.stated, steps);
                self.prepared = self.prepared.take().or_else(new);
                let exact_way = comparison.and_then(Comparison::exact_way);
                (self.prepared.as_mut()?).count(whole, exact_way, &mut misses, steps)?
            }
        };
        let counts = [conflicts.clone(), conflicts + literals];
        let shares = counts.map(|missed| Share::exact(missed, whole.inputs));
        Some((shares, misses.faults(&whole.vars)))
    }

    /// The same from assignments in which each input is true, false or open with equal odds.
    pub(in crate::check) fn sample(
        &self,
        options: &Options,
        steps: u64,
    ) -> Option<([Share; 2], [Option<Fault>; 2])> {
        let Excerpt { cnf, inputs, vars } = &self.whole;
        let (mut explorer, mut misses) = (Explorer::new(cnf, *inputs, steps), Misses::default());
        let (mut rng, mut counts, mut taken) = (Rng::with_seed(options.seed), [0usize; 2], 0);
        while taken < options.samples && !explorer.is_spent() {
            let value =
                |var: Var| [None, Some(var.lit(true)), Some(var.lit(false))][rng.usize(..3)];
            let values: Vec<Lit> = Var::first(*inputs).filter_map(value).collect();
            let Ok(found) = explorer.miss_under(&values) else {
                break;
            };
            taken += 1;
            if let Some(lits) = found {
                let is_conflict = lits.len() == values.len();
                counts = [counts[0] + usize::from(is_conflict), counts[1] + 1];
                if counts[usize::from(!is_conflict)] == 1 {
                    explorer.note(lits, &mut misses);
                }
            }
        }
        let shares = counts.map(|missed| Share::sampled(BigUint::from(missed), taken));
        (taken > 0).then(|| (shares, misses.faults(vars)))
    }
}
