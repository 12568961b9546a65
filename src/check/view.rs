//! Which of an encoding's variables are the input's.
//!
//! The kernel takes the inputs to be the first variables. A view numbers the encoding so, one to
//! one, and gives counterexamples back in the numbers of the file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Verdict;
use super::kernel::Statement;
use super::report::by_name;
use super::search::Fault;
use crate::cnf::{Cnf, Lit, Var};
use crate::error::{Error, Result, quoted};
use crate::problem::{Annotations, Problem};

/// What the caller knows of the variables, beside what both problems say.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    /// Whether the caller has given the input's variables their numbers, so that names do not count.
    pub(crate) is_bound: bool,
    /// The variables that the input was placed on, ascending, if its others only fill the gaps.
    /// Another tool's encoding may use those as added variables.
    pub(crate) placed: Option<Vec<Var>>,
    /// The first variables are a base's. An encoding cannot choose their values, even if the input
    /// hides variables with the same numbers.
    pub(crate) base_vars: usize,
    /// The caller's literal for each of the encoding's variables, if that is not the variable itself.
    pub(crate) labels: Option<Vec<Lit>>,
}

pub(super) struct View<'a> {
    input: Cow<'a, Problem>,
    pub(super) encoding: Cnf,
    shown: Option<Vec<Var>>,
    /// By variable: the caller's literal, unless the file has no such variable.
    labels: Vec<Option<Lit>>,
    /// The input's names, by the caller's variables.
    pub(super) names: BTreeMap<Var, String>,
}

/// For each input variable, the encoding's that stands for it.
pub(super) struct Seats {
    seats: Vec<Option<Var>>,
    /// Why an input variable has none.
    pub(super) missing: Option<String>,
    pub(super) warnings: Vec<String>,
}

impl Seats {
    /// By name where the names say so, and else by number.
    pub(super) fn of(input: &Problem, encoded: &Problem, frame: &Frame) -> Result<Self> {
        let (needs, has) = (input.var_count(), encoded.var_count());
        let mut this = Self {
            seats: Var::first(needs).map(Some).collect(),
            missing: (has < needs).then(|| format!("it has {has} of {needs}")),
            warnings: Vec::new(),
        };
        let theirs = encoded.annotations.names.iter();
        let theirs = theirs.map(|(&var, name)| (name, var)).into_group_map();
        let ours = input
            .annotations
            .names
            .iter()
            .map(|(&var, name)| (var, name));
        let differing = ours.filter(|&(var, name)| encoded.name(var) != Some(name));
        let moved = differing
            .clone()
            .filter_map(|(var, name)| Some((var, name, theirs.get(name)?)));
        let renamed = || {
            differing
                .clone()
                .find_map(|(var, name)| Some((var, name, encoded.name(var)?)))
        };
        if let Some((var, name, others)) = moved.clone().next() {
            let outcome = match frame.is_bound {
                true => "the numbers that were given count",
                false => "variables match by name, and counterexamples have the encoding's numbers",
            };
            let (name, other) = (quoted(name), others[0]);
            let warning = format!(
                "{name} is variable {var} of the input and {other} of the encoding; {outcome}"
            );
            this.warnings.push(warning);
            if !frame.is_bound {
                this.follow_names(input, encoded, moved)?;
            }
        } else if let Some((var, ours, theirs)) = renamed().filter(|_| !frame.is_bound) {
            let (ours, theirs) = (quoted(ours), quoted(theirs));
            let warning = format!(
                "variable {var} is {ours} in the input and {theirs} in the encoding; variables match by number"
            );
            this.warnings.push(warning);
        }
        if let (Some(placed), None) = (&frame.placed, encoded.guarantees().origin) {
            let is_gap = |var: &Var| {
                (frame.base_vars..needs).contains(&var.index())
                    && placed.binary_search(var).is_err()
            };
            let constraints = encoded.constraints.iter().flat_map(|it| it.support());
            let used = encoded.cnf.vars().chain(constraints).filter(is_gap);
            used.for_each(|var| this.seats[var.index()] = None);
        }
        Ok(this)
    }

