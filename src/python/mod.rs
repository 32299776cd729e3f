//! The native module `multizero._core`. The package's public names and their docstrings are in `multizero/`, which turns
//! the dictionaries made here into its classes. `multizero/_core.pyi` has the signatures.

mod arguments;
mod call;
mod geometry;
mod lists;
mod numbers;
mod root;
mod task;
mod verification;
mod views;

use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;

use crate::Limits;
use crate::frontend::processor;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    if !processor::suits_the_build() {
        return Err(PyImportError::new_err(processor::ADVICE));
    }
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_FILE_BYTES", Limits::default().file_bytes)?;
    module.add_class::<task::Task>()?;
    module.add_class::<numbers::Coordinates>()?;
    module.add_class::<root::Handle>()?;
    module.add_class::<lists::Details>()?;
    module.add_class::<views::Views>()?;
    module.add_function(wrap_pyfunction!(verification::verify, module)?)?;
    module.add_function(wrap_pyfunction!(call::panic, module)?)
}
