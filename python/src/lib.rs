//! The extension module `longedge._native`. The package around it has the public names and their
//! documentation, and all logic is the library's.

mod check;
mod configurator;
mod constraint;
mod convert;
mod template;
mod wait;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "BudgetError",
        module.py().get_type::<convert::BudgetError>(),
    )?;
    module.add_function(wrap_pyfunction!(convert::literal, module)?)?;
    module.add_function(wrap_pyfunction!(convert::literals, module)?)?;
    module.add_function(wrap_pyfunction!(convert::packed, module)?)?;
    module.add_class::<configurator::Configurator>()?;
    module.add_class::<constraint::Constraint>()?;
    module.add_class::<constraint::Source>()?;
    module.add_class::<template::Template>()
}
