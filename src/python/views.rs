//! A result as text, as JSON and as a picture. Each is made when it is asked for.

use std::sync::Arc;

use pyo3::prelude::*;

use super::call::detached;
use crate::formats::Report;
use crate::frontend::text::Table;
use crate::runtime::run_detachable;
use crate::{Error, Result};

type Lazy<R> = Arc<dyn Fn() -> R + Send + Sync>;
/// Takes the number of the variable that a diagram shows.
type Picture = Arc<dyn Fn(usize) -> Result<String> + Send + Sync>;

#[pyclass(frozen, module = "multizero._core")]
pub struct Views {
    table: Lazy<Table>,
    report: Lazy<Report>,
    picture: Option<Picture>,
    /// About how many lines its table has, from which the work of writing it is estimated.
    lines: usize,
}

impl Views {
    pub fn new<V: ?Sized + Send + Sync + 'static>(
        result: &Arc<V>,
        table: impl Fn(&V) -> Table + Send + Sync + 'static,
        report: impl Fn(&V) -> Report + Send + Sync + 'static,
    ) -> Self {
        let (for_table, for_report) = (Arc::clone(result), Arc::clone(result));
        Self {
            table: Arc::new(move || table(&for_table)),
            report: Arc::new(move || report(&for_report)),
            picture: None,
            lines: 0,
        }
    }

    pub fn with_picture(
        self,
        draw: impl Fn(usize) -> Result<String> + Send + Sync + 'static,
    ) -> Self {
        Self { picture: Some(Arc::new(draw)), ..self }
    }

    pub fn with_lines(self, lines: usize) -> Self {
        Self { lines, ..self }
    }

    /// The writers cannot be interrupted. So a long one runs on its own thread, and Ctrl-C ends the wait for it.
    fn write<R: Send + 'static>(
        &self,
        py: Python,
        writer: impl FnOnce() -> Result<R> + Send + 'static,
    ) -> PyResult<R> {
        /// A line takes some tens of microseconds.
        const OPERATIONS_PER_LINE: usize = 50_000;
        detached(py, || run_detachable(self.lines.saturating_mul(OPERATIONS_PER_LINE), writer)?)
    }
}

#[pymethods]
impl Views {
    fn text(&self, py: Python) -> PyResult<String> {
        let table = Arc::clone(&self.table);
        self.write(py, move || Ok(table().to_string()))
    }

    /// The rows, and the sentences below them.
    fn table(&self, py: Python) -> PyResult<(Vec<Vec<String>>, String)> {
        let table = Arc::clone(&self.table);
        self.write(py, move || Ok(table())).map(|Table { rows, below }| (rows, below))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        let report = Arc::clone(&self.report);
        self.write(py, move || Ok(report().to_json()))
    }

    fn svg(&self, py: Python, variable: usize) -> PyResult<String> {
        let picture = self.picture.clone();
        let missing = || Error::Invalid("this result has no picture".into());
        self.write(py, move || picture.ok_or_else(missing)?(variable))
    }
}
