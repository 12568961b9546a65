//! A problem that was read, put inside another formula.
//!
//! Invariant: placing is a step from problem to problem. The placed problem has all variables below
//! the first added one, so `encode`, `check`, maps and certificates need to know nothing of it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::outline::operand;
use super::{bad, base};
use crate::check::{self, Case, Certificate, Claim, Frame, Report, Verdict};
use crate::cnf::{Cnf, Lit, Var};
use crate::encode::{self, Encoded};
use crate::error::Result;
use crate::problem::{Annotations, Connective, Network, Problem, Term, Weight, after, image};

/// How a literal is tied to a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The constraint must hold when the literal does.
    If(Lit),
    /// The literal holds exactly when the constraint does.
    Iff(Lit),
}

impl Condition {
    fn var(self) -> Var {
        let (Self::If(lit) | Self::Iff(lit)) = self;
        lit.var()
    }
}

/// Where a problem goes. The default leaves it as it is.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Placement {
    /// The literal that each of the problem's variables stands for.
    pub bind: Option<Vec<Lit>>,
    /// A literal, in the numbers after binding, that the problem is tied to.
    pub condition: Option<Condition>,
    /// The first added variable, which must lie above all that are in use.
    pub first_var: Option<Var>,
    /// Clauses to put before the encoding. Their names, weights and projection are kept. Without
    /// `bind`, variables match by name where both problems have names, and else by number.
    pub into: Option<Problem>,
}

/// A problem in its place: to be encoded, and then joined with the base.
#[derive(Clone, Debug)]
pub struct Placed {
    problem: Problem,
    base: Option<Problem>,
    frame: Frame,
    remarks: Vec<String>,
    warnings: Vec<String>,
}

impl Placement {
    /// Places `input`, which is to be encoded with `options`.
    pub fn apply(self, input: Problem, options: &encode::Options) -> Result<Placed> {
        let mut warnings = Vec::new();
        let in_base = self.into.as_ref().map_or(0, Problem::var_count);
        let in_use = self
            .condition
            .map_or(0, |it| it.var().index() + 1)
            .max(in_base);
        let lits = match (&self.bind, &self.into) {
            (_, Some(base)) if !base.constraints.is_empty() => {
                return Err(bad(
                    "into",
                    "the base has constraints that are not clauses; encode it first",
                ));
            }
            (Some(lits), _) if lits.len() != input.var_count() => {
                let (given, needed) = (lits.len(), input.var_count());
                let fault = format_args!(
                    "there are {given} literals, and the input has {needed} variables"
                );
                return Err(bad("bind", fault));
            }
            (Some(lits), _) => Some(lits.clone()),
            (None, Some(base)) => Some(base::matching(&input, base, in_use, &mut warnings)?),
            (None, None) => None,
        };
        let in_input = match &lits {
            Some(lits) => lits
                .iter()
                .map(|lit| lit.var().index() + 1)
                .max()
                .unwrap_or(0),
            None => input.var_count(),
        };
        let var_count = self.var_count(in_use.max(in_input))?;
        if options.project {
            self.keep_hidden_apart(&input, lits.as_deref())?;
        }

        let mut placed = match &lits {
            Some(lits) => lits.iter().map(|lit| lit.var()).collect(),
            None => Vec::from_iter(Var::first(input.var_count())),
        };
        placed.extend(self.condition.map(Condition::var));
        placed.sort_unstable();
        let frame = Frame {
            is_bound: lits.is_some(),
            // All variables before a given first one are in use.
            placed: self.first_var.is_none().then_some(placed),
            base_vars: in_base,
            labels: None,
        };
        let mut problem = match (self.condition, options.project) {
            // Whether the constraint holds is known only once its hidden variables are gone.
            (Some(Condition::Iff(_)), true) => {
                crate::project::project_provably(input, &options.compile)?
            }
            _ => input,
        };
        let mut annotations = std::mem::take(&mut problem.annotations);
        let projections = std::mem::take(&mut problem.projections);
        if let Some(lits) = &lits {
            (problem, annotations) = (problem.bound(lits), bound(&annotations, lits));
        }
        if let (Some(shown), Some(condition)) = (&mut annotations.projection, self.condition)
            && let Err(at) = shown.binary_search(&condition.var())
        {
            shown.insert(at, condition.var());
        }
        let is_counted = !annotations.weights.is_empty() || annotations.factor.is_some();
        if self.into.is_some()
            && (is_counted || annotations.projection.is_some() && !options.project)
        {
            warnings
                .push("the base's weights and projection are kept, and not the input's".to_owned());
        }
        if let Some(base) = &self.into {
            annotations.names = base::names(base, &annotations.names);
        }
        problem = match self.condition {
            None => problem,
            Some(Condition::If(lit)) => problem.implied_by(lit),
            Some(Condition::Iff(lit)) => reified(problem, lit, options)?,
        };
        problem.cnf.append(&Cnf::new(var_count));
        Ok(Placed {
            problem: Problem {
                annotations,
                projections,
                ..problem
            },
            remarks: self.remarks(),
            base: self.into,
            frame,
            warnings,
        })
    }

