//! The library's `Configurator`. A feature arrives and leaves as its index.

use std::sync::{Arc, Mutex, PoisonError};

use longedge::Var;
use longedge::configure::{self, Explanation, Outcome};
use num_bigint::BigUint;
use pyo3::prelude::*;

use crate::constraint::Constraint;
use crate::wait::interruptibly;

#[pyclass(frozen, module = "longedge._native")]
pub struct Configurator(Arc<Mutex<configure::Configurator>>);

/// The file, the line, the text and the meaning.
type Citation = (Option<String>, Option<usize>, String, Option<String>);
/// The choices, the constraints, and whether those are minimal.
type Why = (Vec<usize>, Vec<Citation>, bool);

fn indices(vars: Vec<Var>) -> Vec<usize> {
    vars.into_iter().map(Var::index).collect()
}

fn why(explanation: Explanation) -> Why {
    let cited = explanation.constraints.into_iter();
    (
        explanation
            .choices
            .iter()
            .map(|lit| lit.var().index())
            .collect(),
        cited
            .map(|each| (each.file, each.line, each.text, each.meaning))
            .collect(),
        explanation.is_minimal,
    )
}

fn split<T>(outcome: Outcome<T>) -> (Option<T>, Option<Why>) {
    match outcome {
        Outcome::Possible(done) => (Some(done), None),
        Outcome::Impossible(explanation) => (None, Some(why(explanation))),
    }
}

impl Configurator {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        request: impl FnOnce(&mut configure::Configurator) -> longedge::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = Arc::clone(&self.0);
        interruptibly(py, None, move |options| {
            let mut model = model.lock().unwrap_or_else(PoisonError::into_inner);
            model.set_cancel(options.cancel);
            request(&mut model)
        })
    }
}

#[pymethods]
impl Configurator {
    /// A configurator with the label of each feature, or else why there is no configuration.
    #[staticmethod]
    #[expect(clippy::type_complexity, reason = "Python unpacks it at once")]
    fn start(
        constraint: &Bound<'_, Constraint>,
        max_nodes: Option<usize>,
    ) -> PyResult<(Option<(Self, Vec<String>)>, Option<Why>)> {
        let (py, constraint) = (constraint.py(), constraint.get().0.clone());
        interruptibly(py, max_nodes, move |options| {
            let problem = constraint.to_model(&options)?;
            let (model, clash) = split(configure::Configurator::new(&problem, &options)?);
            let labelled = |model: configure::Configurator| {
                let label = |index| model.label(Var::from_index(index)).into_owned();
                let labels = (0..problem.var_count()).map(label).collect();
                (Self(Arc::new(Mutex::new(model))), labels)
            };
            Ok((model.map(labelled), clash))
        })
    }

    fn find(&self, py: Python<'_>, label: String) -> PyResult<usize> {
        self.ask(py, move |model| model.feature(&label).map(Var::index))
    }

    /// What is newly forced and excluded, or else why it is impossible.
    fn choose(
        &self,
        py: Python<'_>,
        feature: usize,
        value: bool,
    ) -> PyResult<(Vec<usize>, Vec<usize>, Option<Why>)> {
        let (change, why) = split(self.ask(py, move |model| match value {
            true => model.select(Var::from_index(feature)),
            false => model.deselect(Var::from_index(feature)),
        })?);
        let change = change.unwrap_or_default();
        Ok((indices(change.forced), indices(change.excluded), why))
    }

    fn retract(&self, py: Python<'_>, feature: usize) -> PyResult<Vec<usize>> {
        self.ask(py, move |model| {
            model.retract(Var::from_index(feature)).map(indices)
        })
    }

    fn state(&self, py: Python<'_>) -> PyResult<[Vec<usize>; 5]> {
        let state = self.ask(py, |model| Ok(model.state()))?;
        Ok([
            state.selected,
            state.deselected,
            state.forced,
            state.excluded,
            state.open,
        ]
        .map(indices))
    }

    fn why(&self, py: Python<'_>, feature: usize) -> PyResult<Option<Why>> {
        self.ask(py, move |model| {
            Ok(model.why(Var::from_index(feature))?.map(why))
        })
    }

    fn count(&self, py: Python<'_>) -> PyResult<BigUint> {
        self.ask(py, configure::Configurator::count)
    }

    fn complete(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.ask(py, |model| model.complete().map(indices))
    }
}
