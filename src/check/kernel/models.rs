//! Finds the models of clauses on their input variables, by giving each other variable a function.
//!
//! A literal is *needed* where all others of one of its clauses are false. Variables get their
//! functions one by one, and a literal holds just where it is derived by then. That loses no model
//! if no later clause has the literal, or if its negation is derived everywhere else. Otherwise it
//! is a guess, unless the variable is *kept*: it stands for itself, and is quantified later. Each
//! clause is enforced at its last variable, so whatever is found is a model.

use rustc_hash::FxHashMap;

use super::table::{FALSE, Ref, TRUE};
use super::{Proof, Symbolic, ensure};
use crate::cnf::{Cnf, Lit, Var};

/// The sets: models, one that has all models, and where kept variables may have other values.
/// While a group with such variables has its own, the three wait from `SAVED` on.
const LOWER: usize = 0;
const UPPER: usize = 1;
const TWICE: usize = 2;
const SAVED: usize = 3;

pub(in crate::check) struct Models<'a> {
    pub(in crate::check) symbolic: Symbolic<'a>,
    is_set: Vec<bool>,
    has_guessed: bool,
    /// The added variables that were not derived everywhere.
    slack: Vec<Lit>,
}

impl<'a> Models<'a> {
    /// The order of the BDDs has the inputs, and the variables that are to be kept.
    pub(in crate::check) fn new(
        cnf: &'a Cnf,
        inputs: usize,
        order: &[Var],
        steps: u64,
    ) -> Proof<Self> {
        let mut this = Self {
            symbolic: Symbolic::new(cnf, inputs, order, steps),
            is_set: vec![false; cnf.var_count()],
            has_guessed: false,
            slack: Vec::new(),
        };
        this.symbolic.sets()[..TWICE].fill(Ref::from(cnf.clauses().any(<[Lit]>::is_empty)));
        for var in order.iter().rev().filter(|var| var.index() < inputs) {
            this.keep(var.positive())?;
        }
        ensure!(
            !this.is_set[..inputs].contains(&false),
            "an input has no level"
        )
        .map(|()| this)
    }

    /// Where a literal is needed, and where its negation is.
    fn needed(&mut self, lit: Lit) -> Proof<[Ref; 2]> {
        self.symbolic.table.tidy()?;
        Ok([
            self.symbolic.needed(lit, 0)?,
            self.symbolic.needed(!lit, 0)?,
        ])
    }

    fn exclude(&mut self, f: Ref) -> Proof {
        let last = if self.has_guessed { LOWER } else { UPPER };
        (LOWER..=last).try_for_each(|at| self.symbolic.exclude(at, f))
    }

    /// Returns where the literal holds without being needed.
    fn keep(&mut self, lit: Lit) -> Proof<Ref> {
        let ([needed, barred], symbolic) = (self.needed(lit)?, &mut self.symbolic);
        let value = symbolic.table.variable(symbolic.levels[&lit.var()])?;
        let value = value ^ Ref::from(!lit.is_positive());
        symbolic.put(lit, value);
        symbolic.put(!lit, value ^ 1);
        let broken = symbolic.table.ite(value, barred, needed)?;
        self.exclude(broken)?;
        self.is_set[lit.var().index()] = true;
        self.symbolic.table.and(value, needed ^ 1)
    }

    /// Applies the clauses of a literal that is not set, and returns whether that adds anything.
    pub(in crate::check) fn derive(&mut self, lit: Lit) -> Proof<bool> {
        ensure!(!self.is_set[lit.var().index()], "{lit} is set already")?;
        let (has_grown, symbolic) = (self.symbolic.derive(lit)?, &mut self.symbolic);
        let conflict = symbolic.table.and(symbolic.get(lit), symbolic.get(!lit))?;
        self.exclude(conflict).map(|()| has_grown)
    }

    pub(in crate::check) fn substitute(&mut self, lit: Lit) -> Proof {
        self.derive(lit).and_then(|_| self.derive(!lit))?;
        let may_guess = !self.has_guessed && !self.is_last(lit);
        let ([lower, ..], symbolic) = (*self.symbolic.sets(), &mut self.symbolic);
        let free = (symbolic.table).and(symbolic.get(lit) ^ 1, symbolic.get(!lit) ^ 1)?;
        self.has_guessed |= may_guess && symbolic.table.and(free, lower)? != FALSE;
        self.slack.extend((free != FALSE).then_some(lit));
        symbolic.put(!lit, symbolic.get(lit) ^ 1);
        self.is_set[lit.var().index()] = true;
        Ok(())
    }

