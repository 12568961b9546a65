//! The library's `Constraint`. Symbols arrive as text, and states as numbers.

use std::ops::Bound::{Included, Unbounded};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use longedge::compose::{self, Position};
use longedge::format::{self, Format, Input, ReadOptions};
use longedge::{BigUint, Error, Limit, Lit, Problem, Var, compile, encode};
use num_bigint::BigInt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::check::{self, Asked, Report};
use crate::convert::{self, exception, number};
use crate::template::Template;
use crate::wait::interruptibly;

/// A picture needs few nodes, and a notebook should not wait for it.
const PICTURE_NODES: usize = 1 << 14;

#[pyclass(frozen, module = "longedge._native")]
#[derive(Clone)]
pub struct Constraint(pub compose::Constraint);

/// What was read.
#[pyclass(frozen, get_all, module = "longedge._native")]
pub struct Source {
    constraint: Constraint,
    names: Vec<(String, i32)>,
    warnings: Vec<String>,
    companions: Vec<PathBuf>,
    spells_numbers: bool,
}

fn source(problem: Problem) -> Source {
    let mut vars = (0..problem.var_count()).map(Var::from_index);
    let name = |var| Some((problem.name(var)?.to_owned(), number(var)));
    Source {
        names: vars.clone().filter_map(name).collect(),
        warnings: problem.warnings().to_vec(),
        companions: problem.companion_files().to_vec(),
        spells_numbers: vars
            .any(|var| problem.name(var).is_none() && problem.spelling(var).is_some()),
        constraint: Constraint(problem.into()),
    }
}

/// Each is a literal, or a dict from symbols to literals.
fn positions(lits: Vec<Bound<'_, PyAny>>) -> PyResult<Vec<Position>> {
    let position = |value: Bound<'_, PyAny>| {
        let Ok(choices) = value.cast::<PyDict>() else {
            return Ok(convert::lit(&value, "lits")?.into());
        };
        let choice = |(symbol, lit): (Bound<'_, PyAny>, _)| {
            Ok((symbol.extract::<String>()?, convert::lit(&lit, "lits")?))
        };
        Ok(Position::one_hot(
            choices.iter().map(choice).collect::<PyResult<Vec<_>>>()?,
        ))
    };
    lits.into_iter().map(position).collect()
}

/// For work that the library's limits keep short.
fn briefly(
    py: Python<'_>,
    work: impl FnOnce() -> longedge::Result<compose::Constraint> + Send,
) -> PyResult<Constraint> {
    py.detach(work).map(Constraint).map_err(exception)
}

fn named(argument: &str) -> impl Fn(Error) -> PyErr {
    move |error| PyValueError::new_err(format!("{argument}: {error}"))
}