    fn follow_names<'a>(
        &mut self,
        input: &Problem,
        encoded: &Problem,
        moved: impl Iterator<Item = (Var, &'a String, &'a Vec<Var>)>,
    ) -> Result<()> {
        // Only a variable that the encoding does not call something else can keep its number.
        for var in Var::first(input.var_count()) {
            let is_same = encoded
                .name(var)
                .is_none_or(|it| input.name(var) == Some(it));
            self.seats[var.index()].take_if(|_| !is_same);
        }
        for (var, name, others) in moved {
            let is_ambiguous =
                others.len() > 1 || self.seats.get(others[0].index()) == Some(&Some(others[0]));
            if is_ambiguous {
                return Err(several(name));
            }
            self.seats[var.index()] = Some(others[0]);
        }
        if let Some(seat) = self.seats.iter().flatten().duplicates().next() {
            return Err(several(encoded.name(*seat).unwrap_or_default()));
        }
        let lacking = self
            .seats
            .iter()
            .position(Option::is_none)
            .map(Var::from_index);
        self.missing = self
            .missing
            .take()
            .or(lacking.map(|var| match input.name(var) {
                Some(name) => format!("it has no variable with the name {}", quoted(name)),
                None => format!("its variable {var} has a name that the input's lacks"),
            }));
        Ok(())
    }
}

fn several(name: &str) -> Error {
    let name = quoted(name);
    Error::Usage(format!(
        "several variables have the name {name}, so names cannot say which are the input's"
    ))
}

/// For each variable of the view the one that it was, and for each that was the one that it is.
fn renumbering(seats: &[Option<Var>], var_count: usize) -> (Vec<Option<Var>>, Vec<Var>) {
    let mut is_seated = vec![false; var_count];
    seats
        .iter()
        .flatten()
        .for_each(|var| is_seated[var.index()] = true);
    let added = Var::first(var_count).filter(|var| !is_seated[var.index()]);
    let sources = Vec::from_iter(seats.iter().copied().chain(added.map(Some)));
    let mut targets = Vec::from_iter(Var::first(var_count));
    for (source, target) in sources.iter().zip(Var::first(sources.len())) {
        source.iter().for_each(|var| targets[var.index()] = target);
    }
    (sources, targets)
}

impl<'a> View<'a> {
    /// Also returns the encoding's weights and projection in the view's numbers.
    pub(super) fn new(
        input: &'a Problem,
        encoded: &Problem,
        seats: &Seats,
        frame: &Frame,
        project: bool,
    ) -> Result<(Self, Annotations)> {
        // Widening comes first, so that no gate of an XOR line is taken for an input.
        let mut widened = encoded.clone();
        widened.cnf.append(&Cnf::new(input.var_count()));
        let cnf = match widened.constraints.is_empty() {
            true => widened.cnf,
            false => widened.to_cnf()?,
        };
        let (sources, targets) = renumbering(&seats.seats, cnf.var_count());
        let inner = |lit: Lit| targets[lit.var().index()].lit(lit.is_positive());
        let label = |var: Var| match &frame.labels {
            Some(labels) => labels[var.index()],
            None => var.positive(),
        };
        let labels = Vec::from_iter(sources.iter().map(|source| source.map(label)));
        let named = input.annotations.names.iter().filter_map(|(var, name)| {
            let label = labels[var.index()].filter(|lit| lit.is_positive())?;
            Some((label.var(), name.clone()))
        });

        let mut annotations = widened.annotations;
        let weights = annotations.weights.into_iter();
        annotations.weights = weights.map(|(lit, weight)| (inner(lit), weight)).collect();
        if let Some(shown) = &mut annotations.projection {
            shown.iter_mut().for_each(|var| *var = targets[var.index()]);
            let unseated = seats
                .seats
                .iter()
                .positions(Option::is_none)
                .map(Var::from_index);
            shown.extend(unseated.filter(|&var| input.annotations.shows(var)));
            shown.sort_unstable();
        }
        let view = Self {
            shown: project
                .then(|| input.required_projection())
                .transpose()?
                .map(<[Var]>::to_vec),
            input: Cow::Borrowed(input),
            encoding: cnf.renamed(sources.len(), inner),
            names: named.collect(),
            labels,
        };
        Ok((view, annotations))
    }

