//! A result as text, as JSON and as a picture. Each is made when it is asked for.

use std::sync::Arc;

use pyo3::prelude::*;

use super::call::detached;
use crate::formats::Report;
use crate::frontend::text::Table;
use crate::{Error, Result};

type Lazy<R> = Box<dyn Fn() -> R + Send + Sync>;
/// Takes the number of the variable that a diagram shows.
type Picture = Box<dyn Fn(usize) -> Result<String> + Send + Sync>;

#[pyclass(frozen, module = "multizero._core")]
pub struct Views {
    table: Lazy<Table>,
    report: Lazy<Report>,
    picture: Option<Picture>,
}

impl Views {
    pub fn new<V: ?Sized + Send + Sync + 'static>(
        result: &Arc<V>,
        table: impl Fn(&V) -> Table + Send + Sync + 'static,
        report: impl Fn(&V) -> Report + Send + Sync + 'static,
    ) -> Self {
        let (for_table, for_report) = (Arc::clone(result), Arc::clone(result));
        Self {
            table: Box::new(move || table(&for_table)),
            report: Box::new(move || report(&for_report)),
            picture: None,
        }
    }

    pub fn with_picture(
        self,
        draw: impl Fn(usize) -> Result<String> + Send + Sync + 'static,
    ) -> Self {
        Self { picture: Some(Box::new(draw)), ..self }
    }
}

#[pymethods]
impl Views {
    fn text(&self, py: Python) -> PyResult<String> {
        detached(py, || Ok((self.table)().to_string()))
    }

    /// The rows, and the sentences below them.
    fn table(&self, py: Python) -> PyResult<(Vec<Vec<String>>, String)> {
        detached(py, || Ok((self.table)())).map(|Table { rows, below }| (rows, below))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        detached(py, || Ok((self.report)().to_json()))
    }

    fn svg(&self, py: Python, variable: usize) -> PyResult<String> {
        let missing = || Error::Invalid("this result has no picture".into());
        detached(py, || self.picture.as_ref().ok_or_else(missing)?(variable))
    }
}
