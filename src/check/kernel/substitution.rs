//! Finds the models of clauses on their input variables, by giving each other variable a function.
//!
//! A literal is *needed* where all others of one of its clauses are false. Variables get their
//! functions one by one, and a literal holds just where it is needed by then. That loses no model
//! if no later clause has the literal, or if its negation is needed everywhere else. Any other
//! variable stands for itself, and is quantified in the end. Each clause is then enforced at its
//! last variable, so whatever is found is a model.

use rustc_hash::FxHashMap;

use super::table::{FALSE, Ref, TRUE, Table};
use super::{Proof, ensure};
use crate::cnf::{Cnf, Lit, Var, normalize};

/// How to find the models. A poor recipe only takes longer, or finds too few and says so.
#[derive(Clone, Default)]
pub(in crate::check) struct Recipe {
    /// The variables that stand for themselves, which all inputs do, in the order of the BDDs.
    pub(in crate::check) order: Vec<Var>,
    /// A literal of each variable, in the order in which they get their functions.
    pub(in crate::check) lits: Vec<Lit>,
    /// Further models, indexed by variable.
    pub(in crate::check) models: Vec<Vec<bool>>,
}

/// Clauses whose first variables are the inputs. By its code, the table holds where each literal
/// is known to be true, and after those the models.
pub(in crate::check) struct Symbolic<'a> {
    pub(super) cnf: &'a Cnf,
    pub(super) inputs: usize,
    /// By literal code: its clauses, but for tautologies.
    occurrences: Vec<Vec<u32>>,
    pub(super) levels: FxHashMap<Var, u32>,
    pub(super) table: Table,
    /// Whether all models were found.
    pub(super) is_exact: bool,
    /// The added variables that earlier ones leave a choice. `None` if one stands for itself.
    slack: Option<Vec<Var>>,
}

impl<'a> Symbolic<'a> {
    pub(in crate::check) fn new(
        cnf: &'a Cnf,
        inputs: usize,
        recipe: &Recipe,
        steps: u64,
    ) -> Proof<Self> {
        let mut this = Self {
            cnf,
            inputs,
            occurrences: vec![Vec::new(); 2 * cnf.var_count()],
            levels: recipe.order.iter().copied().zip(0..).collect(),
            table: Table::new(steps),
            is_exact: true,
            slack: Some(Vec::new()),
        };
        // Operations are many and small, so a cache that the processor can hold serves best.
        this.table.max_cache = 1 << 18;
        let has_inputs = Var::first(inputs).all(|var| this.levels.contains_key(&var));
        ensure!(has_inputs, "the order lacks an input")?;
        for (mut clause, at) in cnf.clauses().map(<[Lit]>::to_vec).zip(0..) {
            if normalize(&mut clause) {
                clause
                    .iter()
                    .for_each(|lit| this.occurrences[lit.code()].push(at));
            }
        }
        let models = 2 * cnf.var_count();
        this.table.held = vec![FALSE; models];
        this.table
            .held
            .push(Ref::from(cnf.clauses().any(<[Lit]>::is_empty)));
        let mut is_set = vec![false; cnf.var_count()];
        for &lit in &recipe.lits {
            let was_set = std::mem::replace(&mut is_set[lit.var().index()], true);
            ensure!(!was_set, "a variable gets two functions")?;
            this.set(lit, &is_set)?;
        }
        ensure!(!is_set.contains(&false), "a variable gets no function")?;
        let added = this.levels.iter().filter(|(var, _)| var.index() >= inputs);
        let mut added = Vec::from_iter(added.map(|(_, &level)| level));
        added.sort_unstable();
        let mut found =
            vec![
                this.table
                    .exists(this.models(), &added, &mut FxHashMap::default())?,
            ];
        for model in recipe.models.iter().filter(|model| cnf.holds_under(model)) {
            let sign = |var: Var| Ref::from(!var.positive().holds_under(model));
            let cube =
                Var::first(inputs).map(|var| this.table.held[var.positive().code()] ^ sign(var));
            found.push(this.table.all(cube.collect())?);
        }
        this.table.held[models] = this.table.any(found)?;
        Ok(this)
    }

    fn set(&mut self, lit: Lit, is_set: &[bool]) -> Proof {
        self.table.tidy()?;
        let (needed, barred, var) = (self.needed(lit)?, self.needed(!lit)?, lit.var());
        let is_past = |&at: &u32| {
            let mut lits = self.cnf.clause(at as usize).iter();
            lits.clone().all(|other| is_set[other.var().index()])
                || lits.any(|other| self.table.held[other.code()] == TRUE)
        };
        let is_last = self.occurrences[lit.code()].iter().all(is_past);
        let mut value = needed;
        if var.index() < self.inputs || self.table.and(needed ^ 1, barred ^ 1)? != FALSE {
            if let Some(&level) = self.levels.get(&var) {
                value = self.table.branch(level, FALSE, TRUE)? ^ Ref::from(!lit.is_positive());
                self.slack.take_if(|_| var.index() >= self.inputs);
            } else {
                self.is_exact &= is_last;
                self.slack.iter_mut().for_each(|slack| slack.push(var));
            }
        }
        let broken = self.table.ite(value, barred, needed)?;
        self.table.held[2 * self.cnf.var_count()] = self.table.and(self.models(), broken ^ 1)?;
        (self.table.held[lit.code()], self.table.held[(!lit).code()]) = (value, value ^ 1);
        Ok(())
    }

    pub(super) fn models(&self) -> Ref {
        self.table.held[2 * self.cnf.var_count()]
    }

    /// Where all other literals of one of its clauses are known to be false.
    pub(super) fn needed(&mut self, lit: Lit) -> Proof<Ref> {
        let mut ways = Vec::new();
        for &at in &self.occurrences[lit.code()] {
            let others = self.cnf.clause(at as usize).iter().filter(|&&it| it != lit);
            let premises = others.map(|&other| self.table.held[(!other).code()]);
            ways.push(self.table.all(premises.collect())?);
        }
        self.table.any(ways)
    }

    /// Whether that shows that each model extends in one way. From any extension, the functions'
    /// values are reached one variable at a time, through models. So if there is another, some
    /// variable can be changed alone.
    pub(in crate::check) fn is_unique(&mut self) -> Proof<bool> {
        for var in self.slack.clone().into_iter().flatten() {
            self.table.tidy()?;
            let ways = vec![self.needed(var.positive())?, self.needed(var.negative())?];
            let forced = self.table.any(ways)?;
            if self.table.and(self.models(), forced ^ 1)? != FALSE {
                return Ok(false);
            }
        }
        Ok(self.is_exact && self.slack.is_some())
    }
}