    /// Whether the clauses of a literal are satisfied, or have only other variables that are set.
    fn is_last(&self, lit: Lit) -> bool {
        let is_set = |other: &Lit| *other == lit || self.is_set[other.var().index()];
        let holds = |lit: &Lit| is_set(lit) && self.symbolic.get(*lit) == TRUE;
        (self.symbolic.clauses(lit)).all(|it| it.iter().all(is_set) || it.iter().any(holds))
    }

    /// Sets a group that shares no clause with what is left, and keeps those that have a level.
    ///
    /// Where no model has a kept literal that is not needed, keeping comes to the same as
    /// substituting. So if it `counts`, a second pass gives them all their functions.
    pub(in crate::check) fn choose(mut self, group: &[Lit], counts: bool) -> Proof<Self> {
        let both = Vec::from_iter(group.iter().flat_map(|&lit| [lit, !lit]));
        let (slack, mut kept) = (self.slack.len(), Vec::new());
        self.symbolic.forget(both.iter().copied());
        self.symbolic.sets().rotate_right(SAVED);
        self.symbolic.sets()[..SAVED].copy_from_slice(&[TRUE, TRUE, Ref::from(counts)]);
        for &lit in group {
            ensure!(!self.is_set[lit.var().index()], "{lit} is set already")?;
            let Some(&level) = self.symbolic.levels.get(&lit.var()) else {
                self.substitute(lit)?;
                continue;
            };
            let (needless, twice) = (self.keep(lit)?, self.symbolic.sets()[TWICE]);
            self.symbolic.sets()[TWICE] = self.symbolic.table.ite(twice, TRUE, needless)?;
            kept.push(level);
        }
        ensure!(
            both.iter().all(|&lit| self.is_last(lit)),
            "a group is not whole"
        )?;
        kept.sort_unstable();
        let ([lower, upper, twice, .., before], mut done) =
            (*self.symbolic.sets(), FxHashMap::default());
        let table = &mut self.symbolic.table;
        let sets = [lower, upper, table.and(upper, twice)?];
        let [lower, upper, twice] = sets.map(|f| table.exists(f, &kept, &mut done));
        self.symbolic.sets()[SAVED + TWICE] = table.ite(twice?, TRUE, before)?;
        self.symbolic.exclude(SAVED + LOWER, lower? ^ 1)?;
        self.symbolic.exclude(SAVED + UPPER, upper? ^ 1)?;
        self.symbolic.sets()[..SAVED].fill(FALSE);
        self.symbolic.forget(both.iter().copied());
        self.slack.truncate(slack);
        if counts {
            (group.iter()).for_each(|lit| self.is_set[lit.var().index()] = false);
            group.iter().try_for_each(|&lit| self.substitute(lit))?;
        }
        self.symbolic.sets().rotate_left(SAVED);
        Ok(self)
    }

    /// Models, and a set that has them all.
    pub(in crate::check) fn bounds(&mut self) -> Proof<[Ref; 2]> {
        ensure!(!self.is_set.contains(&false), "a variable is left")?;
        Ok([LOWER, UPPER].map(|at| self.symbolic.sets()[at]))
    }

    /// Adds a model that was found otherwise. It is indexed by variable.
    pub(in crate::check) fn add(&mut self, model: &[bool]) -> Proof {
        let ([lower, _], symbolic) = (self.bounds()?, &mut self.symbolic);
        ensure!(symbolic.cnf.holds_under(model), "that is no model")?;
        let cube = Var::first(symbolic.inputs).map(|var| symbolic.get(var.lit(model[var.index()])));
        let cube = symbolic.table.all(cube.collect())?;
        symbolic.sets()[LOWER] = symbolic.table.ite(lower, TRUE, cube)?;
        Ok(())
    }

    /// A set that is empty only if each model extends in one way. From any extension, the functions'
    /// values are reached one variable at a time, through models. So if there is another, some
    /// variable can be changed alone.
    pub(in crate::check) fn ambiguous(&mut self) -> Proof<Ref> {
        let ([_, upper], twice) = (self.bounds()?, self.symbolic.sets()[TWICE]);
        let mut found =
            (self.symbolic.table).and(upper, if self.has_guessed { TRUE } else { twice })?;
        let mut slack = self.slack.clone();
        while found == FALSE
            && let Some(lit) = slack.pop()
        {
            let ([needed, barred], [_, upper, ..]) = (self.needed(lit)?, *self.symbolic.sets());
            let free = self.symbolic.table.and(needed ^ 1, barred ^ 1)?;
            found = self.symbolic.table.and(free, upper)?;
        }
        Ok(found)
    }
}