#[pymethods]
impl Constraint {
    #[staticmethod]
    fn clauses(packed: &[u8]) -> Self {
        let numbers = packed
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| i32::from_le_bytes(bytes));
        let lits: Vec<Option<Lit>> = numbers.map(Lit::from_dimacs).collect();
        let clauses = lits.split_inclusive(Option::is_none);
        Self(compose::Constraint::clauses(
            clauses.map(|clause| clause.iter().flatten().copied()),
        ))
    }

    #[staticmethod]
    fn xor(lits: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(compose::Constraint::xor(convert::lits(lits, "lits")?)))
    }

    #[staticmethod]
    fn linear(
        lits: &Bound<'_, PyAny>,
        weights: Option<Vec<BigInt>>,
        at_least: Option<BigInt>,
        at_most: Option<BigInt>,
    ) -> PyResult<Self> {
        let lits = convert::lits(lits, "lits")?;
        let weights = weights.unwrap_or_else(|| vec![1.into(); lits.len()]);
        if weights.len() != lits.len() {
            let (given, needed) = (weights.len(), lits.len());
            return Err(PyValueError::new_err(format!(
                "weights: there are {given}, for {needed} literals"
            )));
        }
        let bounds = (
            at_least.map_or(Unbounded, Included),
            at_most.map_or(Unbounded, Included),
        );
        Ok(Self(compose::Constraint::linear(
            weights.into_iter().zip(lits),
            bounds,
        )))
    }

    /// A cell is an index into `symbols`.
    #[staticmethod]
    fn table(
        py: Python<'_>,
        lits: Vec<Bound<'_, PyAny>>,
        symbols: Vec<Option<String>>,
        rows: Vec<Vec<u32>>,
    ) -> PyResult<Self> {
        let lits = positions(lits)?;
        let symbol = |&cell: &u32| symbols.get(cell as usize)?.as_ref();
        briefly(py, || {
            compose::Constraint::table(lits, rows.iter().map(|row| row.iter().map(symbol)))
        })
    }

    #[staticmethod]
    fn regular(py: Python<'_>, lits: Vec<Bound<'_, PyAny>>, pattern: &str) -> PyResult<Self> {
        let lits = positions(lits)?;
        briefly(py, || compose::Constraint::regular(lits, pattern))
    }

    #[staticmethod]
    fn automaton(
        py: Python<'_>,
        lits: Vec<Bound<'_, PyAny>>,
        transitions: Vec<(usize, String, usize)>,
        start: usize,
        accepting: Vec<usize>,
    ) -> PyResult<Self> {
        let lits = positions(lits)?;
        briefly(py, || {
            compose::Constraint::automaton(lits, transitions, start, accepting)
        })
    }

    #[staticmethod]
    fn formula(py: Python<'_>, text: String) -> PyResult<Source> {
        let mut options = ReadOptions::default();
        options.format = Some(Format::Formula);
        interruptibly(py, None, move |_| {
            format::read(Input::from_text("text", &text), &options).map(source)
        })
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        root: Option<String>,
    ) -> PyResult<Source> {
        let mut options = ReadOptions::default();
        options.format = format
            .map(str::parse)
            .transpose()
            .map_err(named("format"))?;
        options.root = root;
        interruptibly(py, None, move |_| {
            format::read(Input::open(path)?, &options).map(source)
        })
    }

    fn __and__(&self, other: &Self) -> Self {
        Self(self.0.clone() & other.0.clone())
    }

    fn __or__(&self, other: &Self) -> Self {
        Self(self.0.clone() | other.0.clone())
    }

    fn __xor__(&self, other: &Self) -> Self {
        Self(self.0.clone() ^ other.0.clone())
    }

    fn __invert__(&self) -> Self {
        Self(!self.0.clone())
    }

    fn implied_by(&self, lit: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.implied_by(convert::lit(lit, "lit")?)))
    }

    fn reified(&self, lit: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(self.0.reified(convert::lit(lit, "lit")?)))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn vars(&self) -> Vec<i32> {
        self.0.vars().into_iter().map(number).collect()
    }

    fn bind(&self, lits: &Bound<'_, PyAny>) -> PyResult<Self> {
        self.0
            .bind(&convert::lits(lits, "lits")?)
            .map(Self)
            .map_err(exception)
    }

    fn exists(&self, vars: &Bound<'_, PyAny>, max_nodes: Option<usize>) -> PyResult<Self> {
        let (constraint, hidden) = (self.0.clone(), convert::vars(vars, "vars")?);
        interruptibly(vars.py(), max_nodes, move |options| {
            constraint.exists(&hidden, &options).map(Self)
        })
    }

    fn count(&self, py: Python<'_>, max_nodes: Option<usize>) -> PyResult<BigUint> {
        let constraint = self.0.clone();
        interruptibly(py, max_nodes, move |options| constraint.count(&options))
    }

    fn check(&self, clauses: &Bound<'_, PyAny>, asked: Asked) -> PyResult<Report> {
        let constraint = self.0.clone();
        check::run(clauses, asked, move |cnf, options| {
            constraint.check(cnf, options)
        })
    }

    /// `None` if the diagram is too large to draw.
    fn svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let constraint = self.0.clone();
        interruptibly(py, Some(PICTURE_NODES), move |options| {
            let draw = |problem: Problem| {
                format::draw_svg(&compile::diagram(&problem, &options)?, &problem, false)
            };
            Ok(constraint.to_problem(&options).and_then(draw).ok())
        })
    }

    fn encode(
        &self,
        py: Python<'_>,
        encoding: Option<&str>,
        whole: bool,
        order: Option<Bound<'_, PyAny>>,
        max_nodes: Option<usize>,
    ) -> PyResult<Template> {
        let mut options = encode::Options::default();
        let encoding = encoding
            .map(str::parse)
            .transpose()
            .map_err(named("encoding"))?;
        (options.encoding, options.whole) = (encoding.unwrap_or_default(), whole);
        let order = order
            .map(|order| convert::vars(&order, "order"))
            .transpose()?;
        (options.compile.order, options.compile.max_nodes) =
            (order.map(compile::Order::Given), max_nodes);
        // A call that is cancelled from the start still finds what is remembered, and needs no thread.
        options.compile.cancel = Some(Arc::new(AtomicBool::new(true)));
        match self.0.encode(&options) {
            Err(Error::Budget(Limit::Cancelled)) => {}
            known => return known.map(Template).map_err(exception),
        }
        let constraint = self.0.clone();
        interruptibly(py, max_nodes, move |cancellable| {
            options.compile.cancel = cancellable.cancel;
            constraint.encode(&options).map(Template)
        })
    }
}
