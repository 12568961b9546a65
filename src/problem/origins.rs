//! Where a source states each factor of its problem, so that an explanation can cite it.
//!
//! Invariant: origins go by the factors' places, so they belong to the problem that was read, and
//! to none that is derived from it other than by `conjoin`.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use super::Problem;
use crate::cnf::Var;

/// A line of the source, or a few, that stand for some factors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statement {
    /// The imported file that it is in.
    pub(crate) file: Option<Arc<str>>,
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) role: Role,
}

/// What a statement says through its place in a feature tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// Nothing: its text says all.
    #[default]
    Rule,
    Root(Var),
    Child {
        child: Var,
        parent: Var,
    },
    Mandatory {
        child: Var,
        parent: Var,
    },
    Group {
        parent: Var,
        min: usize,
        max: usize,
        size: usize,
    },
}

/// Features of which a selected parent needs so many. `max` is at most their number.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) parent: Var,
    pub(crate) children: Vec<Var>,
    pub(crate) min: usize,
    pub(crate) max: usize,
}

impl Statement {
    /// The lines of `text` become one.
    pub(crate) fn new(line: usize, text: &str) -> Self {
        let lines: Vec<&str> = text.lines().map(str::trim).collect();
        Self {
            line,
            text: lines.join(" "),
            ..Self::default()
        }
    }

    /// For two statements that have become one factor.
    pub(crate) fn continue_with(&mut self, next: &Self) {
        self.text.extend([" ", &next.text]);
    }
}

/// Gives the lines of ascending offsets in a text.
pub(crate) struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub(crate) fn of(text: &'a str) -> Self {
        Self {
            text: text.as_bytes(),
            offset: 0,
            line: 1,
        }
    }

    pub(crate) fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += memchr::memchr_iter(b'\n', &self.text[self.offset..offset]).count();
        self.offset = offset;
        self.line
    }
}

/// Where a run of factors comes from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Stated(Arc<Statement>),
    /// They are DIMACS clauses, one to a line from this line on.
    Line(usize),
    Unknown,
}

/// The first factor of each run, ascending, with the run's origin.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs(Vec<(usize, Origin)>);

impl Runs {
    fn start(&mut self, factor: usize, origin: Origin) {
        self.0.pop_if(|(first, _)| *first == factor);
        self.0.push((factor, origin));
    }

    fn of(&self, factor: usize) -> Origin {
        let runs = &self.0[..self.0.partition_point(|(first, _)| *first <= factor)];
        match runs.last() {
            Some(&(first, Origin::Line(line))) => Origin::Line(line + factor - first),
            Some((_, origin)) => origin.clone(),
            None => Origin::Unknown,
        }
    }

    fn append(&mut self, other: &Self, offset: usize, count: usize) {
        self.start(offset, Origin::Unknown);
        for (first, origin) in other.0.iter().filter(|(first, _)| *first < count) {
            self.start(offset + first, origin.clone());
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    pub(crate) clauses: Runs,
    pub(crate) constraints: Runs,
    /// The groups of a feature tree.
    pub(crate) tree: Vec<Group>,
    /// Whether the source writes a variable without a name as `x` and its number.
    pub(crate) spells_numbers: bool,
    pub(crate) companions: Vec<PathBuf>,
}

impl Origins {
    /// Notes the line of a DIMACS clause. One clause to a line takes no room.
    #[inline]
    pub(crate) fn place_clause(&mut self, clause: usize, line: usize) {
        match self.clauses.0.last() {
            Some(&(first, Origin::Line(start))) if start + clause == line + first => {}
            _ => self.clauses.start(clause, Origin::Line(line)),
        }
    }

    pub(crate) fn cite_constraints(&mut self, first: usize, statement: Statement) {
        self.constraints
            .start(first, Origin::Stated(statement.into()));
    }
}

impl Problem {
    pub(crate) fn origins_mut(&mut self) -> &mut Origins {
        Arc::make_mut(self.origins.get_or_insert_default())
    }

    /// The origin of a factor. The clauses are numbered first, and then the other constraints.
    pub(crate) fn origin(&self, factor: usize) -> Origin {
        match (&self.origins, factor.checked_sub(self.cnf.clause_count())) {
            (None, _) => Origin::Unknown,
            (Some(origins), None) => origins.clauses.of(factor),
            (Some(origins), Some(constraint)) => origins.constraints.of(constraint),
        }
    }

    /// The factors that are added from here on come from this statement.
    pub(crate) fn cite(&mut self, statement: impl Into<Arc<Statement>>) {
        let (clauses, constraints) = (self.cnf.clause_count(), self.constraints.len());
        let (origins, origin) = (self.origins_mut(), Origin::Stated(statement.into()));
        origins.clauses.start(clauses, origin.clone());
        origins.constraints.start(constraints, origin);
    }

    /// Adds the factors of a problem over the same variables, with their origins.
    pub(crate) fn conjoin(&mut self, other: &Self) {
        if self.origins.is_some() || other.origins.is_some() {
            let (clauses, constraints) = (self.cnf.clause_count(), self.constraints.len());
            let (ours, theirs) = (
                self.origins_mut(),
                other.origins.clone().unwrap_or_default(),
            );
            (ours.clauses).append(&theirs.clauses, clauses, other.cnf.clause_count());
            (ours.constraints).append(&theirs.constraints, constraints, other.constraints.len());
        }
        self.cnf.append(&other.cnf);
        self.constraints.extend_from_slice(&other.constraints);
    }

    /// How the source writes a variable: by its name, or as `x7` where a format has such words.
    pub fn spelling(&self, var: Var) -> Option<Cow<'_, str>> {
        let spells_numbers = (self.origins.as_ref()).is_some_and(|origins| origins.spells_numbers);
        let numbered = || spells_numbers.then(|| format!("x{var}").into());
        self.name(var).map(Cow::from).or_else(numbered)
    }

    /// The other files that were read for it: a model's imports, or an SDD's vtree.
    pub fn companion_files(&self) -> &[PathBuf] {
        (self.origins.as_ref()).map_or(&[], |origins| &origins.companions)
    }
}
