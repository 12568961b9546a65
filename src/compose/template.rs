//! The encoding of a constraint, before its added variables have numbers.
//!
//! Invariant: the clauses are over the inner variables of the constraint's outline, and then the
//! added ones. Writing them only renames variables one to one, which keeps every guarantee.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::memo::{Key, Memo};
use super::outline::Outline;
use super::settings::Settings;
use super::{ClauseSink, Constraint, bad};
use crate::check::{self, Case, Report};
use crate::cnf::{Cnf, Lit, Var};
use crate::encode;
use crate::error::Result;
use crate::problem::{Consistency, Problem, Remarks, image};

static ENCODINGS: Memo<Problem> = Memo::new();

/// Clauses for a [`Constraint`], with its models.
#[derive(Clone, Debug)]
pub struct Template {
    constraint: Constraint,
    options: encode::Options,
    lits: Vec<Lit>,
    encoded: Arc<Problem>,
    is_reused: bool,
}

impl Constraint {
    /// Compiles and encodes the constraint.
    ///
    /// The process remembers recent results, so constraints that differ only in their literals are
    /// compiled once. A remembered result takes no work, and is returned even after cancelling.
    pub fn encode(&self, options: &encode::Options) -> Result<Template> {
        let outline = Outline::of(self);
        let options = encode::Options {
            compile: outline.inner_options(&options.compile),
            ..options.clone()
        };
        let key = Key::of("encoding", (outline.key, options.settings()));
        let mut is_reused = true;
        let encoded = ENCODINGS.get(key, || {
            is_reused = false;
            let encoded = encode::encode(&outline.to_problem(&options.compile)?, &options)?;
            Ok((encoded.problem().clone(), encoded.cnf().literal_count()))
        })?;
        Ok(Template {
            constraint: self.clone(),
            options,
            lits: outline.lits,
            encoded,
            is_reused,
        })
    }

    /// Judges clauses from anywhere as an encoding of the constraint. All of their variables that
    /// are not the constraint's count as added.
    pub fn check(&self, clauses: &Cnf, options: &check::Options) -> Result<Report> {
        let outline = Outline::of(self);
        let own = FxHashSet::from_iter(outline.vars());
        let added = clauses
            .vars()
            .filter(|var| !own.contains(var))
            .sorted_unstable()
            .dedup();
        let lits = outline
            .lits
            .iter()
            .copied()
            .chain(added.map(Var::positive))
            .collect();
        let mut options = options.clone();
        options.compile = outline.inner_options(&options.compile);
        judge(&outline, clauses, lits, Remarks::default(), &options)
    }
}

/// `lits` has the caller's literal for each inner variable of the outline, and then the added ones.
fn judge(
    outline: &Outline,
    clauses: &Cnf,
    lits: Vec<Lit>,
    remarks: Remarks,
    options: &check::Options,
) -> Result<Report> {
    let numbered = lits.iter().zip(Var::first(lits.len()));
    let inner: FxHashMap<Var, Lit> =
        (numbered.map(|(lit, var)| (lit.var(), var.lit(lit.is_positive())))).collect();
    if let Some(var) = clauses.vars().find(|var| !inner.contains_key(var)) {
        let fault = format_args!("variable {var} is neither the constraint's nor added");
        return Err(bad("clauses", fault));
    }
    let rename = |lit: Lit| inner[&lit.var()].negated_if(!lit.is_positive());
    let mut renamed = Cnf::new(lits.len());
    clauses
        .clauses()
        .for_each(|clause| renamed.add_clause(clause.iter().copied().map(rename)));
    let encoded = Problem {
        remarks,
        ..renamed.into()
    };
    let input = outline.to_problem(&options.compile)?;
    let mut case = Case::new(&input, &encoded, None);
    case.frame.labels = Some(lits);
    case.judge(options, &mut |_| ())
}

impl Template {
    /// Whether unit propagation finds every implied literal of the constraint's variables.
    pub fn is_domain_consistent(&self) -> bool {
        self.encoded.guarantees().consistency == Consistency::Whole
    }

    /// Whether each model of the constraint extends to the clauses in exactly one way.
    pub fn keeps_count(&self) -> bool {
        self.encoded.guarantees().same_count
    }

    /// Whether an earlier constraint of the same shape saved compiling this one.
    pub fn is_reused(&self) -> bool {
        self.is_reused
    }

    /// The number of variables that it adds.
    pub fn added_count(&self) -> usize {
        self.encoded.var_count() - self.lits.len()
    }

    /// The highest of the constraint's variables, if it has any.
    pub fn highest_var(&self) -> Option<Var> {
        self.lits.iter().map(|lit| lit.var()).max()
    }

    /// Writes the clauses, and returns the added variables, which it takes from the sink.
    ///
    /// If the sink hands out one of the constraint's variables, or one twice, it gets no clause.
    pub fn write_to(&self, sink: &mut (impl ClauseSink + ?Sized)) -> Result<Vec<Var>> {
        self.highest_var()
            .into_iter()
            .for_each(|var| sink.reserve(var));
        let added: Option<Vec<Var>> = (0..self.added_count()).map(|_| sink.fresh_var()).collect();
        let added = added.ok_or_else(|| bad("sink", "there are no variables left"))?;
        let (lits, mut placed) = (self.with_added(&added, "sink")?, Vec::new());
        for clause in self.encoded.cnf.clauses() {
            placed.clear();
            placed.extend(clause.iter().map(|&lit| image(&lits, lit)));
            sink.add_clause(&placed);
        }
        Ok(added)
    }

    /// Judges `clauses` as an encoding of the constraint with these added variables, which is what
    /// [`write_to`](Self::write_to) gives. They are held to the guarantees of this template.
    pub fn check(&self, clauses: &Cnf, added: &[Var], options: &check::Options) -> Result<Report> {
        let lits = self.with_added(added, "added")?;
        let mut options = options.clone();
        options.compile.order = self.options.compile.order.clone();
        options.compile.max_nodes = self.options.compile.max_nodes;
        options.whole |= self.options.whole && self.is_domain_consistent();
        let remarks = self.encoded.remarks.clone();
        judge(
            &Outline::of(&self.constraint),
            clauses,
            lits,
            remarks,
            &options,
        )
    }

    /// The caller's literal for each variable of the clauses.
    fn with_added(&self, added: &[Var], argument: &str) -> Result<Vec<Lit>> {
        let added = added.iter().map(|var| var.positive());
        let lits = self.lits.iter().copied().chain(added).collect_vec();
        let mut used = FxHashSet::with_capacity_and_hasher(lits.len(), Default::default());
        match lits
            .iter()
            .map(|lit| lit.var())
            .find(|&var| !used.insert(var))
        {
            Some(var) => Err(bad(
                argument,
                format_args!("the added variable {var} is in use already"),
            )),
            None => Ok(lits),
        }
    }
}