    pub(super) fn statement<'b>(
        &'b self,
        parts: &'b [Range<usize>],
        max_steps: u64,
    ) -> Statement<'b> {
        Statement {
            input: &self.input,
            encoding: &self.encoding,
            shown: self.shown.as_deref(),
            parts,
            max_steps,
        }
    }

    /// The hidden input variables on which the encoding can depend, ascending.
    pub(super) fn hidden_in_use(&self) -> Vec<Var> {
        let Some(shown) = &self.shown else {
            return Vec::new();
        };
        // This is how the constant false is written.
        let units = self.encoding.clauses().filter(|clause| clause.len() == 1);
        let units = FxHashSet::from_iter(units.map(|unit| unit[0]));
        if units.iter().any(|&lit| units.contains(&!lit)) {
            return Vec::new();
        }
        let is_hidden =
            |var: &Var| var.index() < self.input.var_count() && shown.binary_search(var).is_err();
        let hidden = self.encoding.vars().filter(is_hidden);
        hidden.sorted_unstable().dedup().collect()
    }

    /// The view in which the input's hidden variables are its own. The encoding's with the same
    /// numbers are added variables. Those of the base are shown ones, of which the input says nothing.
    pub(super) fn apart(&self, hidden: &[Var], base_vars: usize) -> Self {
        let inputs = self.input.var_count();
        let is_hidden = |var: &Var| hidden.binary_search(var).is_ok();
        let mut seats =
            Vec::from_iter(Var::first(inputs).map(|var| Some(var).filter(|it| !is_hidden(it))));
        seats.extend(
            hidden
                .iter()
                .filter(|var| var.index() < base_vars)
                .copied()
                .map(Some),
        );
        let (sources, targets) = renumbering(&seats, self.encoding.var_count());
        let inner = |lit: Lit| targets[lit.var().index()].lit(lit.is_positive());
        let mut input = self.input.clone();
        if seats.len() > inputs {
            input.to_mut().cnf.append(&Cnf::new(seats.len()));
        }
        let shown = self.shown.iter().flatten().copied();
        Self {
            input,
            encoding: self.encoding.clone().renamed(sources.len(), inner),
            shown: Some(shown.chain(Var::first(seats.len()).skip(inputs)).collect()),
            labels: sources
                .iter()
                .map(|&source| self.labels[source?.index()])
                .collect(),
            names: self.names.clone(),
        }
    }

    pub(super) fn failure(&self, fault: Fault) -> Verdict {
        let label = |lit: Lit| Some(self.labels[lit.var().index()]?.negated_if(!lit.is_positive()));
        let (why, values) = match fault {
            Fault::Gained(values) => (
                "the encoding has a model that the input lacks".to_owned(),
                values,
            ),
            Fault::Lost(values) => (
                "the input has a model that the encoding lacks".to_owned(),
                values,
            ),
            Fault::TwoExtensions(values, var) => {
                let var = label(var.positive()).map_or(var, Lit::var);
                (format!("variable {var} can have both values"), values)
            }
            Fault::Missed(values, Some(lit)) => {
                let lit = label(lit).unwrap_or(lit);
                let name = by_name(&self.names, lit).map(|name| format!(" ({name})"));
                let name = name.unwrap_or_default();
                (
                    format!("propagation misses the literal {lit}{name}"),
                    values,
                )
            }
            Fault::Missed(values, None) => (
                "propagation misses that no model is left".to_owned(),
                values,
            ),
        };
        Verdict::Failed(
            why,
            Some(values.into_iter().filter_map(label).sorted().collect()),
        )
    }
}
