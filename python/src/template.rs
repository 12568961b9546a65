//! The library's `Template`, which writes to lists of integers.

use longedge::compose::{self, ClauseSink};
use longedge::{Error, Lit, Var};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};

use crate::check::{self, Report};
use crate::convert::{self, exception};

const MAX_SHARED_INTEGERS: usize = 1 << 16;

#[pyclass(frozen, module = "longedge._native")]
pub struct Template(pub compose::Template);

struct Lists<'py> {
    added: std::vec::IntoIter<Var>,
    /// Recent integers, by their low bits. Sharing them halves the memory of the lists.
    integers: Vec<Option<(i32, Bound<'py, PyInt>)>>,
    /// The first exception ends it.
    clauses: PyResult<Bound<'py, PyList>>,
}

impl ClauseSink for Lists<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        let Ok(clauses) = &self.clauses else { return };
        let mask = self.integers.len() - 1;
        let integer = |lit: &Lit| {
            let number = lit.to_dimacs();
            let slot = &mut self.integers[(2 * lit.var().index() + usize::from(number < 0)) & mask];
            slot.take_if(|(other, _)| *other != number);
            let made = || (number, PyInt::new(clauses.py(), number));
            slot.get_or_insert_with(made).1.clone()
        };
        let list = PyList::new(clauses.py(), clause.iter().map(integer));
        if let Err(error) = list
            .and_then(|list| clauses.append(list))
            .and_then(|()| clauses.py().check_signals())
        {
            self.clauses = Err(error);
        }
    }

    fn fresh_var(&mut self) -> Option<Var> {
        self.added.next()
    }
}

#[pymethods]
impl Template {
    #[getter]
    fn added_count(&self) -> usize {
        self.0.added_count()
    }

    #[getter]
    fn highest_var(&self) -> i32 {
        self.0.highest_var().map_or(0, convert::number)
    }

    #[getter]
    fn is_domain_consistent(&self) -> bool {
        self.0.is_domain_consistent()
    }

    #[getter]
    fn keeps_count(&self) -> bool {
        self.0.keeps_count()
    }

    #[getter]
    fn is_reused(&self) -> bool {
        self.0.is_reused()
    }

    /// `argument` is where the added variables come from.
    fn clauses<'py>(
        &self,
        added: &Bound<'py, PyAny>,
        argument: &str,
    ) -> PyResult<Bound<'py, PyList>> {
        let slots = (4 * self.0.added_count()).clamp(64, MAX_SHARED_INTEGERS);
        let mut lists = Lists {
            integers: vec![None; slots.next_power_of_two()],
            added: convert::vars(added, argument)?.into_iter(),
            clauses: Ok(PyList::empty(added.py())),
        };
        self.0.write_to(&mut lists).map_err(|error| match error {
            Error::Usage(message) => PyValueError::new_err(message.replacen("sink", argument, 1)),
            other => exception(other),
        })?;
        lists.clauses
    }

    fn check(&self, clauses: &Bound<'_, PyAny>, added: &Bound<'_, PyAny>) -> PyResult<Report> {
        let (template, added) = (self.0.clone(), convert::vars(added, "added")?);
        let asked = (true, true, false, None, 0, None);
        check::run(clauses, asked, move |cnf, options| {
            template.check(cnf, &added, options)
        })
    }
}