    /// The variables of the placed problem, which must cover `in_use`.
    fn var_count(&self, in_use: usize) -> Result<usize> {
        let most = Var::MAX_INPUT;
        match self.first_var.map(Var::index) {
            _ if in_use > most => {
                let is_condition = self.condition.is_some_and(|it| it.var().index() >= most);
                let fault = format_args!("variable {in_use} is past the limit of {most}");
                Err(bad(if is_condition { "condition" } else { "bind" }, fault))
            }
            Some(below) if below < in_use => {
                let fault = format_args!(
                    "{} collides with the variables in use, which go up to {in_use}",
                    below + 1
                );
                Err(bad("first_var", fault))
            }
            Some(below) if below > most => Err(bad(
                "first_var",
                format_args!("it is past the limit of {}", most + 1),
            )),
            below => Ok(below.unwrap_or(in_use)),
        }
    }

    /// Quantifying a variable away after placing is the same as before only if it is nothing else.
    fn keep_hidden_apart(&self, input: &Problem, lits: Option<&[Lit]>) -> Result<()> {
        input.required_projection()?;
        let target = |var: Var| lits.map_or(var, |lits| lits[var.index()].var());
        let (shown, hidden): (Vec<_>, Vec<_>) =
            Var::first(input.var_count()).partition(|&var| input.annotations.shows(var));
        let mut used = FxHashSet::from_iter(shown.into_iter().map(target));
        used.extend(self.condition.map(Condition::var));
        let Some(var) = hidden.into_iter().find(|&var| !used.insert(target(var))) else {
            return Ok(());
        };
        let is_condition = self.condition.is_some_and(|it| it.var() == target(var));
        let fault = format_args!(
            "variable {} has another use, but the projection hides it",
            target(var)
        );
        Err(bad(if is_condition { "condition" } else { "bind" }, fault))
    }

    fn remarks(&self) -> Vec<String> {
        let bound = self
            .bind
            .as_ref()
            .map(|_| "placed: the input's variables stand for other literals".to_owned());
        let condition = self.condition.map(|condition| match condition {
            Condition::If(lit) => format!("placed: the constraint must hold when {lit} does"),
            Condition::Iff(lit) => format!("placed: {lit} holds exactly when the constraint does"),
        });
        [bound, condition].into_iter().flatten().collect()
    }
}

fn reified(problem: Problem, lit: Lit, options: &encode::Options) -> Result<Problem> {
    let mut negation = Cnf::default();
    negation.add_clause([!lit]);
    let var_count = problem.var_count().max(negation.var_count());
    let own_order = problem
        .own_order
        .clone()
        .map(|order| after(lit.var(), order));
    let network = Network(vec![
        Term::Leaf(operand(negation.into(), &options.compile)?),
        Term::Leaf(operand(problem, &options.compile)?),
        Term::Join(Connective::Xor, vec![0, 1]),
    ]);
    Ok(Problem {
        constraints: vec![Arc::new(network)],
        own_order,
        ..Cnf::new(var_count).into()
    })
}

