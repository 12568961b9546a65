//! Literals and errors, between the two languages. Every fault names its argument.

use longedge::{Error, Lit, Var};
use pyo3::exceptions::{PyOSError, PyOverflowError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyIterator, PyList, PyMapping, PyString, PyTuple};

pyo3::create_exception!(
    longedge,
    BudgetError,
    PyRuntimeError,
    "The work does not fit its budget. A larger `max_nodes` may help."
);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Io { name, source } => match source.raw_os_error() {
            // From the number, Python picks a subclass such as FileNotFoundError.
            Some(number) => PyOSError::new_err((number, source.kind().to_string(), name)),
            None => PyOSError::new_err(format!("{name}: {source}")),
        },
        Error::Budget(limit) => BudgetError::new_err(limit.to_string()),
        other => PyValueError::new_err(other.to_string()),
    }
}

pub fn items<'py>(value: &Bound<'py, PyAny>, argument: &str) -> PyResult<Bound<'py, PyIterator>> {
    let is_plain = value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>();
    let is_text = || value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
    // These are iterable too, but as something else.
    if !is_plain && (is_text() || value.cast::<PyMapping>().is_ok()) {
        let kind = value.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "{argument}: a {kind} stands where a list belongs"
        )));
    }
    let fault = |_| PyTypeError::new_err(format!("{argument}: {value:?} is not iterable"));
    value.try_iter().map_err(fault)
}

pub fn lit(value: &Bound<'_, PyAny>, argument: &str) -> PyResult<Lit> {
    let fault =
        || format!("{argument}: {value:?} is no literal, which is a 32-bit integer other than 0");
    match value.extract::<i32>() {
        Ok(_) if value.is_instance_of::<PyBool>() => Err(PyTypeError::new_err(fault())),
        Ok(number) => Lit::from_dimacs(number).ok_or_else(|| PyValueError::new_err(fault())),
        Err(error) if error.is_instance_of::<PyOverflowError>(value.py()) => {
            Err(PyValueError::new_err(fault()))
        }
        Err(_) => Err(PyTypeError::new_err(fault())),
    }
}

pub fn lits(values: &Bound<'_, PyAny>, argument: &str) -> PyResult<Vec<Lit>> {
    items(values, argument)?
        .map(|value| lit(&value?, argument))
        .collect()
}

pub fn vars(values: &Bound<'_, PyAny>, argument: &str) -> PyResult<Vec<Var>> {
    let var = |lit: Lit| match lit.is_positive() {
        true => Ok(lit.var()),
        false => Err(PyValueError::new_err(format!(
            "{argument}: {lit} is no variable, which is positive"
        ))),
    };
    lits(values, argument)?.into_iter().map(var).collect()
}

pub fn clauses(values: &Bound<'_, PyAny>) -> PyResult<Vec<Vec<Lit>>> {
    let clause = |clause: PyResult<Bound<'_, PyAny>>| {
        values.py().check_signals()?;
        lits(&clause?, "clauses")
    };
    items(values, "clauses")?.map(clause).collect()
}

#[pyfunction]
pub fn literal(value: &Bound<'_, PyAny>, argument: &str) -> PyResult<i32> {
    lit(value, argument).map(Lit::to_dimacs)
}

#[pyfunction]
pub fn literals(values: &Bound<'_, PyAny>, argument: &str) -> PyResult<Vec<i32>> {
    Ok(lits(values, argument)?
        .into_iter()
        .map(Lit::to_dimacs)
        .collect())
}

/// Clauses as little-endian 32-bit integers, each closed by 0.
#[pyfunction]
pub fn packed(clauses: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let closed = |clause: Vec<Lit>| clause.into_iter().map(Lit::to_dimacs).chain([0]);
    let numbers = self::clauses(clauses)?.into_iter().flat_map(closed);
    Ok(numbers.flat_map(i32::to_le_bytes).collect())
}

pub fn number(var: Var) -> i32 {
    var.positive().to_dimacs()
}