/// Annotations after binding. A name goes only to a positive literal, and the weights of variables
/// that become one are multiplied.
fn bound(annotations: &Annotations, lits: &[Lit]) -> Annotations {
    let named = annotations.names.iter().rev();
    let named = named.filter(|(var, _)| lits[var.index()].is_positive());
    let mut weights = BTreeMap::new();
    let weighted = annotations
        .weights
        .iter()
        .filter(|(lit, _)| annotations.shows(lit.var()));
    for (var, group) in weighted.into_group_map_by(|(lit, _)| lits[lit.var().index()].var()) {
        let sources = group.iter().map(|(lit, _)| lit.var()).dedup().collect_vec();
        if sources.len() == 1 {
            weights.extend(
                group
                    .into_iter()
                    .map(|(&lit, weight)| (image(lits, lit), weight.clone())),
            );
            continue;
        }
        for lit in [var.positive(), var.negative()] {
            let own = |source: &Var| annotations.weight(source.lit(lits[source.index()] == lit));
            let product: Option<crate::BigRational> = sources.iter().map(own).product();
            weights.extend(product.map(|value| {
                let (spelling, line) = (value.to_string(), group[0].1.line);
                (
                    lit,
                    Weight {
                        value,
                        spelling,
                        line,
                    },
                )
            }));
        }
    }
    let shown = |shown: &Vec<Var>| {
        shown
            .iter()
            .map(|var| lits[var.index()].var())
            .sorted()
            .dedup()
            .collect()
    };
    Annotations {
        names: named
            .map(|(var, name)| (lits[var.index()].var(), name.clone()))
            .collect(),
        projection: annotations.projection.as_ref().map(shown),
        weights,
        ..annotations.clone()
    }
}

impl Placed {
    /// The placed constraint, without the base. This is what is encoded.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What a user should know about how it was placed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The base's clauses and then those of `encoded`, which is an encoding of [`problem`](Self::problem).
    pub fn join<'a>(&self, encoded: &'a Encoded) -> Cow<'a, Problem> {
        if self.remarks.is_empty() && self.base.is_none() {
            return Cow::Borrowed(encoded.problem());
        }
        let mut joined = encoded.problem().clone();
        joined.remarks.notes.extend(self.remarks.iter().cloned());
        if let Some(base) = &self.base {
            joined.remarks.guarantees.get_or_insert_default().base = Some(base.cnf.clause_count());
            let added = std::mem::replace(&mut joined.cnf, base.cnf.clone());
            joined.cnf.append(&added);
            joined.annotations = Annotations {
                names: joined.annotations.names,
                ..base.annotations.clone()
            };
            if !encoded.keeps_count() {
                joined.annotations.project_onto(self.problem.var_count());
            }
        }
        Cow::Owned(joined)
    }

    /// Checks that `joined` opens with the base, and that the rest encodes the placed constraint.
    pub fn check(
        &self,
        joined: &Problem,
        certificate: Option<&Certificate>,
        options: &check::Options,
    ) -> Result<Report> {
        self.check_aloud(joined, certificate, options, |_| ())
    }

    /// Like [`check`](Self::check). `listener` gets the lines of the report as they become known,
    /// all but its [conclusion](Report::conclusion).
    pub fn check_aloud(
        &self,
        joined: &Problem,
        certificate: Option<&Certificate>,
        options: &check::Options,
        mut listener: impl FnMut(&str),
    ) -> Result<Report> {
        let case = |encoded| {
            let mut case = Case::new(&self.problem, encoded, certificate);
            case.frame = self.frame.clone();
            case
        };
        let Some(base) = &self.base else {
            return case(joined).judge(options, &mut listener);
        };
        if let Some(why) = base::difference(base, joined, self.problem.var_count()) {
            return Ok(Report::of(
                Claim::Base,
                Verdict::Failed(why, None),
                &mut listener,
            ));
        }
        let mut cnf = Cnf::new(joined.var_count());
        let added = joined.cnf.clauses().skip(base.cnf.clause_count());
        added.for_each(|clause| cnf.add_clause(clause.iter().copied()));
        let mut remarks = joined.remarks.clone();
        remarks.guarantees.iter_mut().for_each(|it| it.base = None);
        let added = Problem {
            constraints: joined.constraints.clone(),
            annotations: Annotations {
                names: joined.annotations.names.clone(),
                ..self.problem.annotations.clone()
            },
            remarks,
            ..cnf.into()
        };
        let mut case = case(&added);
        case.known.push((Claim::Base, Verdict::Proved));
        case.judge(options, &mut listener)
    }
}
